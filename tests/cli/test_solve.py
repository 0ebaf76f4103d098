import itertools
import json
import re
import statistics
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

import hsats_par
from support.commands import assert_same_study, cli, python, table
from support.problems import four_jobs, write_tables

QUICK = ("--iterations", 600)
KEY = ["instance", "skills", "algorithm", "variant"]
COLUMNS = {
    "summary": "runs best mean std cv median worst ci95_low ci95_high "
    "mean_routes mean_seconds mean_required_unserved independent",
    "runs": "run seed draw cost distance travel_cost salary drop_cost routes required_unserved iterations seconds",
    "visits": "run route staff position job arrival start end",
    "unserved": "run job required reason detail",
    "trace": "run chain epoch iterations seconds best restarted node",
}


def test_the_result_folder_and_what_is_printed():
    done = cli("solve", "--runs", 4, *QUICK)
    assert done.code == 0
    tables = {name: table("results/latest", name) for name in COLUMNS}
    for name, columns in COLUMNS.items():
        assert list(tables[name])[: 4 + len(columns.split())] == KEY + columns.split()
    runs, (row,) = tables["runs"], tables["summary"].to_dict("records")
    costs = runs["cost"].tolist()
    assert (runs["draw"].tolist(), set(runs["iterations"])) == ([0, 1, 2, 3], {600})
    assert [row[name] for name in (*KEY, "runs", "best", "worst")] == [
        "C105",
        3,
        "hsats-plus",
        "",
        4,
        min(costs),
        max(costs),
    ]
    assert (row["mean"], row["cv"]) == pytest.approx(
        (statistics.mean(costs), statistics.stdev(costs) / statistics.mean(costs))
    )
    assert (row["ci95_low"], row["ci95_high"]) == pytest.approx(
        stats.t.interval(0.95, 3, row["mean"], stats.sem(costs))
    )
    for run, visits in tables["visits"].groupby("run"):
        routes = [(route["staff"].iloc[0], route["job"].tolist()) for _, route in visits.groupby("route")]
        plan = hsats_par.check(hsats_par.read_problem("C105", draw=run), routes)
        assert (plan.violations, plan.unserved, plan.cost) == ((), (), costs[run])
    manifest = json.loads(Path("results/latest/manifest.json").read_text())
    assert (manifest["format"], manifest["complete"], list(manifest["inputs"]["C105"]["files"])) == (
        1,
        True,
        ["C105.txt"],
    )

    assert re.search(
        rf"C105 +hsats-plus +3 +4 +{min(costs):.2f} +{row['mean']:.2f} +{row['cv']:.2%}", done.out
    )
    assert f"Total cost: {min(costs):.2f}" in done.out
    assert "luckiest draw" in done.out
    for note in ("hsats-plus, 4 runs of 4 chains, sharing within a run", "capacity are ignored", "4/4 runs"):
        assert note in done.err
    assert cli("summary", "results/latest").out == done.out


def test_what_does_not_apply_is_null():
    result = hsats_par.solve("c101", skills=0, iterations=100)
    assert result.runs.select(["draw", "salary"]).to_pylist() == [{"draw": None, "salary": 0}]
    assert result.summary.select(["std", "cv", "ci95_low"]).to_pylist() == [
        {"std": None, "cv": None, "ci95_low": None}
    ]


def test_python_gives_what_the_command_gives_and_a_file_name_changes_nothing():
    cli("solve", "R101", "--runs", 2, "--seed", 5, "--draw", 9, *QUICK, "--out", "command")
    result = hsats_par.solve("R101", runs=2, seed=5, draw=9, iterations=600, out="python")
    assert_same_study("command", "python")
    Path("renamed.txt").write_bytes(hsats_par.readers.benchmarks.bundled.bundled_files()["R101"].read_bytes())
    assert hsats_par.solve("renamed.txt", runs=2, seed=5, draw=9, iterations=600).best == result.best
    assert hsats_par.solve("R101", runs=2, seed=6, draw=9, iterations=600).best != result.best


