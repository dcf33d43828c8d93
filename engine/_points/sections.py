"""Which lines of a file are its points rather than text, and which columns are the coordinates.

    XY 12-345            above: a title,
    -2 3 -2.5 3.5               and plot limits
    1.0  0.001           body: from the first point to the last. Any other line here is an error
    0.5  0.060
    measured in 1998     below: notes

The line next to each end of the body may be a damaged point, and is an error if it looks like one.
"""

import re
from collections import Counter
from dataclasses import dataclass

from .._errors import SubdivisionError
from .cells import Lines, Row, is_date_or_time, is_number, is_word, split_line, value_of

_SUMMARY = re.compile(
    r"((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|somme|suma|soma|gesamt\w*|ergebnis|итого"
    r"|合计|合計|average|avg|mean|median|mittelwert|moyenne)\W*",
    re.IGNORECASE,
)
_STATISTIC = re.compile(r"(min(imum)?|max(imum)?|count|range|st\.? ?d(ev)?)\W*", re.IGNORECASE)
_NOT_IN_NUMBERS = re.compile(r"[^-+0-9.,;|eE]|(?<![0-9.])[eE]")
_DECIMAL = re.compile(r"[0-9][.,]|[.,][0-9]")
# A title such as "2412" or "63-215".
_SECTION_NUMBER = re.compile(r"[0-9][-0-9]{3,}")


@dataclass(frozen=True)
class Sections:
    above: list[Row]
    body: list[Row]
    below: list[Row]
    separator: str | None
    # The number of cells in a point's line, and those that hold numbers rather than labels.
    width: int
    number_columns: list[int]


def sections_of(rows: list[Row], separator: str | None) -> Sections:
    numeric = [row for row in rows if sum(map(is_number, row.cells)) >= 2]
    if not numeric:
        where = f"line {rows[-1].line} does not hold" if rows else "no line holds"
        raise SubdivisionError(f"{where} a point; write two or three numbers on each line.")
    # A tie goes to the lines without words: the others are more likely text.
    plain_first = sorted(numeric, key=lambda row: is_word(row.cells[0]))
    width = Counter(len(row.cells) for row in plain_first).most_common(1)[0][0]
    shape = _Shape(width, _number_columns([r for r in numeric if len(r.cells) == width]), separator)
    places = [k for k, row in enumerate(rows) if shape.is_point(row)] or [rows.index(numeric[0])]
    is_titled = len(places) > 1 and places[0] == 0 and shape.is_title(rows[0])
    start, stop = places[is_titled], places[-1] + 1
    while stop > start + 1 and shape.is_summary(rows[start:stop]):
        stop -= 1
    # Doubtful lines join the body, where they are reported like any other damage.
    start = next((k for k in range(start) if shape.is_doubtful_above(rows, k, start, stop)), start)
    after = range(places[-1] + 1, len(rows))
    stop = next((k + 1 for k in after if shape.is_doubtful_below(rows[k], k == stop)), stop)
    for row in rows[start:stop]:
        shape.check(row)
    return Sections(rows[:start], rows[start:stop], rows[stop:], separator, width, shape.columns)


def _number_columns(rows: list[Row]) -> list[int]:
    """The others are labels: mostly words or dates, or empty."""
    return [
        column
        for column, cells in enumerate(zip(*(row.cells for row in rows), strict=True))
        if any(cells) and 2 * sum(map(_is_label, cells)) <= sum(map(bool, cells))
    ]


def _is_label(cell: str) -> bool:
    return is_word(cell) or is_date_or_time(cell)


