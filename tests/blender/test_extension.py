"""The zip itself: validation, installing, upgrading, disabling, and the demo."""

import os
import site
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

bpy = pytest.importorskip("bpy")

import scene
from numpy.testing import assert_allclose

import quatsubdiv as qs

pytestmark = pytest.mark.new_file

ROOT = Path(__file__).parents[2]
POLYGON = np.random.default_rng(0).normal(size=(5, 3))
INSTALL = """
def install(path):
    bpy.ops.extensions.package_install_files(
        filepath=path, repo="user_default", enable_on_install=True
    )
    return sys.modules["bl_ext.user_default.quatsubdiv"]
"""


def test_blenders_validator_accepts_it(extension_zip):
    validator = Path(bpy.utils.system_resource("SCRIPTS")) / "addons_core/bl_pkg/cli/blender_ext.py"
    done = subprocess.run(
        [sys.executable, validator, "validate", extension_zip],
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, "Success" in done.stdout) == (0, True), done.stdout


def test_it_raises_no_policy_warning(addon):
    import addon_utils

    addon.refine(scene.primitive("plane"))
    addon_utils._extensions_warnings_get._is_first = True
    assert addon.__name__ not in addon_utils._extensions_warnings_get()


def test_disabling_leaves_nothing_behind_and_the_modifier_goes_on_working(addon):
    def hooks():
        handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
        lists = [each for each in handlers if isinstance(each, list)]
        lists += [
            bpy.types.VIEW3D_MT_object._dyn_ui_initialize(),
            bpy.types.OBJECT_MT_modifier_add_generate._dyn_ui_initialize(),
        ]
        ours = [f for each in lists for f in each if addon.__name__ in getattr(f, "__module__", "")]
        return len(ours), hasattr(bpy.types.Scene, "quatsubdiv"), dir(bpy.ops.quatsubdiv)

    obj, enabled = scene.primitive("plane"), hooks()
    modifier = addon.add_modifier(obj)
    for resolution in (2, 3):
        bpy.ops.preferences.addon_disable(module=addon.__name__)
        try:
            assert hooks() == (0, False, [])
            scene.set_input(modifier, "Resolution", resolution)
            assert len(scene.evaluated_points(obj)) == (resolution + 1) ** 2
        finally:
            bpy.ops.preferences.addon_enable(module=addon.__name__)
        assert hooks() == enabled


def test_an_upgrade_replaces_the_engine_too(extension_zip, tmp_path):
    older = tmp_path / "older.zip"
    with zipfile.ZipFile(extension_zip) as source, zipfile.ZipFile(older, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == "blender_manifest.toml":
                content = content.replace(b'\nversion = "1', b'\nversion = "0')
            target.writestr(name, content + b"\nIS_OLD = True\n" * (name == "engine/__init__.py"))
    script = """
older = install(sys.argv[1])
assert older.engine.IS_OLD
bpy.ops.quatsubdiv.refine(resolution=2, on_copy=True)
assert not hasattr(install(sys.argv[2]).engine, "IS_OLD")
bpy.ops.quatsubdiv.refine(resolution=2)
print("vertices:", len(bpy.context.object.data.vertices))
"""
    assert "vertices: 80" in scene.run_in_new_blender(
        INSTALL + script, tmp_path, older, extension_zip
    )


def test_built_groups_are_stored_and_serve_other_files_and_families(addon, inner, monkeypatch):
    def refined_in_a_new_file(scheme):
        bpy.ops.wm.read_homefile(use_empty=True)
        obj = scene.hair(POLYGON)
        addon.add_modifier(obj, scheme, 3)
        assert_allclose(scene.evaluated_points(obj), qs.limit_curve(POLYGON, scheme, 3), atol=1e-5)
        assert not bpy.data.libraries

    folder = Path(bpy.utils.extension_path_user(addon.__name__, path="groups", create=True))
    refined_in_a_new_file("smooth")
    for stored in folder.iterdir():
        stored.write_bytes(b"damaged")
    refined_in_a_new_file("smooth")
    monkeypatch.delattr(inner("_graphs.kind"), "_build")
    refined_in_a_new_file("close_fit")
    monkeypatch.delattr(inner("_graphs.modifier"), "_build")
    refined_in_a_new_file("close_fit")


def test_it_brings_its_own_sympy_and_loads_it_only_when_asked(extension_zip, tmp_path, monkeypatch):
    packages = tmp_path / "packages"
    packages.mkdir()
    for entry in Path(site.getsitepackages()[0]).iterdir():
        if not entry.name.startswith(("sympy", "mpmath", "scipy", "__editable__")):
            (packages / entry.name).symlink_to(entry)
    monkeypatch.setenv("PYTHONPATH", str(packages))
    script = """
import importlib.util
assert importlib.util.find_spec("sympy") is None
addon = install(sys.argv[1])
bpy.ops.quatsubdiv.refine()
assert "sympy" not in sys.modules
print(addon.engine.analyze_family("four_point_quaternary").continuity_range(3))
"""
    printed = scene.run_in_new_blender(
        INSTALL + script, tmp_path, extension_zip, python=(sys.executable, "-S")
    )
    assert "Interval.open(0, 3/2)" in printed


def test_the_demo_renders(extension_zip, tmp_path):
    (tmp_path / "settings").mkdir()
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path / "settings")}
    command = [sys.executable, ROOT / "examples/demo.py", extension_zip, tmp_path]
    subprocess.run(command, env=environment, check=True, timeout=200)
    image = bpy.data.images.load(str(tmp_path / "demo.png"))
    colours = np.reshape(image.pixels[:], (-1, 4))[:, :3]
    tinted = colours[np.ptp(colours, axis=1) > 0.3]
    # The refined curve is amber, the cactus green and the vase blue.
    assert np.bincount(tinted.argmax(axis=1), minlength=3).min() > 1000
    assert (tmp_path / "demo.blend").exists()


def test_the_blender_examples_of_the_api_page():
    text = (ROOT / "docs/python-api.md").read_text(encoding="utf-8")
    obj, names = scene.primitive("torus"), {}
    exec(text.split("```python\n")[1].split("```")[0], names)
    assert len(scene.evaluated_points(obj)) > 10 * len(obj.data.vertices)
    assert names["copy"] != obj
