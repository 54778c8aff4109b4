"""The lags with the smallest product that the stability theorem allows."""

import math
from functools import lru_cache

import numpy as np

from ffsd._checks import Floats, whole
from ffsd._filters import filter_norm, paper_lags
from ffsd._stability import smallest_sigma, stability

MAX_SEARCH_ORDER = 16
BUDGET = 300_000  # candidates that the exhaustive search may hold at once


def shortest_lags(order: int, delta: float, rank: int) -> tuple[int, ...]:
    """Lags from 1 that are stable for delta and d* = `rank`, with the smallest product found.

    The search is exhaustive while it has at most `BUDGET` candidates, as it has up to
    order 4 at delta = 0.1 and d* = 2. Past that it is a local search from the real-valued
    optimum of Deift, Güntürk and Krahmer (arXiv:1001.5079).
    """
    order = whole("order", order, 1, MAX_SEARCH_ORDER)
    fallback = paper_lags(order, smallest_sigma(order, delta, rank))
    return fallback if order < 3 else _search(fallback, stability(delta, rank).alpha)


@lru_cache
def _search(fallback: tuple[int, ...], alpha: float) -> tuple[int, ...]:
    order = len(fallback)
    # The relaxed optimum spaces the lags like Chebyshev extrema; only its scale is unknown.
    shape = np.sin(np.arange(order - 1) * math.pi / (2 * order)) ** 2
    scales = fallback[1] / shape[1] * np.geomspace(0.5, 3, 400)
    best = _best(1 + np.rint(scales[:, None] * shape), alpha, fallback)
    moves = np.vstack([np.zeros(order - 1), *(k * np.eye(order - 1)[1:] for k in (-1, 1, -8, 8))])
    moves = np.unique((moves[:, None] + moves).reshape(-1, order - 1), axis=0)
    for _ in range(200):
        best, previous = _best(best[:-1] + moves, alpha, best), best
        if best == previous:
            break
    heads = _all_heads(order, alpha, math.prod(best))
    return best if heads is None else _best(heads, alpha, best)


def _all_heads(order: int, alpha: float, product: int) -> Floats | None:
    """Every choice of all lags but the last that could beat `product`, or None if too many.

    Adding a lag raises the norm and later lags are larger, which gives the two cuts.
    """
    heads = np.ones((1, 1))
    for left in range(order - 1, 1, -1):
        top = np.floor((product / heads.prod(axis=1)) ** (1 / left)) + 1
        counts = np.maximum(top - heads[:, -1], 0).astype(np.int64)
        if counts.sum() > BUDGET:
            return None
        heads = np.repeat(heads, counts, axis=0)
        steps = np.arange(len(heads)) - np.repeat(np.cumsum(counts) - counts, counts) + 1
        heads = np.column_stack([heads, heads[:, -1] + steps])
        heads = heads[_norms(heads) <= alpha]
    return heads


def _best(heads: Floats, alpha: float, best: tuple[int, ...]) -> tuple[int, ...]:
    """Give each head its smallest stable last lag, and return the best of those and `best`."""
    heads = heads[(np.diff(heads) > 0).all(axis=1)]
    # The norm falls as the last lag grows, so bisect.
    holds = np.maximum(np.ceil(float(math.prod(best)) / heads.prod(axis=1)), heads[:, -1] + 1)
    holds = np.minimum(holds, 2.0**52)
    hopeful = _norms(np.column_stack([heads, holds])) <= alpha
    heads, holds = heads[hopeful], holds[hopeful]
    fails = heads[:, -1]
    while (holds - fails > 1).any():
        middle = np.ceil((fails + holds) / 2)
        stable = _norms(np.column_stack([heads, middle])) <= alpha
        holds, fails = np.where(stable, middle, holds), np.where(stable, fails, middle)
    found = np.column_stack([heads, holds])
    for row in found[np.argsort(found.prod(axis=1), kind="stable")]:
        lags = tuple(int(lag) for lag in row)
        if filter_norm(lags) <= alpha:  # confirm in exact arithmetic
            return min(best, lags, key=math.prod)
    return best


def _norms(lags: Floats) -> Floats:
    """`filter_norm` of each row, in floating point."""
    total = np.zeros(len(lags))
    for j in range(lags.shape[1]):
        others = np.delete(lags, j, axis=1)
        total += np.abs(others / (others - lags[:, j, None])).prod(axis=1)
    return total