@dataclass(frozen=True)
class _Shape:
    """What the lines of points in this file look like."""

    width: int
    columns: list[int]
    separator: str | None

    def is_point(self, row: Row) -> bool:
        numbers = sum(is_number(row.cells[k]) for k in self.columns if k < len(row.cells))
        return numbers >= 2 and self._fits(row)

    def is_title(self, row: Row) -> bool:
        """Such as "XY 01 02" above three columns of numbers."""
        has_word_for_number = 0 in self.columns and is_word(row.cells[0])
        has_decimals = any(map(_DECIMAL.search, row.cells))
        return self.separator in (None, "\t") and has_word_for_number and not has_decimals

    def is_summary(self, rows: list[Row]) -> bool:
        """Whether the last row is a total, or a statistic among those that follow one."""
        for row in reversed(rows):
            if any(map(_SUMMARY.fullmatch, row.cells)):
                return True
            if not any(map(_STATISTIC.fullmatch, row.cells)):
                break
        return False

    def is_doubtful_above(self, rows: list[Row], place: int, start: int, stop: int) -> bool:
        """Whether a line above the points rows[start:stop] may be one of them, damaged."""
        row, cells = rows[place], rows[place].cells
        if self._is_plot_limits(row) or cells == [str(stop - start)]:
            return False
        if place == 0 and len(cells) == 1 and _SECTION_NUMBER.fullmatch(cells[0]):
            return False
        if place < start - 1:
            return len(cells) > 1 and all(map(is_number, cells))
        if not any(map(_is_label, filter(None, cells))) or self._is_like_a_labelled_point(row):
            return True
        if len(cells) == self.width + 1 and all(map(is_number, cells[1:])):
            # The only point with a label, unless its numbers are whole, as in "XY 01 02".
            return 0 in self.columns and any(map(_DECIMAL.search, cells[1:]))
        if len(cells) != self.width:
            return False
        own = [cells[k] for k in self.columns]
        if self.separator not in (None, "\t"):
            return any(map(is_number, own))
        # Titles such as "NACA 2412", "Wing 9.5" and "2032 AIRFOIL" have a number and a word.
        return bool(own and _DECIMAL.search(own[0])) and (is_number(own[0]) or _is_typo(row))

    def is_doubtful_below(self, row: Row, is_next: bool) -> bool:
        """The same below them. Past the next line, only a line of nothing but numbers is."""
        cells = row.cells
        if len(cells) > 1 and all(map(is_number, cells)):
            return True
        if not is_next or any(map(_SUMMARY.fullmatch, cells)) or is_date_or_time(cells[0]):
            return False
        own = [cells[k] for k in self.columns if k < len(cells)]
        # Such as "C,o,4" among labelled points.
        if len(cells) == self.width > len(own) and any(map(is_number, own)):
            return True
        # Such as "0.9 oops", "0.9" and "nan nan", but not "Re 200000".
        if len(cells) <= self.width and own and (is_number(own[0]) or not any(map(is_word, own))):
            return True
        return self._is_like_a_labelled_point(row) or (
            len(cells) <= self.width + 1 and _is_typo(row)
        )

    def check(self, row: Row) -> None:
        if not self._fits(row):
            count = len(row.cells)
            raise SubdivisionError(
                f"line {row.line} has {count} value{'s' * (count != 1)} where the others have "
                f"{self.width} ({' '.join(row.cells)!r:.40}); correct it, or start it with #."
            )
        if total := next(filter(_SUMMARY.fullmatch, row.cells), None):
            raise SubdivisionError(
                f"line {row.line} is labelled {total!r} among the points; delete or rename it."
            )

    def _fits(self, row: Row) -> bool:
        """A label in the last column may be missing, and a remark may follow the last."""
        extra = row.cells[self.width :]
        return len(row.cells) > max(self.columns, default=0) and all(map(is_word, extra))

    def _is_like_a_labelled_point(self, row: Row) -> bool:
        """Where points have labels, words do not make a line a note."""
        decimals = len(_DECIMAL.findall(" ".join(row.cells)))
        return self.width > len(self.columns) and decimals >= len(self.columns)

    def _is_plot_limits(self, row: Row) -> bool:
        """Lowest and highest x and y, under an airfoil's title."""
        if (self.width, len(row.cells)) != (2, 4) or not all(map(is_number, row.cells)):
            return False
        left, right, bottom, top = map(value_of, row.cells)
        return row.line > 1 and left < right and bottom < top


def _is_typo(row: Row) -> bool:
    """Whether the line is numbers but for one character."""
    text = "".join(row.cells)
    return len(_NOT_IN_NUMBERS.findall(text)) <= 1 and any(map(str.isdigit, text))


_UNIT = re.compile(r"\s*([\[(].*|/\w+)$")
# Ways to name X, Y and Z, the surest first.
_AXIS_NAMES = (
    ("x", "y", "z"),
    (r"x(?![a-z]).*", r"y(?![a-z]).*", r"z(?![a-z]).*"),
    tuple(rf"(.*[^a-z]|pos|loc|coord){axis}|{axis}(pos|coord\w*)" for axis in "xyz"),
    (
        r"(.*[^a-z])?(lon|long|lng|longitude)([^a-z].*)?",
        r"(.*[^a-z])?(lat|latitude)([^a-z].*)?",
        "z",
    ),
    ("e|east|easting", "n|north|northing", "z"),
)
_HEIGHT = re.compile(
    r"(z|h|height|höhe|hoehe|ele|elev|elevation|alt|altitude|depth|level)([^a-z].*)?"
)
_NO_COORDINATE = re.compile(
    r"|#|i|id|idx|index|n|no\.?|nr\.?|number|point|pt|name|label|frame|t|zeit"
    r"|(time|timestamp|date|datetime)([^a-z].*)?"
)


@dataclass(frozen=True)
class Columns:
    taken: list[int]
    # The line that names them.
    header: Row | None
    # None where there was nothing to choose.
    description: str | None


