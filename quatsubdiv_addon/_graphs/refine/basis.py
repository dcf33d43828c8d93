"""From a mask to samples of its basis function φ. The engine's `table` does the same."""

from ..._nodes.arithmetic import ceiling, clamp, logarithm, maximum, minimum, rounded
from ..._nodes.control import repeat, section, where
from ..._nodes.fields import index, sum_before, total
from ..._nodes.geometry import anywhere, greatest, keep, sample, size, sum_over
from ..._nodes.groups import node_group
from ..._nodes.tables import Column, flag, rows, stored
from ..._nodes.tree import Bool, Float, Geometry, Int

# The widest support that the groups can apply, in spans, and the most of it to one side.
MOST_TAPS, LONGEST_REACH = 10, 5

COEFFICIENT = Column("coefficient", "FLOAT")
# Row m of a kernel holds φ((m + FIRST)/RESOLUTION) and the end correction at m/RESOLUTION.
PHI, CORRECTION = Column("phi", "FLOAT"), Column("end correction", "FLOAT")
# In a table of samples, which a kernel also is: the number of the sample within its span.
STEP = Column("step in span")
# The same in every row.
FIRST, RESOLUTION, REACH = map(Column, ("first", "resolution", "reach"))
TAPS, IS_LOPSIDED = Column("taps"), flag("is lopsided")

_DIGITS, _MASK_ROW, _SOURCE = map(Column, ("digits", "mask row", "source"))
_FLOAT_BITS, _ACCURACY = 22, 1e-6
_SETTLED, _STEPS_A_ROUND, _MOST_ROUNDS = 2e-6, 32, 32


def trimmed_mask(mask: Geometry) -> Geometry:
    """The mask without the zeros at its ends."""
    is_used = abs(COEFFICIENT.here) > 1e-8
    before = sum_before(is_used)
    return keep(mask, (before + is_used > 0) & (total(is_used) > before))


@node_group
def difference_mask(mask: Geometry, arity: Int) -> Geometry:
    """a(z)·(1 − z)/(1 − zⁿ)"""
    change = COEFFICIENT.here - COEFFICIENT.or_zero(mask, index() - 1)
    return stored(mask, {COEFFICIENT: change + sum_before(change, index() % arity)})


@node_group
def gain_of(mask: Geometry, density: Int) -> Float:
    """The most by which a mask with that many new points a span can enlarge its input."""
    return greatest(mask, total(abs(COEFFICIENT.here), index() % density))


