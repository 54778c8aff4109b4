"""Schemes from their specs."""

from typing import Any

from ffsd._schemes import BetaShaping, Memoryless, Scheme, SigmaDelta
from runs.formats import Spec

SCHEMES: dict[str, Any] = {"sigma-delta": SigmaDelta, "beta": BetaShaping, "memoryless": Memoryless}


def build_scheme(spec: Spec) -> Scheme:
    scheme: Scheme = SCHEMES[spec["name"]](**{k: v for k, v in spec.items() if k != "name"})
    return scheme
