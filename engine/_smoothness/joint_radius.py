"""Floating-point bounds on the joint spectral radius of a few small matrices.

The search is Gripenberg's branch and bound, in an ellipsoidal norm fitted to the
matrices. It only proposes: `ExactMatrices` confirms its findings in exact arithmetic.
"""

from dataclasses import dataclass

import numpy as np

from .._arrays import Floats

Word = tuple[int, ...]

_BEAM_WIDTH = 12
_BEAM_DEPTH = 8
_TINY = 1e-300


@dataclass(frozen=True)
class ShortProducts:
    """The fastest-growing short product found, and a norm in which growth shows early.

    `word` lists that product's matrices, and `lower` is its growth for each of them.
    """

    lower: float
    word: Word
    gram: Floats


@dataclass(frozen=True)
class ProductTree:
    """Products that were extended, a matrix at a time, until each grew slowly enough.

    If it is complete, every long product starts with one of its leaves, `words`, such as
    0, 10 and 11 for two matrices. None of them grows faster than `upper`, so no product does.
    """

    lower: float
    upper: float
    words: list[Word]
    is_complete: bool


def central_radius(mask: Floats, arity: int) -> float | None:
    """The radius itself, for a symmetric mask whose cosine series is positive; otherwise None.

    The series of any number of steps is then positive too, so their largest coefficient is the
    central one, and one matrix gives its growth. The Dubuc–Deslauriers schemes are of this kind.
    """
    centre = len(mask) // 2
    if len(mask) % 2 == 0 or (mask != mask[::-1]).any():
        return None
    series = np.polynomial.Chebyshev(np.append(mask[centre], 2 * mask[centre + 1 :]))
    turning_points = np.clip(series.deriv().roots().real, -1, 1)
    if series(np.append(turning_points, (-1, 1))).min() <= 1e-14 * np.abs(mask).sum():
        return None
    near = np.arange(-(centre // (arity - 1)), centre // (arity - 1) + 1)
    distances = np.abs(arity * near[:, None] - near)
    matrix = np.append(mask[centre:], 0)[np.minimum(distances, centre + 1)]
    return float(_spectral_radii(matrix[None])[0])


def search_short_products(matrices: Floats) -> ShortProducts:
    count, size, _ = matrices.shape
    scale = float(np.abs(matrices).max())
    products = np.eye(size)[None]
    words: list[Word] = [()]
    lower, layers = 0.0, list[Floats]()
    found: Word = (0,)
    for length in range(1, _BEAM_DEPTH + 1):
        products = _extend(products, matrices / scale)
        kept = np.argsort(-np.square(products).sum(axis=(1, 2)), kind="stable")[:_BEAM_WIDTH]
        products = products[kept]
        words = [(*words[k // count], k % count) for k in kept.tolist()]
        rates = _spectral_radii(products) ** (1 / length)
        if rates.max() > lower * (1 + 1e-12):
            lower, found = float(rates.max()), words[int(rates.argmax())]
        layers.append(products)
    gram = np.eye(size) * 1e-2
    for length, layer in enumerate(layers, start=1):
        grown = layer / max(lower, 1e-9) ** length
        gram += np.einsum("pki,pkj->ij", grown, grown) / len(layer)
    gram = (gram + gram.T) / np.trace(gram) + 1e-9 * np.eye(size)
    return ShortProducts(lower * scale, found, gram)


def grow_product_tree(
    matrices: Floats,
    short: ShortProducts,
    target: float,
    budget: int,
    *,
    slack: float | None = None,
) -> ProductTree:
    """Extend products until each grows slower than `target`, or `budget` products are spent.

    With `slack` the target rises to stay that factor above the best lower bound found, and the
    words are not collected.
    """
    count, size, _ = matrices.shape
    # The budget is in products of small matrices.
    budget //= max(size // 6, 1) ** 2
    basis = np.linalg.cholesky(short.gram).T
    scale = target
    scaled = basis @ matrices @ np.linalg.inv(basis) / scale
    products, best_rates = np.eye(size)[None], np.array([np.inf])
    lower, upper, length = short.lower, 0.0, 0
    words: list[Word] = [()]
    finished: list[Word] = []
    while len(products) and (length == 0 or len(products) * count <= budget):
        products = _extend(products, scaled)
        # A round has a fixed cost of about a dozen products.
        budget -= len(products) + 12
        length += 1
        norms = np.linalg.svd(products, compute_uv=False)[:, 0]
        best_rates = np.minimum(np.repeat(best_rates, count), scale * norms ** (1 / length))
        if slack is not None and length <= 40:
            leaders = products[np.argsort(-norms)[:_BEAM_WIDTH]]
            lower = max(lower, scale * float(_spectral_radii(leaders).max()) ** (1 / length))
            target = lower * slack
        is_open = best_rates >= target
        upper = max(upper, float(best_rates[~is_open].max(initial=0.0)))
        if slack is None:
            words = [(*word, digit) for word in words for digit in range(count)]
            finished += [word for word, going in zip(words, is_open, strict=True) if not going]
            words = [word for word, going in zip(words, is_open, strict=True) if going]
        products, best_rates = products[is_open], best_rates[is_open]
        if norms.max() > 1e100:
            break
    upper = max(upper, float(best_rates.max(initial=0.0)), lower)
    return ProductTree(lower, upper, finished, is_complete=not len(products))


def _extend(products: Floats, matrices: Floats) -> Floats:
    return (products[:, None] @ matrices[None]).reshape(-1, *matrices.shape[1:])


def _spectral_radii(products: Floats) -> Floats:
    return np.asarray(np.maximum(np.abs(np.linalg.eigvals(products)).max(axis=1), _TINY))
