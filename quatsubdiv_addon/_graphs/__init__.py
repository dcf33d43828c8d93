"""The node groups of the modifier. Each mirrors a module of the engine."""
