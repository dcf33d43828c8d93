"""From a file's bytes to lines, numbered as an editor numbers them, and on to cells and numbers."""

import codecs
import csv
import math
import re
from dataclasses import dataclass
from pathlib import Path

from .._errors import SubdivisionError

LARGEST_FILE = 32 * 2**20
LONGEST_LINE = 10_000

# Each with its number.
Lines = list[tuple[int, str]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = str.maketrans(
    {"\ufeff": None, "\u200b": None, "\u2212": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "}
)
# A spreadsheet's error, such as #N/A, is a damaged value and no comment.
_COMMENT = re.compile(r"(^|\s)(#(?!N/A|[A-Z/0]+[!?])|//).*|^\s*[%!].*")
_BLANK = re.compile(r"[\s,;|\"]*")


def content_lines(path: Path) -> tuple[Lines, Lines]:
    """The lines that are not blank without their comments, and the text of whole-line comments."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise SubdivisionError(f"it cannot be read ({error.strerror}); check the path.") from None
    if len(data) > LARGEST_FILE:
        raise SubdivisionError(f"it is larger than {LARGEST_FILE >> 20} MB; thin out the points.")
    text = _decoded(data).translate(_LOOK_ALIKES).rstrip("\x1a")
    content, comments = [], []
    for number, line in enumerate(re.split(r"\r*\n|\r", text), 1):
        kept = _COMMENT.sub("", line)
        if not _BLANK.fullmatch(kept):
            content.append((number, kept))
        elif kept != line:
            comments.append((number, line.lstrip(" \t#/%!")[:LONGEST_LINE]))
    return content, comments


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) / 3:
        # UTF-16 without a mark: plain letters have a zero in every other byte.
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].count(b"\n") + 1
            raise SubdivisionError(f"line {line} is cut off or damaged; save it again.") from None
        # Whatever the code page, it differs from this one only in titles and labels.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise SubdivisionError(f"line {line} holds binary data; save the points as CSV text.")
    return text


_NUMBER = re.compile(r"[+-]?([0-9]+\.?|[0-9]*[.,][0-9]+)([eEdD][+-]?[0-9]+)?")
_LIKE_A_NUMBER = re.compile(
    r"[+-]?[.,]?\d|[+-]?(nan|inf|infinity|na|n/a|null|none)$|#\w+[/!?]", re.IGNORECASE
)
# How the months begin in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH = (
    r"(j[aä]n|ene|gen|f[eé][bv]|m[aä]r|maa|mrt|a[pbv]r|ma[iyg]|mei|ju[nil]|giu|lug|aug|ago|aoû"
    r"|se[pt]|o[ckut]t|nov|d[eéi][cz])[^\W\d]{0,7}\.?"
)
_DAY, _YEAR = r"\d\d?(\.|st|nd|rd|th)?", r"(1[89]|2[01])\d\d"
# Dates that a separator would cut up. "Jan 1 2000" by itself is a label and two numbers.
_SPELLED_DATE = re.compile(
    rf"(?<![\w.])({_DAY} (de |of )?{_MONTH},? (de )?{_YEAR}|{_MONTH} {_DAY}, ?{_YEAR}"
    rf"|{_MONTH} {_DAY}( [\d:]{{5,8}}( [A-Z]+)?)? {_YEAR}(?=\D+\d\S*[\s,;|]+\S*\d)"
    rf"|{_YEAR} {_MONTH} {_DAY}|\d\d?\. \d\d?\. {_YEAR})(?!\d|\.\d)",
    re.IGNORECASE,
)
_DATE_OR_TIME = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?\.?|\d\d?([-/.]|\._)\d\d?\3(\d\d){1,2}|\d\d?:\d\d[\d:.]*([ap]m)?"
    r"|\d{8}(?=[T_ ]\d)|\d{4}[-/][WQ]?\d\d?|\d{4}[年년].*)([T_ ,].*|Z)?"
    rf"|({_DAY}|{_YEAR})[-/_ ]?(de_|of_)?{_MONTH}([-/_ \d].*)?",
    re.IGNORECASE,
)
_SPACED_THOUSANDS = re.compile(r"(?<![\w.,])[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?(?![\w.])")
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
    if 2 * sum(bool(_SPELLED_DATE.search(line)) for _, line in lines[:500]) > len(lines[:500]):
        lines = [(number, _SPELLED_DATE.sub(_as_one_word, line)) for number, line in lines]
    tried = [line for _, line in lines[:: len(lines) // 500 + 1]]

    def score(separator: str | None) -> tuple[int, int, int]:
        split = [split_line(line, separator) for line in tried]
        points = [cells for cells in split if sum(map(is_number, cells)) >= 2]
        # Tabs may only line up the columns, or stand beside spaces.
        is_ragged = len({len(cells) for cells in points}) > 1 and separator == "\t"
        # The wrong separator leaves pieces such as "8.5,May", which are nothing at all.
        has_debris = (any(map(_is_debris, cells)) for cells in points)
        return len(points), not is_ragged, sum(has_debris) < len(points)

    separator = max(_SEPARATORS, key=score)
    return [Row(number, split_line(line, separator)) for number, line in lines], separator


def _as_one_word(date: re.Match[str]) -> str:
    return re.sub("[ ,]+", "_", date[0])


def _is_debris(cell: str) -> bool:
    return bool(cell) and not (is_number(cell) or is_word(cell) or is_date_or_time(cell))


def spaced_thousands(lines: Lines) -> str:
    """The advice for the first number that may have spaces between its thousands, or nothing."""
    for number, line in lines:
        if found := _SPACED_THOUSANDS.search(line):
            return (
                f"If {found[0]!r} in line {number} is one number, remove the spaces between its "
                "thousands, or separate the columns by semicolons."
            )
    return ""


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
    cells = [c.replace(" ", "") if _SPACED_THOUSANDS.fullmatch(c) else c for c in cells]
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
