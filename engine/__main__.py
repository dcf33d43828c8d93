"""The `quatsubdiv` command: its arguments, its report and its plot."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np

from . import Fault, SubdivisionError, analyze, check_shape, limit_curve, refine_curve, scheme
from ._analysis.analysis import smoothness_line
from ._arrays import Floats
from ._points.reader import read_point_file
from ._refine.options import USUAL_TOLERANCE
from ._refine.rounding import SPACINGS
from ._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from ._schemes.scheme import Scheme

# Copies of the engine inside the add-on have no package metadata to read this from.
VERSION = "1.2.0"
_MAX_POINTS = 10_000_000
_LISTED_FAULTS = 10


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Reports hold signs such as ³, which some consoles cannot show.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = _argument_parser().parse_args(arguments)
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
            _svg_plot(points, curve, options.closed, str(chosen), report.faults, warnings),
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


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("quatsubdiv", description="Refine points and analyse schemes.")
    parser.add_argument("--version", action="version", version=f"quatsubdiv {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    families = [
        f"  {name}: {', '.join(p.name for p in f.parameters)}" for name, f in FAMILIES.items()
    ]
    schemes = [f"presets: {', '.join(PRESETS)}", "families and their parameters:", *families]
    for name, summary in (
        ("analyze", "print a scheme's smoothness and other properties"),
        ("refine", "refine the points of a CSV, TSV or airfoil file"),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            epilog="\n".join(schemes),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        _add_scheme(command)
    _add_files(commands.choices["refine"])
    _add_shape(commands.choices["refine"])
    return parser


def _add_scheme(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--scheme", default=DEFAULT_PRESET, metavar="NAME", help="a preset or a family")
    add(
        "--param",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="such as beta=1/26; repeat for each",
    )


def _add_files(refine: argparse.ArgumentParser) -> None:
    add = refine.add_argument_group("files").add_argument
    add("input", type=Path, metavar="IN")
    add(
        "--columns",
        default="",
        metavar="X,Y[,Z]",
        help="the columns to read, by name or by number from 1",
    )
    add("-o", "--output", type=Path, required=True, metavar="OUT.csv")
    add("--svg", type=Path, metavar="PLOT.svg", help="also plot it, with the faults marked")
    add(
        "--max-points",
        type=int,
        default=_MAX_POINTS,
        help=f"refuse a larger result ({_MAX_POINTS:,})",
    )


def _add_shape(refine: argparse.ArgumentParser) -> None:
    group = refine.add_argument_group("the curve (points count from 0)")
    add, density = group.add_argument, group.add_mutually_exclusive_group()
    density.add_argument(
        "--resolution", type=int, default=12, help="samples a span on the limit curve (12)"
    )
    density.add_argument("--levels", type=int, help="take this many steps instead")
    add("--closed", action="store_true", help="join the last point to the first")
    add("--pass-through", action="store_true", help="go through all the points")
    add("--fit", type=float, default=0.0, help="from 0, which may shrink, to 1, as --pass-through")
    add(
        "--spacing",
        choices=list(SPACINGS),
        default="uniform",
        help="centripetal suits uneven points (uniform)",
    )
    add("--pins", type=_indices, metavar="I,J,...", help="go through these points")
    add(
        "--corners",
        type=_indices,
        metavar="I,J,...",
        help="make corners at these points, or at none (an airfoil's trailing edge)",
    )
    add(
        "--sharpness",
        type=_sharpness,
        metavar="S",
        help="from 0 to 1, a corner: one value, one for each point, or some, as in 3=0.5,4=0.8",
    )
    add(
        "--tolerance",
        type=float,
        default=USUAL_TOLERANCE,
        help=f"hide faults under this share of the points' size ({USUAL_TOLERANCE})",
    )


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as alpha=-0.1")
    return name.strip(), value


def _indices(text: str) -> list[int]:
    try:
        return [] if text.lower() == "none" else list(map(int, text.replace(",", " ").split()))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 0,3, or none") from None


def _sharpness(text: str) -> float | list[float] | dict[int, float]:
    try:
        if "=" in text:
            pairs = (part.split("=") for part in text.split(","))
            return {int(point): float(value) for point, value in pairs}
        return [float(value) for value in text.split(",")] if "," in text else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not like 0.5, or 0,0.5,1,0, or 3=0.5,4=0.8"
        ) from None


_WIDTH, _HEIGHT, _MARGIN, _LINE_HEIGHT = 900, 520, 40, 20
# Points more stretched than this are a graph, not a shape: each axis gets its own scale.
_MOST_STRETCHED = 12


def _svg_plot(
    points: Floats,
    curve: Floats,
    closed: bool,
    title: str,
    faults: Sequence[Fault],
    warnings: Sequence[str],
) -> str:
    """Space curves are seen along the axis in which they extend least."""
    both = np.concatenate([points, curve])
    axes = np.sort(np.argsort(-np.ptp(both, axis=0), kind="stable")[:2])
    low, high = both[:, axes].min(axis=0), both[:, axes].max(axis=0)
    extent = np.where(high > low, high - low, max((high - low).max(), 1e-12))
    scale = (np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN) / extent
    if extent[0] <= _MOST_STRETCHED * extent[1] and extent[1] <= 2 * extent[0]:
        scale[:] = scale.min()

    def path(runs: Floats, style: str, end: str = "") -> str:
        """`runs` has axes run, point, coordinate."""
        pixels = (runs[..., axes] - (low + high) / 2) * scale * (1, -1) + (_WIDTH / 2, _HEIGHT / 2)
        one_run = "M" + "L".join(["%.2f %.2f"] * runs.shape[1]) + end
        return f'<path d="{one_run * len(runs) % tuple(pixels.ravel())}" {style}/>'

    ranges = ", ".join(
        f"{'XYZ'[a]} from {lo:.4g} to {hi:.4g}" for a, lo, hi in zip(axes, low, high, strict=True)
    )
    captions = [
        (f"{title}; {ranges}", "#333"),
        *((warning, "#c1121f") for warning in warnings),
    ]
    height = _HEIGHT + _LINE_HEIGHT * len(captions)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" '
        'font-family="sans-serif" font-size="14">',
        '<rect width="100%" height="100%" fill="white"/>',
        '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
        path(points[None], 'stroke="#aaa" stroke-dasharray="4 4"', "Z" * closed),
        *(path(each.trace, 'class="fault" stroke="#ff8f8f" stroke-width="8"') for each in faults),
        path(curve[None], 'stroke="#1d4e89" stroke-width="2"', "Z" * closed),
        path(points[:, None], 'stroke="#333" stroke-width="6"', "h0"),
        "</g>",
        *(
            f'<text x="{_MARGIN}" y="{_HEIGHT + _LINE_HEIGHT * k}" fill="{colour}">'
            f"{escape(text)}</text>"
            for k, (text, colour) in enumerate(captions)
        ),
        "</svg>\n",
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    sys.exit(main())
