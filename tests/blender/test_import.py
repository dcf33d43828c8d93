"""File > Import > Points as Curve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import quatsubdiv as qs

bpy = pytest.importorskip("bpy")

import scene

FOIL = [(1, 0), (0.8, 0.03), (0.3, 0.08), (0, 0), (0.3, -0.04), (0.8, -0.01), (1, 0)]


@pytest.fixture
def imported(tmp_path):
    def write_and_import(content, **options):
        (tmp_path / "points.dat").write_text(content)
        bpy.ops.quatsubdiv.import_points(filepath=str(tmp_path / "points.dat"), **options)
        return bpy.context.object

    return write_and_import


@pytest.mark.parametrize("options", [{}, {"spacing": "centripetal"}], ids=str)
def test_an_airfoil_keeps_its_trailing_edge(imported, capfd, options):
    body = "".join(f"{x} {y}\n" for x, y in FOIL)
    obj = imported(f"XY 01 02 03\n{body}drawn 12/98", closed=True, **options)
    result = scene.evaluated_points(obj)[:, :2]
    assert result[:, 0].max() == pytest.approx(1, abs=1e-6)
    expected = qs.limit_curve(FOIL, resolution=8, closed=True, corners=[0], **options)
    assert_allclose(result, expected, atol=1e-4)
    assert "Skipped line 1 ('XY 01 02 03') and line 9 ('drawn 12/98')" in capfd.readouterr().out


def test_columns_are_named_and_can_be_chosen(imported, capfd):
    content = "time,lat,lon\n0,1,2\n1,3,5\n2,4,9\n"
    assert_allclose(scene.evaluated_points(imported(content))[-1], (9, 4, 0), atol=1e-5)
    assert "X from column 3 (lon), Y from column 2 (lat)" in capfd.readouterr().out
    chosen = imported(content, columns="lon,lat,1")
    assert_allclose(scene.evaluated_points(chosen)[-1], (9, 4, 2), atol=1e-5)


@pytest.mark.parametrize("size", [1e-3, 5000])
def test_the_curve_is_framed(imported, size):
    points = np.array([(10, 20), (11, 21), (12, 20)]) * size
    imported("".join(f"{x},{y}\n" for x, y in points))
    (space,) = (area.spaces.active for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    view = space.region_3d
    assert_allclose(view.view_location, np.array([11, 20.5, 0]) * size, rtol=1e-6)
    assert 1.5 * size < view.view_distance < 10 * size
    assert space.clip_start < view.view_distance - 1.2 * size
    assert space.clip_end > view.view_distance + 1.2 * size


def test_the_file_browser_previews_what_would_be_read(inner, tmp_path):
    preview, path = inner("_operators.point_files")._preview, tmp_path / "track.csv"
    assert preview(path, "") == preview(tmp_path, "") == []
    path.write_text("x,y,time\n0,1,2\n1,3,5\n")
    (count, _), (note, _) = preview(path, "")
    assert (count, "left out column 3 (time)" in note) == ("2 points", True)
    ((message, icon),) = preview(path, "x,q")
    assert ("no column 'q'" in message, icon) == (True, "ERROR")
