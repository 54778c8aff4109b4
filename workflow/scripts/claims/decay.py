"""Job: errors over four decades of N, for the paper's signal and for random ones."""

import json
import sys

import numpy as np
import pandas as pd

from ffsd._families import cone_frame
from runs import paper
from runs.tables import write_table
from runs.trial import run_trial


def main(output: str, settings_json: str) -> None:
    largest, signals = json.loads(settings_json)
    rows = []
    # One signal needs many sizes for a narrow interval; many signals need few.
    for name, signal, trials, sizes in (
        ("paper", paper.SIGNAL, 1, 81),
        ("random", "random", signals, 13),
    ):
        for n in np.unique(np.geomspace(10, largest, sizes).round()):
            frame = cone_frame(n)
            for order in paper.ORDERS:
                scheme = {"name": "sigma-delta", "order": order, "sigma": paper.SIGMA}
                spec = {"scheme": scheme, "signal": signal, "delta": paper.DELTA, "seed": 0}
                for trial in range(trials):
                    rows += [row | {"signal": name} for row in run_trial(frame, spec, trial)[0]]
    write_table(output, pd.DataFrame(rows))


if __name__ == "__main__":
    main(*sys.argv[1:])
