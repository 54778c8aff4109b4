"""How a state moves from W_(n-1) to W_n, along a frame that may arrive in chunks."""

from collections.abc import Iterator

import numpy as np

from ffsd import _kernels
from ffsd._checks import Floats, Ints, SmallInts
from ffsd._frames import Bases, Subspaces, unweighted
from ffsd._polar import polar

TRANSPORTS = ("projection", "isometric")
PIECE = 2**15  # numbers in the bases of one piece, so that its arrays stay in the cache


def widen(array: Floats, width: int, *axes: int) -> Floats:
    """Pad these axes with zeros, for a stream whose subspaces differ in dimension."""
    if array.shape[axes[0]] == width:
        return array
    return np.pad(array, [(0, (width - n) * (i in axes)) for i, n in enumerate(array.shape)])


class Walk:
    """A position in a stream of subspaces. No state is carried into an index in `resets`."""

    def __init__(self, transport: str, size: int | None = None, resets: Ints | None = None) -> None:
        self.transport, self.size, self.resets = transport, size, resets
        self.count = 0
        self.last: Subspaces | None = None

    def admit(self, subspaces: Subspaces | Bases) -> Subspaces:
        """Check the next chunk, and make it as wide as the ones before."""
        chunk = unweighted(subspaces)
        if self.size is not None and self.count + len(chunk) > self.size:
            raise ValueError(f"the stream has size={self.size}, and this chunk goes past its end")
        if self.last is None:
            return chunk
        if chunk.dim != self.last.dim:
            raise ValueError(
                f"the subspace at index {self.count} is in R^{chunk.dim}, "
                f"and those before it are in R^{self.last.dim}"
            )
        width = max(chunk._bases.shape[2], self.last._bases.shape[2])
        return Subspaces._trusted(widen(chunk._bases, width, 2), chunk._dims)

    def pieces(self, chunk: Subspaces) -> Iterator[tuple[slice, Floats]]:
        """Walk through an admitted chunk, giving a span of it and its matrices M_n at a time.

        `count` is the index of the span's start in the stream.
        """
        _, d, m = chunk._bases.shape
        project = _kernels.project(d, m)
        step = max(PIECE // (d * m), 4 * d)
        for start in range(0, len(chunk), step):
            span = slice(start, start + step)
            bases, dims = chunk._bases[span], chunk._dims[span]
            last = self.last or Subspaces._trusted(np.zeros((1, d, m)), dims[:1])
            moves = np.empty((len(bases), m, m))
            project(bases[:1], widen(last._bases, m, 2), moves[:1])
            project(bases[1:], bases[:-1], moves[1:])
            if self.transport == "isometric":
                _make_isometric(moves, dims, np.concatenate([last._dims, dims[:-1]]))
            if self.resets is not None:
                moves[within(self.resets, self.count, len(bases))] = 0
            yield span, moves
            self.count += len(bases)
            self.last = Subspaces._trusted(bases[-1:].copy(), dims[-1:].copy())


def within(indices: Ints, start: int, length: int) -> Ints:
    """The sorted `indices` that fall in a span, counted from its start."""
    low, high = np.searchsorted(indices, [start, start + length])
    return indices[low:high] - start


def _make_isometric(moves: Floats, rows: SmallInts, columns: SmallInts) -> None:
    base = moves.shape[1] + 1
    shapes = rows * np.intp(base) + columns
    for shape in np.flatnonzero(np.bincount(shapes)):
        where = shapes == shape
        block = slice(None) if where.all() else where, slice(shape // base), slice(shape % base)
        moves[block] = polar(moves[block])


def transports(frame: Subspaces, transport: str, resets: Ints | None = None) -> Floats:
    """All the matrices M_n of a frame. M_0 acts on the zero state, so it has no meaning."""
    return np.concatenate([moves for _, moves in Walk(transport, None, resets).pieces(frame)])
