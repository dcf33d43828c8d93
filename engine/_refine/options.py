"""How to refine. Each option is declared here once.

The add-on derives its property, operator argument, modifier input and panel row from that.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from typing import Any

from .._errors import SubdivisionError
from .._schemes.lookup import scheme
from .._schemes.scheme import Family, Scheme
from .._smoothness.continuity import require_convergence
from .table import Sampling
from .validation import checked_choice, checked_fit, limit_sampling, require_size, step_sampling

DEFAULT_RESOLUTION = 8
DEFAULT_MAX_VERTICES = 10_000_000
USUAL_TOLERANCE = 0.002


class Scope(Enum):
    """What an option acts on. Lines are splines, strokes and a mesh's edge chains."""

    EVERYTHING = auto()
    LINES = auto()
    SPLINES = auto()
    SURFACES = auto()
    SLIDERS = auto()
    CHECK = auto()


@dataclass(frozen=True)
class Option:
    """A script that does not name it gets the `default`; buttons begin with `start`, if given."""

    default: Any
    label: str
    description: str
    scope: Scope = Scope.EVERYTHING
    start: Any = None
    # Of a number. A whole number may be typed above the upper one.
    limits: tuple[float, float] | None = None
    # Of a menu: value, label and tooltip. Saved files hold positions in this list.
    items: tuple[tuple[str, str, str], ...] = ()

    def as_field(self) -> Any:
        return field(default=self.default, metadata={"option": self})


@dataclass(frozen=True)
class Options:
    """With `levels`, the papers' steps; otherwise the limit at `resolution` samples a span."""

    scheme: Scheme
    resolution: int = Option(
        DEFAULT_RESOLUTION, "Resolution", "New edges along each old one", limits=(1, 64)
    ).as_field()
    levels: int | None = None
    fit: float = Option(
        0.0, "Fit", "How much of the shrinking to undo: 0 is the preset's own shape", limits=(0, 1)
    ).as_field()
    fit_by: str = Option(
        "POINTS",
        "Fit By",
        "What Fit draws a surface out to",
        Scope.SURFACES,
        start="FACES",
        items=(
            ("POINTS", "Points", "Fit 1 goes through every vertex. Beside support loops it folds"),
            ("FACES", "Faces", "Round parts get their true size, and flat parts stay flat"),
        ),
    ).as_field()
    fit_group: str = Option(
        "", "Vertex Group", "Paint where to fit: scales Fit by faces at each vertex", Scope.SURFACES
    ).as_field()
    pass_through: bool = Option(
        False,
        "Pass Through",
        "Go exactly through every point, in place of Fit. Beside support loops this folds",
    ).as_field()
    spacing: str = Option(
        "uniform",
        "Spacing",
        "How curves and edge chains allow for unevenly spaced points",
        Scope.LINES,
        start="centripetal",
        items=(
            ("uniform", "Uniform", "Every edge counts alike, as in the papers"),
            ("centripetal", "Centripetal", "For uneven points: follows tight bends closely"),
            ("chordal", "Chordal", "Edges count by their length: wider, rounder bends"),
        ),
    ).as_field()
    use_handles: bool = Option(
        False,
        "Use Handles",
        "Follow Bézier and NURBS splines as drawn, with their kinks",
        Scope.SPLINES,
        start=True,
    ).as_field()
    caps: str = Option(
        "ALL",
        "Caps",
        "Which tubes keep crisp rims and round poles",
        Scope.SURFACES,
        start="NONE",
        items=(
            ("ALL", "All Tubes", "Every closed tube, a box too, keeps crisp rims and round poles"),
            ("AUTO", "Auto", "Tubes closed by n-gons or fans keep crisp rims and round poles"),
            ("NONE", "None", "Caps and poles are smoothed like any other face"),
        ),
    ).as_field()
    smooth_uvs: bool = Option(
        False,
        "Smooth UVs",
        "Let UVs follow the surface, so that textures do not slide",
        Scope.SURFACES,
        start=True,
    ).as_field()
    as_cage: bool = Option(
        False,
        "As Cage",
        "Only move the vertices, so that Subdivision Surface after this comes close to the result",
        Scope.SURFACES,
    ).as_field()
    flip_u: bool = Option(
        False, "Flip U", "Run a scheme with a direction the other way along curves and along U"
    ).as_field()
    flip_v: bool = Option(
        False, "Flip V", "Run a scheme with a direction the other way along V"
    ).as_field()
    max_vertices: int = Option(
        DEFAULT_MAX_VERTICES,
        "Max Vertices",
        "Refuse a result with more vertices than this",
        limits=(1, 10**8),
    ).as_field()
    # `scheme` already has this lock applied.
    symmetric: bool = Option(
        False,
        "Symmetric",
        "Tie Beta to Alpha, so that a symmetric model stays symmetric",
        Scope.SLIDERS,
        start=True,
    ).as_field()
    tolerance: float = Option(
        0.0,
        "Tolerance",
        "Faults smaller than this share of the object's size are not shown",
        Scope.CHECK,
        start=USUAL_TOLERANCE,
        limits=(0, 1),
    ).as_field()

    def __post_init__(self) -> None:
        checked_fit(self.fit)
        if not isinstance(self.fit_group, str):
            raise SubdivisionError(f"fit_group is {self.fit_group!r:.40}; give a group's name.")
        for name, option in OPTIONS.items():
            if option.items:
                checked_choice(getattr(self, name), name, [item[0] for item in option.items])

    def require_room_for(self, vertex_count: int) -> None:
        require_size(vertex_count, self.max_vertices)

    @property
    def effective_fit(self) -> float:
        """That of curves and edge chains, which are always fitted by points."""
        return 1.0 if self.pass_through else self.fit

    @property
    def fits_faces(self) -> bool:
        return self.fit_by == "FACES" and not self.pass_through

    @property
    def point_fit(self) -> float:
        """What is left for a surface to do, once Fit by faces has moved its cage."""
        return 0.0 if self.fits_faces else self.effective_fit

    @property
    def along_u(self) -> Sampling:
        """Curves and edge chains run along U."""
        return self._sampling(self.flip_u)

    @property
    def along_v(self) -> Sampling:
        return self._sampling(self.flip_v)

    def _sampling(self, is_flipped: bool) -> Sampling:
        rule = self.scheme.reversed() if is_flipped else self.scheme
        if self.levels is None:
            # Here a refusal can still name the scheme as the user knows it.
            require_convergence(self.scheme)
            return limit_sampling(rule, self.resolution)
        return step_sampling(rule, self.levels)


OPTIONS: dict[str, Option] = {
    each.name: each.metadata["option"] for each in fields(Options) if each.metadata
}


def slider_scheme(family: Family, values: Mapping[str, float], symmetric: bool) -> Scheme:
    free = scheme(family.name, **values)
    # Tied as exact fractions: rounded floats would leave a trace of a direction.
    return scheme(family.name, **family.made_symmetric(free.parameters)) if symmetric else free
