import subprocess
import sys
import tomllib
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
        (
            "--spacing chordal --fit 0.5 --corners 2,3 --pins 1",
            qs.limit_curve(STEP, spacing="chordal", fit=0.5, corners=[2, 3], pins=[1]),
        ),
        ("--sharpness 0.5", qs.limit_curve(STEP, sharpness=[0.5] * 6)),
        *(
            (f"--sharpness {text}", qs.limit_curve(STEP, sharpness=[0, 0, 0.5, 0.8, 0, 0]))
            for text in ("0,0,.5,.8,0,0", "2=0.5,3=0.8")
        ),
        ("--columns y,x", qs.limit_curve(STEP[:, ::-1])),
    ],
)
def test_refine_writes_every_digit(options, expected):
    assert main(f"refine in.csv -o out.csv {options}".split()) == 0
    assert_array_equal(np.loadtxt("out.csv", delimiter=","), expected)


@pytest.mark.parametrize(
    ("options", "faults"),
    [
        ("--scheme through_points", 2),
        ("--scheme through_points --tolerance 0.02", 0),
        ("--scheme through_points --corners 2,3", 0),
        ("--scheme smooth", 0),
    ],
)
def test_each_place_at_fault_is_printed_and_plotted_once(capsys, options, faults):
    main(f"refine in.csv -o out.csv --svg plot.svg {options}".split())
    printed = capsys.readouterr().out
    assert printed.count("Warning: ") == printed.count("Warning: Y ") == faults
    assert ("The shape is kept" in printed) == (faults == 0)
    assert len(ElementTree.parse("plot.svg").findall(".//*[@class='fault']")) == faults


def test_slight_faults_are_hidden_unless_asked_for(capsys):
    command = ["refine", "in.csv", "-o", "out.csv", "--pass-through", "--sharpness", "0.98"]
    main(command)
    assert "no fault above 0.2% of its size" in capsys.readouterr().out
    main([*command, "--tolerance", "0"])
    assert "Warning: " in capsys.readouterr().out


def test_the_worst_faults_come_first_and_the_rest_are_counted(capsys):
    heights = np.repeat(np.arange(8).cumsum(), 8)
    np.savetxt("in.csv", np.column_stack([np.arange(64), heights]))
    main(["refine", "in.csv", "-o", "out.csv", "--scheme", "through_points", "--tolerance", "0"])
    *listed, rest = capsys.readouterr().out.splitlines()[1:]
    sizes = [float(line.split(" by ")[1].split()[0]) for line in listed]
    # The 4-point scheme overshoots a step by 7.52% on both sides.
    assert sizes == pytest.approx(0.0752 * np.repeat([7, 6, 5, 4, 3], 2), abs=0.006)
    assert rest == "Warning: 4 more, of up to 0.15"


@pytest.mark.parametrize(("options", "tail"), [("", 1), ("--corners none", 0.925)])
def test_a_closed_airfoil_keeps_its_tail(capsys, options, tail):
    Path("in.dat").write_text("Wing 9.5%\n1 0\n.8 .03\n.3 .08\n0 0\n.3 -.04\n.8 -.01\n1 0\n")
    main(f"refine in.dat -o out.csv --closed {options}".split())
    assert np.loadtxt("out.csv", delimiter=",")[:, 0].max() == pytest.approx(tail, abs=1e-3)
    printed = capsys.readouterr().out
    assert "Skipped line 1 ('Wing 9.5%')." in printed
    assert ("trailing edge" in printed) == (tail == 1)


def test_version_is_that_of_the_package(capsys):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"quatsubdiv {project['project']['version']}\n"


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
        ("refine in.csv -o out.csv --sharpness 9=1", "names point 9"),
        ("refine in.csv -o out.csv --sharpness 0,1", "harpness"),
        ("refine in.csv -o out.csv --corners 6", "names point 6"),
        ("refine in.csv -o out.csv --fit 2", "from 0 to 1"),
        ("refine in.csv -o out.csv --tolerance -1", "tolerance"),
        ("refine in.csv -o out.csv --columns x,z", "no column 'z'"),
        ("analyze --scheme nope", "choose a preset"),
    ],
)
def test_mistakes_give_one_line_and_no_file(capsys, arguments, message):
    assert main(arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in Path().iterdir()] == ["in.csv"]
