"""A modeller's object without Blender: its net, the options, and what to say about the result."""
