"""Job: the largest state on the paper's frame, over a grid of delta and sigma."""

import itertools
import json
import math
import sys
import warnings

import numpy as np
import pandas as pd

from ffsd._families import cone_frame
from ffsd._schemes import SigmaDelta
from ffsd._stability import DivergenceError, StabilityWarning
from runs import paper
from runs.tables import write_table


def main(output: str, settings_json: str) -> None:
    size, steps = json.loads(settings_json)
    warnings.simplefilter("ignore", StabilityWarning)  # leaving the theorem is the point
    frame = cone_frame(size)
    directions = np.vstack([paper.SIGNAL, np.eye(3), -np.eye(3)])
    inputs = [frame.measure(x / np.linalg.norm(x)) for x in directions]
    sigmas = np.unique(np.geomspace(1, 200, steps).round()).astype(int).tolist()
    deltas = ((np.arange(steps) + 0.5) * 0.8 / steps).tolist()
    rows = []
    for order, sigma, delta in itertools.product(paper.ORDERS, sigmas, deltas):
        scheme = SigmaDelta(order, sigma)
        try:
            peak = max(scheme.encode(frame, delta * y).max_state_norm for y in inputs)
        except DivergenceError:
            peak = math.inf
        rows.append((order, sigma, delta, peak, scheme.largest_signal(frame.rank)))
    columns = ["order", "sigma", "delta", "max_state_norm", "proven_delta"]
    write_table(output, pd.DataFrame(rows, columns=columns), size=size, signals=len(inputs))


if __name__ == "__main__":
    main(*sys.argv[1:])
