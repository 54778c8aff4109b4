"""Job: one scheme on the paper's frame at every N from 3 on."""

import json
import sys

import pandas as pd

from ffsd._families import cone_frame
from runs.tables import write_table
from runs.trial import run_trial


def main(output: str, spec_json: str) -> None:
    spec = json.loads(spec_json)
    rows = [row for n in range(3, spec["to"] + 1) for row in run_trial(cone_frame(n), spec)[0]]
    write_table(output, pd.DataFrame(rows), settings=spec)


if __name__ == "__main__":
    main(*sys.argv[1:])
