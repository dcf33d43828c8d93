"""Point clouds as tables: a point is a row, and a named attribute is a column."""

from collections.abc import Mapping
from dataclasses import dataclass

from .control import where
from .fields import at, attribute, index, store, total, without_attributes
from .geometry import sample, sample_or_zero
from .groups import node_group
from .tree import Bool, Geometry, Int, Node, Value, call

_PREFIX = "qs:"


@dataclass(frozen=True)
class Column:
    name: str
    data_type: str = "INT"

    @property
    def attribute_name(self) -> str:
        return _PREFIX + self.name

    @property
    def here(self) -> Value:
        return attribute(self.attribute_name, self.data_type)

    def at(self, row: Int, domain: str = "POINT") -> Value:
        """In another row of the same table."""
        return at(self.here, row, domain)

    def of(self, table: Geometry, row: Int, domain: str = "POINT") -> Value:
        return sample(table, self.here, row, domain)

    def or_zero(self, table: Geometry, row: Int) -> Value:
        return sample_or_zero(table, self.here, row)

    def throughout(self, table: Geometry) -> Value:
        """Of a column that is the same in every row. Its many readers share the nodes."""
        return _constant(table, self.name, self.data_type)


@node_group
def _constant(table: Geometry, name: str, kind: str) -> Value:
    """A value that is the same in all rows of the table."""
    return Column(name, kind).of(table, 0)


def flag(name: str) -> Column:
    return Column(name, "BOOLEAN")


@node_group
def rows(count: Int) -> Geometry:
    """A table without columns."""
    return call("Points", count)


def stored(
    table: Geometry, values: Mapping[Column, Value], domain: str = "POINT", only: Bool = None
) -> Geometry:
    """Columns are written in order, so a value may read the columns before it."""
    for column, value in values.items():
        table = store(table, column.attribute_name, value, domain, column.data_type, only)
    return table


def numbered_copies(table: Geometry, times: Int) -> tuple[Geometry, Int]:
    """Each row several times, and a field that runs from zero among its copies."""
    copies = Node("DuplicateElements")(table, amount=times)
    return copies[0], copies["Duplicate Index"]


def without_columns(geometry: Geometry) -> Geometry:
    return without_attributes(geometry, _PREFIX + "*")


def tally(table: Geometry, key: Int, key_count: Int, count: Int, domain: str = "POINT") -> Geometry:
    """A table whose row k holds in `TALLY` how many of the `count` elements have the key k."""
    is_element = index() >= key_count
    keys = where(is_element, sample(table, key, index() - key_count, domain), index())
    return stored(rows(key_count + count), {TALLY: total(is_element, keys)})


TALLY = Column("tally")
