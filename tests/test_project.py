"""The documents, the package and the direction of imports."""

import ast
import doctest
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import quatsubdiv as qs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LAYERS = {
    "engine": "_version _errors _arrays _schemes _smoothness _refine _mesh _analysis _shape "
    "_points __init__ __main__",
    "quatsubdiv_addon": "engine _data _objects _nodes _graphs _modifier _ui _operators "
    "_console _registration __init__",
}


def test_the_examples_of_the_api_page():
    outcome = doctest.testfile(
        str(ROOT / "docs/python-api.md"),
        module_relative=False,
        encoding="utf-8",
        optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE,
    )
    assert (outcome.failed, outcome.attempted > 20) == (0, True)


def test_the_examples_in_docstrings():
    runner = doctest.DocTestRunner()
    for name in qs.__all__:
        for example in doctest.DocTestFinder().find(getattr(qs, name)):
            runner.run(example)
    assert (runner.failures, runner.tries > 8) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    layers = LAYERS[package].split()
    for path in (ROOT / package).rglob("*.py"):
        parts = path.relative_to(ROOT / package).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            leaves_layer = isinstance(node, ast.ImportFrom) and node.level == len(parts)
            if leaves_layer and node.module:
                assert layers.index(node.module.split(".")[0]) <= layers.index(parts[0]), path


def test_pip_installs_the_typed_engine_and_its_command(tmp_path):
    source, target = tmp_path / "source", tmp_path / "installed"
    shutil.copytree(ROOT / "engine", source / "engine")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, source],
        check=True,
    )
    modules = [
        {path.relative_to(folder) for path in folder.rglob("*.py")}
        for folder in (ROOT / "engine", target / "quatsubdiv")
    ]
    assert modules[0] == modules[1]
    assert (target / "quatsubdiv/py.typed").exists()
    assert list(target.glob("*/quatsubdiv*"))


def test_the_two_versions_agree():
    project, manifest = (
        tomllib.loads((ROOT / name).read_text(encoding="utf-8"))
        for name in ("pyproject.toml", "blender_manifest.toml")
    )
    assert project["project"]["version"] == manifest["version"]
