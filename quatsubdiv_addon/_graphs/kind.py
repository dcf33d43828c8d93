"""The group that refines one kind of object by any mask. The modifiers of all families share it."""

from collections.abc import Callable
from dataclasses import dataclass

from bpy.types import NodeTree

from .._nodes.arithmetic import clamp, minimum
from .._nodes.control import section, warn_if, where
from .._nodes.fields import position
from .._nodes.functions import dot
from .._nodes.geometry import anywhere, set_position
from .._nodes.groups import add_socket, appended_or_built, new_group, node_group
from .._nodes.tree import Bool, Float, Geometry, Int, Node, Value, source
from ..engine._host import OPTIONS, Scope
from . import inputs
from .inputs import Input, read_input
from .refine.basis import IS_LOPSIDED, basis_function, directed_kernel, diverges, trimmed_mask


@dataclass(frozen=True)
class Given:
    """The values that every kind works from. Call it to read any other input."""

    u_kernel: Geometry
    v_kernel: Geometry
    # The kernel at any other resolution, in the scheme's own direction.
    kernel_at: Callable[[Int], Geometry]
    resolution: Int
    # That of curves and edge chains, which are always fitted by points. 1 with Pass Through.
    fit: Float
    max_vertices: Int
    diverges: Bool

    def __call__(self, wanted: Input | str) -> Value:
        return read_input(wanted)


@dataclass(frozen=True)
class Kind:
    """`inputs` come after the common ones; their order is part of the format."""

    name: str
    object_types: tuple[str, ...]
    inputs: tuple[Input, ...]
    refine: Callable[[Geometry, Given], Geometry]
    scopes: tuple[Scope, ...] = (Scope.EVERYTHING, Scope.LINES, Scope.SPLINES)
    later_hidden_inputs: tuple[Input, ...] = ()

    @property
    def later_inputs(self) -> tuple[Input, ...]:
        """Those that format 2 lacked. Their identifiers follow those of all sliders."""
        own = (inputs.OF_OPTION[name] for name in OPTIONS if OPTIONS[name].scope in self.scopes)
        new = (each for each in own if each not in (*inputs.COMMON, *self.inputs))
        return *inputs.SIMPLIFIED, *new, *self.later_hidden_inputs

    @property
    def settings(self) -> tuple[Input, ...]:
        """The group's inputs after the geometry, the mask and the arity."""
        return *inputs.COMMON, *self.inputs, *self.later_inputs


_GEOMETRY, _MASK, _ARITY = (
    Input("Geometry", "GEOMETRY"),
    Input("Mask", "GEOMETRY"),
    Input("Arity", "INT"),
)


def refinement_group(kind: Kind) -> NodeTree:
    key = f"refinement {kind.name}"
    return appended_or_built(key, lambda: _build(key, kind))


def _build(key: str, kind: Kind) -> NodeTree:
    description = "The limit of a subdivision scheme, which is given by its mask"
    with new_group(key, f".QuatSubdiv Refine {kind.name}", description) as tree:
        add_socket(tree, "Geometry", "GEOMETRY", "OUTPUT")
        for each in (_GEOMETRY, _MASK, _ARITY, *kind.settings):
            add_socket(tree, each.name, "INT" if each.items else each.kind)
        with section("The mask's basis function"):
            given = _given(trimmed_mask(read_input(_MASK)), read_input(_ARITY))
        Node("NodeGroupOutput")(kind.refine(_with_finite_points(read_input(_GEOMETRY)), given))
    return tree


@node_group
def _with_finite_points(geometry: Geometry) -> Geometry:
    """A point that is NaN or infinite goes between its neighbours, or every sum would spread it."""
    # Not "too large" negated, since NaN fails every comparison.
    is_finite = dot(abs(position()), (1, 1, 1)) < 1e38
    sums, counts = (
        source("BlurAttribute", where(is_finite, each, (0, 0, 0)), data_type="FLOAT_VECTOR")[0]
        for each in (position(), (1, 1, 1))
    )
    is_spoilt = warn_if(
        anywhere(geometry, ~is_finite), "A point is NaN or infinite: delete it, or set its position"
    )
    return where(is_spoilt, set_position(geometry, sums / counts, ~is_finite), geometry)


def _given(mask: Geometry, arity: Int) -> Given:
    has_no_limit = warn_if(diverges(mask, arity), "Sliders diverge: move them back")
    is_viewport = source("IsViewport")[0]
    wanted = where(is_viewport, read_input("resolution"), read_input(inputs.RENDER_RESOLUTION))
    in_viewport, in_renders = map(read_input, inputs.SIMPLIFIED)
    allowed = minimum(wanted, where(is_viewport, in_viewport, in_renders))
    resolution = clamp(allowed, 1, inputs.HIGHEST_RESOLUTION)
    basis = basis_function(mask, arity, resolution)
    flip_u, flip_v = read_input("flip_u"), read_input("flip_v")
    is_lopsided = IS_LOPSIDED.throughout(basis)
    u_kernel = where(is_lopsided, directed_kernel(basis, flip_u), basis)
    return Given(
        u_kernel,
        where(is_lopsided & (flip_u != flip_v), directed_kernel(basis, flip_v), u_kernel),
        lambda other: where(other == resolution, basis, basis_function(mask, arity, other)),
        resolution,
        where(read_input("pass_through"), 1.0, clamp(read_input("fit"), 0.0, 1.0)),
        clamp(read_input("max_vertices"), 1, inputs.HIGHEST_MAX_VERTICES),
        has_no_limit,
    )
