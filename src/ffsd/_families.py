"""Ready-made fusion frames: the paper's example (Section 9) and random ones."""

import math
from collections.abc import Sequence

import numpy as np

from ffsd._bases import gram_schmidt
from ffsd._checks import check_size, whole
from ffsd._frames import FusionFrame, Subspaces


def cone_chunk(n: int, start: int, stop: int) -> Subspaces:
    """`cone_frame(n)[start:stop]`, without building the rest."""
    angle = 2 * math.pi * np.arange(start + 1, min(stop, n) + 1) / n
    cos, sin = np.cos(angle), np.sin(angle)
    bases = np.zeros((len(angle), 3, 2))
    bases[:, 1, 0], bases[:, 2, 0] = sin, -cos
    bases[:, 0, 1] = -math.sqrt(2 / 3)
    bases[:, 1, 1], bases[:, 2, 1] = cos / math.sqrt(3), sin / math.sqrt(3)
    return Subspaces._trusted(bases)


def cone_frame(n: int) -> FusionFrame:
    """The paper's n >= 3 planes in R^3, whose normals circle a cone, in its basis (e1, e2)."""
    n = whole("the number of planes n", n, 3)
    check_size(n, 3, 2)
    return FusionFrame._trusted(cone_chunk(n, 0, n)._bases)


def random_frame(
    n: int, dim: int = 3, rank: int = 2, seed: int | Sequence[int] | None = 0
) -> FusionFrame:
    """n independent, uniformly random subspaces of dimension `rank` in R^dim."""
    n, dim = whole("the number of subspaces n", n), whole("dim", dim)
    rank = whole("rank", rank, 1, dim)
    check_size(n, dim, rank)
    try:
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"seed must be a whole number of at least 0, not {seed!r}") from None
    bases, _ = gram_schmidt(rng.standard_normal((n, dim, rank)))
    return FusionFrame._trusted(bases)._spanning()
