import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import NdBSpline
from shapes import bumpy_net, torus_net

import quatsubdiv as qs

CLOSURES = list(itertools.product([False, True], repeat=2))


def test_torus_equals_scipys_tensor_product_b_spline():
    net = bumpy_net(6, 5, (True, True))
    knots = np.arange(-6, 16) - 2.0, np.arange(-5, 16) - 3.0
    spline = NdBSpline(knots, np.tile(net, (3, 3, 1)), (3, 5))
    places = np.stack(np.meshgrid(np.arange(18) / 3, np.arange(35) / 7, indexing="ij"), axis=-1)
    actual = qs.limit_grid(net, ("b_spline", "smoothest"), (3, 7), closed=(True, True))
    assert_allclose(actual, spline(places), atol=1e-12)


@pytest.mark.parametrize("closed", CLOSURES)
@pytest.mark.parametrize(
    ("grid", "curve"), [(qs.limit_grid, qs.limit_curve), (qs.refine_grid, qs.refine_curve)]
)
def test_a_grid_is_curves_in_both_directions(any_scheme, closed, grid, curve):
    net = bumpy_net(5, 4, closed)
    rows = np.array([curve(row, "close_fit", 1, closed[1]) for row in net])
    columns = [curve(column, any_scheme, 2, closed[0]) for column in rows.swapaxes(0, 1)]
    actual = grid(net, (any_scheme, "close_fit"), (2, 1), closed)
    assert_allclose(actual, np.swapaxes(columns, 0, 1), atol=1e-12)


@pytest.mark.parametrize("refine", [qs.limit_grid, qs.refine_grid])
def test_corners_stay_and_the_border_depends_on_the_border_alone(any_scheme, refine):
    net = bumpy_net(5, 6)
    moved = net.copy()
    moved[1:-1, 1:-1] += 10
    before, after = refine(net, any_scheme, 2), refine(moved, any_scheme, 2)
    assert_array_equal(before[[0, -1]][:, [0, -1]], net[[0, -1]][:, [0, -1]])
    assert_allclose(after[[0, -1]], before[[0, -1]], atol=1e-13)
    assert_allclose(after[:, [0, -1]], before[:, [0, -1]], atol=1e-13)


def test_a_height_field_needs_no_coordinate_axis():
    heights = bumpy_net(4, 5)[..., 2]
    assert_array_equal(qs.limit_grid(heights), qs.limit_grid(heights[..., None])[..., 0])


def test_a_repeated_first_row_is_not_a_second_row():
    net = torus_net(5, 4)
    repeated = np.pad(net, ((0, 1), (0, 1), (0, 0)), mode="wrap")
    assert_array_equal(qs.limit_grid(repeated, closed=True), qs.limit_grid(net, closed=True))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qs.limit_grid(np.zeros(4)), r"give shape \(nu, nv, d\)"),
        (lambda: qs.limit_grid(np.zeros((4, 1, 3))), "open grid direction needs at least 2"),
        (lambda: qs.limit_grid(np.full((2, 2, 3), np.nan)), r"Point \(0, 0\) has"),
        (lambda: qs.limit_grid(np.zeros((4, 4, 3)), resolution=(1, 2, 3)), "a pair for U and V"),
        (lambda: qs.limit_grid(np.zeros((4, 4, 3)), resolution=10**6), "above the limit"),
        (lambda: qs.limit_grid(np.zeros((4, 4, 3)), pins=[1, 2]), "index pairs"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        call()
