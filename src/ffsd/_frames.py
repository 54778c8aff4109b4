"""Subspaces and fusion frames, with their operators (Section 2.1)."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ffsd._alphabets import alphabet_table, simplex
from ffsd._bases import stack_bases
from ffsd._checks import Floats, SmallInts, finite_array, whole

Bases: TypeAlias = Iterable[ArrayLike]


class Subspaces:
    """Subspaces W_n of R^d that need not span it: a chunk of a stream, or `frame[a:b]`.

    Parameters
    ----------
    bases
        d x m_n matrices whose columns span W_n, one (N, d, m) array, or other `Subspaces`.
        An orthonormal basis is kept as given; any other becomes its Gram-Schmidt basis.
    """

    def __init__(self, bases: "Bases | Subspaces") -> None:
        # Bases are (N, d, width), with zero columns after the first m_n.
        self._bases: Floats
        self._dims: SmallInts
        if isinstance(bases, Subspaces):
            self._bases, self._dims = bases._bases, bases._dims
        else:
            self._bases, self._dims = stack_bases(bases)

    @classmethod
    def _trusted(cls, bases: Floats, dims: SmallInts | None = None) -> Self:
        """Wrap bases that are already orthonormal and padded."""
        self = cls.__new__(cls)
        self._bases = np.ascontiguousarray(bases)
        self._dims = np.full(len(bases), bases.shape[2], np.int16) if dims is None else dims
        return self

    def __len__(self) -> int:
        return len(self._bases)

    def __getitem__(self, span: slice) -> "Subspaces":
        if not isinstance(span, slice):
            raise TypeError("take a slice, as in frame[2:5]; frame.basis(i) gives one subspace")
        return Subspaces._trusted(self._bases[span], np.ascontiguousarray(self._dims[span]))

    def __repr__(self) -> str:
        ranks = ", ".join(map(str, self._ranks))
        return (
            f"<{type(self).__name__}: {len(self)} subspaces of dimension {ranks} in R^{self.dim}>"
        )

    @cached_property
    def _ranks(self) -> tuple[int, ...]:
        """The distinct subspace dimensions, in increasing order."""
        if len(self) and self._dims.min() == self._bases.shape[2]:
            return (self._bases.shape[2],)
        return tuple(np.unique(self._dims).tolist())

    @property
    def dim(self) -> int:
        """d, the dimension of the signal."""
        return int(self._bases.shape[1])

    @property
    def dims(self) -> SmallInts:
        """m_n, the dimension of each subspace."""
        return self._dims.copy()

    @property
    def rank(self) -> int:
        """d*, the largest subspace dimension."""
        return max(self._ranks, default=0)

    @property
    def bits(self) -> float:
        """Bits sent by all sensors together: the sum of log2(m_n + 1)."""
        return sum(int((self._dims == m).sum()) * math.log2(m + 1) for m in self._ranks)

    def basis(self, i: int) -> Floats:
        """The orthonormal basis of subspace i, as a (d, m_i) matrix."""
        i = whole("the subspace index", i, -len(self), len(self) - 1)
        return self._bases[i, :, : self._dims[i]].copy()

    def alphabet(self, i: int) -> Floats:
        """The simplex in subspace i, as an (m_i + 1, d) matrix; row k is symbol k."""
        basis = self.basis(i)
        return simplex(basis.shape[1]) @ basis.T

    def measure(self, x: ArrayLike) -> Floats:
        """The (N, d) measurements y_n = P_n x."""
        signal = finite_array("the signal x", x, (self.dim,))
        return self._ambient(np.einsum("ndm,d->nm", self._bases, signal))

    def _local(self, vectors: ArrayLike) -> Floats:
        """The coordinates of each vector's projection on its subspace."""
        checked = finite_array("y", vectors, (len(self), self.dim))
        return np.asarray(np.einsum("ndm,nd->nm", self._bases, checked))

    def _ambient(self, local: Floats) -> Floats:
        """The vectors in R^d that have these coordinates."""
        return np.asarray(np.einsum("ndm,nm->nd", self._bases, local))

    def _vertices(self, symbols: SmallInts) -> Floats:
        """The coordinates of the alphabet vectors q_n that the symbols stand for."""
        width = self._bases.shape[2]
        table = alphabet_table(self._ranks, width).reshape(-1, width)
        return table.take(self._dims * np.intp(width + 1) + symbols, axis=0)


class FusionFrame(Subspaces):
    """Subspaces W_n that span R^d, with weights c_n > 0 (1 unless given).

    `bases` is as for `Subspaces`. Elements of the direct sum are (N, d) arrays.
    """

    _weights: Floats | None = None

    def __init__(self, bases: Bases | Subspaces, weights: ArrayLike | None = None) -> None:
        super().__init__(bases)
        self._spanning()
        if weights is not None:
            c = finite_array("weights", weights, (len(self),))
            if c.min() <= 0:
                raise ValueError(f"weights must be positive: {c.min():g} at index {c.argmin()}")
            if (c != 1).any():
                self._weights = c.copy()

    def _spanning(self) -> Self:
        values, vectors = np.linalg.eigh(self.operator())
        reached = int((values > 1e-12 * values[-1]).sum())
        if reached < self.dim:
            missed = np.array2string(vectors[:, 0].round(3) + 0.0, threshold=8, separator=", ")
            raise ValueError(
                f"the subspaces do not span R^{self.dim}: indices 0 to {len(self) - 1} reach "
                f"only {reached} of its dimensions, and none sees the direction {missed}"
            )
        return self

    def __getitem__(self, span: slice) -> Subspaces:
        return Subspaces.__getitem__(unweighted(self), span)

    @property
    def weights(self) -> Floats:
        return np.ones(len(self)) if self._weights is None else self._weights.copy()

    def analysis(self, x: ArrayLike) -> Floats:
        """T x = (c_n P_n x)."""
        return self.weights[:, None] * self.measure(x)

    def synthesis(self, f: ArrayLike) -> Floats:
        """T* f, the sum of c_n P_n f_n."""
        terms = self.weights[:, None] * self._ambient(self._local(f))
        return np.asarray(terms.T.copy().sum(axis=1))  # along rows, NumPy sums pairwise

    def operator(self) -> Floats:
        """S = T* T, the sum of c_n^2 P_n."""
        bases = self._bases if self._weights is None else self._bases * self._weights[:, None, None]
        columns = bases.transpose(1, 0, 2).reshape(self.dim, -1)
        return columns @ columns.T

    def bounds(self) -> tuple[float, float]:
        """The best frame bounds (A, B): the extreme eigenvalues of S."""
        values = np.linalg.eigvalsh(self.operator())
        return float(values[0]), float(values[-1])

    def canonical_inverse(self, f: ArrayLike) -> Floats:
        """S^-1 T* f, which recovers x from f = T x."""
        return np.asarray(np.linalg.solve(self.operator(), self.synthesis(f)), float)


def unweighted(subspaces: Subspaces | Bases) -> Subspaces:
    """The subspaces as the quantizers take them."""
    if isinstance(subspaces, FusionFrame) and subspaces._weights is not None:
        raise ValueError(
            "Sigma-Delta quantization and its streams are defined for unweighted frames, and "
            "this frame has weights: build it without weights="
        )
    return subspaces if isinstance(subspaces, Subspaces) else Subspaces(subspaces)
