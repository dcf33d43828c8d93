"""Enabling, the first modifier in a file, and that file's size, beside release 1.0.0."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import print_header, print_row

ROOT, RELEASE = Path(__file__).resolve().parents[1], "59d49ec"
_INSTALL = """
install = bpy.ops.extensions.package_install_files
install(filepath=sys.argv[1], repo="user_default", enable_on_install=False)
"""
_MEASURE = """
import addon_utils, json, time
start = time.perf_counter()
addon = addon_utils.enable("bl_ext.user_default.quatsubdiv")
enabled = time.perf_counter()
addon.add_modifier(bpy.data.objects["Cube"])
bpy.context.view_layer.update()
figures = [1e3 * (enabled - start), 1e3 * (time.perf_counter() - enabled)]
for compress in (False, True):
    bpy.ops.wm.save_as_mainfile(filepath=sys.argv[1], compress=compress)
    figures.append(os.path.getsize(sys.argv[1]) / 1e6)
figures.append(sum(len(group.nodes) for group in bpy.data.node_groups))
bpy.ops.mesh.primitive_cube_add()
start = time.perf_counter()
addon.add_modifier(bpy.context.object, "close_fit")
bpy.context.view_layer.update()
print("figures", json.dumps([*figures, 1e3 * (time.perf_counter() - start)]))
"""
_ROWS = (
    ("Enabling, ms", ""),
    ("The first modifier in a file, ms", "0.25"),
    ("That file, MB", "0.5"),
    ("The same compressed, MB", ""),
    ("Its nodes", "0.5"),
    ("A second family in that file, ms", ""),
    ("Enabling after installing, ms", ""),
    ("The first modifier after installing, ms", ""),
)


def in_new_blender(program: str, folder: Path, argument: Path) -> str:
    whole = f"import bpy, os, sys\n{program}\nsys.stdout.flush()\nos._exit(0)"
    settings = os.environ | {"BLENDER_USER_RESOURCES": str(folder)}
    # Blender keeps the add-on's bytecode from one start to the next.
    settings.pop("PYTHONDONTWRITEBYTECODE", None)
    return subprocess.check_output([sys.executable, "-c", whole, argument], env=settings, text=True)


def figures_of(extension: Path) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        in_new_blender(_INSTALL, folder, extension)
        outputs = (in_new_blender(_MEASURE, folder, folder / "cube.blend") for _ in range(4))
        first, *later = (json.loads(text.split("figures")[1].splitlines()[0]) for text in outputs)
    return [*map(statistics.median, zip(*later, strict=True)), *first[:2]]


def released_zip() -> Path:
    folder = ROOT / "build" / "release"
    if not (found := list(folder.glob("dist/*.zip"))):
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        subprocess.run([sys.executable, "build.py"], cwd=folder, check=True, capture_output=True)
    return found[0] if found else next(folder.glob("dist/*.zip"))


def main(extension: str) -> None:
    ours, released = figures_of(Path(extension).resolve()), figures_of(released_zip())
    print_header("Work", "Now", "Release 1.0.0", "Share", "Target")
    for (name, target), now, then in zip(_ROWS, ours, released, strict=True):
        print_row(name, f"{now:.4g}", f"{then:.4g}", f"{now / then:.2f}", target)


if __name__ == "__main__":
    main(sys.argv[1])
