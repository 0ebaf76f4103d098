import runpy
import sys
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import hsats_par
from hsats_par.analysis.significance import Difference, holm, weigh_difference
from support.commands import ROOT, cli
from support.problems import four_jobs


def solve(out, instances="R101", **options):
    return hsats_par.solve(
        instances, **{"runs": 5, "iterations": 30, "chains": 1, "share": "none", **options}, out=out
    )


def costs(result, **key):
    runs = result.runs.to_pandas()
    return runs.loc[(runs[list(key)] == pd.Series(key)).all(axis=1), "cost"].to_numpy()


def test_runs_that_share_draws_are_paired():
    result = solve("out", ["R101", "RC101", "C101"], algorithm=["ls", "hsats-plus"])
    *rows, overall = hsats_par.compare(result).to_pylist()
    for row in rows:
        old, new = (costs(result, instance=row["instance"], algorithm=name) for name in ("ls", "hsats-plus"))
        test = stats.ttest_rel(new, old)
        expected = (
            (new - old).mean(),
            *test.confidence_interval(),
            test.pvalue,
            stats.wilcoxon(new, old).pvalue,
        )
        assert [
            row[name] for name in ("difference", "ci95_low", "ci95_high", "t_p", "wilcoxon_p")
        ] == pytest.approx(expected)
        assert (row["test"], row["wins"], row["losses"]) == ("paired", sum(new < old), sum(new > old))
    assert min(row["t_p_holm"] for row in rows) == pytest.approx(min(3 * min(row["t_p"] for row in rows), 1))
    assert overall["difference"] == pytest.approx(
        sum(100 * row["difference"] / row["baseline_mean"] for row in rows) / 3
    )
    assert overall["wins"] == sum(row["difference"] < 0 for row in rows)
    assert cli("compare", "out", "--to", "table.parquet").code == 0
    assert len(pd.read_parquet("table.parquet")) == 4


def test_other_runs_get_welchs_test_and_other_budgets_a_warning():
    old, new = solve("old", skills=0), solve("new", skills=0, iterations=300, runs=4)
    row = hsats_par.compare(old, new).to_pylist()[0]
    expected = stats.ttest_ind(costs(new, skills=0), costs(old, skills=0), equal_var=False).pvalue
    assert (row["test"], row["t_p"]) == ("welch", pytest.approx(expected))
    assert "different budgets" in cli("compare", "old", "new").err


@pytest.mark.parametrize("options", [{}, {"skills": 0}, {"runs": 1, "seed": 1}])
def test_identical_samples_and_single_runs_give_na(options):
    solve("a", **options | {"seed": 0}), solve("b", **options)
    done = cli("compare", "a", "b")
    assert (done.code, done.out.count("n/a"), "nan" in done.out.lower()) == (0, 10, False)


def test_rounding_noise_is_no_difference():
    assert weigh_difference([828.9368669428342] * 5, [828.9368669428343] * 5, paired=False) == Difference(0.0)
    constant = weigh_difference([1, 1, 1], [2, 2, 2], paired=False)
    assert (constant.difference, constant.t_p) == (1, None)


def test_holm_by_hand():
    assert holm([0.04, None, 0.01, 0.03]) == [0.06, None, 0.03, 0.06]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"share": "all"}, "not independent"),
        ({"salary": [1, 2, 3]}, "salaries of R101 differ"),
        ({"draw": 1}, "skill draws of R101 differ"),
        ({"cost_per_distance": 2}, "different problems"),
        ({"skills": 2}, "the problems differ"),
    ],
)
def test_what_cannot_be_compared_is_refused(options, message):
    solve("a", runs=2), solve("b", runs=2, **options)
    done = cli("compare", "a", "b")
    assert (done.code, message in done.err) == (2, True)


@pytest.mark.slow
def test_what_only_one_side_solved_is_skipped_by_name():
    hsats_par.reproduce([11, 12], runs=1, iterations=1, workers=1, out="out")
    done = cli("compare", "out", "--baseline", "ls")
    assert (done.code, "RC203" in done.out) == (0, True)
    assert ("RC203 with skills=4" in done.err, "skills=3" in done.err) == (True, False)


def test_costs_are_not_tested_where_one_side_serves_more():
    result = solve("a", four_jobs())
    worse = solve("b", four_jobs())
    runs = worse.runs.to_pandas().assign(required_unserved=1, cost=1.0)
    runs.to_parquet("b/runs.parquet")
    row, overall = hsats_par.compare(result, "b").to_pylist()
    assert (row["difference"], row["t_p"], row["wins"], overall["losses"]) == (None, None, 0, 1)


def test_the_box_plot_example(monkeypatch, capsys):
    solve("out", algorithm=["ls", "hsats"])
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr(sys, "argv", ["box_plot.py", "out", "plot.png"])
    runpy.run_path(str(ROOT / "scripts" / "box_plot.py"))
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")
    assert "hsats" in capsys.readouterr().out
