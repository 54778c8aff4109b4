"""Feedback filters h (Section 5), in exact rational arithmetic."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise

from ffsd._checks import MAX_ORDER, whole


def paper_lags(order: int, sigma: int) -> tuple[int, ...]:
    """n_j = sigma (j - 1)^2 + 1, equation (5.5)."""
    sigma = whole("sigma", sigma)
    return tuple(sigma * j**2 + 1 for j in range(whole("order", order, 1, MAX_ORDER)))


def checked_lags(lags: object) -> tuple[int, ...]:
    if isinstance(lags, Iterable) and not isinstance(lags, str):
        checked = tuple(whole(f"the lag at index {i}", lag) for i, lag in enumerate(lags))
        whole("the number of lags", len(checked), 1, MAX_ORDER)
        if checked[0] == 1 and all(a < b for a, b in pairwise(checked)):
            return checked
    raise ValueError(f"lags must start at 1 and increase, as in (1, 32, 88), not {lags!r}")


def filter_taps(lags: Sequence[int]) -> tuple[Fraction, ...]:
    """d_j, the product of n_i / (n_i - n_j) over i != j, equation (5.5)."""
    return tuple(
        math.prod((Fraction(i, i - j) for i in lags if i != j), start=Fraction(1)) for j in lags
    )


def filter_norm(lags: Sequence[int]) -> Fraction:
    """The l1 norm of h, which is the alpha of the stability theorem."""
    return sum(map(abs, filter_taps(lags)), Fraction(0))


def filter_gain(lags: Sequence[int]) -> Fraction:
    """n_1 ... n_r / r!, the sum of G's diagonal factors g_k and so a bound on its norm."""
    return Fraction(math.prod(lags), math.factorial(len(lags)))
