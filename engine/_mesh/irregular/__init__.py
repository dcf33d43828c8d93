"""The surface of any polygon mesh: the scheme's own on grids, and Catmull–Clark near the rest."""