@node_group
def basis_function(mask: Geometry, arity: Int, resolution: Int) -> Geometry:
    """Samples of the basis function across its support, with the scheme's shift removed."""
    with section("The support, centred on the mask's centre of mass"):
        last = size(mask) - 1
        centre = clamp(sum_over(mask, index() * COEFFICIENT.here) / arity, 0.0, last)
        start = -centre / (arity - 1)
        taps = maximum((last + arity - 2) // (arity - 1), 1)
        first = ceiling(start * resolution - 1e-3)
    with section("A row for each sample and matrix entry (i, j)"):
        # Straight lines start right, so the error shrinks as the second differences do.
        bends = gain_of(difference_mask(difference_mask(mask, arity), arity), arity)
        needed = logarithm(_ACCURACY, clamp(bends, 1e-3, 0.99))
        most = _FLOAT_BITS / logarithm(arity, 2) - 1e-3
        digit_count = ceiling(minimum(needed, most))
        scale = arity**digit_count
        step, i, j = index() // (taps * taps), index() // taps % taps, index() % taps
        scaled = ((first + step) / resolution - start) * scale
        peak = clamp(_DIGITS.here - scaled - start, 0.0, taps - 1)
        entries = stored(
            rows(resolution * taps * taps),
            {
                _DIGITS: clamp(rounded(scaled, "FLOOR"), 0, scale - 1),
                _MASK_ROW: arity * i - j,
                _SOURCE: (step * taps + j) * taps,
                PHI: maximum(1 - abs(i - peak), 0.0),
            },
        )

    def one_digit(place: Int, entries: Geometry) -> list[Geometry]:
        digit = _DIGITS.here // arity**place % arity
        term = COEFFICIENT.or_zero(mask, _MASK_ROW.here + digit) * PHI.at(_SOURCE.here)
        return [stored(entries, {PHI: total(term, index() // taps)})]

    with section("Each digit d: v[i] = Σ a[d + n·i − j]·v[j]"):
        (entries,) = repeat(digit_count, one_digit, entries=entries)
    with section("In order along the support, summing to one"):
        step = index() % resolution
        phi = PHI.of(entries, (step * taps + index() // resolution) * taps)
        constants = {
            FIRST: first,
            RESOLUTION: resolution,
            TAPS: taps,
            REACH: ceiling(maximum(-start, last / (arity - 1) + start) - 1e-4),
            IS_LOPSIDED: anywhere(
                mask, abs(COEFFICIENT.here - COEFFICIENT.at(last - index())) > 1e-6
            ),
        }
        basis = stored(rows(taps * resolution), {PHI: phi, STEP: step, **constants})
        basis = where(needed < most, basis, _settled(basis, mask, arity, centre))
        return stored(basis, {PHI: PHI.here / total(PHI.here, STEP.here)})


@node_group
def _settled(basis: Geometry, mask: Geometry, arity: Int, centre: Float) -> Geometry:
    """Repeat φ(x) = Σ a[k]·φ(n·x + centre − k), since 22 bits of x do not fix a fractal φ."""
    with section("A row for each sample and coefficient"):
        resolution, first = RESOLUTION.throughout(basis), FIRST.throughout(basis)
        shift = rounded(centre * resolution)
        own, k = index() // size(mask), index() % size(mask)
        columns = {
            COEFFICIENT: COEFFICIENT.of(mask, k),
            _SOURCE: arity * (own + first) + shift - (k * resolution + first),
        }
        terms = stored(rows(size(basis) * size(mask)), columns)

    def refined(table: Geometry) -> Float:
        term = COEFFICIENT.here * PHI.or_zero(table, _SOURCE.here)
        return sample(terms, total(term, own), index() * size(mask))

    def is_unsettled(table: Geometry) -> Bool:
        return anywhere(table, abs(refined(table) - PHI.here) > _SETTLED)

    def one_step(_: Int, table: Geometry) -> list[Geometry]:
        return [stored(table, {PHI: refined(table)})]

    def one_round(_: Int, table: Geometry) -> list[Geometry]:
        return repeat(is_unsettled(table) * _STEPS_A_ROUND, one_step, table=table)

    with section("Only if it leads from samples to samples, and changes them"):
        is_closed = abs(centre - shift / resolution) < 2e-6
        rounds = where(is_closed, is_unsettled(basis), False) * _MOST_ROUNDS
        return repeat(rounds, one_round, table=basis)[0]


@node_group
def directed_kernel(basis: Geometry, is_flipped: Bool) -> Geometry:
    """A lopsided basis function, mirrored if need be, with the correction that open ends need."""
    with section("Mirror: φ(−x)"):
        last = size(basis) - 1
        mirrored = stored(basis, {PHI: PHI.at(last - index()), FIRST: -FIRST.here - last})
        kernel = where(is_flipped, mirrored, basis)

    def one_term(done: Int, correction: Float) -> list[Float]:
        place = index() + (done + 1) * RESOLUTION.here
        behind, ahead = (PHI.or_zero(kernel, each - FIRST.here) for each in (-place, place))
        return [correction + (done + 1) * (behind - ahead)]

    with section("Correction: Σ i·(φ(−x − i) − φ(x + i))"):
        (correction,) = repeat(REACH.throughout(kernel), one_term, correction=0.0)
        return stored(kernel, {CORRECTION: correction})


@node_group
def identity_kernel() -> Geometry:
    """A kernel that leaves the control points as they are."""
    return stored(rows(1), {PHI: 1.0, RESOLUTION: 1, TAPS: 1, REACH: 1})


_DENSEST = 1024


def diverges(mask: Geometry, arity: Int) -> Bool:
    """Most masks shrink the differences in their first step, and need no other test."""
    differences = difference_mask(mask, arity)
    norm = gain_of(differences, arity)
    return where(norm < 0.999, False, _keeps_growing(differences, arity, norm))


@node_group
def _keeps_growing(differences: Geometry, arity: Int, first_norm: Float) -> Bool:
    """True if no number of steps tried shrinks the differences, and the last step grows them."""

    def one_step(done: Int, response: Geometry, norm: Float, growth: Float) -> list[Float]:
        count = arity * (size(response) - 1) + size(differences)
        target = index() // MOST_TAPS
        old = target // arity - index() % MOST_TAPS
        term = COEFFICIENT.or_zero(response, old) * COEFFICIENT.or_zero(
            differences, target - arity * old
        )
        summed = sample(rows(count * MOST_TAPS), total(term, target), index() * MOST_TAPS)
        finer = stored(rows(count), {COEFFICIENT: summed})
        new_norm = gain_of(finer, arity ** (done + 2))
        is_settled = (norm < 0.999) | (norm > 1e9)
        return [
            where(is_settled, response, finer),
            where(is_settled, norm, new_norm),
            where(is_settled, growth, new_norm / norm),
        ]

    with section("Take steps until the differences shrink"):
        steps = maximum(ceiling(logarithm(_DENSEST, arity)) - 1, 1)
        _, norm, growth = repeat(steps, one_step, response=differences, norm=first_norm, growth=1.0)
        return (norm >= 0.999) & (growth >= 0.9999)
