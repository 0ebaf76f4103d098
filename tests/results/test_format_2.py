"""Result folders and rotas of format 2, as 753144f wrote them: they open whole, export and are planned from."""

import json
import shutil
from pathlib import Path

import pytest

import hsats_par
from hsats_par.model.encoding import encoded_problem
from support.commands import ROOT, cli, table

FORMAT_2 = ROOT / "tests" / "formats" / "2"
FOLDERS = ["day-finished", "day-interrupted", "noon-finished", "week-finished", "vroom-finished"]
TABLES = ("summary", "runs", "routes", "visits", "breaks", "unserved", "changes", "trace")
PRICES = {"speed": 25, "cost_per_distance": 0.4}
QUICK = {"iterations": 300, "chains": 1, "workers": 1}
LATER = {
    "day": {"now": "10:00"},
    "noon": {"now": "10:00"},
    "week": {"now": "2026-03-03 10:00", "days": "2026-03-02..2026-03-03"},
}


def starts(folder):
    return {row.job: (row.staff, round(row.start)) for row in table(folder, "visits").itertuples()}


@pytest.mark.parametrize("name", FOLDERS)
def test_a_folder_opens_whole(name):
    shutil.copytree(FORMAT_2 / name, "old")
    result = hsats_par.open_result("old")
    for each in TABLES:
        before = table(FORMAT_2 / name, each)
        assert getattr(result, each).to_pandas()[list(before)].equals(before)
    plan, visits = result.solution(run=0).plan, table("old", "visits").query("run == 0")
    assert (plan.cost, plan.violations) == (pytest.approx(table("old", "runs")["cost"][0]), ())
    assert [visit.start for route in plan.routes for visit in route.visits] == pytest.approx([*visits.start])

    for command in (["summary"], ["report"], ["check", "old"]):
        assert cli(*command, "old").code == 0
    for suffix in ("xlsx", "csv", "json"):
        hsats_par.export(result, rota := f"rota.{suffix}")
        assert f"Total cost: {result.best.cost:.2f}" in cli("check", "old", rota).out


@pytest.mark.parametrize("name", [name for name in FOLDERS if "vroom" not in name])  # that one is migrated
def test_a_problem_keeps_its_hash_and_its_bytes(name):
    result = hsats_par.Result(FORMAT_2 / name)
    ((instance, record),) = result.manifest.inputs.items()
    stored = (FORMAT_2 / name / "_state" / "problems" / f"{record.problem}.msgpack").read_bytes()
    assert encoded_problem(result.problem(instance)) == (record.problem, stored)


def test_an_interrupted_folder_is_finished():
    shutil.copytree(FORMAT_2 / "day-interrupted", "old")
    before = table("old", "runs")
    assert cli("resume", "old", "--workers", 1).code == 0
    runs = table("old", "runs")
    assert (len(before), len(runs)) == (1, 3)
    assert runs[list(before)].head(1).equals(before)
    assert set(table("old", "visits")["late"]) == {0}


def test_a_vroom_folder_gives_its_solution_and_is_planned_from():
    shutil.copytree(FORMAT_2 / "vroom-finished", "old")
    cost = table("old", "runs")["cost"][0]
    assert cli("export", "old", "--format", "vroom", "--to", "answer.json").code == 0
    assert json.loads(Path("answer.json").read_text())["summary"]["cost"] == cost
    assert hsats_par.solve(FORMAT_2 / "vroom.json", from_plan="old", out="new", **QUICK).best.cost <= cost


@pytest.mark.parametrize("form", ["finished", "rota.xlsx", "rota.csv", "rota.json"])
@pytest.mark.parametrize("day", LATER)
def test_a_plan_is_priced_as_it_was_and_is_planned_from(day, form):
    plan, folder = FORMAT_2 / f"{day}-{form}", FORMAT_2 / f"{day}-finished"
    if plan.is_dir():
        plan = shutil.copytree(plan, "old")
    cost = json.loads((FORMAT_2 / f"{day}-rota.json").read_text())["cost"]
    done = cli("check", FORMAT_2 / day, plan)
    assert (done.code, f"Total cost: {cost:.2f}" in done.out) == (0, True), done.out + done.err

    hsats_par.solve(FORMAT_2 / day, from_plan=plan, change_cost=5, out="new", **LATER[day], **PRICES, **QUICK)
    assert starts("new") == starts(folder)
    assert table("new", "changes").empty
