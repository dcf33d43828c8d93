"""Build the Blender extension: dist/quatsubdiv-<version>.zip. Needs only Python and pip."""

import argparse
import subprocess
import sys
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent
WHEEL_CACHE = ROOT / "build" / "wheels"


def build(folder: Path) -> Path:
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    files = {name: ROOT / name for name in ("blender_manifest.toml", "LICENSE")}
    files |= {name.removeprefix("./"): _wheel(Path(name).name) for name in manifest["wheels"]}
    files |= dict(_sources(ROOT / "quatsubdiv_addon", ""))
    files |= dict(_sources(ROOT / "engine", "engine/"))
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{manifest['id']}-{manifest['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for name, path in sorted(files.items()):
            # A bare ZipInfo has a fixed date, so the same sources give the same zip.
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


def _sources(folder: Path, prefix: str) -> Iterator[tuple[str, Path]]:
    for path in folder.rglob("*.py"):
        yield prefix + path.relative_to(folder).as_posix(), path


def _wheel(file_name: str) -> Path:
    path = WHEEL_CACHE / file_name
    if not path.exists():
        requirement = "==".join(file_name.split("-")[:2])
        options = ["--quiet", "--no-deps", "--only-binary=:all:", "--dest", str(WHEEL_CACHE)]
        if subprocess.run(
            [sys.executable, "-m", "pip", "download", *options, requirement]
        ).returncode:
            sys.exit(f"Could not download {requirement}; put {file_name} in {WHEEL_CACHE}.")
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="folder for the zip")
    print(build(parser.parse_args().output))
