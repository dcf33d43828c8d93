"""The published families and the presets. Sliders, node groups and options come from here.

Each family is a function `row(p, **parameters)`, which `Family` explains.
"""

from dataclasses import dataclass
from fractions import Fraction

from .scheme import Family, Parameter, Row, Scalar, pick

_TARIQ = (
    "H. M. Tariq, R. Hameed and G. Mustafa, A Study on the Class of Non-Symmetric 3-Point "
    "Relaxed Quaternary Subdivision Schemes, 2022"
)
_MUSTAFA_KHAN = (
    "G. Mustafa and F. Khan, A New 4-Point C³ Quaternary Approximating Subdivision Scheme, 2009"
)
_IQBAL = (
    "M. T. Iqbal, R. Mustafa, G. Mustafa, H. M. Tariq and S. A. Abdul Karim, Insights into "
    "Engineering Shapes through Curve and Surface Modeling with the 4-Point Quaternary "
    "Subdivision Scheme, 2025"
)
_MUSTAFA = (
    "G. Mustafa, R. Hameed, D. Baleanu and A. Mahmood, A Class of Refinement Schemes With Two "
    "Shape Control Parameters, 2020"
)
_BASHIR = (
    "R. Bashir, G. Mustafa and P. Agarwal, A class of shape preserving 5-point n-ary "
    "approximating schemes, 2018"
)

_RELAXED_G = ((10, 44, 10, 0), (4, 40, 20, 0), (1, 31, 31, 1), (0, 20, 40, 4))
_RELAXED_A = ((30, 20, -50, 0), (15, 45, -55, -5), (5, 55, -45, -15), (0, 50, -20, -30))
_RELAXED_B = ((10, -4, -6, 0), (6, 4, -10, 0), (3, 9, -11, -1), (1, 11, -9, -3))
_FOUR_POINT_Q = ((28, 58, 40, 2), (15, 57, 49, 7), (7, 49, 57, 15), (2, 40, 58, 28))
_FOUR_POINT_W = ((-14, 26, -10, -2), (-10, 14, 2, -6), (-6, 2, 14, -10), (-2, -10, 26, -14))
_DUBUC_DESLAURIERS = ((0, 128, 0, 0), (-7, 105, 35, -5), (-8, 72, 72, -8), (-5, 35, 105, -7))
_HALF = Fraction(1, 2)


def _relaxed_quaternary(p: Scalar, alpha: Scalar, beta: Scalar) -> Row:
    columns = zip(pick(p, _RELAXED_G), pick(p, _RELAXED_A), pick(p, _RELAXED_B), strict=True)
    return [(4 * g + 2 * alpha * a + beta * b) / 256 for g, a, b in columns]


def _four_point_quaternary(p: Scalar, omega: Scalar) -> Row:
    columns = zip(pick(p, _FOUR_POINT_Q), pick(p, _FOUR_POINT_W), strict=True)
    return [(q + omega * w) / 128 for q, w in columns]


def _combined_quaternary(p: Scalar, alpha: Scalar, beta: Scalar) -> Row:
    t = alpha - beta
    columns = zip(pick(p, _DUBUC_DESLAURIERS), pick(p, _FOUR_POINT_Q), strict=True)
    return [(through + t * (q - through)) / 128 for through, q in columns]


def _combined_binary(p: Scalar, alpha: Scalar, beta: Scalar) -> Row:
    q = beta * (1 - alpha)
    return pick(p, [(alpha, 1 - 2 * alpha, alpha, 0), (q, _HALF - q, _HALF - q, q)])


def _binary_with_beta_tied(p: Scalar, alpha: Scalar) -> Row:
    return _combined_binary(p, alpha, (1 - 8 * alpha) / (16 * (alpha - 1)))


def _binary_with_alpha_tied(p: Scalar, beta: Scalar) -> Row:
    return _combined_binary(p, (16 * beta + 1) / (8 * (2 * beta + 1)), beta)


def _five_point(p: Scalar, arity: Scalar, mu: Scalar) -> Row:
    pull = mu * (arity * arity - 1) / (12 * arity * arity * arity)
    relaxed_vertex = (-pull, 4 * pull, 1 - 6 * pull, 4 * pull, -pull)
    x = p / arity
    cubic_lagrange = (
        0,
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    )
    # Row 0 replaces the old point. The formula in p serves every other row.
    return pick(p, [relaxed_vertex, cubic_lagrange])


def _slider(name: str, *, default: str, useful: tuple[float, float], tooltip: str) -> Parameter:
    return Parameter(name, name.capitalize(), tooltip, Fraction(default), useful)


_VERTEX_PULL = "How far each point moves towards its neighbours; 0 keeps it on the curve"
_EDGE_TENSION = "Tension between points: negative values bulge outwards, positive ones pull in"
_DIFFERENCE_ONLY = "Only Alpha − Beta matters; unless that is 0 or 1, the shape is a little skewed"

