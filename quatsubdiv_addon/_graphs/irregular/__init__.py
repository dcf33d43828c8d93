"""Node versions of the engine's `polygon`: the surface of any polygon mesh."""
