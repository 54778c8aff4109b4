"""Rates, the comparison with the reference, and the studies."""

import json
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress, t

import ffsd
from publish.verify import differences
from runner import ROOT
from runs.rates import fit
from runs.tables import read_table
from runs.trial import run_trial
from speed import library
from speed.baselines import literal_loop
from studies import findings, run
from studies.design import STUDIES

REFERENCE = ROOT / "results/reference"


def test_fit_takes_the_upper_half_and_leaves_out_the_floor():
    n = np.logspace(1, 7, 13)
    error = n**-3 * np.random.default_rng(0).uniform(1, 2, 13) * (n < 2e5)
    found = fit(pd.DataFrame({"n": n, "error": error, "at_floor": error == 0}))
    line = linregress(np.log(n[4:9]), np.log(error[4:9]))
    assert (found["n_from"], found["n_to"]) == (1e3, 1e5)
    assert found["high"] == pytest.approx(line.slope + t.ppf(0.975, 3) * line.stderr)
    assert np.isnan(fit(pd.DataFrame({"n": [5], "error": [1.0], "at_floor": [False]}))["slope"])


@pytest.mark.parametrize(
    ("n", "factor", "symbols", "count"),
    [
        (1000, 1 + 1e-8, None, 0),
        (1000, 1, "other", 1),
        (100_000, 1.001, None, 1),
        (100_000, 3, "other", 0),
        (100_000, 100, "other", 1),
    ],
)
def test_tolerances_of_verify(n, factor, symbols, count):
    reference = read_table(str(REFERENCE / "paper/errors.parquet"))
    table, row = reference.copy(), reference.query("n == @n").index[0]
    table.loc[row, "error"] *= factor
    table.loc[row, "symbols_sha256"] = symbols or table.symbols_sha256[row]
    assert len(list(differences(table, reference))) == count


def test_verify_sees_verdicts_and_missing_rows():
    reference = read_table(str(REFERENCE / "claims.parquet"))
    table = reference[1:].copy()
    table.loc[1, "verdict"] = "fails"
    found = "\n".join(differences(table, reference))
    assert "only in the reference" in found
    assert "verdict is fails, and holds in the reference" in found


def test_a_newer_table_is_refused(tmp_path):
    table = pd.DataFrame({"a": [1]})
    table.attrs = {"format_version": 2}
    table.to_parquet(tmp_path / "t")
    with pytest.raises(ValueError, match="format version 2"):
        read_table(str(tmp_path / "t"))


@pytest.mark.parametrize("fault", ["noise", "symbol_errors"])
def test_faults_raise_the_error_and_void_the_guarantee(fault):
    scheme = {"name": "sigma-delta", "order": 3}
    spec = {"scheme": scheme, "signal": "random", "delta": 0.1, "seed": 0}
    frame = ffsd.cone_frame(2000)
    clean, faulty = (run_trial(frame, spec | extra)[0][1] for extra in ({}, {fault: 0.01}))
    assert faulty["error"] > 50 * clean["error"]
    assert np.isnan(faulty["error_bound"])


def test_studies(tmp_path):
    settings, runs = json.dumps({"trials": 3, "largest": 1000, "seed": 0}), []
    for study, frames in STUDIES.items():
        for frame in frames:
            runs.append(str(tmp_path / f"{study}-{frame}"))
            run.main(runs[-1], study, frame, settings)
    outputs = [str(tmp_path / name) for name in "abcde"]
    findings.main(*outputs, *runs)
    errors, _, filters, found, advice = map(read_table, outputs)
    assert not (errors.error > errors.error_bound).any()
    assert filters.set_index("order").gain_over_paper[3] == pytest.approx(51 * 201 / (32 * 88))
    assert found[found.quantity.str.contains("N = 800")].value.max() < 1e-14
    assert set(advice.query("situation == 'no faults, N = 1,000'").best) == {findings.BETA}


def test_the_benchmarks_baseline_is_the_same_algorithm():
    frame, scheme = ffsd.cone_frame(250), ffsd.SigmaDelta(3)
    y = frame.measure([0.04, 0.05, -0.02])
    assert literal_loop(frame, scheme, y)() == scheme.encode(frame, y).symbols.tolist()


def test_without_pydsm_its_rows_say_not_run(monkeypatch):
    monkeypatch.setitem(sys.modules, "pydsm.delsig", None)
    assert [row[3] for row in library.against_pydsm()] == ["not run", "not run"]


def test_the_readme_counts_the_verdicts_of_the_reference():
    verdicts = read_table(str(REFERENCE / "claims.parquet")).verdict
    n = verdicts.value_counts()
    readme = " ".join((ROOT / "README.md").read_text().split())
    assert "fails" not in n
    assert (
        f"Of {len(verdicts)} computed checks, {n['holds']} hold, {n['loose']} are true but loose, "
        f"{n['misprint']} are harmless [misprints](docs/errata.md), and {n['not a bound']} show"
    ) in readme
