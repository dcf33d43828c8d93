"""Points from CSV, TSV and airfoil files. A line is a point, a heading or an error, never lost."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from .._arrays import Floats
from .._errors import SubdivisionError
from .cells import Row, is_number, is_word, numbers_in, split_rows
from .text import content_lines

_AXIS_NAME = re.compile(r"([xyz])(?![a-z])", re.IGNORECASE)
_LABEL_NAME = re.compile(
    r"|#|i|id|idx|index|n|no\.?|nr\.?|number|point|pt|name|label", re.IGNORECASE
)


def read_points(path: Path) -> Floats:
    """An (n, 2) or (n, 3) array."""
    try:
        return _read(path)
    except SubdivisionError as error:
        raise SubdivisionError(f"{path.name}: {error}") from None


def _read(path: Path) -> Floats:
    rows, separator = split_rows(content_lines(path))
    shapes = Counter(len(row.cells) for row in rows if sum(map(is_number, row.cells)) >= 2)
    if not shapes:
        where = f"line {rows[-1].line} does not hold" if rows else "no line holds"
        raise SubdivisionError(f"{where} a point; write two or three numbers on each line.")
    width = shapes.most_common(1)[0][0]
    columns = _number_columns([row for row in rows if len(row.cells) == width])
    first = next((k for k, row in enumerate(rows) if not _is_heading(row, width, columns, rows)), 0)
    headings, rows = rows[:first], rows[first:]
    if rows[0].cells == [str(len(rows) - 1)]:
        # A count of the points.
        rows = rows[1:]
    names = next((row.cells for row in reversed(headings) if len(row.cells) == width), [])
    for row in rows:
        # The last column may be a label that only some points have.
        if not max(columns, default=0) < len(row.cells) <= width and not _has_remark(row, width):
            raise SubdivisionError(
                f"line {row.line} has {len(row.cells)} value{'s' * (len(row.cells) != 1)} where "
                f"the others have {width} ({' '.join(row.cells)!r:.40}); "
                "correct it, or start it with #."
            )
    points = np.array(numbers_in(rows, _coordinates(columns, names, rows), separator))
    return _in_selig_order(points)


def _has_remark(row: Row, width: int) -> bool:
    return len(row.cells) > width and all(map(is_word, row.cells[width:]))


def _number_columns(rows: list[Row]) -> list[int]:
    """The others are labels: mostly words, or empty."""
    points = [row.cells for row in rows if sum(map(is_number, row.cells)) >= 2]
    return [
        column
        for column, cells in enumerate(zip(*points, strict=True))
        if any(cells) and 2 * sum(map(is_word, cells)) <= sum(map(bool, cells))
    ]


def _is_heading(row: Row, width: int, columns: list[int], rows: list[Row]) -> bool:
    cells = row.cells
    if len(cells) != width:
        words = sum(map(is_word, cells))
        return 2 * words > len(cells) or (
            is_word(cells[0]) and 0 in columns and not _is_like_a_point(cells)
        )
    if all(is_word(cells[column]) or not cells[column] for column in columns):
        return True
    # A title such as "NACA 2412", above points that are not whole numbers.
    is_named_by_number = (
        row is rows[0] and columns == [0, 1] and cells[0].isalpha() and cells[1].isdigit()
    )
    return (
        is_named_by_number
        and is_word(cells[0])
        and not all(r.cells[-1].lstrip("-").isdigit() for r in rows[1:])
    )


def _is_like_a_point(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(is_number, cells[1:]))


def _coordinates(columns: list[int], names: list[str], rows: list[Row]) -> list[int]:
    axes = [
        (found[1].lower(), k) for k, name in enumerate(names) if (found := _AXIS_NAME.match(name))
    ]
    if [axis for axis, _ in sorted(axes)] in (["x", "y"], ["x", "y", "z"]):
        named = [k for _, k in sorted(axes)]
        others = [k for k in columns if k not in named and not _LABEL_NAME.fullmatch(names[k])]
        # A third column under another name, such as "height", is Z.
        return named + others if len(named + others) == 3 and others[-1:] > named[-1:] else named
    counts = [row.cells[columns[0]] for row in rows] if columns else []
    is_counter = any(counts == [str(k + start) for k in range(len(rows))] for start in (0, 1))
    is_named_as_label = bool(names and columns and _LABEL_NAME.fullmatch(names[columns[0]]))
    if (len(columns) > 2 and is_named_as_label) or (len(columns) == 4 and is_counter):
        columns = columns[1:]
    if len(columns) not in (2, 3):
        raise SubdivisionError(
            f"line {rows[0].line} has {len(columns)} columns of numbers; keep two or three, or "
            "name them x, y and z in a header. With decimal commas, separate by semicolons."
        )
    return columns


def _in_selig_order(points: Floats) -> Floats:
    """Lednicer airfoil files give two counts, then each side from the leading edge."""
    counts, sides = points[0], points[1:]
    if len(counts) != 2 or counts.min() < 2 or (counts % 1).any() or counts.sum() != len(sides):
        return points
    upper, lower = np.split(sides, [int(counts[0])])
    if (
        (np.diff(upper[:, 0]) < 0).any()
        or (np.diff(lower[:, 0]) < 0).any()
        or lower[0, 0] >= upper[-1, 0]
    ):
        return points
    return np.concatenate([upper[::-1], lower[int((upper[0] == lower[0]).all()) :]])
