"""What the library is timed against."""

from collections.abc import Callable

import numpy as np

from ffsd import FusionFrame, SigmaDelta
from ffsd._checks import Floats


def literal_loop(frame: FusionFrame, scheme: SigmaDelta, y: Floats) -> Callable[[], list[int]]:
    """The iteration as printed in Section 9, in NumPy, with its matrices made beforehand."""
    projections = [frame.basis(n) @ frame.basis(n).T for n in range(len(frame))]
    alphabets = [frame.alphabet(n) for n in range(len(frame))]
    taps = {lag: float(tap) for lag, tap in zip(scheme.lags, scheme.taps, strict=True)}

    def run() -> list[int]:
        v, symbols = np.zeros_like(y), []
        for n, alphabet in enumerate(alphabets):
            z = y[n].copy()
            for lag, tap in taps.items():
                if lag <= n:
                    carried = v[n - lag]
                    for projection in projections[n - lag + 1 : n + 1]:
                        carried = projection @ carried
                    z += tap * carried
            symbols.append(int(np.linalg.norm(alphabet - z, axis=1).argmin()))
            v[n] = z - alphabet[symbols[-1]]
        return symbols

    return run


def pydsm_back_ends(scheme: SigmaDelta, u: Floats) -> dict[str, Callable[[], Floats]]:
    """PyDSM's simulator with the noise transfer function 1 - H; empty if it is not installed."""
    try:
        from pydsm.delsig import simulateDSM
    except ImportError:
        return {}
    numerator = np.zeros(scheme.lags[-1] + 1)
    numerator[[0, *scheme.lags]] = [1, *(-float(tap) for tap in scheme.taps)]
    ntf = np.roots(numerator), np.zeros(scheme.lags[-1]), 1

    def back_end(name: str) -> Callable[[], Floats]:
        return lambda: simulateDSM(u, ntf, backend=name)[0]

    return {name: back_end(name) for name in ("cblas", "scipy_blas")}
