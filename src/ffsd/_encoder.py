"""The fusion frame Sigma-Delta iteration (Definition 3.1), for any filter and transport."""

import math
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ffsd import _kernels
from ffsd._alphabets import alphabet_table
from ffsd._checks import Floats, SmallInts, real_array
from ffsd._frames import Bases, Subspaces
from ffsd._stability import DivergenceError, StabilityWarning, is_covered, stability
from ffsd._transport import Walk, widen

MAX_STREAM_LAG = 10**7  # an endless stream must remember this many states
RUNAWAY = 100  # a state longer than this many times d*, and than C, has diverged


@dataclass(frozen=True, eq=False)
class Code:
    """What the encoder made of a frame or a chunk. Only `symbols` is sent."""

    symbols: SmallInts
    _subspaces: Subspaces = field(repr=False)
    _states: Floats = field(repr=False)

    @cached_property
    def q(self) -> Floats:
        """The (N, d) quantized measurements."""
        return self._subspaces._ambient(self._subspaces._vertices(self.symbols))

    @cached_property
    def v(self) -> Floats:
        """The (N, d) states."""
        return self._subspaces._ambient(self._states)

    @property
    def max_state_norm(self) -> float:
        return math.sqrt(np.einsum("nm,nm->n", self._states, self._states).max(initial=0))


class Encoder:
    """Quantizes a stream in finite memory. Get one from `scheme.encoder()`."""

    def __init__(
        self,
        lags: Sequence[int],
        taps: Sequence[float],
        walk: Walk,
        diagnose: Callable[[float, int], str],
    ) -> None:
        self._walk, self._diagnose = walk, diagnose
        self._alpha = math.fsum(map(abs, taps))
        if walk.size is None and lags[-1] > MAX_STREAM_LAG:
            raise ValueError(
                f"the lag {lags[-1]:,} is past the limit of {MAX_STREAM_LAG:,} for an endless "
                "stream: give size= or a shorter filter"
            )
        used = sum(walk.size is None or lag <= walk.size for lag in lags)  # the rest never fire
        self._lags, self._taps = np.array(lags[:used], np.int64), np.array(taps[:used], float)
        self._memory: list[Floats] = []
        self._peak, self._rank = 0.0, 0
        self._warned = False
        self._failure: str | None = None

    def feed(self, subspaces: Subspaces | Bases, y: ArrayLike) -> Code:
        """Quantize the next y_n in W_n. A refused chunk leaves the stream as it was."""
        if self._failure:
            raise DivergenceError(self._failure)
        chunk = self._walk.admit(subspaces)
        states, peak = self._localize(chunk, y)
        symbols = np.empty(len(chunk), np.int16)
        if not len(chunk):
            return Code(symbols, chunk, states)
        limit = self._state_limit(max(self._peak, peak), max(self._rank, chunk.rank))
        m = states.shape[1]
        quantize = _kernels.quantize(m, len(self._lags) - 1)
        alphabets, memory = alphabet_table(chunk._ranks, m), self._widened_memory(m)
        for span, moves in self._walk.pieces(chunk):
            start = self._walk.count
            inputs = moves, chunk._dims[span], alphabets, self._lags, self._taps
            failed = quantize(states[span], symbols[span], *inputs, start, *memory, limit)
            if failed >= 0:
                self._failure = (
                    f"the state diverged: its norm passed {limit:.4g} at index {start + failed}; "
                    + self._diagnose(self._peak, self._rank)
                )
                raise DivergenceError(self._failure)
        return Code(symbols, chunk, states)

    def _localize(self, chunk: Subspaces, y: ArrayLike) -> tuple[Floats, float]:
        n, d, m = chunk._bases.shape
        vectors, local = real_array("y", y, (n, d)), np.empty((n, m))
        peak, bad = _kernels.localize(d, m)(chunk._bases, vectors, local)
        if bad >= 0:
            if not np.isfinite(vectors[bad]).all():
                cause = "is not finite: it holds NaN or infinity"
            elif np.abs(vectors[bad]).max() > 1e150:
                cause = "is too large: scale the measurements to a norm below 1/d*"
            else:
                distance = math.dist(vectors[bad], chunk._bases[bad] @ local[bad])
                cause = f"is not in its subspace: it lies {distance:.3g} away"
            raise ValueError(f"y at index {self._walk.count + bad} {cause}")
        return local, math.sqrt(peak)

    def _state_limit(self, peak: float, rank: int) -> float:
        """The norm that counts as divergence. Warns, once, if the theorem does not apply."""
        if not self._alpha:  # without feedback there is nothing to run away
            return math.inf
        limit = float(RUNAWAY * rank)
        if is_covered(self._alpha, peak, rank):
            limit = max(limit, stability(max(peak, 1e-9), rank).state_bound)
        elif not self._warned:
            self._warned = True
            level = 1
            while sys._getframe(level - 1).f_globals.get("__package__") == "ffsd":
                level += 1  # point at the caller's line
            warnings.warn(self._diagnose(peak, rank), StabilityWarning, stacklevel=level)
        self._peak, self._rank = peak, rank
        return limit

    def _widened_memory(self, m: int) -> list[Floats]:
        taps, longest = len(self._lags), int(self._lags[-1])
        ring = 1 << (longest - 1).bit_length()
        if not self._memory:
            shapes = (ring, m), (ring, m, m), (taps, longest, m), (taps, m, m)
            self._memory = [np.zeros(shape) for shape in shapes]
        axes = (1,), (1, 2), (2,), (1, 2)
        self._memory = [widen(a, m, *axis) for a, axis in zip(self._memory, axes, strict=True)]
        return self._memory
