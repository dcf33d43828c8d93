"""The `quatsubdiv` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from . import SubdivisionError, analyze, check_shape, limit_curve, refine_curve, scheme
from ._analysis.report import smoothness_line
from ._points.plot import svg_plot
from ._points.reader import read_points
from ._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from ._schemes.scheme import Scheme

_MAX_POINTS = 10_000_000


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Reports hold signs such as ³, which some consoles cannot show.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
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
    points = read_points(options.input)
    shape = {"closed": options.closed, "pass_through": options.pass_through}
    refine, density = (
        (limit_curve, options.resolution)
        if options.levels is None
        else (refine_curve, options.levels)
    )
    curve = refine(points, chosen, density, **shape, max_points=options.max_points)
    warnings = check_shape(points, chosen, levels=options.levels, **shape).warnings
    row = ",".join(["%r"] * curve.shape[1]) + "\n"
    _write(options.output, row * len(curve) % tuple(curve.ravel().tolist()))
    if options.svg:
        _write(options.svg, svg_plot(points, curve, options.closed, str(chosen), warnings))
    summary = (
        f"{len(points):,} points to {len(curve):,} in {options.output}; {smoothness_line(chosen)}"
    )
    return "\n".join(
        [summary, *([f"Warning: {each}" for each in warnings] or ["The shape is kept."])]
    )


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise SubdivisionError(
            f"{path} cannot be written ({error.strerror}); choose another."
        ) from None


def _parameter(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as alpha=-0.1")
    return name.strip(), value


def _parser() -> argparse.ArgumentParser:
    families = [
        f"  {name}: {', '.join(p.name for p in f.parameters)}" for name, f in FAMILIES.items()
    ]
    schemes = "\n".join(
        [f"presets: {', '.join(PRESETS)}", "families and their parameters:", *families]
    )
    parser = argparse.ArgumentParser("quatsubdiv", description="Refine points and analyse schemes.")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        layout = argparse.RawDescriptionHelpFormatter
        added = commands.add_parser(
            name, help=summary, epilog=schemes, formatter_class=layout, allow_abbrev=False
        )
        added.add_argument(
            "--scheme", default=DEFAULT_PRESET, metavar="NAME", help="a preset or a family"
        )
        added.add_argument(
            "--param",
            type=_parameter,
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="such as beta=1/26; repeat for each",
        )
        return added

    command("analyze", "print a scheme's smoothness and other properties")
    refine = command("refine", "refine the points of a CSV, TSV or airfoil file")
    refine.add_argument("input", type=Path, metavar="IN")
    refine.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.csv")
    refine.add_argument(
        "--svg", type=Path, metavar="PLOT.svg", help="also plot it, with the faults marked"
    )
    density = refine.add_mutually_exclusive_group()
    density.add_argument(
        "--resolution", type=int, default=12, help="samples a span on the limit curve (12)"
    )
    density.add_argument("--levels", type=int, help="take this many steps instead")
    refine.add_argument("--closed", action="store_true", help="join the last point to the first")
    refine.add_argument("--pass-through", action="store_true", help="go through all the points")
    refine.add_argument(
        "--max-points",
        type=int,
        default=_MAX_POINTS,
        help=f"refuse a larger result ({_MAX_POINTS:,})",
    )
    return parser


if __name__ == "__main__":
    sys.exit(main())
