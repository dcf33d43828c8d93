"""The arguments of the `quatsubdiv` command."""

import argparse
from pathlib import Path

from .._refine.options import USUAL_TOLERANCE
from .._refine.rounding import SPACINGS
from .._schemes.families import DEFAULT_PRESET, FAMILIES, PRESETS
from .._version import VERSION

_MAX_POINTS = 10_000_000


def argument_parser() -> argparse.ArgumentParser:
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
