"""Points from CSV, TSV and airfoil files. No line is skipped without a word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from . import airfoils
from .cells import Row, numbers_in, split_rows
from .columns import choose_columns
from .sections import sections_of
from .text import content_lines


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
    lines, comments = content_lines(path)
    sections = sections_of(*split_rows(lines))
    columns = choose_columns(sections, comments, wanted)
    rows = sections.body
    points = np.array(numbers_in(rows, columns.taken, sections.separator))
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
