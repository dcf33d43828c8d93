"""Points from CSV, TSV and airfoil files. No line is skipped without a word."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from . import airfoils
from .cells import Row, is_word, numbers_in, spaced_thousands, split_rows
from .columns import choose_columns
from .sections import Sections, sections_of
from .text import content_lines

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
    try:
        sections = sections_of(every_row, separator)
        columns = choose_columns(sections, comments, wanted)
        rows = sections.body
        points = np.array(numbers_in(rows, columns.taken, separator))
        if separator is None and not wanted.strip():
            _require_whole_numbers(sections, columns.header, dict(lines))
    except SubdivisionError as error:
        advice = spaced_thousands(lines) if separator is None else ""
        raise SubdivisionError(f"{error} {advice}".rstrip()) from None
    points, strays = airfoils.outline(points, rows)
    skipped = [row for row in (*sections.above, *strays, *sections.below) if row != columns.header]
    texts = dict(lines)
    runs = [_described(run, texts) for run in _runs(skipped, rows[len(rows) // 2].line)]
    return PointFile(
        points,
        airfoils.trailing_edge(points),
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
