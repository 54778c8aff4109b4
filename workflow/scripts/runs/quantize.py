"""Job: every trial of one scheme at one N."""

import json
import sys

import numpy as np

from ffsd._frames import FusionFrame
from runs.formats import read_arrays, write_arrays
from runs.trial import run_trial


def main(output: str, frame_file: str, spec_json: str) -> None:
    spec = json.loads(spec_json)
    bases, dims = read_arrays(frame_file, "bases", "dims")
    rows, symbols = [], []
    for trial in range(spec["trials"]):
        frame = FusionFrame._trusted(bases[trial % len(bases)], dims)
        try:
            trial_rows, trial_symbols = run_trial(frame, spec, trial)
        except ValueError as error:
            sys.exit(f"N = {len(frame)}, trial {trial}: {error}")
        rows += trial_rows
        symbols.append(trial_symbols.astype(np.uint8))
    write_arrays(output, symbols=symbols, rows=json.dumps(rows).encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
