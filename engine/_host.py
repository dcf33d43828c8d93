"""The one door into the engine for a host program such as the add-on. It is not public.

The host describes an object as a net, and asks for its result and for feedback under `Options`.
It also gets the array types, and the constants that node groups must share with the engine.
"""

from ._analysis.analysis import exponent_map_rows, smoothness_line
from ._arrays import (
    Bools,
    Data,
    Floats,
    Ints,
    as_items,
    connected_components,
    groups_of_equal,
    joined,
    place_in_run,
    run_of_each,
    run_starts,
)
from ._mesh.face_fit import DAMPING, FIT_ROUNDS, SHORTEST_SQUARED
from ._mesh.grid_recognition import NotAGridError
from ._mesh.irregular.cage import CAGE_ROUNDS, INFINITE_STEPS, ROUNDS
from ._mesh.irregular.catmull_clark import LEAST_CREASE_STEPS
from ._mesh.net import MeshNet, whole_loops
from ._mesh.nurbs_net import Patch, control_mesh
from ._mesh.refined_mesh import RefinedMesh
from ._mesh.topology import SLIVER, Derived, Topology, edge_angles
from ._mesh.uvs import SAME_UV, STRAIGHT
from ._models.feedback import (
    IGNORED_CREASES,
    Feedback,
    Net,
    Stepwise,
    Subject,
    combined_feedback,
    feedback_for,
    finished,
    refusal,
    result_size,
)
from ._models.shape_keeping import Allowed, cure_faults, new_marks
from ._points.reader import PointFile, read_point_file
from ._refine.drawn import (
    FAR_HANDLE_SHARE,
    FINENESS,
    KINK_COSINE,
    MOST_EDGES,
    NURBS_EDGES,
    STRAIGHT_WITHIN,
    SplineNet,
)
from ._refine.options import (
    DEFAULT_MAX_VERTICES,
    DEFAULT_RESOLUTION,
    OPTIONS,
    Option,
    Options,
    Scope,
    slider_scheme,
)
from ._refine.polygon import Polygon
from ._refine.rounding import INTERPOLATES_WITHIN, SPACINGS
from ._refine.table import support_of
from ._refine.validation import (
    REPEAT_TOLERANCE,
    fewest_points,
    require_enough_points,
    require_finite,
    whole_number,
)
from ._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from ._schemes.lookup import SchemeLike, as_scheme
from ._schemes.scheme import LARGEST_ARITY, Family, Parameter, Row, is_symmetric, pick
from ._shape.curves.lines import Comb
from ._shape.measures import nearest_points
from ._smoothness.continuity import continuity_class, converges
