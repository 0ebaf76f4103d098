"""What a released version wrote stays in tests/formats for good, and opens whole."""

import json
import shutil
from pathlib import Path

import pytest

import hsats_par
from hsats_par.model.encoding import encoded_problem
from hsats_par.results.schemas import SCHEMAS
from support.commands import ROOT, cli, table

FORMAT_1 = ROOT / "tests" / "formats" / "1"
STUDY = {"runs": 3, "iterations": 600, "workers": 1, "chains": 2, "params": {"epochs": 4}}
INPUTS = {"benchmark": ("C101", {}), "day": (FORMAT_1 / "day", {"speed": 25, "cost_per_distance": 0.4})}
FOLDERS = [f"{kind}-{state}" for kind in INPUTS for state in ("finished", "interrupted")]


@pytest.mark.parametrize("name", [*FOLDERS, "three-jobs"])
@pytest.mark.quick_every(2)
def test_every_command_takes_it_and_its_runs_are_kept(name):
    shutil.copytree(FORMAT_1 / name, "old")
    written = {each: table("old", each) for each in ("summary", "runs", "visits", "unserved", "trace")}
    result = hsats_par.open_result("old")
    for each, before in written.items():
        now = getattr(result, each)
        assert now.column_names == SCHEMAS[each].names
        assert now.to_pandas()[list(before)].equals(before)
    assert set(result.runs["chains"].to_pylist()) == {result.manifest.setups[0].chains}
    assert result.solution(run=0).plan.cost == written["runs"]["cost"][0]

    for command in (["summary"], ["export"], ["report"], ["check", "old"], ["resume"]):
        assert cli(*command, "old").code == 0
    runs = table("old", "runs")
    assert len(runs) == result.manifest.total_runs
    assert runs[list(written["runs"])].head(len(written["runs"])).equals(written["runs"])


@pytest.mark.parametrize("name", FOLDERS)
def test_it_compares_with_a_new_folder(name):
    source, reading = INPUTS[name.partition("-")[0]]
    shutil.copytree(FORMAT_1 / name, "old")
    new = hsats_par.solve(source, **STUDY, **reading, out="new")
    (row, _) = hsats_par.compare("old", new).to_pylist()
    assert row["baseline_mean"] == pytest.approx(table("old", "runs")["cost"].mean())


@pytest.mark.parametrize("name", FOLDERS)
def test_a_problem_keeps_its_hash_and_its_bytes(name):
    result = hsats_par.Result(FORMAT_1 / name)
    ((instance, record),) = result.manifest.inputs.items()
    stored = (FORMAT_1 / name / "_state" / "problems" / f"{record.problem}.msgpack").read_bytes()
    assert encoded_problem(result.problem(instance)) == (record.problem, stored)


@pytest.mark.parametrize("rota", ["rota.xlsx", "rota.csv", "rota.json"])
def test_a_rota_is_priced_as_it_was(rota):
    cost = json.loads((FORMAT_1 / "rota.json").read_text())["cost"]
    done = cli("check", FORMAT_1 / "day", FORMAT_1 / rota)
    assert (done.code, f"Total cost: {cost:.2f}" in done.out) == (0, True)


def test_the_same_out_names_the_version_that_wrote_it():
    shutil.copytree(FORMAT_1 / "benchmark-finished", "old")
    writer = json.loads(Path("old/manifest.json").read_text())["versions"]["hsats-par"]
    done = cli("solve", "C101", "--runs=3", "--iterations=600", "--chains=2", "--param=epochs=4", "--out=old")
    assert (done.code, f"These results are from hsats-par {writer}" in done.err) == (0, True)
