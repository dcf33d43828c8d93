"""Keep Shape: the smallest change that leaves no fault, and what it costs.

Curves get sharpness beside their faults. A surface, or a curve that this does not cure, gives up
as little as it can, in this order: Fit by points for Fit by faces, some of its Fit, the pins beside
its faults for corners, the sliders' setting, and the scheme. The last is the B-spline, whose
surface is the one that faults are measured against.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._analysis.analysis import smoothness_line
from .._arrays import Bools, Floats, Ints
from .._errors import SubdivisionError
from .._mesh.net import MeshNet
from .._refine.options import Options
from .._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from .._schemes.lookup import scheme
from .._schemes.scheme import Scheme, is_symmetric
from .._shape.cures import nearest_scheme
from .._shape.measures import visible_depth
from .feedback import Subject, result_size

# A search for sharpness makes about a hundred checks, and one for sliders may make hundreds.
_MOST_CURVE_POINTS, _MOST_SEARCHED_POINTS = 100_000, 100_000
_FIT_STEPS = 100
_LAST_RESORTS = (DEFAULT_PRESET, "b_spline")


class Allowed(NamedTuple):
    """What may change. Older modifiers lack some of these, and linked data takes no marks."""

    marks: bool = True
    fit: bool = True
    fit_by: bool = True
    scheme: bool = True


class Cure(NamedTuple):
    options: Options
    subjects: Sequence[Subject]
    message: str


def cure_faults(
    subjects: Sequence[Subject],
    options: Options,
    allowed: Allowed,
    progress: Callable[[float], None],
    as_length: Callable[[float], str],
) -> Cure:
    if sum(len(each.net.positions) for each in subjects if not each.has_faces) > _MOST_CURVE_POINTS:
        raise SubdivisionError(
            f"Keep Shape searches curves of up to {_MOST_CURVE_POINTS:,} points; lower Fit, or "
            "use it on a part."
        )
    # A net that cannot be refined says so here, rather than failing every trial.
    for subject in subjects:
        result_size(subject.net, replace(options, scheme=scheme(), fit=0.0, pass_through=False))
    trials = itertools.count()
    # The number of trials is not known beforehand, so this only approaches one.
    of_faces = _Search(allowed, lambda: progress(1 - 0.98 ** next(trials)), only_faces=True)
    of_all = replace(of_faces, only_faces=False)
    cured, softer = subjects, options
    if not of_faces.is_kept(cured, softer):
        cured, softer = of_faces.softened(cured, softer)
    if sharpened := of_all.sharpened(cured, softer):
        cured = sharpened
    else:
        cured, softer = of_all.softened(cured, softer)

    changes = ", ".join([*_changed_options(options, softer), *_changed_marks(subjects, cured)])
    if not changes:
        return Cure(options, subjects, "There is no fault to cure, so nothing is changed")
    cost = _cost(cured, options, softer, as_length)
    return Cure(softer, cured, f"{changes[0].upper()}{changes[1:]}. {cost}")


def new_marks(old: Subject, new: Subject) -> tuple[Ints, Floats, Bools]:
    """The object's own points that a cure has marked, their sharpness, and which were pins."""
    points = np.flatnonzero((new.net.sharpness > old.net.sharpness) | (new.net.pins < old.net.pins))
    # Of several with one owner, the sharpest counts.
    points = points[np.argsort(-new.net.sharpness[points], kind="stable")]
    owners, first = np.unique(old.owners(points), return_index=True)
    return owners, new.net.sharpness[points[first]], (new.net.pins < old.net.pins)[points[first]]


