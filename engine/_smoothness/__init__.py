"""How smooth a mask is, and whether it converges at all."""
