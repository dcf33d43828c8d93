"""Objects through the engine and back."""
