"""The node groups of the modifier. Their mathematics mirrors the engine's."""
