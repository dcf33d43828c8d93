"""The modifier of a mesh, which sends each island to the groups for its kind."""
