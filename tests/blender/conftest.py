"""The tests run on the built zip, installed into a Blender with settings of its own."""

import atexit
import importlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MODULE = "bl_ext.user_default.quatsubdiv"

# Blender reads this when it is first imported.
os.environ["BLENDER_USER_RESOURCES"] = tempfile.mkdtemp(prefix="quatsubdiv-tests-")
atexit.register(shutil.rmtree, os.environ["BLENDER_USER_RESOURCES"], ignore_errors=True)


def pytest_collection_modifyitems(items):
    """Tests of every family run one after another, so that its groups are built only once."""
    items.sort(key=lambda item: "any_scheme" not in item.fixturenames)


@pytest.fixture(scope="session")
def extension_zip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "build.py", "--output", folder], check=True)
    return next(folder.glob("*.zip"))


@pytest.fixture(scope="session")
def installed(extension_zip, tmp_path_factory):
    """An empty file that already holds the node groups, which take seconds to build."""
    import bpy
    from empty_file import EmptyFile

    bpy.ops.extensions.package_install_files(
        filepath=str(extension_zip), repo="user_default", enable_on_install=True
    )
    assert MODULE in bpy.context.preferences.addons
    bpy.ops.wm.read_homefile(use_empty=True)
    graphs = importlib.import_module(f"{MODULE}._graphs.modifier")
    for object_type in graphs.KINDS:
        family = graphs.FAMILIES["relaxed_quaternary"]
        graphs.modifier_group(family, object_type).use_fake_user = True
    template = tmp_path_factory.mktemp("template") / "empty.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(template))
    yield EmptyFile(template)
    # Blender 4.5 hangs at exit while classes are registered.
    bpy.ops.preferences.addon_disable(module=MODULE)


@pytest.fixture(autouse=True)
def addon(installed, request, capfd):
    installed.load() if request.node.get_closest_marker("new_file") else installed.empty_or_load()
    yield importlib.import_module(MODULE)
    # Blender prints the exceptions of handlers and callbacks instead of raising them.
    assert "Traceback" not in "".join(capfd.readouterr())


@pytest.fixture
def inner(addon):
    """Imports a private module of the installed add-on."""
    return lambda name: importlib.import_module(f"{MODULE}.{name}")


@pytest.fixture(params=["operator", "modifier"])
def result_of(request, addon):
    """Refines an object one way or the other, and gives the result as an ordinary mesh object."""
    import scene

    def run(obj, scheme="smooth", resolution=3, warnings=(), **options):
        if request.param == "operator":
            addon.refine(obj, scheme, resolution, **options)
            return obj if obj.type == "MESH" else scene.baked(obj)
        modifier = addon.add_modifier(obj, scheme, resolution, **options)
        result = scene.baked(obj)
        assert scene.warnings(modifier) == list(warnings)
        return result

    return run