@dataclass(frozen=True)
class _Search:
    allowed: Allowed
    on_trial: Callable[[], None]
    only_faces: bool

    def is_kept(self, subjects: Sequence[Subject], options: Options) -> bool:
        try:
            return all(next(self._at_fault(each, options), None) is None for each in subjects)
        except SubdivisionError:
            # A setting that diverges, or cannot reach the pins, is simply no candidate.
            return False

    def sharpened(self, subjects: Sequence[Subject], options: Options) -> list[Subject] | None:
        found: list[Subject] = []
        for subject in subjects:
            cured = subject if self.is_kept([subject], options) else None
            with suppress(SubdivisionError):
                if cured is None and self.allowed.marks:
                    cured = subject.sharpened(options, self.on_trial)
            if cured is None:
                return None
            found.append(cured)
        return found

    def softened(
        self, subjects: Sequence[Subject], options: Options
    ) -> tuple[Sequence[Subject], Options]:
        most_fit = options.effective_fit * self.allowed.fit
        loose = replace(options, fit=0.0, pass_through=False)
        if most_fit and self.only_faces and self.allowed.fit_by:
            loose = replace(loose, fit_by="FACES")
        if most_fit and self.is_kept(subjects, replace(loose, fit=most_fit)):
            return subjects, replace(loose, fit=most_fit)
        for rule in self._schemes(subjects, loose):
            if found := self._with_corners(subjects, replace(loose, scheme=rule)):
                return found, self._with_most_fit(found, replace(loose, scheme=rule), most_fit)
        has_pins = any(each.net.pins.any() for each in subjects)
        advice = "clear the pins beside them" if has_pins else "space the points there more evenly"
        raise SubdivisionError(
            f"The faults stay even without Fit; {advice}, or raise the tolerance."
        )

    def _at_fault(self, subject: Subject, options: Options) -> Iterator[Ints]:
        self.on_trial()
        for check in subject.checks(options, self.only_faces):
            yield from (spots.span_ends for spots in check.spots() if len(spots.sizes))

    def _schemes(self, subjects: Sequence[Subject], loose: Options) -> Iterator[Scheme]:
        """Its own first."""
        yield loose.scheme
        if not self.allowed.scheme:
            return
        searched = itertools.count(step=sum(len(each.net.positions) for each in subjects))

        def works(rule: Scheme) -> bool:
            is_in_time = next(searched) < _MOST_SEARCHED_POINTS
            return is_in_time and bool(self._with_corners(subjects, replace(loose, scheme=rule)))

        with suppress(SubdivisionError):
            # A direction would skew a symmetric model.
            stays_symmetric = loose.symmetric or (self.only_faces and is_symmetric(loose.scheme))
            yield nearest_scheme(loose.scheme, works, stays_symmetric)
        yield from map(scheme, _LAST_RESORTS)

    def _with_corners(self, subjects: Sequence[Subject], options: Options) -> list[Subject] | None:
        """Without faults, once the pins nearest to them are corners. None if that is no cure."""
        found = []
        for subject in subjects:
            while not self.is_kept([subject], options):
                net = subject.net
                if not (self.allowed.marks and isinstance(net, MeshNet) and net.pins.any()):
                    return None
                if not self.is_kept([subject.with_corners(net.pins)], options):
                    return None
                subject = subject.with_corners(self._pins_at_fault(subject, net, options))
            found.append(subject)
        return found

    def _pins_at_fault(self, subject: Subject, net: MeshNet, options: Options) -> Bools:
        is_near, mesh = np.zeros_like(net.pins), net.topology
        with suppress(SubdivisionError):
            for points in self._at_fault(subject, options):
                is_near[points] = True
        while not (is_near & net.pins).any():
            wider = mesh.vertices_of_edges(is_near[mesh.edges].any(axis=1))
            is_near = wider if (wider > is_near).any() else net.pins
        return np.asarray(is_near & net.pins)

    def _with_most_fit(self, subjects: Sequence[Subject], loose: Options, most: float) -> Options:
        if most and self.is_kept(subjects, replace(loose, fit=most)):
            return replace(loose, fit=most)
        good, bad = 0, int(np.ceil(most * _FIT_STEPS - 1e-6))
        while bad - good > 1:
            middle = (good + bad) // 2
            fits = self.is_kept(subjects, replace(loose, fit=middle / _FIT_STEPS))
            good, bad = (middle, bad) if fits else (good, middle)
        return replace(loose, fit=good / _FIT_STEPS)


def _changed_options(old: Options, new: Options) -> Iterator[str]:
    presets = [name for name in _LAST_RESORTS if old.scheme != new.scheme == scheme(name)]
    if presets:
        yield f"switched to {PRESETS[presets[0]].label}"
    elif old.scheme != new.scheme:
        for parameter in FAMILIES[str(new.scheme.family)].parameters:
            before, after = (
                f"{float(o.scheme.parameters[parameter.name]):.3g}" for o in (old, new)
            )
            if before != after:
                yield f"moved {parameter.label} from {before} to {after}"
    if old.pass_through and not new.pass_through:
        fit = f" and set Fit to {new.fit:.2g}" + " by faces" * (new.fit_by == "FACES")
        yield "turned Pass Through off" + fit * (new.fit > 0)
        return
    if new.fit_by != old.fit_by:
        yield "switched to Fit by faces"
    if new.fit != old.fit:
        yield f"lowered Fit to {new.fit:.2g}"


def _changed_marks(old: Sequence[Subject], new: Sequence[Subject]) -> Iterator[str]:
    _, sharpness, was_pin = map(np.concatenate, zip(*map(new_marks, old, new), strict=True))
    if count := int(was_pin.sum()):
        yield f"turned {_counted(count, 'pin')} into {'corners' if count > 1 else 'a corner'}"
    if len(raised := sharpness[~was_pin]):
        yield f"sharpened {_counted(len(raised), 'point')}, up to {raised.max():.3g}"
    if count := int((raised >= 1).sum()):
        yield f"which makes {_counted(count, 'corner')} that a larger tolerance avoids"


def _cost(
    subjects: Sequence[Subject], old: Options, new: Options, as_length: Callable[[float], str]
) -> str:
    if new == old and not any(each.has_faces for each in subjects):
        return (
            f"The bends there are tighter, and between corners the curve is still {_class_of(new)}"
        )
    misses = [
        gap
        for each in subjects
        for check in each.checks(new)
        if (gap := float(check.gaps().max())) > visible_depth(check.scale.noise)
    ]
    fit = f"now misses its points by up to {as_length(max(misses))}" if misses else None
    smoothness = f", and is now {_class_of(new)}" * (_class_of(new) != _class_of(old))
    return f"The result {fit or 'still goes through its points, more stiffly'}{smoothness}"


def _class_of(options: Options) -> str:
    return smoothness_line(options.scheme).partition(",")[0]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
