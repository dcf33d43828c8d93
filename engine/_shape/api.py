"""The public shape checks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from .._arrays import Ints
from .._errors import SubdivisionError
from .._mesh.api import Creases, checked_mesh
from .._refine.nets import curve_net, for_each_direction, grid_net
from .._refine.options import DEFAULT_RESOLUTION, USUAL_TOLERANCE, Options
from .._refine.table import Sampling
from .._refine.validation import checked_points, limit_sampling, step_sampling
from .._schemes.families import DEFAULT_PRESET
from .._schemes.lookup import SchemeLike, as_scheme
from .curves.check import CurveCheck
from .faults import Faults
from .findings import ShapeReport
from .measures import Scale, precision_of
from .surfaces.check import NO_SURFACE_FAULT, MeshCheck
from .surfaces.grids import GridCheck


def check_shape(
    points: ArrayLike,
    scheme: SchemeLike = DEFAULT_PRESET,
    closed: bool = False,
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    corners: ArrayLike | None = None,
    pass_through: bool = False,
    fit: float = 0.0,
    spacing: str = "uniform",
    sharpness: ArrayLike | None = None,
    tolerance: float = 0.0,
) -> ShapeReport:
    """Whether the limit curve keeps the shape of its points, and where it does not.

    It should stay monotone, convex or concave wherever they are, and cross itself only where their
    polygon does. If x runs one way, it should also go past no highest or lowest point.

    Parameters
    ----------
    points : array_like, shape (n, d) or (n,)
        The control points. What their type cannot resolve counts as noise, so pass numbers that
        have been through 32 bits as ``float32``.
    scheme : Scheme or str, optional
        A scheme, or the name of a preset or family.
    closed : bool, optional
        Whether an edge joins the last point to the first.
    levels : int, optional
        Measure the polygon after this many steps, instead of the limit.
    pins, corners, pass_through, fit, spacing, sharpness : optional
        As for `limit_curve`.
    tolerance : float, optional
        Faults smaller than this share of the points' size are left out. The size is about the
        greatest distance between two points.

    Returns
    -------
    ShapeReport

    Raises
    ------
    SubdivisionError
        If an argument is invalid, the scheme has no limit, or no control points reach the pins.

    See Also
    --------
    keep_shape_locally : Cures the faults with sharpness, and keeps the scheme.

    Examples
    --------
    >>> step = [(x, y) for x, y in enumerate([0, 0, 0, 1, 1, 1])]
    >>> print(check_shape(step, "through_points").warnings[0])
    Y dips between points 0 and 2, 3 and 5, by up to 0.0752
    >>> check_shape(step, "through_points", tolerance=0.02).warnings
    []
    >>> check_shape(step, "smooth").warnings
    []
    """
    options = pins, corners, pass_through, fit, spacing, sharpness
    net = curve_net(points, sampling_of(scheme, levels), closed, *options)
    # Faults are found when first asked for, and by then the caller may have changed the array.
    net = replace(net, points=net.points.copy())
    check = CurveCheck(net, Scale.of(net.points, precision_of(points), tolerance))
    return ShapeReport(tuple(check.findings()), lambda: list(Faults(check.spots())))


def check_grid_shape(
    points: ArrayLike,
    scheme: SchemeLike | Sequence[SchemeLike] = DEFAULT_PRESET,
    closed: bool | Sequence[bool] = (False, False),
    *,
    levels: int | None = None,
    pins: ArrayLike | None = None,
    sharp: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    pass_through: bool = False,
    fit: float = 0.0,
    tolerance: float = 0.0,
) -> ShapeReport:
    """`check_shape` along both directions of a grid, on and between its rows.

    Parameters
    ----------
    points : array_like, shape (nu, nv, d) or (nu, nv)
        The control points, or heights.
    scheme, closed, pins, sharp, pass_through, fit : optional
        As for `limit_grid`.
    levels, tolerance : optional
        As for `check_shape`.

    Returns
    -------
    ShapeReport
        Points and spans are given as (u, v) pairs.

    Raises
    ------
    SubdivisionError
        As `check_shape` does.

    Examples
    --------
    >>> terrace = [[0, 0], [0, 0], [0, 0], [1, 1]]
    >>> print(check_grid_shape(terrace, "through_points").faults[0])
    The value dips by 0.073 around 6 points
    """
    samplings = [sampling_of(each, levels) for each in for_each_direction(scheme, "scheme")]
    net = grid_net(points, samplings, closed, pins, sharp, pass_through, fit)
    net = replace(net, points=net.points.copy())
    check = GridCheck(net, Scale.of(net.points, precision_of(points), tolerance))
    return ShapeReport(tuple(check.findings()), lambda: list(check.faults()))


def check_mesh_shape(
    vertices: ArrayLike,
    faces: Iterable[Sequence[int]] | Ints,
    scheme: SchemeLike = DEFAULT_PRESET,
    resolution: int = DEFAULT_RESOLUTION,
    *,
    creases: Creases | None = None,
    pins: ArrayLike | None = None,
    pass_through: bool = False,
    fit: ArrayLike = 0.0,
    fit_by: str = "POINTS",
    caps: str = "ALL",
    tolerance: float = USUAL_TOLERANCE,
) -> ShapeReport:
    """The folds, dents and bulges of a mesh's limit surface that its B-spline surface has not.

    Parameters
    ----------
    vertices : array_like, shape (n, 3) or (n, 2)
    faces, scheme, creases, pins, pass_through, fit, fit_by, caps
        As for `limit_mesh`.
    resolution : int, optional
        The check takes 8 samples an edge, or 16 if this is higher, and fewer on a large mesh.
    tolerance : float, optional
        Dents and bulges under this share of the mesh's size are left out. Folds never are.

    Returns
    -------
    ShapeReport
        It has `faults`, and no findings.

    Raises
    ------
    SubdivisionError
        As `limit_mesh` does, or if the vertices lie neither in a plane nor in space.

    Examples
    --------
    >>> rows = (-1, -0.95, 0.95, 1)
    >>> tube = [(x, y, z) for z in rows for x, y in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
    >>> walls = [(k, k + 1 - 4 * (k % 4 == 3), k + 5 - 4 * (k % 4 == 3), k + 4) for k in range(12)]
    >>> check_mesh_shape(tube, walls, pass_through=True).faults[0].kind
    'fold'
    >>> check_mesh_shape(tube, walls, fit=1, fit_by="FACES")
    No fold, dent or bulge found
    """
    points = checked_points(vertices, axes=1)[0]
    if points.shape[1] not in (2, 3):
        raise SubdivisionError(
            f"The vertices have {points.shape[1]} coordinates; give two or three to find folds."
        )
    options = Options(
        as_scheme(scheme), resolution, fit_by=fit_by, pass_through=bool(pass_through), caps=caps
    )
    mesh = checked_mesh(points, faces, options, creases, pins, fit)
    check = MeshCheck(mesh.net, mesh.options, Scale.of(points, precision_of(vertices), tolerance))
    faults = Faults(check.spots(), mesh.net.topology.edges)
    return ShapeReport((), lambda: list(faults), NO_SURFACE_FAULT)


def sampling_of(scheme: SchemeLike, levels: int | None) -> Sampling:
    return limit_sampling(scheme, 1) if levels is None else step_sampling(scheme, levels)
