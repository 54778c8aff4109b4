"""Schemes and scales that suit a geometry, and what they guarantee on it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ffsd._frames import FusionFrame
from ffsd._lag_search import shortest_lags
from ffsd._schemes import BetaShaping, Memoryless, Scheme, SigmaDelta
from ffsd._stability import largest_beta, smallest_sigma


def design_delta(frame: FusionFrame) -> float:
    """The delta that default filters are made for: the paper's 0.1 on planes, scaled by d*."""
    return 0.2 / frame.rank


def sigma_delta(
    frame: FusionFrame,
    order: int | None = None,
    sigma: int | None = None,
    lags: Sequence[int] | str | None = None,
    transport: str | None = None,
) -> SigmaDelta:
    """The paper's algorithm, with the smallest stable sigma unless a filter is given."""
    design = 2 if order is None else order, design_delta(frame), frame.rank
    if isinstance(lags, str):
        lags = shortest_lags(*design)
    elif lags is None and sigma is None:
        sigma = smallest_sigma(*design)
    return SigmaDelta(order, sigma, lags=lags, transport=transport or "projection")


def beta_shaping(
    frame: FusionFrame, beta: float | None = None, blocks: int | None = None
) -> BetaShaping:
    """Beta shaping, by default with the largest stable beta and the blocks that guarantee most."""
    if beta is None:
        beta = largest_beta(design_delta(frame), frame.rank)
    if blocks is not None:
        return BetaShaping(beta, blocks)
    least = math.ceil(frame.dim / int(frame.dims.min()))
    counts = sorted({min(count, len(frame)) for count in (least, least + 1, 2 * least)})
    schemes = [BetaShaping(beta, count) for count in counts]
    return min(schemes, key=lambda scheme: guarantee(frame, scheme))


def candidates(frame: FusionFrame) -> Iterator[Scheme]:
    yield Memoryless()
    for order in 1, 2, 3:
        yield sigma_delta(frame, order)
    for order in 1, 2, 3, 4:
        yield sigma_delta(frame, order, lags="shortest", transport="isometric")
    yield beta_shaping(frame)


def working_delta(frame: FusionFrame, scheme: Scheme) -> float:
    """The norm to scale measurements to. C / delta is least near 1 / (2 d*), if that is stable."""
    delta = min(scheme.largest_signal(frame.rank), 0.5 / frame.rank)
    if not delta:
        raise ValueError(scheme._diagnose(design_delta(frame), frame.rank))
    return delta


def guarantee(frame: FusionFrame, scheme: Scheme) -> float:
    """The guaranteed error for measurements of norm at most 1; infinite if there is none."""
    with suppress(ValueError):  # the filter is unstable, or the blocks do not span
        delta = working_delta(frame, scheme)
        return scheme.error_bound(frame, delta) / delta
    return math.inf


def flags(scheme: Scheme) -> str:
    """The options of `ffsd encode` that choose this scheme."""
    if isinstance(scheme, BetaShaping):
        return f"--scheme beta --beta {scheme.beta!r} --blocks {scheme.blocks}"
    if not isinstance(scheme, SigmaDelta):
        return "--scheme memoryless"
    words = f"--order {scheme.order}"
    if scheme.order > 1:
        lags = ",".join(map(str, scheme.lags))
        words += f" --sigma {scheme.sigma}" if scheme.sigma else f" --lags {lags}"
    return words + " --transport isometric" * (scheme.transport == "isometric")
