"""An SVG picture of control points, their refined curve and its faults."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

import numpy as np

from .._arrays import Floats
from .._shape.faults import Fault

_WIDTH, _HEIGHT, _MARGIN, _LINE_HEIGHT = 900, 520, 40, 20
# Points more stretched than this are a graph, not a shape: each axis gets its own scale.
_MOST_STRETCHED = 12


def svg_plot(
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
