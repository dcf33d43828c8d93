"""Keep Shape: the smallest change that leaves no fault, and what it costs.

Curves get sharpness beside their faults. Where that is no cure, as on a surface, Fit is lowered,
then the sliders move, and last of all the scheme becomes the Smooth preset.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._analysis.analysis import smoothness_line
from .._arrays import Floats
from .._errors import SubdivisionError
from .._refine.options import Options
from .._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from .._schemes.lookup import scheme
from .._shape.search import nearest_scheme
from .subject import Subject, result_size

# A search makes about a hundred checks.
_MOST_POINTS = 100_000
_FIT_STEPS = 100


@dataclass(frozen=True)
class Cure:
    """`sharpness` has the new values of each subject's own points, or None if they stay."""

    options: Options
    sharpness: list[Floats | None]
    message: str


def cure_faults(
    subjects: Sequence[Subject],
    options: Options,
    progress: Callable[[float], None],
    as_length: Callable[[float], str],
    may_sharpen: bool = True,
    may_fit: bool = True,
) -> Cure:
    """A modifier of format 1 has neither sharpness nor Fit."""
    if sum(len(subject.owners) for subject in subjects) > _MOST_POINTS:
        raise SubdivisionError(
            f"Keep Shape searches up to {_MOST_POINTS:,} points; lower Fit, or use it on a part."
        )
    trials = itertools.count()

    def on_trial() -> None:
        # The number of trials is not known beforehand, so this only approaches one.
        progress(1 - 0.98 ** next(trials))

    def is_faulty(subject: Subject, tried: Options) -> bool:
        on_trial()
        review = subject.review(tried)
        return review is not None and review.has_faults()

    # A net that cannot be refined says so here, rather than failing every trial.
    plain = replace(options, scheme=scheme(), fit=0.0, pass_through=False)
    for subject in subjects:
        result_size(subject.net, plain)

    def is_kept(tried: Options, among: Sequence[Subject] = subjects) -> bool:
        try:
            return not any(is_faulty(subject, tried) for subject in among)
        except SubdivisionError:
            # A setting that diverges, or cannot reach the pins, is simply no candidate.
            return False

    def sharpened(tried: Options) -> list[Floats | None] | None:
        found: list[Floats | None] = []
        for subject in subjects:
            if is_kept(tried, [subject]):
                found.append(None)
                continue
            try:
                cured = subject.sharpened(tried, on_trial) if may_sharpen else None
            except SubdivisionError:
                cured = None
            if cured is None:
                return None
            found.append(cured)
        return found

    nothing: list[Floats | None] = [None] * len(subjects)
    if is_kept(options):
        return Cure(options, nothing, "There is no fault to cure, so nothing is changed")
    if found := sharpened(options):
        return Cure(options, found, _on_sharpness(subjects, found, options))
    softer = _softened(options, is_kept, may_fit)
    changes = ", ".join(_changes(options, softer))
    cost = _cost(subjects, options, softer, as_length)
    return Cure(softer, nothing, f"{changes[0].upper()}{changes[1:]}. {cost}")


def _softened(options: Options, is_kept: Callable[[Options], bool], may_fit: bool) -> Options:
    def with_most_fit(loose: Options, top: float) -> Options:
        good, bad = 0, int(top * _FIT_STEPS + 1e-6) * may_fit + 1
        while bad - good > 1:
            middle = (good + bad) // 2
            fits = is_kept(replace(loose, fit=middle / _FIT_STEPS))
            good, bad = (middle, bad) if fits else (good, middle)
        return replace(loose, fit=good / _FIT_STEPS)

    loose = replace(options, fit=0.0, pass_through=False)
    if is_kept(loose):
        return with_most_fit(loose, options.effective_fit)
    smooth = replace(loose, scheme=scheme())
    if not is_kept(smooth):
        raise SubdivisionError(
            "The faults stay even with the Smooth preset and no Fit; clear the pins beside them, "
            "space the points there more evenly, or raise the tolerance."
        )
    try:
        found = nearest_scheme(
            options.scheme, lambda trial: is_kept(replace(loose, scheme=trial)), options.symmetric
        )
    except SubdivisionError:
        return with_most_fit(smooth, 1)
    return replace(loose, scheme=found)


def _on_sharpness(
    subjects: Sequence[Subject], found: Sequence[Floats | None], options: Options
) -> str:
    pairs = zip(subjects, found, strict=True)
    raised = np.concatenate(
        [new[new > each.own_sharpness] for each, new in pairs if new is not None]
    )
    done = f"Sharpened {_counted(len(raised), 'point')}, up to {raised.max():.3g}"
    if corners := int((raised >= 1).sum()):
        return f"{done}. That makes {_counted(corners, 'corner')}; a larger tolerance avoids them"
    return f"{done}. The bends there are tighter, and the curve is still {_class_of(options)}"


def _changes(old: Options, new: Options) -> Iterator[str]:
    if new.scheme.family != old.scheme.family:
        yield f"switched to {PRESETS[DEFAULT_PRESET].label}"
    else:
        for parameter in FAMILIES[str(new.scheme.family)].parameters:
            before, after = (float(each.scheme.parameters[parameter.name]) for each in (old, new))
            if before != after:
                yield f"moved {parameter.label} from {before:.3g} to {after:.3g}"
    if old.pass_through:
        yield "turned Pass Through off" + f" and set Fit to {new.fit:.2g}" * (new.fit > 0)
    elif new.fit != old.fit:
        yield f"{'lowered' if new.fit < old.fit else 'raised'} Fit to {new.fit:.2g}"


def _cost(
    subjects: Sequence[Subject], old: Options, new: Options, as_length: Callable[[float], str]
) -> str:
    reviews = (subject.review(replace(new, resolution=1)) for subject in subjects)
    miss = max(review.largest_miss() for review in reviews if review)
    fit = f"now misses its points by up to {as_length(miss)}"
    smoothness = f", and is now {_class_of(new)}" * (_class_of(new) != _class_of(old))
    return (
        f"The result {fit if miss else 'still goes through its points, more stiffly'}{smoothness}"
    )


def _class_of(options: Options) -> str:
    return smoothness_line(options.scheme).partition(",")[0]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
