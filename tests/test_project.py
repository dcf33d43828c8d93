"""The documents, the package and the direction of imports."""

import ast
import doctest
import inspect
import re
import shutil
import subprocess
import sys
import tomllib
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import quatsubdiv as qs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
LAYERS = {
    "engine": "_errors _arrays _schemes _smoothness _refine _mesh _analysis _shape "
    "_models _points _host __init__ __main__",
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


def imports_of(package):
    """For each module, as a tuple of names, the modules of the project that it imports."""
    root, found = ROOT / package, {}
    for path in root.rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        found[parts] = set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                home = (*parts[: -node.level], *filter(None, (node.module or "").split(".")))
                for name in node.names:
                    inner = root.joinpath(*home, name.name)
                    is_module = inner.with_suffix(".py").exists() or inner.is_dir()
                    found[parts].add((*home, name.name) if is_module else home or ("__init__",))
    return found


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way(package):
    layers, imports = LAYERS[package].split(), imports_of(package)
    for module, targets in imports.items():
        assert [t for t in targets if layers.index(t[0]) > layers.index(module[0])] == [], module
    # Raises if modules of one layer import each other in a circle.
    TopologicalSorter(imports).prepare()


def test_the_add_on_has_one_door_into_the_engine():
    targets = set().union(*imports_of("quatsubdiv_addon").values())
    assert {target[1:2] for target in targets if target[0] == "engine"} == {(), ("_host",)}


def test_the_engine_needs_no_blender():
    for path in (ROOT / "engine").rglob("*.py"):
        assert not re.search(r"(import|from) (bpy|bmesh|mathutils)", path.read_text("utf-8")), path


@pytest.mark.parametrize("name", [name for name in qs.__all__ if name.islower()])
def test_help_explains_every_parameter(name):
    function = getattr(qs, name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    described = text.partition("Parameters\n---")[2].partition("Returns\n---")[0]
    assert [each for each in signature.parameters if not re.search(rf"\b{each}\b", described)] == []
    assert ("Raises\n---" in text, "numpy._typing" in str(signature)) == (True, False)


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


def graph_nodes(kind):
    paths = (ROOT / "quatsubdiv_addon").glob("_[gn]*/**/*.py")
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths)
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, kind)]


def test_a_file_can_find_each_node_group_by_its_name():
    names = [
        function.name.strip("_")
        for function in graph_nodes(ast.FunctionDef)
        if "node_group" in map(ast.unparse, function.decorator_list)
    ]
    assert len(set(names)) == len(names) > 50


def test_blender_cuts_off_no_label_of_a_section():
    calls = [each for each in graph_nodes(ast.Call) if ast.unparse(each.func) == "section"]
    labels = [each.args[0].value for each in calls if isinstance(each.args[0], ast.Constant)]
    assert (len(labels) > 50, [each for each in labels if len(each.encode()) > 63]) == (True, [])
