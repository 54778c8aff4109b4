"""The fast library against the dense equations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import ffsd
import strategies
from ffsd import _compile
from literal import Literal, X

# Short lags make every tap fire on small frames. They lie outside the stability theorem.
pytestmark = pytest.mark.filterwarnings("ignore::ffsd.StabilityWarning")
LAGS = strategies.lags | st.sampled_from([(1, 4), (1, 5, 11)])
# Where neighbours are orthogonal the polar factor is a convention, which test_isometric covers.
CASES = st.tuples(strategies.bases(), st.just("projection")) | st.tuples(
    strategies.bases(orthogonal=False), st.just("isometric")
)


@given(CASES, LAGS)
def test_encoder(case, lags):
    bases, transport = case
    frame, literal = ffsd.FusionFrame(bases), Literal(bases, lags, transport)
    y = strategies.inputs(frame)
    code = ffsd.SigmaDelta(lags=lags, transport=transport).encode(frame, y)
    symbols, q, v = literal.encode(y)
    assert code.symbols.tolist() == symbols
    assert_allclose(code.q, q, atol=1e-10)
    assert_allclose(code.v, v, atol=1e-9)
    assert_allclose((y - code.q).ravel(), literal.identity_minus_h() @ code.v.ravel(), atol=1e-10)


@given(CASES, LAGS, st.sampled_from(["sobolev", "canonical"]))
def test_decoder_and_bound(case, lags, dual):
    bases, transport = case
    frame, literal = ffsd.FusionFrame(bases), Literal(bases, lags, transport)
    scheme = ffsd.SigmaDelta(lags=lags, transport=transport)
    code = scheme.encode(frame, strategies.inputs(frame))
    left = literal.left_inverse(len(lags) if dual == "sobolev" else 0)
    assert_allclose(scheme.decode(frame, code.symbols, dual), left @ code.q.ravel(), atol=1e-8)
    if scheme.largest_signal(frame.rank) > 0.01:
        direct_sum = np.zeros((len(frame), frame.dim) * 2)
        for n, projection in enumerate(literal.projections):
            direct_sum[n, :, n] = projection
        restricted = left @ literal.difference(len(lags)) @ direct_sum.reshape(left.shape[1], -1)
        gain = math.prod(lags) / math.factorial(len(lags))
        c = ffsd.stability(0.01, frame.rank).state_bound
        expected = gain * c * math.sqrt(len(frame)) * np.linalg.norm(restricted, 2)
        assert scheme.error_bound(frame, 0.01, dual) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("transport", ["projection", "isometric"])
def test_order_condition(transport):
    """I - H = D^r G with G banded and bounded, for H as the encoder applies it."""
    rng = np.random.default_rng(1)
    bases = [rng.standard_normal((4, m)) for m in rng.integers(2, 4, 40)]
    frame, lags = ffsd.FusionFrame(bases), (1, 5, 11)
    literal = Literal(bases, lags, transport)
    g = literal.difference(-3) @ literal.identity_minus_h()
    blocks = np.abs(g.reshape(40, 4, 40, 4)).max(axis=(1, 3))
    assert np.tril(blocks, -9).max() < 1e-10 < np.diag(blocks, -8).max()
    assert np.linalg.norm(g, 2) <= 55 / 6
    y = strategies.inputs(frame)
    code = ffsd.SigmaDelta(lags=lags, transport=transport).encode(frame, y)
    assert_allclose((y - code.q).ravel(), literal.difference(3) @ g @ code.v.ravel(), atol=1e-9)


@given(strategies.bases(), st.integers(0, 5), strategies.transports)
def test_every_left_inverse_recovers_the_signal(bases, order, transport):
    frame = ffsd.FusionFrame(bases)
    x = np.arange(1.0, frame.dim + 1)
    assert_allclose(ffsd.sobolev_inverse(frame, frame.measure(x), order, transport), x, atol=1e-9)
    weighted = ffsd.FusionFrame(bases, weights=np.linspace(0.5, 2, len(bases)))
    assert_allclose(weighted.canonical_inverse(weighted.analysis(x)), x, atol=1e-9)


def test_sobolev_inverse_is_accurate_to_rounding():
    frame = ffsd.cone_frame(1_000_000)
    assert np.linalg.norm(ffsd.sobolev_inverse(frame, frame.measure(X), 3) - X) < 1e-16
    scheme = ffsd.SigmaDelta(order=4)
    estimate = scheme.decode(frame, scheme.encode(frame, frame.measure(X)).symbols)
    assert np.linalg.norm(estimate - X) < 1e-16


@pytest.mark.parametrize(
    "scheme", [ffsd.SigmaDelta(lags=(1, 32, 88)), ffsd.BetaShaping(1.05, 4), ffsd.Memoryless()]
)
def test_compiled_and_uncompiled_kernels_give_the_same_bits(scheme, monkeypatch):
    rng = np.random.default_rng(2)
    frame = ffsd.FusionFrame([rng.standard_normal((3, m)) for m in rng.integers(1, 3, 400)])
    results = []
    for patience in math.inf, -1:
        monkeypatch.setattr(_compile, "PATIENCE", patience)
        code = scheme.encode(frame, frame.measure(X))
        results.append((code.symbols, code.v, scheme.decode(frame, code.symbols)))
    for plain, compiled in zip(*results, strict=True):
        assert_array_equal(plain, compiled)
