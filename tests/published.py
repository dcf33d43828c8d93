"""The papers' rules, typed in apart from the engine and applied in exact arithmetic."""

from fractions import Fraction as F
from math import prod


def _table(text, denominator):
    return [[F(int(x), denominator) for x in row.split()] for row in text.split("/")]


def _combination(*terms):
    return [[sum(c * t[p][j] for c, t in terms) for j in range(4)] for p in range(4)]


G = _table("10 44 10 0/4 40 20 0/1 31 31 1/0 20 40 4", 64)
A = _table("30 20 -50 0/15 45 -55 -5/5 55 -45 -15/0 50 -20 -30", 128)
B = _table("10 -4 -6 0/6 4 -10 0/3 9 -11 -1/1 11 -9 -3", 256)
Q = _table("28 58 40 2/15 57 49 7/7 49 57 15/2 40 58 28", 128)
W = _table("-14 26 -10 -2/-10 14 2 -6/-6 2 14 -10/-2 -10 26 -14", 128)
L = _table("0 128 0 0/-7 105 35 -5/-8 72 72 -8/-5 35 105 -7", 128)
FIVE_POINT_C = {2: F(1, 32), 3: F(2, 81), 4: F(5, 256), 5: F(2, 125)}


def dubuc_deslauriers(points):
    """The binary mask that puts each new point on the polynomial through so many old ones."""
    nodes, mask = range(1 - points // 2, points // 2 + 1), [0] * (2 * points - 1)
    mask[::2] = [prod((F(1, 2) - m) / (j - m) for m in nodes if m != j) for j in nodes]
    mask[points - 1] = 1
    return mask


def binary_rows(alpha, beta):
    q = beta * (1 - alpha)
    return [[alpha, 1 - 2 * alpha, alpha, 0], [q, F(1, 2) - q, F(1, 2) - q, q]]


def rows(family, alpha=0, beta=0, omega=0, arity=0, mu=0):
    """Row p weighs f[i−2], …, f[i+2] in new point n·i + p."""
    if family == "five_point":
        n, nodes = int(arity), (-1, 0, 1, 2)
        pull = mu * FIVE_POINT_C[n]
        return [[-pull, 4 * pull, 1 - 6 * pull, 4 * pull, -pull]] + [
            [0] + [prod((F(p, n) - m) / (j - m) for m in nodes if m != j) for j in nodes]
            for p in range(1, n)
        ]
    four_taps = {
        "relaxed_quaternary": lambda: _combination((1, G), (alpha, A), (beta, B)),
        "four_point_quaternary": lambda: _combination((1, Q), (omega, W)),
        "combined_quaternary": lambda: _combination((1 - alpha + beta, L), (alpha - beta, Q)),
        "combined_binary": lambda: binary_rows(alpha, beta),
        "combined_binary_alpha": lambda: binary_rows(alpha, (1 - 8 * alpha) / (16 * (alpha - 1))),
        "combined_binary_beta": lambda: binary_rows((16 * beta + 1) / (16 * beta + 8), beta),
        "combined_binary_interpolating": lambda: binary_rows(0, beta),
        "combined_binary_approximating": lambda: binary_rows(alpha, 0),
    }
    return [[0, *row] for row in four_taps[family]()]


def closed_step(values, table):
    n = len(values)
    return [
        sum(w * values[(i + j - 2) % n] for j, w in enumerate(row))
        for i in range(n)
        for row in table
    ]


def open_step(values, table):
    """With the papers' ghost points f[−k] = 2·f[0] − f[k]."""
    before = [2 * values[0] - values[k] for k in (2, 1)]
    after = [2 * values[-1] - values[-1 - k] for k in (1, 2)]
    refined = closed_step([*before, *values, *after], table)
    return refined[2 * len(table) : (len(values) + 1) * len(table) + 1]
