"""Array types, and helpers for runs of different lengths stored end to end."""

from .._arrays import (
    Bools,
    Data,
    Floats,
    Ints,
    as_items,
    groups_of_equal,
    joined,
    place_in_run,
    run_of_each,
    run_starts,
)