def test_a_problem_built_in_code():
    best = hsats_par.solve(four_jobs(), iterations=500).best
    assert (best.assignment, best.cost) == ([("fitter", ("a", "b")), ("spark", ("c",))], 207)


def test_a_grid_of_algorithms_and_parameters():
    cli("solve", "--algorithm", "hsats,ls", "--param", "T0=10,2", "--param", "rand=0.2", "--iterations", 20)
    keys = table("results/latest", "summary")[["algorithm", "variant"]].to_numpy().tolist()
    assert keys == [["hsats", "rand=0.2"], ["hsats", "rand=0.2,t0=2"], ["ls", "rand=0.2"]]


@pytest.mark.parametrize("algorithm", ["hsats", "hsats-plus"])
@pytest.mark.parametrize("share", ["none", "run", "all"])
@pytest.mark.quick_every(3)
def test_sharing_shows_in_the_trace(share, algorithm):
    params = {"restart_every": 2, "epochs": 30}
    result = hsats_par.solve(
        "RC101", runs=3, share=share, algorithm=algorithm, params=params, iterations=1200
    )
    trace = result.trace.to_pandas()
    restarts = trace[trace["restarted"]]
    assert restarts.empty == (share == "none")
    assert (restarts["elite_run"] != restarts["run"]).any() == (share == "all")
    assert result.summary["independent"].to_pylist() == [share != "all"]
    for _, chain in trace.groupby(["run", "chain"]):
        best = chain["best"].tolist()
        stalled = [
            epoch for epoch in range(4, 30, 2) if best[epoch - 1] > best[epoch - 3] - 1e-6 and share != "none"
        ]
        assert chain["epoch"][chain["restarted"]].tolist() == stalled


