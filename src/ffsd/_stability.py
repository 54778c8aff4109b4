"""The stability theorem (Theorem 4.1), solved for each of its quantities.

delta bounds the measurements, rank is d*, and alpha bounds the filter's l1 norm.
"""

import math
from typing import NamedTuple

from ffsd._checks import above, below, whole
from ffsd._filters import filter_norm, paper_lags


class StabilityWarning(UserWarning):
    """The stability theorem does not cover this signal or filter."""


class DivergenceError(ValueError):
    """The encoder's state has run away, so its symbols would carry no information."""


class Stability(NamedTuple):
    alpha1: float
    alpha2: float
    alpha: float
    state_bound: float  # the paper's C


def stability(delta: float, rank: int, alpha: float | None = None) -> Stability:
    """The constants of the theorem.

    The proof uses alpha only as an upper bound, so it defaults to min(alpha1, alpha2):
    that covers the most filters, and gives the smallest C.
    """
    delta, rank = above("delta", delta), whole("rank", rank)
    gap = 1 / rank - delta
    if gap <= 0:
        raise ValueError(f"the theorem needs delta < 1/d* = {1 / rank:.4g}, not {delta:.4g}")
    alpha1 = math.inf if rank == 1 else math.sqrt(1 + gap**2 / (1 - 1 / rank**2))
    alpha2 = (gap + math.sqrt(gap**2 + 4)) / 2
    limit = min(alpha1, alpha2)
    if alpha is not None and above("alpha", alpha, 1) > limit:
        raise ValueError(f"the theorem needs alpha <= min(alpha1, alpha2) = {limit}, not {alpha}")
    alpha = limit if alpha is None else alpha
    bound = gap * alpha / (alpha**2 - 1) if alpha > 1 else math.inf  # 1 only by rounding
    return Stability(alpha1, alpha2, alpha, bound)


def largest_signal(alpha: float, rank: int) -> float:
    """The supremum of the delta for which alpha <= min(alpha1, alpha2); 0 if there is none."""
    alpha = min(max(alpha, 1), 2)  # alpha2 is below 2 for every delta and rank
    gap = max(math.sqrt((alpha**2 - 1) * (1 - 1 / rank**2)), alpha - 1 / alpha)
    return max(1 / rank - gap, 0)


def is_covered(alpha: float, delta: float, rank: int) -> bool:
    """Whether the theorem applies. A signal scaled to the very limit passes despite rounding."""
    largest = largest_signal(alpha, rank)
    return largest > 0 and delta < 1 / rank and delta <= largest * (1 + 1e-12)


def largest_beta(delta: float, rank: int) -> float:
    """A short number just below min(alpha1, alpha2)."""
    return float(f"{1 + below(stability(delta, rank).alpha - 1):.15g}")


def smallest_sigma(order: int, delta: float, rank: int) -> int:
    """The smallest sigma whose exact filter norm satisfies the theorem."""
    limit = stability(delta, rank).alpha
    if limit == 1:
        raise ValueError(f"delta = {delta} is too close to 1/d* for any sigma")
    # The norm falls as sigma grows, and (5.7) gives a sigma that is large enough.
    fails, holds = 0, math.ceil((math.pi / math.acosh(limit)) ** 2)
    while holds - fails > 1:
        middle = (fails + holds) // 2
        if filter_norm(paper_lags(order, middle)) <= limit:
            holds = middle
        else:
            fails = middle
    return holds
