"""Schemes: a filter, a transport and a dual, served by one encoder and one decoder."""

import math
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ffsd._blocks import Blocks
from ffsd._checks import MAX_ORDER, Floats, above, below, one_of, whole
from ffsd._decoder import Decoder
from ffsd._encoder import Code, Encoder
from ffsd._filters import checked_lags, filter_gain, filter_taps, paper_lags
from ffsd._frames import FusionFrame, Subspaces, unweighted
from ffsd._stability import is_covered, largest_beta, largest_signal, smallest_sigma, stability
from ffsd._transport import TRANSPORTS, Walk, transports

# Perturbations of relative size e in the data move an estimate by about e times the condition
# number. Bounds allow this many times as much; it is an allowance, not a theorem.
ALLOWANCE = 64


class Scheme:
    """What all schemes do. `size` is the length of a stream, where it is known."""

    dual: ClassVar[str]
    if TYPE_CHECKING:

        @property
        def order(self) -> int: ...
        @property
        def lags(self) -> tuple[int, ...]: ...
        @property
        def taps(self) -> tuple[Fraction, ...]: ...
        @property
        def transport(self) -> str: ...

    @property
    def alpha(self) -> float:
        """The l1 norm of the filter."""
        return float(sum(map(abs, self.taps)))

    def largest_signal(self, rank: int) -> float:
        """The supremum of the |y_n| that are provably stable when d* = `rank`; 0 if none is."""
        return largest_signal(self.alpha, whole("rank", rank))

    def encode(self, frame: Subspaces, y: ArrayLike) -> Code:
        """Quantize (N, d) measurements, each y_n in W_n."""
        frame = unweighted(frame)
        return self.encoder(len(frame)).feed(frame, y)

    def decode(self, frame: Subspaces, symbols: ArrayLike, dual: str | None = None) -> Floats:
        """Estimate x with the scheme's own dual, or with dual="canonical"."""
        frame = unweighted(frame)
        decoder = self.decoder(len(frame), dual)
        decoder.feed(frame, symbols)
        return decoder.estimate()

    def encoder(self, size: int | None = None) -> Encoder:
        """An encoder to `feed` in chunks. The symbols do not depend on where they are cut."""
        taps = [float(tap) for tap in self.taps]
        return Encoder(self.lags, taps, self._walk(size), self._diagnose)

    def decoder(self, size: int | None = None, dual: str | None = None) -> Decoder:
        """A decoder to `feed` in chunks, with an `estimate` after any of them."""
        if self._is_canonical(dual):
            return Decoder(0, Walk("projection", size if size is None else whole("size", size)))
        walk = self._walk(size)
        return Decoder(self.order, walk, self._blocks(walk.size))

    def error_bound(self, frame: FusionFrame, delta: float, dual: str | None = None) -> float:
        """A bound on |x - estimate| for every x whose measurements have |y_n| <= delta.

        It is |G| C sqrt(N) |L D^r|, equation (8.2), plus an allowance for rounding.
        Raises ValueError if the stability theorem does not cover delta.
        """
        frame = unweighted(frame)  # type: ignore[assignment]
        if not is_covered(self.alpha, above("delta", delta), frame.rank):
            raise ValueError(f"there is no guarantee: {self._diagnose(delta, frame.rank)}")
        decoder = self.decoder(len(frame), dual)
        decoder.feed(frame, np.zeros(len(frame), np.int16))
        return self._guarantee(frame, decoder, delta)[1]

    def _guarantee(
        self, frame: FusionFrame, decoder: Decoder, delta: float, noise: float = 0
    ) -> tuple[float, float]:
        """|L D^r| and the error bound, from a decoder that has seen the frame.

        `noise` is how far the bases may be from the encoder's. For beta shaping, D is I - H.
        """
        values = decoder._singular_values()
        own = decoder._order == self.order
        norm = float(1 / values[-1]) if own else self._canonical_norm(frame)
        if not is_covered(self.alpha, delta, frame.rank):
            return norm, math.inf
        gain = float(filter_gain(self.lags[: self.order])) * math.sqrt(len(frame))
        if decoder._blocks:
            gain = decoder._blocks.gain()
        rounding = ALLOWANCE * (sys.float_info.epsilon + noise) * float(values[0] / values[-1])
        return norm, stability(delta, frame.rank).state_bound * gain * norm + rounding

    def _canonical_norm(self, frame: FusionFrame) -> float:
        """The canonical L has adjoint T S^-1, to which the adjoint of D is applied r times."""
        blocks = self._blocks(len(frame))
        moves = transports(frame, self.transport, blocks.starts if blocks else None)
        # With n as the last axis, NumPy's inner loops are long.
        moves = np.ascontiguousarray(moves[1:].transpose(1, 2, 0)) * (blocks.beta if blocks else 1)
        rows = np.linalg.inv(frame.operator()) @ np.ascontiguousarray(frame._bases.T)
        for _ in range(self.order):
            rows[..., :-1] -= np.einsum("abn,adn->bdn", moves, rows[..., 1:])
        return math.sqrt(np.linalg.eigvalsh((rows @ rows.mT).sum(axis=0))[-1])

    def _is_canonical(self, dual: str | None) -> bool:
        dual = self.dual if dual is None else dual
        one_of("dual", dual, tuple(dict.fromkeys([self.dual, "canonical"])))
        return dual == "canonical"

    def _walk(self, size: int | None) -> Walk:
        size = size if size is None else whole("size", size)
        blocks = self._blocks(size)
        return Walk(self.transport, size, blocks.starts if blocks else None)

    def _blocks(self, size: int | None) -> Blocks | None:
        return None

    def _diagnose(self, delta: float, rank: int) -> str:
        """The condition of the theorem that measurements of norm delta break, and what would do."""
        largest = self.largest_signal(rank)
        remedies = [f"measurements scaled to a norm of {below(largest)}"] if largest else []
        if delta * (1 + 1e-4) < 1 / rank:
            delta = max(delta, 1e-9)
            broken = (
                f"alpha <= min(alpha1, alpha2) = {stability(delta, rank).alpha:.5g} at delta = "
                f"{delta:.4g} and d* = {rank}, but the filter has norm alpha = {self.alpha:.5g}"
            )
            remedies.insert(0, self._stable_filter(delta, rank))
        else:
            broken = f"delta < 1/d* = {1 / rank:.4g}, but the measurements reach {delta:.4g}"
            small = below(0.201 / rank)
            remedies = remedies or [
                f"measurements scaled to {small} with {self._stable_filter(small, rank)}"
            ]
        return f"the stability theorem needs {broken}; {' or '.join(remedies)} would do"

    def _stable_filter(self, delta: float, rank: int) -> str:
        return f"sigma={smallest_sigma(self.order, delta, rank)}"


