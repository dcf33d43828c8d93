"""The `quatsubdiv` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from . import Fault, SubdivisionError, analyze, check_shape, limit_curve, refine_curve, scheme
from ._analysis.analysis import smoothness_line
from ._points.arguments import argument_parser
from ._points.plot import svg_plot
from ._points.reader import read_point_file
from ._schemes.scheme import Scheme

_LISTED_FAULTS = 10


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Reports hold signs such as ³, which some consoles cannot show.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = argument_parser().parse_args(arguments)
    try:
        chosen = scheme(options.scheme, **dict(options.param))
        print(analyze(chosen) if options.command == "analyze" else _refine(options, chosen))
    except SubdivisionError as error:
        print(f"quatsubdiv: {error}", file=sys.stderr)
        return 1
    return 0


def _refine(options: argparse.Namespace, chosen: Scheme) -> str:
    targets = [path for path in (options.output, options.svg) if path]
    if len({path.resolve() for path in (options.input, *targets)}) <= len(targets):
        raise SubdivisionError(
            "An output would overwrite the input or the other output; rename it."
        )
    read = read_point_file(options.input, options.columns)
    # An open curve ends on its trailing edge anyway.
    keeps_tail = options.closed and options.corners is None
    points, corners = read.points, read.corners if keeps_tail else options.corners
    shape = {
        "closed": options.closed,
        "pins": options.pins,
        "corners": corners,
        "pass_through": options.pass_through,
        "fit": options.fit,
        "spacing": options.spacing,
        "sharpness": _for_each_point(options.sharpness, len(points)),
    }
    refine, density = (
        (limit_curve, options.resolution)
        if options.levels is None
        else (refine_curve, options.levels)
    )
    curve = refine(points, chosen, density, **shape, max_points=options.max_points)
    report = check_shape(
        points, chosen, levels=options.levels, tolerance=options.tolerance, **shape
    )
    warnings = _worded(report.faults)
    row = ",".join(["%r"] * curve.shape[1]) + "\n"
    _write(options.output, row * len(curve) % tuple(curve.ravel().tolist()))
    if options.svg:
        _write(
            options.svg,
            svg_plot(points, curve, options.closed, str(chosen), report.faults, warnings),
        )
    summary = (
        f"{len(points):,} points to {len(curve):,} in {options.output}; {smoothness_line(chosen)}"
    )
    notes = [f"{note}." for note in read.notes("--columns", keeps_tail)]
    above = f" above {options.tolerance * 100:.3g}% of its size" if options.tolerance else ""
    verdict = [f"Warning: {each}" for each in warnings] or [f"The shape is kept: no fault{above}."]
    return "\n".join([summary, *notes, *verdict])


def _worded(faults: list[Fault]) -> list[str]:
    more = len(faults) - _LISTED_FAULTS
    rest = [f"{more:,} more, of up to {faults[_LISTED_FAULTS].size:.2g}"] if more > 0 else []
    return [*map(str, faults[:_LISTED_FAULTS]), *rest]


def _for_each_point(
    sharpness: float | list[float] | dict[int, float] | None, count: int
) -> float | list[float] | None:
    if not isinstance(sharpness, dict):
        return sharpness
    values = [0.0] * count
    for point, value in sharpness.items():
        if not -count <= point < count:
            raise SubdivisionError(
                f"--sharpness names point {point}, but there are only {count} points; count from 0."
            )
        values[point] = value
    return values


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise SubdivisionError(
            f"{path} cannot be written ({error.strerror}); choose another."
        ) from None


if __name__ == "__main__":
    sys.exit(main())
