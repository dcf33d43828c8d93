"""What the reader skips, which columns it takes, and what it says about both."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import quatsubdiv as qs
from quatsubdiv._points.reader import read_point_file, trailing_edge

FOIL = np.array([(1, 0), (0.8, 0.03), (0.3, 0.08), (0, 0), (0.3, -0.04), (0.8, -0.01), (1, 0)])
BODY = "".join(f"{x:.2f}  {y:.2f}\n" for x, y in FOIL)


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, columns=""):
        (tmp_path / "points.csv").write_text(content, encoding="utf-8")
        return read_point_file(tmp_path / "points.csv", columns)

    return write_and_read


@pytest.mark.parametrize(
    "title",
    [
        *("XY 12-345", "Wing 9.5%", "XY 01 02 03", "XY 01 02", "Wing 9.5", "E 387", "My wing"),
        *("20-32C AIRFOIL", "12% thick", "2032 AIRFOIL", "63-215", "2412", "63 215", "12 3 wing"),
        "XY 1.5/9, 30,5 cm",
    ],
)
def test_a_title_may_hold_numbers(read, title):
    found = read(f"{title}\n{BODY}")
    assert_array_equal(found.points, FOIL)
    assert found.notes("")[0] == f"Skipped line 1 ({title!r})"


@pytest.mark.parametrize(
    "notes",
    [
        "end of data",
        "http://example.org/foils?page=2",
        "28/12/2005",
        "2005-12-28",
        "20 nov 2005",
        "12 2005 revised",
        "Re 200000",
        "0.99976 -0.00015 -> 0.99976 -0.000149",
        "Thickness:\t10.85\t%\nCamber: 2,38 %\n1998\n0.5%c gap",
    ],
)
def test_notes_after_the_last_point_are_skipped_and_named(read, notes):
    found = read(f"{BODY}\n{notes}\n")
    assert_array_equal(found.points, FOIL)
    assert found.skipped.startswith("Skipped lines 9 to 12" if "\n" in notes else "Skipped line 9")


def test_plot_limits_under_the_title(read):
    found = read(f"XY 100\n -2.0  3.0  -2.5  3.5\n{BODY}by eye")
    assert_array_equal(found.points, FOIL)
    assert found.skipped == "Skipped lines 1 to 2 (from 'XY 100') and line 10 ('by eye')"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (f"{BODY}a note\n0.9 0.1", "line 8"),
        (f"{BODY}a note\n0.9 0.1 0.2", "line 9 has 3 values"),
        (f"{BODY}0.9 oops", "line 8, column 2"),
        (f"{BODY}O.9 0.1\nnote", "line 8, column 1"),
        (f"{BODY}nan nan", "line 8, column 1"),
        (f"{BODY}0.9", "line 8 has 1 value"),
        (f"{BODY}0.9 0.1 0.8 0.2", "line 8 has 4 values"),
        (f"Wing\n1.0 0.0 0.9 0.01\n{BODY}", "line 2 has 4 values"),
        (f"Wing\nl.0 0.01\n{BODY}", "line 2, column 1"),
        (f"Wing\n1.0 ......\n{BODY}", "line 2, column 2"),
        (f"Wing\n9\n{BODY}", "line 2 has 1 value"),
        (f"tail 1.0 0.5\n{BODY}", "line 1 has 3 values"),
        ("6.1;4.9;top\n3.7;2.7;side\no.6;7.4;foot", "line 3, column 1"),
        ("A,0,1\nB,2,3\nC,o,4", "line 3, column 2"),
        ("a,0,1\nSubtotal,0,1\nb,2,3\nc,4,4", "line 2 is labelled 'Subtotal'"),
        ("W\n4. 3.\n0 0\n.5 .1\n1 0\n0 0\n.5 -.05\n1 0", "line 2 promises sides of 4 and 3"),
    ],
    ids=repr,
)
def test_damage_beside_titles_and_notes_is_still_an_error(read, content, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        read(content)


@pytest.mark.parametrize(
    "content",
    [
        "name,x,y\nA,0,1\nB,2,3\nC,4,4\nTotal,6,8",
        "id,x,y\n1,0,1\n2,2,3\n3,4,4\nTOTAL:,6,8",
        "A;0;1\nB;2;3\nC;4;4\nSumme;6;8\nMittelwert;2;2,67\nMax;4;4",
        "0,1,\n2,3,\n4,4,\n6,8,total",
        "x,y\n0,1\n2,3\n4,4\nTotal,8",
        "x,y\n0,1\n2,3\n4,4\nTotal,6,8",
    ],
    ids=repr,
)
def test_a_row_of_totals_is_no_point(read, content):
    found = read(content)
    assert found.points.tolist() == [[0, 1], [2, 3], [4, 4]]
    assert found.skipped.startswith("Skipped line")


def test_a_last_point_that_happens_to_be_the_sum_stays(read):
    assert len(read("A,0,0\nB,1,0\nC,0,1\nMax,1,1").points) == 4


@pytest.mark.parametrize(
    ("header", "taken"),
    [
        ("x,y,time", [0, 1]),
        ("# x, y, time", [0, 1]),
        ("x,y,time\nm,m,s", [0, 1]),
        ("x,y,pressure", [0, 1]),
        ("time,lat,lon", [2, 1]),
        ("Time (s),Latitude [°],Longitude [°]", [2, 1]),
        ("lat,lon,ele", [1, 0, 2]),
        ("Northing,Easting,Elevation (m)", [1, 0, 2]),
        ("frame,pos_x,pos_y", [1, 2]),
        ("x,x_error,y", [0, 2]),
        ("x,z,time", [0, 1]),
        ("time,speed,load", [1, 2]),
        ("a,b,c", [0, 1, 2]),
    ],
)
def test_named_columns_are_used_and_said(read, header, taken):
    found = read(f"{header}\n7,1,2\n9,4,5")
    assert_array_equal(found.points, np.array([[7, 1, 2], [9, 4, 5]])[:, taken])
    for axis, column in zip("XYZ", taken, strict=False):
        assert f"{axis} from column {column + 1} (" in found.columns_taken


def test_the_note_on_columns(read):
    assert read("time,lat,lon\n2024-05-01 12:00,1,2\n2024-05-01 12:01,4,5").notes("--columns") == [
        "Took X from column 3 (lon), Y from column 2 (lat); choose others with --columns"
    ]
    assert read("x [m] y [m] t [s]\n7 1 2\n9 4 5").columns_taken.endswith(
        "left out column 3 (t [s])"
    )
    assert read("7 1 2\n9 4 5").columns_taken.endswith("Z from column 3")
    for plain in ("x,y\n7,1\n9,4", "x y\n7 1\n9 4", "X,Y,Z\n7,1,2\n9,4,5", "7,1\n9,4"):
        assert read(plain).notes("") == []


@pytest.mark.parametrize("columns", ["time,Load", "1,4", " 1 4 ", "time (s); 4"])
def test_other_columns_can_be_chosen(read, columns):
    found = read("Time (s),x,y,load\n0,1,2,3\n4,5,6,7", columns)
    assert found.points.tolist() == [[0, 3], [4, 7]]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("x,q", r"no column 'q'; give a number from 1 to 3, or a name \(name, x, y\)"),
        ("0,1", "no column '0'"),
        ("x", "two or three different"),
        ("x,2", "two or three different"),
        ("name,x", "line 2, column 1 has 'A'"),
    ],
)
def test_a_bad_choice_of_columns_names_the_cause(read, columns, message):
    with pytest.raises(qs.SubdivisionError, match=message):
        read("name,x,y\nA,1,2\nB,5,6", columns)


def test_an_airfoil_keeps_its_tail(read):
    found = read(BODY)
    assert found.corners == [0]
    assert qs.limit_curve(found.points, closed=True, corners=found.corners)[:, 0].max() == 1


BLUNT = FOIL + np.outer([1, 0, 0, 0, 0, 0, -1], (0, 0.002))
TURNS = np.linspace(0, 2 * np.pi, 17)


@pytest.mark.parametrize(
    ("points", "corners"),
    [
        (FOIL[::-1] * 250 + 40, [0]),
        (BLUNT, [0, 6]),
        (FOIL[[3, 2, 1, 0, 5, 4, 3]], [3]),
        (BLUNT[[3, 2, 1, 0, 6, 5, 4]], [3, 4]),
        (np.column_stack([np.cos(TURNS), np.sin(TURNS)]), []),
        (np.column_stack([np.cos(TURNS), np.sin(TURNS) / 3]), []),
        (np.column_stack([(TURNS - np.pi) ** 2, TURNS]), []),
        (np.column_stack([TURNS, np.sin(TURNS)]), []),
        (np.ones((6, 2)), []),
    ],
)
def test_only_airfoils_have_a_trailing_edge(points, corners):
    assert trailing_edge(points) == corners


TRACK = [(47.3769, 8.5417), (47.38, 8.55), (47.39, 8.56)]
DATES = [
    *("{} May 2024 10:00:00", "{} May 2024", "0{}-May-2024", "0{}-May-24 10:00", "0{}MAY2024"),
    *("May {}, 2024", "May {}, 2024 10:00 AM", "September {} 2024", "{}th of May 2024"),
    *("Wed, 0{} May 2024 10:00:00 GMT", "Wed May {} 10:00:00 UTC 2024", "2024 May {}"),
    *("{}. Mai 2024", "{} févr. 2024", "{} de mayo de 2024", "{}. 5. 2024", "5/{}/2024 9:00 PM"),
    *("2024050{}T100000Z", "2024-05-0{}T10:00:00+02:00", "2024-0{}", "2024年5月{}日"),
]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("date", DATES)
def test_a_column_of_dates_is_skipped(read, date, separator):
    rows = [[date.format(day), str(x), str(y)] for day, (x, y) in enumerate(TRACK, 4)]
    assert_array_equal(read("\n".join(map(separator.join, rows))).points, TRACK)
    named = [["date", "x", "y"], *rows]
    assert_array_equal(read("\n".join(map(separator.join, named))).points, TRACK)
    if separator != " ":
        last = (separator.join([*row[1:], row[0]]) for row in rows)
        assert_array_equal(read("\n".join(last)).points, TRACK)


def test_a_month_as_a_label_leaves_its_numbers(read):
    found = read("Jan 1 2000\nFeb 2 2010\nMar 3 1990")
    assert_array_equal(found.points, [(1, 2000), (2, 2010), (3, 1990)])


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f", "\u2009"])
@pytest.mark.parametrize(("separator", "mark"), [(";", ","), (";", "."), ("\t", ","), (",", ".")])
def test_spaces_between_thousands_are_read(read, space, separator, mark):
    points = [(1234.5, 2600000.25), (-12050.5, 2600100.5), (980.5, 1000.5)]
    cells = [[f"{k:_}".replace("_", space).replace(".", mark) for k in each] for each in points]
    assert_array_equal(read("\n".join(map(separator.join, cells))).points, points)


@pytest.mark.parametrize(
    "text",
    [
        "1 234.5 2 345.5\n1 240.5 2 350.5\n1 250.5 2 360.5",
        "980.5 1.5\n990.5 2.5\n1 234.5 3.5",
        "1 234.5 1.5\n1 050.5 2.5\n1 150.5 3.5",
        "x y\n1 234.5 1.5\n1 250.5 2.5\n1 150.5 3.5",
    ],
)
def test_between_spaces_they_are_refused_with_that_cause(read, text):
    with pytest.raises(qs.SubdivisionError, match=r"'1 234\.5' in line \d is one number"):
        read(text)


def test_a_mesh_is_called_a_mesh(read, tmp_path):
    vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
    assert_array_equal(read(vertices).points, [(0, 0, 0), (1, 0, 0), (0, 1, 0)])
    ply = "ply\nelement vertex 3\nelement face 1\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2"
    for text in (f"{vertices}f 1 2 3", f"o Thing\n{vertices}vt 0 0\nf 1/1 2/1 3/1", ply):
        with pytest.raises(qs.SubdivisionError, match=r"is a mesh.*Import.*limit_mesh"):
            read(text)
    (tmp_path / "part.STL").write_bytes(bytes(84))
    with pytest.raises(qs.SubdivisionError, match="is a mesh"):
        read_point_file(tmp_path / "part.STL")
