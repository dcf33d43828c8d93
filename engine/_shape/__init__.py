"""Whether refinement keeps the shape of given points, and where it does not."""