def test_a_time_budget_is_spent_evenly_by_all_chains(monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr("time.thread_time", lambda: next(ticks) / 2000)
    result = hsats_par.solve("R101", seconds=0.4, params={"recombine_every": 0})
    spent = result.trace.to_pandas().groupby("chain")["seconds"].max()
    assert spent.tolist() == pytest.approx([0.1] * 4, abs=0.005)
    assert result.runs["seconds"][0].as_py() == pytest.approx(0.4, abs=0.005)


def test_the_header_does_not_pass_the_search_off_as_the_whole_command(monkeypatch):
    monkeypatch.setattr("hsats_par.study.header.WORTH_AN_ESTIMATE_SECONDS", 0)
    assert "of search on 1 worker, once they have started" in cli("solve", *QUICK, "--workers", 1).err


def test_a_time_limit_raises_the_chains_to_fill_the_workers():
    from hsats_par.readers.inputs import Input
    from hsats_par.solver.request import Request

    inputs = [Input(four_jobs(), False, {})]
    assert [Request(runs=runs, time_limit=9).setups(inputs, 16)[0].chains for runs in (1, 2, 30)] == [
        16,
        8,
        4,
    ]


def test_a_partial_plan_is_a_warning_with_reasons_and_text_stays_text():
    jobs = "id,x,y,latest,skills\ndepot,0,0,,\n[red]a[/],1,0,,\nb\x1b[2J,600,0,09:00,\nc,1,1,,gas;electric\n"
    done = cli("solve", write_tables("day", jobs, "id,skills\nAnn,gas\nBo,electric\n"), *QUICK)
    assert done.code == 0
    for text in (
        "[red]a[/] (00:01)",
        r"b\x1b[2J",
        "impossible: no qualified person can arrive by 09:00",
        "no one holds electric and gas",
    ):
        assert text in done.out
    assert "Warning: day: not every required job is served" in done.err
    assert table("results/latest", "unserved")["reason"].tolist() == ["too_late", "no_qualified_staff"]


def test_the_best_run_is_the_one_that_serves_most():
    from hsats_par.analysis.summary import Sample, summary_row

    setup = hsats_par.solve(four_jobs(), iterations=4).manifest.setups[0]
    row = summary_row(setup, [Sample(10, 1, 0, 10.0, 1, 1.0), Sample(2, 2, 0, 99.0, 1, 1.0)])
    assert (row["best"], row["worst"]) == (99, 10)


BAD_USAGE = {
    "C1O1": "did you mean 'C101'",
    "C101,R101": "with spaces, not commas",
    "C101 c101": "both called 'C101'",
    "--runs 0": "--runs must be",
    "--runs 100001": "limit of 100,000",
    "--runs many": "--runs",
    "--workers 0": "--workers must be",
    "--seed -1": "--seed must be",
    "--skills 11": "from 0 to 10",
    "--skills 3 --salary 1,2": "one cost for each",
    "--salary 1,nan": "--salary must be",
    "--share some": "run, none or all",
    "--algorithm hsat": "did you mean 'hsats'",
    "--algorithm hsats --param rnd=1": "did you mean 'rand'",
    "--algorithm hsats --param rand=2": "from 0 to 1",
    "--algorithm hsats --param no_impr=1.5": "whole number",
    "--param rand=0.2": "belongs to --algorithm hsats",
    "--param hot": "NAME=VALUE",
    "--seconds nan": "--seconds must be",
    "--seconds 1 --iterations 5": "one budget",
    "--speed 0": "--speed must be",
    "--address nowhere": "HOST:PORT",
    "day --skills 2": "for benchmark files",
    "day/jobs.csv": "name their folder",
    "--out day/jobs.csv": "Cannot write results",
}


@pytest.mark.parametrize("arguments", BAD_USAGE)
def test_bad_usage_is_one_message_and_exit_2(arguments):
    write_tables("day", "id,x,y\ndepot,0,0\na,1,1\n")
    done = cli("solve", *arguments.split())
    assert (done.code, done.out) == (2, "")
    assert BAD_USAGE[arguments] in done.err
    assert not Path("results").exists()


def test_help_and_input_errors_import_neither_ray_nor_numba():
    script = """
import sys
from hsats_par.cli.main import main
for arguments in (["--help"], ["solve", "--help"], ["--version"], ["solve", "missing"], ["solve", "--param", "x=1"]):
    sys.argv[1:] = arguments
    try:
        main()
    except SystemExit as stop:
        print("exit", stop.code, [name for name in ("numpy", "numba", "ray") if name in sys.modules])
"""
    assert re.findall("^exit.*", python(script), re.MULTILINE) == ["exit 0 []"] * 3 + ["exit 2 ['numpy']"] * 2


@pytest.mark.parametrize(
    "command",
    ["solve", "resume", "summary", "compare", "reproduce", "check", "export", "report", "instances"],
)
def test_each_help_has_an_example(command):
    assert f"Example: hsats-par {command}" in cli(command, "--help").out


def test_instances():
    assert len(re.findall(r"^R?C?\d{3} ", cli("instances").out, re.MULTILINE)) == 56
    assert cli("instances", "--example", "day").code == 0
    Path("day/jobs.csv").write_text("mine")
    assert cli("instances", "--example", "day").code == 2
    assert Path("day/jobs.csv").read_text() == "mine"


def test_every_public_name_exists():
    assert all(getattr(hsats_par, name) for name in hsats_par.__all__)
    assert isinstance(hsats_par.solve(four_jobs(), iterations=4).summary.to_pandas(), pd.DataFrame)


def test_the_trace_reaches_each_runs_cost():
    result = hsats_par.solve("R101", runs=6, iterations=30_000, workers=1)
    trace = result.trace.to_pandas()
    assert trace.groupby("run")["best"].min().tolist() == pytest.approx(result.runs["cost"].to_pylist())
    assert trace["node"].notna().all()
    by_chains = trace.dropna(subset="chain").groupby("run")["best"].min()
    assert (by_chains > result.runs["cost"].to_numpy() + 1e-6).any()
