"""Job: an experiment's runs as one table of errors, and the rates fitted to it."""

import json
import math
import sys

import pandas as pd

from runs.formats import read_arrays
from runs.rates import fit_each
from runs.tables import write_table


def main(errors_file: str, rates_file: str, settings_json: str, *runs: str) -> None:
    settings = json.loads(settings_json)
    rows = [row for run in runs for row in json.loads(read_arrays(run, "rows")[0].item())]
    errors = pd.DataFrame(rows).sort_values(["order", "n", "trial", "dual"])
    rates = fit_each(errors, ["order", "dual"])
    rates.loc[rates.dual == "beta", "slope":] = math.nan  # its decay is no power of N
    write_table(errors_file, errors, settings=settings)
    write_table(rates_file, rates, settings=settings)


if __name__ == "__main__":
    main(*sys.argv[1:])
