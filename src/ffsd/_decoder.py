"""Left inverses as one least-squares problem (Section 8), solved in a single pass.

The estimate minimises |W (q - T x)|. W is the identity for the canonical dual, D^-r for the
Sobolev dual of equation (8.3), and the blocks' weighted sums for the beta dual.
"""

import numpy as np
from numpy.typing import ArrayLike

from ffsd import _kernels
from ffsd._blocks import Blocks
from ffsd._checks import MAX_ORDER, Floats, SmallInts, finite_array, one_of, whole
from ffsd._frames import Bases, Subspaces
from ffsd._transport import TRANSPORTS, Walk, widen, within


class Decoder:
    """Estimates the signal from a stream in finite memory. Get one from `scheme.decoder()`.

    It keeps only the triangle R of a QR factorisation of W [T | q - T guess]. Moving the guess
    to the estimate as the stream grows keeps the last column small, which does the work of
    iterative refinement without a second pass.
    """

    def __init__(self, order: int, walk: Walk, blocks: Blocks | None = None) -> None:
        self._order, self._walk, self._blocks = order, walk, blocks
        self._guess: Floats = np.empty(0)
        self._sums: Floats = np.empty(0)
        self._r: Floats = np.empty(0)
        self._next_guess = 0

    def feed(self, subspaces: Subspaces | Bases, symbols: ArrayLike) -> None:
        """Take the next symbols. A refused chunk leaves the stream as it was."""
        chunk = self._walk.admit(subspaces)
        self._absorb(chunk, checked_symbols(chunk, symbols, self._walk.count))

    def estimate(self) -> Floats:
        """The signal, as far as the symbols so far determine it."""
        self._singular_values()
        return np.asarray(self._guess + np.linalg.solve(self._r[:-1, :-1], self._r[:-1, -1]))

    def _absorb(self, chunk: Subspaces, data: SmallInts | Floats) -> None:
        """`data` is symbols, or (N, m) local coordinates."""
        _, d, m = chunk._bases.shape
        if not self._walk.count:
            self._guess, self._r = np.zeros(d), np.zeros((d + 1, d + 1))
            self._sums = np.zeros((self._order, m, d + 1))
        self._sums = widen(self._sums, m, 1)
        integrate = _kernels.integrate(d, m, self._order)
        for span, moves in self._walk.pieces(chunk):
            start, n, piece = self._walk.count, len(moves), chunk[span]
            if start > self._next_guess:
                self._move_guess()
                self._next_guess = 2 * start
            local = data[span] if data.ndim == 2 else piece._vertices(data[span])  # type: ignore[arg-type]
            weights = self._blocks.weights(start, n) if self._blocks else np.ones(n)
            columns = np.empty((d + 1, n * m + d + 1))
            integrate(piece._bases, local, weights, moves, self._guess, self._sums, columns)
            if self._blocks:
                rows = within(self._blocks.ends, start, n)[:, None] * m + np.arange(m)
                columns = np.hstack([columns[:, rows.ravel()], self._r.T])
            else:
                columns[:, n * m :] = self._r.T
            self._r = np.asarray(np.linalg.qr(columns.T, mode="r"))
            if not np.isfinite(self._r).all():
                raise ValueError(f"order {self._order} overflows by index {start + n - 1}")

    def _move_guess(self) -> None:
        # Directions that the subspaces so far barely see are left for later.
        step = np.linalg.lstsq(self._r[:-1, :-1], self._r[:-1, -1], rcond=1e-4)[0]
        step = (self._guess + step) - self._guess  # the step that rounding lets us take
        self._guess += step
        self._sums[..., -1] -= self._sums[..., :-1] @ step
        self._r[:, -1] -= self._r[:, :-1] @ step

    def _singular_values(self) -> Floats:
        """Those of W T, largest first."""
        if not self._walk.count:
            raise ValueError("there is nothing to decode yet: feed some symbols first")
        values = np.linalg.svd(self._r[:-1, :-1], compute_uv=False)
        if values[-1] <= 1e-14 * values[0]:
            what = f"the subspaces at indices 0 to {self._walk.count - 1}"
            if self._blocks:
                what = f"the finished sums of the {len(self._blocks.ends)} blocks"
            remedy = ": use more blocks" if self._blocks else ""
            raise ValueError(f"{what} do not span R^{len(values)}{remedy}")
        return np.asarray(values, float)


def checked_symbols(chunk: Subspaces, symbols: ArrayLike, start: int) -> SmallInts:
    if isinstance(symbols, np.ndarray) and symbols.dtype.kind in "iu":
        values = symbols
    else:
        values = finite_array("symbols", symbols)
    if values.shape != (len(chunk),):
        raise ValueError(f"symbols must have shape {(len(chunk),)}, not {values.shape}")
    bad = (values < 0) | (values > chunk._dims)
    if values.dtype.kind == "f":
        bad |= values % 1 != 0
    if bad.any():
        i = int(bad.argmax())
        raise ValueError(
            f"the symbol {values[i]:g} at index {start + i} is out of range: "
            f"it must be a whole number from 0 to {chunk._dims[i]}"
        )
    return values.astype(np.int16, copy=False)


def sobolev_inverse(
    frame: Subspaces, y: ArrayLike, order: int, transport: str = "projection"
) -> Floats:
    """The Sobolev left inverse (8.3) of any (N, d) vectors y, in O(N) time."""
    one_of("transport", transport, TRANSPORTS)
    walk = Walk(transport)
    decoder, chunk = Decoder(whole("order", order, 0, MAX_ORDER), walk), walk.admit(frame)
    decoder._absorb(chunk, np.ascontiguousarray(chunk._local(y)))
    return decoder.estimate()