@dataclass(frozen=True, init=False)
class SigmaDelta(Scheme):
    """The paper's algorithm of order r, with the Sobolev dual.

    Parameters
    ----------
    order
        r; 2 unless given, or the number of `lags`.
    sigma
        Sets the lags n_j = sigma (j - 1)^2 + 1; the paper's 50 unless given.
    lags
        Any increasing lags from 1, in place of `sigma`.
    transport
        "projection" as in the paper, or "isometric" for the projections' polar factors.
    """

    order: int = field()
    lags: tuple[int, ...] = field()
    transport: str = field()
    sigma: int | None = field(compare=False, repr=False)
    dual: ClassVar[str] = "sobolev"

    def __init__(
        self,
        order: int | None = None,
        sigma: int | None = None,
        *,
        lags: ArrayLike | None = None,
        transport: str = "projection",
    ) -> None:
        one_of("transport", transport, TRANSPORTS)
        if lags is None:
            sigma = 50 if sigma is None else whole("sigma", sigma)
            chosen = paper_lags(2 if order is None else order, sigma)
        elif sigma is not None:
            raise ValueError("give sigma or lags, not both")
        else:
            chosen = checked_lags(lags)
            if order is not None and whole("order", order, 1, MAX_ORDER) != len(chosen):
                raise ValueError(f"order {order} needs {order} lags, not {len(chosen)}: {chosen}")
        vars(self).update(order=len(chosen), lags=chosen, transport=transport, sigma=sigma)

    @property
    def taps(self) -> tuple[Fraction, ...]:
        """The exact d_j."""
        return filter_taps(self.lags)


@dataclass(frozen=True)
class BetaShaping(Scheme):
    """One tap beta > 1 at lag 1, restarted in each of `blocks` runs of sensors.

    The error falls like beta^(-N / blocks). It needs blocks * m >= d.
    """

    beta: float = 1.1
    blocks: int = 2
    order: ClassVar[int] = 1
    lags: ClassVar[tuple[int, ...]] = (1,)
    transport: ClassVar[str] = "isometric"
    dual: ClassVar[str] = "beta"

    def __post_init__(self) -> None:
        vars(self).update(beta=above("beta", self.beta, 1), blocks=whole("blocks", self.blocks))

    @property
    def taps(self) -> tuple[Fraction, ...]:
        return (Fraction(self.beta),)

    def encode(self, frame: Subspaces, y: ArrayLike) -> Code:
        frame = unweighted(frame)
        equations = frame._dims[self._blocks(len(frame)).ends].sum()
        if equations < frame.dim:
            raise ValueError(
                f"blocks={self.blocks} gives {equations} equations for a signal in R^{frame.dim}: "
                f"use at least {math.ceil(frame.dim / frame._ranks[0])} blocks"
            )
        return super().encode(frame, y)

    def _blocks(self, size: int | None) -> Blocks:
        return Blocks(self.beta, self.blocks, size)

    def _stable_filter(self, delta: float, rank: int) -> str:
        return f"beta={largest_beta(delta, rank)}"


@dataclass(frozen=True)
class Memoryless(Scheme):
    """Each measurement rounded by itself to the nearest vertex: the baseline of Section 2.3."""

    order: ClassVar[int] = 0
    lags: ClassVar[tuple[int, ...]] = (1,)
    taps: ClassVar[tuple[Fraction, ...]] = (Fraction(0),)
    transport: ClassVar[str] = "projection"
    dual: ClassVar[str] = "canonical"
