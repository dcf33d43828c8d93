"""The release's number, for copies of the engine that have no package metadata."""

VERSION = "1.2.0"
