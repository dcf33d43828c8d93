"""The one door into the engine for a host program such as the add-on. It is not public.

The host describes an object as a net, and asks for its result and for feedback under `Options`.
`arrays` has the array types, and `constants` what node groups must share with the engine.
"""

from .._analysis.analysis import exponent_map_rows, smoothness_line
from .._mesh.grid_diagnosis import NotAGridError
from .._mesh.grid_marks import whole_loops
from .._mesh.net import MeshNet
from .._mesh.normals import edge_angles
from .._mesh.nurbs_net import Patch, control_mesh
from .._mesh.part import RefinedTopology
from .._mesh.refined_mesh import RefinedMesh
from .._mesh.topology import Topology
from .._models.feedback import IGNORED_CREASES, Feedback, combined_feedback, feedback_for, refusal
from .._models.shape_keeping import Allowed, cure_faults, new_marks
from .._models.subject import Net, Stepwise, Subject, finished, result_size
from .._points.reader import PointFile, read_point_file
from .._refine.curvature import Comb
from .._refine.drawn import Drawing, Splines
from .._refine.options import (
    DEFAULT_MAX_VERTICES,
    DEFAULT_RESOLUTION,
    OPTIONS,
    Option,
    Options,
    Scope,
    slider_scheme,
)
from .._refine.polygon import SplineNet
from .._refine.validation import require_enough_points, require_finite, whole_number
from .._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from .._schemes.family import Family, Parameter, Row, pick
from .._schemes.lookup import SchemeLike, as_scheme
from .._schemes.scheme import is_symmetric
from .._smoothness.continuity import continuity_class, converges