# Saved Blender files know a family by its place here: add new ones at the end.
_ALL = (
    Family(
        name="relaxed_quaternary",
        label="Relaxed Quaternary",
        description="Very smooth and local. Has a direction unless beta = −10·alpha",
        citation=_TARIQ,
        parameters=(
            _slider(
                "alpha",
                default="-2/15",
                useful=(-0.6, 1.0),
                tooltip="With Symmetric on, higher values follow the points more closely, and 1 "
                "goes through them. With it off, Alpha alone skews the shape along the curve",
            ),
            _slider(
                "beta",
                default="4/3",
                useful=(-10, 6),
                tooltip="Skews the shape along the curve, unless it is −10 × Alpha. "
                "Symmetric keeps it at that value",
            ),
        ),
        row=_relaxed_quaternary,
        fixed_arity=4,
        symmetric_ties=lambda alpha, beta: {"beta": -10 * alpha},
    ),
    Family(
        name="four_point_quaternary",
        label="Four-Point Quaternary",
        description="Soft, symmetric corner cutting with one slider",
        citation=_MUSTAFA_KHAN,
        parameters=(
            _slider(
                "omega",
                default="3/4",
                useful=(-3, 4),
                tooltip="Higher values pull the shape out towards the points; above about 2.4, "
                "past them",
            ),
        ),
        row=_four_point_quaternary,
        fixed_arity=4,
    ),
    Family(
        name="combined_quaternary",
        label="Combined Quaternary",
        description="Blends from through the points (alpha − beta = 0) to soft (alpha − beta = 1). "
        "Has a direction in between",
        citation=_IQBAL,
        parameters=(
            _slider(
                "alpha",
                default="5/6",
                useful=(-0.5, 2),
                tooltip=f"Softens. {_DIFFERENCE_ONLY}",
            ),
            _slider(
                "beta",
                default="0",
                useful=(-1, 1),
                tooltip=f"Tightens. {_DIFFERENCE_ONLY}",
            ),
        ),
        row=_combined_quaternary,
        fixed_arity=4,
    ),
    Family(
        name="combined_binary",
        label="Combined Binary",
        description="A slider for the points and one for the spans; has B-splines and the "
        "4-point scheme",
        citation=_MUSTAFA,
        parameters=(
            _slider("alpha", default="1/8", useful=(-0.15, 0.6), tooltip=_VERTEX_PULL),
            _slider("beta", default="0", useful=(-0.2, 0.3), tooltip=_EDGE_TENSION),
        ),
        row=_combined_binary,
        fixed_arity=2,
    ),
    Family(
        name="combined_binary_alpha",
        label="Binary, Alpha Leads",
        description="Combined Binary with beta tied to alpha, which keeps it smooth over a wide "
        "range",
        citation=_MUSTAFA,
        parameters=(_slider("alpha", default="3/16", useful=(-0.1, 0.7), tooltip=_VERTEX_PULL),),
        row=_binary_with_beta_tied,
        fixed_arity=2,
    ),
    Family(
        name="combined_binary_beta",
        label="Binary, Beta Leads",
        description="Combined Binary with alpha tied to beta, which keeps it smooth over a wide "
        "range",
        citation=_MUSTAFA,
        parameters=(
            _slider(
                "beta",
                default="1/26",
                useful=(-0.1, 0.8),
                tooltip="Higher values soften and shrink the shape; −1/16 goes through the points",
            ),
        ),
        row=_binary_with_alpha_tied,
        fixed_arity=2,
    ),
    Family(
        name="combined_binary_interpolating",
        label="Binary, Interpolating",
        description="Combined Binary with alpha = 0: always through the points",
        citation=_MUSTAFA,
        parameters=(_slider("beta", default="-1/16", useful=(-0.2, 0.05), tooltip=_EDGE_TENSION),),
        row=lambda p, beta: _combined_binary(p, 0, beta),
        fixed_arity=2,
    ),
    Family(
        name="combined_binary_approximating",
        label="Binary, Approximating",
        description="Combined Binary with beta = 0: from the polygon (0) past the cubic B-spline "
        "(1/8)",
        citation=_MUSTAFA,
        parameters=(_slider("alpha", default="1/8", useful=(0, 0.5), tooltip=_VERTEX_PULL),),
        row=lambda p, alpha: _combined_binary(p, alpha, 0),
        fixed_arity=2,
    ),
    Family(
        name="five_point",
        label="Five-Point",
        description="Stays very close to the points, at any arity",
        citation=_BASHIR,
        parameters=(
            Parameter(
                name="arity",
                label="Arity",
                description="New points a span in one step",
                default=Fraction(3),
                useful=(2, 8),
                is_whole=True,
            ),
            _slider(
                "mu",
                default="683/1000",
                useful=(-0.5, 2),
                tooltip="Smoothing of each point; 0 keeps it on the curve",
            ),
        ),
        row=_five_point,
        fixed_arity=None,
        first_tap=-2,
    ),
)
FAMILIES = {family.name: family for family in _ALL}


@dataclass(frozen=True)
class Preset:
    label: str
    description: str
    family: str
    values: dict[str, Fraction]


def _preset(label: str, description: str, family: str, **values: str) -> Preset:
    return Preset(label, description, family, {k: Fraction(v) for k, v in values.items()})


DEFAULT_PRESET = "smooth"
PRESETS = {
    "smooth": _preset(
        "Smooth",
        "Smoother than a B-spline. Curves with Uniform spacing and no Fit never overshoot",
        "relaxed_quaternary",
        alpha="-2/15",
        beta="4/3",
    ),
    "smoothest": _preset(
        "Smoothest",
        "The quintic B-spline. Shrinks the most",
        "combined_binary",
        alpha="3/16",
        beta="1/26",
    ),
    "close_fit": _preset(
        "Close Fit",
        "Smooth, and hardly shrinks. May overshoot at sudden turns",
        "five_point",
        arity="3",
        mu="683/1000",
    ),
    "through_points": _preset(
        "Through the Points",
        "The 4-point scheme. Hits every point, but is less smooth and may overshoot",
        "combined_binary",
        alpha="0",
        beta="-1/16",
    ),
    "b_spline": _preset(
        "B-Spline",
        "The cubic B-spline, as in Blender's Subdivision Surface",
        "combined_binary",
        alpha="1/8",
        beta="0",
    ),
}
