"""docs/adding-a-family.md, followed on a copy of the zip, in a Blender of its own."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest

pytest.importorskip("bpy")

import published
import recipe
import scene
from numpy.testing import assert_allclose
from shapes import assert_same_points, bumpy_net

SCRIPT = """
import numpy as np
sys.path.insert(0, sys.argv[2])
import scene
bpy.ops.extensions.package_install_files(
    filepath=sys.argv[1], repo="user_default", enable_on_install=True
)
given, results = np.load(sys.argv[3]), {}
makers = {
    "open": lambda: scene.curve(given["polygon"]),
    "closed": lambda: scene.curve(given["polygon"], closed=True),
    "grid": lambda: scene.grid(given["net"], closed=(True, False)),
}
for name, make in makers.items():
    for operator in ("add_modifier", "refine"):
        obj = make()
        scene.select(obj)
        getattr(bpy.ops.quatsubdiv, operator)(
            family="six_point", six_point_tension=3 / 256, resolution=4
        )
        results[f"{name} {operator}"] = scene.evaluated_points(obj)
np.savez(sys.argv[3], **results)
"""


def test_the_new_family_works_in_the_modifier_and_in_refine(extension_zip, tmp_path):
    extended, arrays = tmp_path / "extended.zip", tmp_path / "arrays.npz"
    with zipfile.ZipFile(extension_zip) as source, zipfile.ZipFile(extended, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "engine/_schemes/families.py":
                content = recipe.with_the_new_family(content.decode())
            target.writestr(name, content)
    polygon, net = np.random.default_rng(0).normal(size=(12, 3)), bumpy_net(11, 12)
    np.savez(arrays, polygon=polygon, net=net)
    scene.run_in_new_blender(SCRIPT, tmp_path, extended, recipe.PAGE.parents[1] / "tests", arrays)
    results, around = np.load(arrays), recipe.six_point_curve(net, 2, closed=True)
    surface = recipe.six_point_curve(around.swapaxes(0, 1), 2, closed=False)
    for operator in ("add_modifier", "refine"):
        for name in ("open", "closed"):
            expected = recipe.six_point_curve(polygon, 2, name == "closed")
            assert_allclose(results[f"{name} {operator}"], expected, atol=2e-5)
        assert_same_points(results[f"grid {operator}"], surface, 5e-5)


def test_a_wider_family_is_refused_by_the_modifier_but_refines(addon, inner, monkeypatch):
    families, pick = (
        inner("engine._schemes.families").FAMILIES,
        inner("engine._schemes.scheme").pick,
    )
    rows = [(0, 0, 0, 1, 0, 0, 0, 0), published.dubuc_deslauriers(8)[::2]]
    eight_point = replace(
        families["combined_binary_interpolating"],
        name="eight_point",
        row=lambda p, beta: pick(p, rows),
        first_tap=-3,
    )
    monkeypatch.setitem(families, "eight_point", eight_point)
    polygon = np.random.default_rng(0).normal(size=(12, 3))
    obj = scene.curve(polygon)
    with pytest.raises(addon.engine.SubdivisionError, match="support of 14 spans"):
        addon.add_modifier(obj, "eight_point")
    assert len(obj.modifiers) == 0
    addon.refine(obj, "eight_point", 2)
    assert_allclose(
        scene.evaluated_points(obj)[7], np.array(rows[1], float) @ polygon[:8], atol=1e-5
    )
