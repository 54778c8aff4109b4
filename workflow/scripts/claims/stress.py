"""Job: push the state as hard as we can, within the theorem's conditions."""

import itertools
import sys

import numpy as np
import pandas as pd

from ffsd._alphabets import simplex
from ffsd._checks import Floats
from ffsd._families import cone_frame, random_frame
from ffsd._frames import FusionFrame
from ffsd._schemes import SigmaDelta
from ffsd._stability import smallest_sigma, stability
from ffsd._transport import transports
from runs import paper
from runs.tables import write_table


def adversary(frame: FusionFrame, scheme: SigmaDelta, delta: float) -> Floats:
    """Inputs of norm delta, each the one of 64 tries that makes the next state longest."""
    rng, width = np.random.default_rng(0), frame.rank
    lags, taps = np.array(scheme.lags), np.array(scheme.taps, float)
    alphabets = {m: simplex(m) for m in frame._ranks}
    past = np.zeros((lags[-1], width))  # past[j - 1] is v_(n-j), carried to W_n
    inputs = np.zeros((len(frame), width))
    for n, (move, m) in enumerate(zip(transports(frame, "projection"), frame.dims, strict=True)):
        past = past @ move.T
        feedback = (taps @ past[lags - 1])[:m]
        tries = rng.standard_normal((64, m))
        tries *= delta / np.linalg.norm(tries, axis=1, keepdims=True)
        z = feedback + tries
        states = z - alphabets[m][np.argmax(z @ alphabets[m].T, axis=1)]
        best = np.argmax((states**2).sum(axis=1))
        past = np.vstack([np.zeros(width), past[:-1]])
        inputs[n, :m], past[0, :m] = tries[best], states[best]
    return frame._ambient(inputs)


def frames(size: int) -> dict[str, FusionFrame]:
    """Smooth frames keep all the feedback alive, so they are the hard ones."""
    rng = np.random.default_rng(0)
    result = {"example": cone_frame(size)}
    for d, m in (2, 1), (3, 2), (5, 3), (8, 5):
        drift = rng.standard_normal((d, m)) + 0.1 * rng.standard_normal((size, d, m)).cumsum(axis=0)
        result[f"drifting {m} in {d}"] = FusionFrame(drift)
        result[f"random {m} in {d}"] = random_frame(size, d, m)
        result[f"constant {m}"] = FusionFrame([np.eye(m)] * size)
    result["mixed"] = FusionFrame([np.eye(3)[:, :m] for m in rng.integers(1, 4, size)])
    return result


def stress(size: int) -> pd.DataFrame:
    """Each run has the smallest sigma that the theorem allows, so the least margin."""
    rows = []
    for (name, frame), order, share in itertools.product(
        frames(size).items(), (1, 2, 3), (0.2, 0.6)
    ):
        delta = share / frame.rank
        scheme = SigmaDelta(order, smallest_sigma(order, delta, frame.rank))
        noise = frame._local(np.random.default_rng(order).standard_normal((size, frame.dim)))
        inputs = {
            "signal": frame.measure(np.full(frame.dim, delta / frame.dim**0.5)),
            "random": frame._ambient(delta * noise / np.linalg.norm(noise, axis=1, keepdims=True)),
            "adversarial": adversary(frame, scheme, delta),
        }
        case = {"frame": name, "rank": frame.rank, "order": order, "delta": delta}
        for kind, y in inputs.items():
            rows.append(
                case | {"inputs": kind, "max_state_norm": scheme.encode(frame, y).max_state_norm}
            )
    return pd.DataFrame(rows)


def states() -> pd.DataFrame:
    frame, parts = cone_frame(2000), []
    for order in paper.ORDERS:
        scheme = SigmaDelta(order, paper.SIGMA)
        for inputs, y in [
            ("the paper's signal", frame.measure(paper.SIGNAL)),
            ("inputs chosen to enlarge the state", adversary(frame, scheme, paper.DELTA)),
        ]:
            norm = np.linalg.norm(scheme.encode(frame, y).v, axis=1)
            steps = np.arange(1, len(frame) + 1)
            parts.append(pd.DataFrame({"inputs": inputs, "order": order, "n": steps, "norm": norm}))
    return pd.concat(parts)


def main(stress_file: str, states_file: str, size: str) -> None:
    write_table(stress_file, stress(int(size)))
    write_table(
        states_file, states(), state_bound=stability(paper.DELTA, 2, paper.ALPHA).state_bound
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
