"""Job: the table of all claims."""

import sys

import pandas as pd

from claims import behaviour
from claims.framework import Subject, claims_in, judge
from runs.tables import read_table, write_table

CLAIMS = [*claims_in(behaviour), *behaviour.RATES, *behaviour.GUIDES]


def main(output: str, theory: str, stress: str, grid: str, decay: str, *runs: str) -> None:
    """`runs` are the sweeps of orders 2 and 3, then each experiment's errors."""
    tables = {"stress": read_table(stress), "map": read_table(grid), "decay": read_table(decay)}
    tables["sweep"] = pd.concat(map(read_table, runs[:2]))
    tables["experiments"] = pd.concat([tables["sweep"][:0], *map(read_table, runs[2:])])
    write_table(output, pd.concat([read_table(theory), judge(CLAIMS, Subject(tables=tables))]))


if __name__ == "__main__":
    main(*sys.argv[1:])
