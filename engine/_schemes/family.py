"""What defines a family of schemes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import singledispatch
from typing import Any

from .._errors import SubdivisionError

# A Fraction, a SymPy expression or a node socket: anything with +, −, × and ÷.
Scalar = Any
Row = Sequence[Scalar]


@dataclass(frozen=True)
class Parameter:
    """A number that a family's `row` takes by `name`. `description` is its slider's tooltip."""

    name: str
    label: str
    description: str
    default: Fraction
    # The slider's soft range: where the family is smooth enough to be of use.
    useful: tuple[float, float]
    is_whole: bool = False


@dataclass(frozen=True, kw_only=True)
class Family:
    """Schemes that share one formula. docs/adding-a-family.md shows how to write one.

    A step of arity n makes n new points for each old point f[i]. `p`, from 0 to n − 1, says which
    of them is meant, and `row(p, **parameters)` gives its weights, or taps. They apply to old
    points in a row, starting at f[i + first_tap]. The 4-point scheme, with first_tap = −1:

                           f[i−1]   f[i]   f[i+1]   f[i+2]
        p = 0: new[2i]        0       1       0        0
        p = 1: new[2i+1]    −1/16   9/16    9/16     −1/16

    All rows have the same length. In Blender `p` and the parameters are node sockets, whose
    values are not known yet: so `row` may use +, −, × and ÷, but chooses with `pick`, not `if`.
    """

    name: str
    label: str
    description: str
    citation: str
    parameters: tuple[Parameter, ...]
    row: Callable[..., Row]
    # None where the arity is itself a parameter, named "arity".
    fixed_arity: int | None
    first_tap: int = -1
    # Where a family has a direction: the parameters that, set from the others, take it away.
    symmetric_ties: Callable[..., Mapping[str, Scalar]] | None = None

    @property
    def shape_parameters(self) -> tuple[Parameter, ...]:
        return tuple(parameter for parameter in self.parameters if not parameter.is_whole)

    def made_symmetric(self, values: Mapping[str, Scalar]) -> dict[str, Scalar]:
        return {**values, **(self.symmetric_ties(**values) if self.symmetric_ties else {})}

    def arity(self, values: Mapping[str, Scalar]) -> Scalar:
        return self.fixed_arity or values["arity"]

    def mask(self, values: Mapping[str, Scalar]) -> tuple[list[Scalar], int]:
        """The coefficients of the symbol, lowest power first, and that power."""
        arity = int(self.arity(values))
        rows = [self.row(p, **values) for p in range(arity)]
        taps = len(rows[0])
        if any(len(row) != taps for row in rows):
            raise SubdivisionError(f"The rows of {self.name} differ in length; pad them with 0.")
        coefficients = [row[tap] for tap in reversed(range(taps)) for row in rows]
        return coefficients, -arity * (self.first_tap + taps - 1)


@singledispatch
def pick(index: Any, rows: Sequence[Row]) -> Row:
    """`rows[index]` for an index that may be a node socket, which registers its own version.

    An index past the end gives the last row, so one formula in p can serve all later rows.
    """
    return rows[min(int(index), len(rows) - 1)]