def choose_columns(sections: Sections, comments: Lines, wanted: str) -> Columns:
    header, names = _header(sections, comments)
    keys = [_UNIT.sub("", name).lower() for name in names]
    if wanted.strip():
        return Columns(_wanted(wanted, names, keys, sections.width), header, None)
    taken = _named(keys) or _unnamed(sections, keys)
    is_plain = len(taken) == 2 or [keys[k] for k in taken if keys] == ["x", "y", "z"]
    if taken == sections.number_columns and is_plain:
        return Columns(taken, header, None)

    def label(column: int) -> str:
        return f"column {column + 1}" + (f" ({names[column]})" if names and names[column] else "")

    sources = ", ".join(f"{axis} from {label(k)}" for axis, k in zip("XYZ", taken, strict=False))
    others = [label(k) for k in sections.number_columns if k not in taken]
    left_out = ", ".join(others) if len(others) <= 3 else f"{len(others)} columns"
    return Columns(taken, header, f"Took {sources}" + f", and left out {left_out}" * bool(others))


def _header(sections: Sections, comments: Lines) -> tuple[Row | None, list[str]]:
    """The nearest line of names above the points, or a farther one or a comment that names axes."""
    earlier = [(line, text) for line, text in comments if line < sections.body[0].line][-3:]
    commented = [Row(line, split_line(text, sections.separator)) for line, text in earlier]
    found = [(row, _names(row, sections)) for row in (*sections.above[::-1], *commented[::-1])]
    for row, names in found:
        if _named([_UNIT.sub("", name).lower() for name in names]):
            return row, names
    # Two words above two columns between spaces are more often a title.
    may_be_title = sections.separator in (None, "\t") and sections.width == 2
    plain = ((row, names) for row, names in found[: len(sections.above)] if names)
    nearest, names = next(plain, (None, []))
    return None if may_be_title else nearest, names


def _names(row: Row, sections: Sections) -> list[str]:
    names: list[str] = []
    for cell in row.cells:
        if names and sections.separator is None and cell.startswith(("[", "(")):
            names[-1] += f" {cell}"
        else:
            names.append(cell)
    if len(names) == sections.width - 1 > 1 and _has_row_names(sections):
        names.insert(0, "")
    if len(names) < sections.width or not all(is_word(name) for name in names if name):
        return []
    # Further names may be those of columns that are empty.
    return names[: sections.width] if sections.separator or len(names) == sections.width else []


def _has_row_names(sections: Sections) -> bool:
    """Whether the first column holds labels, or counts the lines."""
    cells = [row.cells[0] for row in sections.body]
    counts = ([str(k + start) for k in range(len(cells))] for start in (0, 1))
    return 0 not in sections.number_columns or cells in counts


def _named(keys: list[str]) -> list[int]:
    for patterns in _AXIS_NAMES:
        x, y, z = (
            [k for k, key in enumerate(keys) if re.fullmatch(each, key)] for each in patterns
        )
        if len(x) == len(y) == 1:
            heights = z or [k for k, key in enumerate(keys) if _HEIGHT.fullmatch(key)]
            return x + y + heights[:1]
    return []


def _unnamed(sections: Sections, keys: list[str]) -> list[int]:
    columns = list(sections.number_columns)
    for column in [k for k in columns if keys and _NO_COORDINATE.fullmatch(keys[k])]:
        if len(columns) > 2:
            columns.remove(column)
    if len(columns) == 4 and columns[0] == 0 and _has_row_names(sections):
        columns.remove(0)
    if len(columns) not in (2, 3):
        raise SubdivisionError(
            f"line {sections.body[0].line} has {len(columns)} columns of numbers; choose two or "
            "three columns, or name them x, y and z in a header. With decimal commas, separate by "
            "semicolons."
        )
    return columns


def _wanted(wanted: str, names: list[str], keys: list[str], width: int) -> list[int]:
    parts = re.split(r"\s*[,;]\s*" if re.search("[,;]", wanted) else r"\s+", wanted.strip())
    known = {str(k + 1): k for k in range(width)}
    for spellings in ([name.lower() for name in names], keys):
        known = {name: k for k, name in enumerate(spellings) if spellings.count(name) == 1} | known
    for part in parts:
        if not part or part.lower() not in known:
            by_name = f", or a name ({', '.join(filter(None, names)):.200})" if names else ""
            raise SubdivisionError(
                f"it has no column {part!r:.40}; give a number from 1 to {width}{by_name}."
            )
    taken = [known[part.lower()] for part in parts]
    if len(taken) not in (2, 3) or len(set(taken)) < len(taken):
        raise SubdivisionError(
            f"the columns are {wanted!r:.40}; give two or three different ones, such as 2,3."
        )
    return taken
