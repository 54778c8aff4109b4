"""One trial: measure, quantize, decode, and report a row for each dual."""

import hashlib
import math
from collections.abc import Sequence

import numpy as np

from ffsd._checks import Floats, SmallInts
from ffsd._frames import FusionFrame
from runs.formats import Spec
from runs.schemes import build_scheme

FLOOR = 1e-14  # below this, an error may be rounding alone


def signal(spec: Spec, dim: int, trial: int) -> Floats:
    """The given signal, or a uniform one from the ball of radius delta: the same at every N."""
    if spec["signal"] != "random":
        return np.array(spec["signal"])
    rng = np.random.default_rng([spec["seed"], trial, 0, 1])
    direction = rng.standard_normal(dim)
    return np.asarray(
        direction / np.linalg.norm(direction) * spec["delta"] * rng.random() ** (1 / dim)
    )


def run_trial(
    frame: FusionFrame, spec: Spec, trial: int = 0, duals: Sequence[str] = ("canonical", "own")
) -> tuple[list[Spec], SmallInts]:
    """The rows and the symbols. All randomness is seeded by the spec, the trial and N."""
    scheme, n, dims = build_scheme(spec["scheme"]), len(frame), frame.dims
    noise, share = spec.get("noise", 0), spec.get("symbol_errors", 0)
    rng = np.random.default_rng([spec["seed"], trial, n, 2])
    x = signal(spec, frame.dim, trial)
    y = frame.measure(x)
    if noise:
        y += frame._ambient(noise * rng.standard_normal((n, frame.rank)))
    code = scheme.encode(frame, y)
    received = code.symbols.copy()
    if share:
        hit = np.flatnonzero(rng.random(n) < share)
        received[hit] = (received[hit] + rng.integers(1, dims[hit] + 1)) % (dims[hit] + 1)

    shared = {
        "max_state_norm": code.max_state_norm,
        "bits": frame.bits,
        "scheme": spec["scheme"]["name"],
        "transport": scheme.transport,
        "sigma": float(spec["scheme"].get("sigma", math.nan)),
        "lags": ",".join(map(str, scheme.lags[: scheme.order])),
        "symbols_sha256": hashlib.sha256(
            (code.symbols + 48).astype(np.uint8).tobytes()
        ).hexdigest()[:16],
    }
    rows = []
    for dual in dict.fromkeys(scheme.dual if dual == "own" else dual for dual in duals):
        decoder = scheme.decoder(n, dual)
        decoder.feed(frame, received)
        error = math.dist(decoder.estimate(), x)
        norm, bound = scheme._guarantee(frame, decoder, spec["delta"])
        rows.append(
            {
                "order": scheme.order,
                "n": n,
                "trial": trial,
                "dual": dual,
                "error": error,
                "error_bound": math.nan if noise or share or math.isinf(bound) else bound,
                "dual_norm": norm,
                "at_floor": error < FLOOR,
                **shared,
            }
        )
    return rows, code.symbols
