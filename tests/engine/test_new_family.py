"""docs/adding-a-family.md, followed on a copy of the engine."""

import importlib
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import published
import pytest
import recipe
from numpy.testing import assert_allclose

import quatsubdiv as qs


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipe")
    shutil.copytree(Path(qs.__file__).parent, folder / "extended")
    families = folder / "extended/_schemes/families.py"
    families.write_text(recipe.with_the_new_family(families.read_text("utf-8")), "utf-8")
    sys.path.insert(0, str(folder))
    yield importlib.import_module("extended")
    sys.path.remove(str(folder))


def test_its_mask_is_that_of_lagrange_interpolation(extended):
    scheme = extended.scheme("six_point")
    assert (list(scheme.mask), scheme.offset) == (published.dubuc_deslauriers(6), -5)
    assert extended.scheme("six_point", tension=0) == extended.scheme("through_points")


@pytest.mark.parametrize("closed", [False, True])
def test_it_refines(extended, closed):
    points = np.random.default_rng(0).normal(size=(8, 3))
    expected = recipe.six_point_curve(points, 3, closed)
    assert_allclose(extended.limit_curve(points, "six_point", 8, closed), expected, atol=1e-12)


def test_the_command_line_reports_what_the_page_says(extended, capsys):
    importlib.import_module("extended.__main__").main(["analyze", "--scheme", "six_point"])
    printed = capsys.readouterr().out
    assert all(text in printed for text in ("C² proved", "2.8301 and 2.8301", "10 spans"))


def test_it_has_formulas(extended):
    found = extended.analyze_family("six_point").contraction_range(2, steps=2)
    assert (Fraction(3, 256) in found, 0 in found) == (True, False)
