"""The blocks of a beta dual, and the weights within them."""

import math

import numpy as np

from ffsd._checks import Floats


class Blocks:
    """`size` sensors cut into `count` runs, the longer ones first.

    In a block, the sum of beta^-k (y_k - q_k) over k <= K, carried to subspace K, is
    beta^-K v_K. That holds at every K, so a sum ends where its weights fall below 1e-20:
    further terms could only add rounding.
    """

    def __init__(self, beta: float, count: int, size: int | None) -> None:
        if size is None:
            raise ValueError("beta shaping must know where its blocks start: give size=")
        if count > size:
            raise ValueError(f"blocks={count} is more than the {size} subspaces")
        self.beta = beta
        lengths = size // count + (np.arange(count) < size % count)
        self.starts = np.cumsum(lengths) - lengths
        self.terms = np.minimum(lengths, math.ceil(math.log(1e20, beta)))
        self.ends = self.starts + self.terms - 1

    def weights(self, start: int, length: int) -> Floats:
        index = np.arange(start, start + length)
        block = np.searchsorted(self.starts, index, side="right") - 1
        k = np.minimum(index - self.starts[block] + 1, self.terms[block])
        return np.asarray(self.beta**-k)

    def gain(self) -> float:
        """The norm of the blocks' sums when every state has norm 1."""
        return float(np.linalg.norm(self.beta**-self.terms))
