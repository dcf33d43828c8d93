import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import quatsubdiv as qs
from quatsubdiv.__main__ import main

STEP = np.column_stack([np.arange(6), [0, 0, 0, 1, 1, 1]])


@pytest.fixture(autouse=True)
def in_a_folder_with_points(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("in.csv", STEP, delimiter=",", header="x,y", comments="")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", qs.limit_curve(STEP)),
        (
            "--scheme relaxed_quaternary --param alpha=-0.1 --param beta=1/3 "
            "--resolution 5 --closed",
            qs.limit_curve(STEP, qs.scheme("relaxed_quaternary", alpha=-0.1, beta="1/3"), 5, True),
        ),
        ("--levels 1 --pass-through", qs.refine_curve(STEP, levels=1, pass_through=True)),
    ],
)
def test_refine_writes_every_digit(options, expected):
    assert main(f"refine in.csv -o out.csv {options}".split()) == 0
    assert_array_equal(np.loadtxt("out.csv", delimiter=","), expected)


@pytest.mark.parametrize(("scheme", "faults"), [("through_points", 3), ("smooth", 0)])
def test_warnings_are_printed_and_plotted(capsys, scheme, faults):
    main(["refine", "in.csv", "-o", "out.csv", "--scheme", scheme, "--svg", "plot.svg"])
    assert capsys.readouterr().out.count("Warning: Y ") == faults
    assert len(ElementTree.parse("plot.svg").findall(".//*[@class='fault']")) == faults


def test_analyze_on_a_console_without_unicode(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [
        sys.executable,
        "-m",
        "quatsubdiv",
        "analyze",
        "--scheme",
        "five_point",
        "--param",
        "mu=0",
    ]
    assert "between 1.8173 and 1.8173" in subprocess.check_output(command, text=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("refine none.csv -o out.csv", "none.csv: it cannot be read"),
        ("refine in.csv -o ./in.csv", "would overwrite the input"),
        ("refine in.csv -o no/out.csv", "cannot be written"),
        ("refine in.csv -o out.csv --param gamma=1", "use alpha or beta"),
        ("refine in.csv -o out.csv --param alpha=99", "diverges"),
        ("refine in.csv -o out.csv --resolution 999999999", "above the limit"),
        ("analyze --scheme nope", "choose a preset"),
    ],
)
def test_mistakes_give_one_line_and_no_file(capsys, arguments, message):
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in Path().iterdir()] == ["in.csv"]
