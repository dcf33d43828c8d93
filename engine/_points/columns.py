"""Which columns of a file are the coordinates."""

import re
from dataclasses import dataclass

from .._errors import SubdivisionError
from .cells import Lines, Row, is_word, split_line
from .sections import Sections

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
