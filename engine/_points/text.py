"""From a file's bytes to its lines of content, numbered as an editor numbers them."""

import codecs
import re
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
