"""The one exception the engine raises for input it cannot use."""


class SubdivisionError(ValueError):
    """Input that cannot be refined or analysed. The message gives the cause and the remedy."""
