"""What defines a family of schemes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import singledispatch
from typing import Any

# A Fraction, a SymPy expression or a node socket: anything with +, −, × and ÷.
Scalar = Any
Row = Sequence[Scalar]


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    description: str
    default: Fraction
    # The slider's soft range: where the family is smooth enough to be of use.
    useful: tuple[float, float]
    is_whole: bool = False


@dataclass(frozen=True)
class Family:
    """`row(p, **parameters)` weighs f[i + first_tap] and its successors in new point n·i + p."""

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
        coefficients = [row[tap] for tap in reversed(range(taps)) for row in rows]
        return coefficients, -arity * (self.first_tap + taps - 1)


@singledispatch
def pick(index: Any, rows: Sequence[Row]) -> Row:
    """Row `index`, or the last row beyond the end. Node sockets register their own version."""
    return rows[min(int(index), len(rows) - 1)]
