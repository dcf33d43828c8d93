"""Enabling, the first modifier in a file, and that file's size, for Add Modifier and for Fit."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import print_header, print_row

_INSTALL = """
install = bpy.ops.extensions.package_install_files
install(filepath=sys.argv[1], repo="user_default", enable_on_install=False)
"""
_MEASURE = """
import addon_utils, json, time
def megabytes(compress):
    bpy.ops.wm.save_as_mainfile(filepath=sys.argv[1], compress=compress)
    return os.path.getsize(sys.argv[1]) / 1e6
empty = megabytes(False), megabytes(True)
start = time.perf_counter()
addon = addon_utils.enable("bl_ext.user_default.quatsubdiv")
enabled = time.perf_counter()
addon.FUNCTION(bpy.data.objects["Cube"])
bpy.context.view_layer.update()
times = [1e3 * (enabled - start), 1e3 * (time.perf_counter() - enabled)]
sizes = [megabytes(False) - empty[0], megabytes(True) - empty[1]]
nodes = sum(len(group.nodes) for group in bpy.data.node_groups)
print("figures", json.dumps([*times, *sizes, nodes]))
"""
_ROWS = (
    "Enabling, ms",
    "The first in a file, ms",
    "Added to that file, MB",
    "The same compressed, MB",
    "Its nodes",
    "Enabling after installing, ms",
    "The very first after installing, ms",
)


def in_new_blender(program: str, folder: Path, argument: Path) -> str:
    whole = f"import bpy, os, sys\n{program}\nsys.stdout.flush()\nos._exit(0)"
    settings = os.environ | {"BLENDER_USER_RESOURCES": str(folder)}
    # Blender keeps the add-on's bytecode from one start to the next.
    settings.pop("PYTHONDONTWRITEBYTECODE", None)
    return subprocess.check_output([sys.executable, "-c", whole, argument], env=settings, text=True)


def figures_of(extension: Path, function: str) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        in_new_blender(_INSTALL, folder, extension)
        program = _MEASURE.replace("FUNCTION", function)
        outputs = (in_new_blender(program, folder, folder / "cube.blend") for _ in range(4))
        first, *later = (json.loads(text.split("figures")[1].splitlines()[0]) for text in outputs)
    return [*map(statistics.median, zip(*later, strict=True)), *first[:2]]


def main(extension: str) -> None:
    both = (figures_of(Path(extension).resolve(), name) for name in ("add_modifier", "add_fit"))
    print_header("Work", "Add Modifier", "Fit Subdivision Surface", "Share")
    for name, whole, fit in zip(_ROWS, *both, strict=True):
        print_row(name, f"{whole:.4g}", f"{fit:.4g}", f"{fit / whole:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
