"""Claims about D, H and G, on dense matrices in local coordinates."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse.linalg import svds

from claims.constants import diagonals
from claims.framework import Finding, Subject, claim, holds, residual, tightness
from ffsd._checks import Floats
from ffsd._families import random_frame
from ffsd._frames import FusionFrame
from ffsd._schemes import SigmaDelta
from ffsd._transport import transports
from runs import paper

SCOPE = "at orders 2 and 3, on the example frame and a random one, N = 260"
CLOSE = "the identity holds to 1e-9 of the largest entry"


def block_matrix(frame: FusionFrame, factors: Sequence[float | Fraction]) -> Floats:
    """The operator whose block (i, i - k) is factors[k] P_i ... P_(i-k+1)."""
    n, m, moves = len(frame), frame.rank, transports(frame, "projection")
    matrix, products = np.zeros((n, m, n, m)), np.tile(np.eye(m), (n, 1, 1))
    for k, factor in enumerate(factors[:n]):
        rows = np.arange(k, n)
        matrix[rows, :, rows - k] = float(factor) * products
        products = moves[k + 1 :] @ products[:-1]
    return matrix.reshape(n * m, n * m)


def _feedback(s: Subject, frame: FusionFrame, order: int) -> Floats:
    """I - H, from (3.5) and (5.8)."""
    lags = s.lags(order, paper.SIGMA)
    h = dict(zip(lags, s.taps(lags), strict=True))
    return block_matrix(frame, [1, *(-h.get(k, 0) for k in range(1, lags[-1] + 1))])


def _integrate(frame: FusionFrame, order: int, matrix: Floats) -> Floats:
    """D^-order times a matrix, by solving with D of (5.1)."""
    difference = block_matrix(frame, [1, -1])
    for _ in range(order):
        matrix = solve_triangular(difference, matrix, lower=True)
    return matrix


def _cases(s: Subject) -> list[tuple[FusionFrame, int]]:
    return [(frame, order) for frame in (s.frame(260), random_frame(260)) for order in paper.ORDERS]


def _relative(found: Floats, expected: Floats) -> float:
    return float(np.abs(found - expected).max() / np.abs(expected).max())


@claim("The iteration in matrix form", "Section 3, (3.6)", "y − q = (I − H)v", CLOSE)
def matrix_form(s: Subject) -> Finding:
    worst = 0.0
    for frame, order in _cases(s):
        y = frame.measure(paper.SIGNAL)
        code = SigmaDelta(order, paper.SIGMA).encode(frame, y)
        shaped = _feedback(s, frame, order) @ frame._local(code.v).ravel()
        worst = max(worst, _relative(shaped, frame._local(y - code.q).ravel()))
    return residual(worst, SCOPE, 1e-9)


@claim("The formula for D^−r", "Lemma 6.1", "binomials times products of projections", CLOSE)
def inverse_formula(s: Subject) -> Finding:
    worst = 0.0
    for frame, r in _cases(s):
        formula = block_matrix(frame, [s.binomial(r + k - 1, r - 1) for k in range(len(frame))])
        worst = max(worst, _relative(formula, _integrate(frame, r, np.eye(len(formula)))))
    return residual(worst, SCOPE, 1e-9)


@claim("The algorithm has order r", "Theorem 5.2, (5.2)", "I − H = D^r G, with G of (7.4)", CLOSE)
def order_condition(s: Subject) -> Finding:
    worst = 0.0
    for frame, order in _cases(s):
        lags = s.lags(order, paper.SIGMA)
        g = block_matrix(frame, diagonals(lags, s.taps(lags), lags[-1] - order + 1))
        product = np.linalg.matrix_power(block_matrix(frame, [1, -1]), order) @ g
        worst = max(worst, _relative(product, _feedback(s, frame, order)))
    return residual(worst, SCOPE, 1e-9)


@claim(
    "G is banded",
    "Section 7, step 2",
    "K = n_r − r + 1 diagonals: 50 and 199",
    "D^−r (I − H) has just K diagonals with an entry above 1e-8",
)
def banded(s: Subject) -> Finding:
    frame, widths, wrong = s.frame(260), [], 0
    for order in paper.ORDERS:
        rows, columns = np.nonzero(
            np.abs(_integrate(frame, order, _feedback(s, frame, order))) > 1e-8
        )
        widths.append((rows // frame.rank - columns // frame.rank).max() + 1)
        wrong += widths[-1] != s.lags(order, paper.SIGMA)[-1] - order + 1
    return Finding(holds(not wrong), wrong, f"{widths[0]} and {widths[1]} diagonals at N = 260")


def _g_norm(s: Subject, n: int) -> float:
    frame = s.frame(n)
    g = _integrate(frame, 3, _feedback(s, frame, 3))
    return float(svds(g, 1, v0=np.ones(len(g)), return_singular_vectors=False)[0])


@claim(
    "G stays bounded as N grows",
    "Theorem 5.2, (5.3)",
    "sup ‖G_N‖ < ∞",
    "at order 3, ‖G_N‖ ≤ n_1 n_2 n_3 / 3!",
)
def g_bounded(s: Subject) -> Finding:
    norms, gain = [_g_norm(s, n) for n in (100, 200, 400, 800)], s.gain(s.lags(3, paper.SIGMA))
    listed = ", ".join(f"{norm:.0f}" for norm in norms)
    text = f"‖G‖ = {listed} at N = 100, 200, 400, 800, against {float(gain)}"
    return Finding(holds(max(norms) <= gain), max(norms), text)


@claim(
    "The proof's bound on ‖G‖",
    "Section 7, step 4",
    "‖G‖ ≤ (2 + ε) M_r K",
    "loose if it is 1.5 times Σ|g_k| at order 3",
    "exact",
)
def proof_bound(s: Subject) -> Finding:
    lags = s.lags(3, paper.SIGMA)
    k = lags[-1] - 2
    bound = float(1 + s.norm(3, paper.SIGMA)) * math.comb(k + 1, 2) * k
    needed = float(s.gain(lags))
    return Finding(
        tightness(needed, bound), bound, f"the proof gives {bound:.2e}, against {needed}"
    )


@claim(
    "The domain of H_{n,j}",
    "Theorem 5.2; Section 7, step 1",
    "H_{n,j} acts on the direct sum of all W_n",
    "a misprint if the product in (5.8) has another size",
    "exact",
)
def domain(s: Subject) -> Finding:
    frame = s.frame(10)
    columns, total = (frame.basis(1) @ frame.basis(1).T).shape[1], int(frame.dims.sum())
    text = f"it acts on R^{columns}, as in Definition 3.1; "
    text += f"the sum has dimension {total} at N = {len(frame)}"
    return Finding(holds(columns == total, "misprint"), columns, text)
