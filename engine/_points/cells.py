"""Cutting lines into cells, and reading cells as numbers."""

import csv
import math
import re
from dataclasses import dataclass

from .._errors import SubdivisionError
from .text import LONGEST_LINE, Lines

_NUMBER = re.compile(r"[+-]?([0-9]+\.?|[0-9]*[.,][0-9]+)([eEdD][+-]?[0-9]+)?")
_LIKE_A_NUMBER = re.compile(
    r"[+-]?[.,]?\d|[+-]?(nan|inf|infinity|na|n/a|null|none)$|#\w+[/!?]", re.IGNORECASE
)
_DATE_OR_TIME = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(\d\d){1,2}|\d\d?:\d\d[\d:.]*)([T ].*|Z)?"
)
_GROUPED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
# In order of preference. None is any run of spaces and tabs.
_SEPARATORS = (";", "\t", "|", None, ",")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def value_of(cell: str) -> float:
    """NaN for a cell that is no number."""
    return float(cell.replace(",", ".").lower().replace("d", "e")) if is_number(cell) else math.nan


def is_date_or_time(cell: str) -> bool:
    return _DATE_OR_TIME.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Text that is not a number, nor a damaged or missing one."""
    return bool(cell) and not _LIKE_A_NUMBER.match(cell)


def split_rows(lines: Lines) -> tuple[list[Row], str | None]:
    """With the separator under which the most lines hold two numbers or more."""
    for number, line in lines:
        if len(line) > LONGEST_LINE:
            raise SubdivisionError(f"line {number} is too long for a point; put one on each line.")
    tried = [line for _, line in lines[:: len(lines) // 500 + 1]]

    def score(separator: str | None) -> tuple[int, int]:
        split = [split_line(line, separator) for line in tried]
        points = [cells for cells in split if sum(map(is_number, cells)) >= 2]
        # Tabs may only line up the columns, or stand beside spaces.
        is_ragged = len({len(cells) for cells in points}) > 1 and separator == "\t"
        return len(points), not is_ragged

    separator = max(_SEPARATORS, key=score)
    return [Row(number, split_line(line, separator)) for number, line in lines], separator


def split_line(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    has_quotes = '"' in line
    cells = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        if has_quotes
        else line.split(separator)
    )
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def numbers_in(rows: list[Row], columns: list[int], separator: str | None) -> list[list[float]]:
    first_with: dict[str, tuple[int, str]] = {}
    commas_may_group = separator != ";"
    points = []
    for row in rows:
        point = []
        for column in columns:
            cell = row.cells[column] if column < len(row.cells) else ""
            value = value_of(cell)
            if not math.isfinite(value):
                found = f"has {cell!r:.40}" if cell else "is empty"
                raise SubdivisionError(
                    f"line {row.line}, column {column + 1} {found} where a number belongs; "
                    "correct it or delete the line."
                )
            for mark in ".,":
                if mark in cell:
                    first_with.setdefault(mark, (row.line, cell))
            commas_may_group &= "," not in cell or _GROUPED_THOUSANDS.fullmatch(cell) is not None
            point.append(value)
        points.append(point)
    if len(first_with) == 2:
        (line, cell), (later, other) = first_with.values()
        raise SubdivisionError(
            f"line {later} has {other!r} but line {line} has {cell!r}; "
            "use one decimal mark and no thousands separator."
        )
    if "," in first_with and commas_may_group:
        line, cell = first_with[","]
        raise SubdivisionError(
            f"line {line} has {cell!r}, whose comma may mark decimals or thousands; "
            "use a decimal point and no thousands separator."
        )
    return points
