import numpy as np
import pytest
from numpy.testing import assert_array_equal

import quatsubdiv as qs
from quatsubdiv._points.cells import LARGEST_FILE
from quatsubdiv._points.reader import read_point_file

POINTS = [[1, 0.0006], [0.5, -0.0163], [0, 12]]
CLEAN = "1,0.0006\n0.5,-0.0163\n0,12\n"


@pytest.fixture
def read(tmp_path):
    def write_and_read(content):
        path = tmp_path / "points.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_point_file(path).points

    return write_and_read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        ("Länge,Höhe\n" + CLEAN).encode("cp1252"),
        CLEAN.replace("\n", "\r\n") + "\x1a",
        CLEAN.replace("\n", "\r").strip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",", " , ").replace("\n", ",\n"),
        "Wind tunnel run 3\n\nx [m],y [m]\n" + CLEAN + ",\n\n",
        "# made by hand\n1,0.0006  # tail\n\n// middle\n0.5,-0.0163\n% nose\n0,12",
        "sep=;\nx;y\n1;0,0006\n0,5;-0,0163\n0;12",
        "1\t0,0006\n0,5\t-0,0163\n0\t12",
        "1 0,0006\n0,5 -0,0163\n0 12",
        '"1","0,0006"\n"0,5","-0,0163"\n"0","12"',
        "SOME AIRFOIL\n  1.0000   .0006\n  0.5000  -.0163\n  0.  12.",
        "NACA 2412\n1.0 0.0006\n0.5 -0.0163\n0.0 12.0",
        "Blade\n3\n1 6E-4\n+.5 \u22121.63D-2\n0\xa012",
        "1\t\t0.0006\n0.5\t-0.0163\n0 \t12",
        'name,x,y\n"tail, top",1,0.0006\nP2,0.5,-0.0163\n3,0,12',
        "1,0.0006,tail\n0.5,-0.0163\n0,12,nose",
        "A 1 0.0006\nB 0.5 -0.0163\nC 0 12",
        ",x,y\n0,1,0.0006\n1,0.5,-0.0163\n2,0,12",
        "y,x\n0.0006,1\n-0.0163,0.5\n12,0",
        "id,east,north\n7,1,0.0006\n8,0.5,-0.0163\n9,0,12",
    ],
    ids=repr,
)
def test_files_as_people_save_them(read, content):
    assert_array_equal(read(content), POINTS)


@pytest.mark.parametrize(
    "content",
    [
        "0,1,2\n1,4,5",
        "0, 1, 2\n1.0, 4.0, 5",
        "x,y,height\n0,1,2\n1,4,5",
        "1 0 1 2\n2 1 4 5",
        "XY 01 02\n0 1 2\n1 4 5",
        "XY 01 02 03\n0 1 2\n1 4 5",
        "t,z,y,x\n9,2,1,0\n7,5,4,1",
    ],
)
def test_three_coordinates(read, content):
    assert_array_equal(read(content), [[0, 1, 2], [1, 4, 5]])


def test_a_lednicer_airfoil_becomes_one_outline(read):
    points = read("FOIL\n3. 3.\n\n0 0\n.5 .1\n1 0\n\n0 0\n.5 -.05\n1 0\n")
    assert_array_equal(points, [[1, 0], [0.5, 0.1], [0, 0], [0.5, -0.05], [1, 0]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,y\n0,1\n\n1,oops\n2,3", "line 4, column 2 has 'oops'"),
        ("0,1O\n1,2\n2,3", "line 1, column 2 has '1O'"),
        ("abc,1\n1,2\n2,3", "line 1, column 1 has 'abc'"),
        ("nan,nan\n1,2\n2,3", "line 1, column 1 has 'nan'"),
        ("0,1\n#N/A,2\n2,3", "line 2, column 1 has '#N/A'"),
        ("0,1\n1,1e999\n2,3", "line 2, column 2"),
        ("0,1,5\n1,,5\n2,3,5", "line 2, column 2 is empty"),
        ("0,1,5mm\n1,2,6mm", "line 1, column 3 has '5mm'"),
        ("0,1\n1,2\n3", "line 3 has 1 value where"),
        ("0 1\n1 2 3\n4 5 6", "line 1 has 2 values where"),
        ("0,1\n1,2,3\n4,5", "line 2 has 3 values where"),
        ("0,1\n1,2\nend of data\n2,3", "line 3"),
        ("0,1\nx,y\n1,2", "line 2"),
        ("0;1,5\n1;2.5", "line 2 has '2.5' but line 1 has '1,5'"),
        ("1,250\t3\n2,500\t4", "line 1 has '1,250', whose comma may"),
        ("0,5,1,5\n2,5,3,5", "line 1 has 4 columns.*semicolons"),
        ("1\n2\n3", "line 3 does not hold a point"),
        ("", "no line holds a point"),
        (b"PK\x03\x04\x14\x00binary", "line 1 holds binary data"),
        (CLEAN.encode("utf-16")[:-3], "line 3 is cut off"),
        pytest.param("1," * 10_000, "line 1 is too long", id="one long line"),
    ],
    ids=repr,
)
def test_doubtful_files_name_the_line(read, content, message):
    with pytest.raises(qs.SubdivisionError, match=rf"points\.csv: {message}"):
        read(content)


def test_no_damage_to_one_character_drops_a_row(read):
    rng, clean = np.random.default_rng(0), "x,y\n0.25,1.5\n1.75,-2.5\n3.5,4.25\n5.5,6.5\n"
    for place in range(4, len(clean)):
        for letter in rng.choice(list("ae,;. -\t\"'/"), 5, replace=False):
            try:
                points = read(clean[:place] + letter + clean[place + 1 :])
            except qs.SubdivisionError:
                continue
            assert points.shape == (4, 2), (place, letter)


def test_missing_and_huge_files(tmp_path):
    with pytest.raises(qs.SubdivisionError, match="cannot be read"):
        read_point_file(tmp_path / "missing.csv")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(LARGEST_FILE + 1)
    with pytest.raises(qs.SubdivisionError, match="larger than 32 MB"):
        read_point_file(tmp_path / "huge.csv")
