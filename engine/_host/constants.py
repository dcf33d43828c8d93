"""The numbers and limits that node groups must share with the engine to give its results."""

from .._mesh.face_fit import DAMPING, FIT_ROUNDS, SHORTEST_SQUARED
from .._mesh.irregular.cage import CAGE_ROUNDS, ROUNDS
from .._mesh.irregular.catmull_clark import LEAST_CREASE_STEPS
from .._mesh.irregular.creases import INFINITE_STEPS
from .._mesh.normals import SLIVER
from .._mesh.uvs import SAME_UV, STRAIGHT
from .._refine.basis import support_of
from .._refine.drawn import FAR_HANDLE_SHARE, FINENESS, KINK_COSINE, MOST_EDGES, STRAIGHT_WITHIN
from .._refine.nurbs import NURBS_EDGES
from .._refine.rounding import INTERPOLATES_WITHIN, SPACINGS
from .._refine.validation import REPEAT_TOLERANCE, fewest_points
from .._schemes.scheme import LARGEST_ARITY
