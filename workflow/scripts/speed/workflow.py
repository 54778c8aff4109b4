"""Job: time the workflow itself, in a scratch folder."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from ffsd._families import cone_frame
from planning.model import Experiment
from planning.resolve import resolve
from runs.tables import write_table
from runs.trial import run_trial

SNAKEFILE = Path(__file__).parents[3] / "Snakefile"
PAPER = resolve(Experiment())
SIZES = PAPER.settings["sizes"]


def arithmetic(sizes: list[int]) -> float:
    """The frames and runs of these sizes, in a process that has nothing left to load."""
    for _ in range(2):
        began = time.perf_counter()
        for frame in map(cone_frame, sizes):
            for run in PAPER.runs:
                run_trial(frame, run)
    return time.perf_counter() - began


def main(output: str, cores: str) -> None:
    rows = []
    arithmetic(SIZES[-1:])  # loads the compiled kernels
    with tempfile.TemporaryDirectory() as scratch:

        def timed(
            work: str, folder: str, *words: str, sizes: list[int] = SIZES, sums: float | None = None
        ) -> None:
            config = Path(scratch, "config.json")
            config.write_text(json.dumps({"experiments": {"paper": {"sizes": sizes}}}))
            command = [sys.executable, "-m", "snakemake", *words, "--cores", cores]
            command += [
                "-s",
                str(SNAKEFILE),
                "-d",
                f"{scratch}/{folder}",
                "--configfile",
                str(config),
            ]
            # A new install has no compiled kernels either.
            environment = os.environ | {"NUMBA_CACHE_DIR": f"{scratch}/{folder}-numba"}
            began = time.perf_counter()
            subprocess.run(command, env=environment, check=True)
            rows.append((work, time.perf_counter() - began, sums))

        table, figures = (
            "results/paper/errors.parquet",
            [f"results/figures/figure{k}.pdf" for k in (1, 2)],
        )
        timed("The default target, from empty, compiling included", "all")
        timed("A rerun with nothing to do", "all", sums=0)
        timed(
            "A rerun with one more N (5000)", "all", sizes=[*SIZES, 5000], sums=arithmetic([5000])
        )
        timed("The paper's two figures alone, from empty", "figures", *figures)
        timed(
            f"The paper's table alone, {3 * len(SIZES) + 1} jobs, from empty",
            "table",
            table,
            sums=arithmetic(SIZES),
        )
        timed(
            "The DAG of 1000 runs and 500 frames (a dry run)",
            "dag",
            "--dry-run",
            sizes=list(range(10, 510)),
        )
    write_table(output, pd.DataFrame(rows, columns=["work", "seconds", "quantizer_seconds"]))


if __name__ == "__main__":
    main(*sys.argv[1:])
