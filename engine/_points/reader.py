"""Points from CSV, TSV and airfoil files. No line is skipped without a word.

An airfoil has a sharp trailing edge, and comes in one of two orders. Selig's runs from that edge
over the top to the nose, and back underneath. Lednicer's gives the two sides' numbers of points,
and then each side from the nose.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .cells import Row, content_lines, is_word, numbers_in, spaced_thousands, split_rows
from .sections import Sections, choose_columns, sections_of

# OBJ and PLY are told by their faces, since a file of bare vertices is a list of points.
_MESH_SUFFIXES = (".stl", ".glb", ".gltf", ".fbx", ".blend", ".usd", ".usdc", ".usdz", ".abc")
_IS_A_MESH = (
    "it is a mesh, not a list of points; bring it into Blender with File > Import and press "
    "Add Modifier, or give its vertices and faces to quatsubdiv.limit_mesh."
)
_ZERO_GROUP = re.compile(r"(?<![\w.,])[1-9]\d{0,2} 0\d\d[.,]\d")


@dataclass(frozen=True)
class PointFile:
    # Of shape (n, 2) or (n, 3).
    points: Floats
    # The points of an airfoil's trailing edge.
    corners: list[int]
    # Sentences on the lines that were skipped, and on any choice among the columns.
    skipped: str | None
    columns_taken: str | None

    def notes(self, column_option: str, has_corners: bool = True) -> list[str]:
        """What to tell the user, who chooses other columns with `column_option`."""
        notes = (
            self.skipped,
            self.columns_taken and f"{self.columns_taken}; choose others with {column_option}",
            "The airfoil's trailing edge is a corner" if self.corners and has_corners else "",
        )
        return [note for note in notes if note]


def read_point_file(path: Path, columns: str = "") -> PointFile:
    """`columns` lists two or three by name or by number from 1, as in "lon,lat" or "2,3"."""
    try:
        return _read(path, columns)
    except SubdivisionError as error:
        raise SubdivisionError(f"{path.name}: {error}") from None


def _read(path: Path, wanted: str) -> PointFile:
    if path.suffix.lower() in _MESH_SUFFIXES:
        raise SubdivisionError(_IS_A_MESH)
    lines, comments = content_lines(path)
    starts = Counter(line.lstrip()[:2] for _, line in lines)
    has_elements = any(re.match("element face [1-9]", line) for _, line in lines[:100])
    if has_elements or (starts["v "] > 2 and starts["f "]):
        raise SubdivisionError(_IS_A_MESH)
    every_row, separator = split_rows(lines)
    texts = dict(lines)
    try:
        sections = sections_of(every_row, separator)
        columns = choose_columns(sections, comments, wanted)
        rows = sections.body
        points = np.array(numbers_in(rows, columns.taken, separator))
        if separator is None and not wanted.strip():
            _require_whole_numbers(sections, columns.header, texts)
    except SubdivisionError as error:
        advice = spaced_thousands(lines) if separator is None else ""
        raise SubdivisionError(f"{error} {advice}".rstrip()) from None
    points, strays = _airfoil_outline(points, rows)
    skipped = [row for row in (*sections.above, *strays, *sections.below) if row != columns.header]
    runs = [_described(run, texts) for run in _runs(skipped, rows[len(rows) // 2].line)]
    return PointFile(
        points,
        trailing_edge(points),
        f"Skipped {' and '.join(runs)}" if runs else None,
        columns.description,
    )


def _require_whole_numbers(sections: Sections, header: Row | None, texts: dict[int, str]) -> None:
    """Between spaces, "1 234.5" reads as two numbers. These signs show that it is one."""
    body = [(row.line, texts[row.line]) for row in sections.body]
    names = [row.cells for row in sections.above[-1:] if all(map(is_word, row.cells))]
    lacks_names = header is None and any(1 < len(each) < sections.width for each in names)
    has_zero_group = any(_ZERO_GROUP.search(text) for _, text in body)
    if has_zero_group or (lacks_names and all(spaced_thousands([each]) for each in body)):
        raise SubdivisionError("its spaces may separate columns or thousands.")


def _runs(rows: Sequence[Row], middle: int) -> Iterator[list[int]]:
    """The numbers of the lines above the points, and of those below them."""
    for is_above in (True, False):
        if run := sorted(row.line for row in rows if (row.line < middle) == is_above):
            yield run


def _described(run: list[int], texts: dict[int, str]) -> str:
    start = " ".join(texts[run[0]].split())
    quoted = repr(start if len(start) <= 30 else start[:29] + "…")
    if len(run) == 1:
        return f"line {run[0]} ({quoted})"
    return f"lines {run[0]} to {run[-1]} (from {quoted})"


# Shares of the chord: how far x may run the wrong way, and how far short a side may end.
_BACKLASH, _SHORTFALL = 0.01, 0.2
_SHARP_TAIL = np.radians(30)


def _airfoil_outline(points: Floats, rows: list[Row]) -> tuple[Floats, list[Row]]:
    """An airfoil in Selig's order, and the rows that were no points of it. Other points stay."""
    if points.shape[1] != 2 or len(points) < 5:
        return points, []
    if (joined := _from_lednicer(points, rows[0])) is not None:
        return joined, []
    # A title such as "63 215", or a note such as "12 2005 revised", reads like a point.
    for stray, rest in ((0, points[1:]), (-1, points[:-1])):
        is_far = np.abs(points[stray] - rest.mean(axis=0)).max() > 3 * np.ptp(rest[:, 0])
        is_text = stray == 0 or len(rows[stray].cells) > len(rows[1].cells)
        if is_far and is_text and not (points[stray] % 1).any() and trailing_edge(rest):
            return rest, [rows[stray]]
    return points, []


