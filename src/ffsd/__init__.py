"""Low-bit Sigma-Delta quantization for fusion frames (Gao, Krahmer and Powell, 2020).

The names in `__all__` are the public interface. They load on first use, so that a
process pays only for the modules that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ffsd._decoder import sobolev_inverse
    from ffsd._families import cone_frame, random_frame
    from ffsd._frames import FusionFrame, Subspaces
    from ffsd._io.geometry import read_frame
    from ffsd._lag_search import shortest_lags
    from ffsd._schemes import BetaShaping, Memoryless, SigmaDelta
    from ffsd._stability import DivergenceError, StabilityWarning, smallest_sigma, stability

__all__ = [
    "BetaShaping",
    "DivergenceError",
    "FusionFrame",
    "Memoryless",
    "SigmaDelta",
    "StabilityWarning",
    "Subspaces",
    "cone_frame",
    "random_frame",
    "read_frame",
    "shortest_lags",
    "smallest_sigma",
    "sobolev_inverse",
    "stability",
]

_MODULES = "_frames _families _stability _decoder _schemes _lag_search _io.geometry"


def __getattr__(name: str) -> object:
    if name in __all__:
        for module in _MODULES.split():
            if (value := getattr(import_module(f"ffsd.{module}"), name, None)) is not None:
                globals()[name] = value
                return value
    raise AttributeError(f"module 'ffsd' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