def trailing_edge(points: Floats) -> list[int]:
    """Its points, one on each side, if these are the outline of an airfoil along X."""
    if points.shape[1] != 2 or len(points) < 5:
        return []
    order, x = np.arange(len(points)), points[:, 0]
    if x[0] < x.mean():
        # It starts at the nose, so the edge is in the middle.
        first, *_, last = np.flatnonzero(x == x.max()).repeat(2)
        order = np.concatenate([order[last:], order[: first + 1]])
    if not _runs_round_an_airfoil(points[order]):
        return []
    repeats_start = (points[order[0]] == points[order[-1]]).all()
    return sorted(order[[0] if repeats_start else [0, -1]].tolist())


def _runs_round_an_airfoil(points: Floats) -> bool:
    """Whether x falls and rises again, round a flat shape with its sharper end at the start."""
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    x, (chord, height), nose = points[:, 0], np.ptp(points, axis=0), int(points[:, 0].argmin())
    if not 1 < nose < len(points) - 2 or height > chord:
        return False
    if max(np.diff(x[: nose + 1]).max(), -np.diff(x[nose:]).min()) > _BACKLASH * chord:
        return False
    ends = points[[0, -1]]
    if x.max() - ends[:, 0].min() > _SHORTFALL * chord or np.ptp(ends[:, 1]) > 0.6 * height:
        return False
    at_tail = _angle(points[1] - points[0], points[-2] - points[-1])
    at_nose = _angle(points[nose - 1] - points[nose], points[nose + 1] - points[nose])
    return bool(at_tail < max(0.9 * at_nose, _SHARP_TAIL))


def _angle(one: Floats, other: Floats) -> float:
    return float(abs(np.angle(complex(*one) / complex(*other))))


def _from_lednicer(points: Floats, first: Row) -> Floats | None:
    counts, sides = points[0], points[1:]
    if counts.min() < 2 or (counts % 1).any():
        return None
    steps, chord = np.diff(sides[:, 0]), np.ptp(sides[:, 0])
    restarts = np.flatnonzero(steps < -_BACKLASH * chord) + 1
    if len(restarts) != 1:
        return None
    upper, lower = np.split(sides, restarts)
    joined = np.concatenate([upper[::-1], lower[int((upper[0] == lower[0]).all()) :]])
    if counts.tolist() == [len(upper), len(lower)]:
        return joined
    if counts[1] > np.abs(sides[:, 1]).max() and trailing_edge(joined):
        raise SubdivisionError(
            f"line {first.line} promises sides of {counts[0]:.0f} and {counts[1]:.0f} points, but "
            f"they have {len(upper)} and {len(lower)}; correct it, or restore the missing lines."
        )
    return None
