"""Moves, locks and accepted breaches outlast export, hand edits and further re-plans, in every form of a plan."""

import csv
import json
from dataclasses import replace
from datetime import time
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import hsats_par
from hsats_par import InputError, check, move
from hsats_par.model.decisions import largest
from hsats_par.model.plan import source_of
from hsats_par.readers.plans.files import written_plan
from hsats_par.replan.given import as_given
from hsats_par.study.audit import checked_plan
from support.commands import cli, python
from support.days import linked_day, random_day, seeds
from support.problems import write_tables
from support.rosters import with_roster

JOBS = (
    "id,x,y,duration,latest{}\ndepot,0,0,,{}\na,10,0,30,{}\nb,30,0,30,{}\nc,-10,0,30,{}\nd,-20,0,30,9:20{}\n"
)
STAFF = "id,shift_start,shift_end,cost\nAnn,8:00,17:00,50\nBen,8:00,17:00,50\n"
ROTAS = ("xlsx", "csv", "json")
QUICK = {"iterations": 300, "chains": 1, "params": {"epochs": 2}}
LATE = "job 'd' starts 40 min after its latest start, 09:20"
MOVE = ("move", "day", "--from", "first.csv", "--job", "d", "--to", "Ben", "--at", "10:00")


@pytest.fixture(scope="module")
def solver():
    with hsats_par.Solver(workers=1) as solver:
        yield solver


def write_day(heading="", **cells):
    column = [heading, "", *(cells.get(job, "") for job in "abcd")]
    write_tables("day", JOBS.format(*(f",{cell}" * bool(heading) for cell in column)), STAFF)
    return hsats_par.read_problem("day")


@pytest.fixture
def day():
    problem = write_day()
    hsats_par.export(check(problem, [("Ann", ["d", "c", "a", "b"])]), "first.csv")
    return problem


def places(plan):
    return {visit.job: (route.staff, visit.start) for route in plan.routes for visit in route.visits}


def type_lock(path, job, text):
    """In a column that is added if need be."""
    if path.endswith("json"):
        content = json.loads(Path(path).read_text())
        for visit in (each for route in content["routes"] for each in route["visits"] if each["job"] == job):
            visit["locked"] = text
        Path(path).write_text(json.dumps(content))
    elif path.endswith("csv"):
        rows = list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))
        with Path(path).open("w", newline="") as file:
            writer = csv.DictWriter(file, {**rows[0], "locked": ""})
            writer.writeheader()
            writer.writerows(row | {"locked": text} if row["job"] == job else row for row in rows)
    else:
        sheets = sheets_of(path)
        with xlsxwriter.Workbook(path) as book:
            for name, rows in sheets.items():
                sheet, column = book.add_worksheet(name), None
                for line, row in enumerate(rows):
                    sheet.write_row(
                        line, 0, [f"{each:%H:%M}" if isinstance(each, time) else each for each in row]
                    )
                    if name in ("Ann", "Ben") and row[0] in ("job", job):
                        column = column or [*row, "locked"].index("locked")
                        sheet.write_string(line, column, text if row[0] == job else "locked")


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_command_writes_a_folder_that_every_export_shows_the_breach_of(day):
    refused, before = cli(*MOVE), Path("first.csv").read_bytes()
    assert refused.code == 2 and f"late: {LATE}" in refused.err and not Path("results").exists()
    done = cli(*MOVE, "--accept")
    assert done.code == 0 and f"Accepted: {LATE}" in done.out and "Added cost: +70.00" in done.out
    assert all(LATE in cli(command, "results/latest").out for command in ("summary", "resume"))
    for form in ("csv", "json", "geojson", "ics"):
        hsats_par.export("results/latest", f"rota.{form}", date="2026-03-02" if form == "ics" else None)
        assert LATE in Path(f"rota.{form}").read_text().replace("\n ", "").replace("\\,", ",")
    hsats_par.export("results/latest", "rota.xlsx")
    assert any(LATE in row for row in sheets_of("rota.xlsx")["Ben"])
    for plan in ("results/latest", *(f"rota.{form}" for form in ROTAS)):
        checked = cli("check", "day", plan)
        assert checked.code == 0 and f"Accepted: {LATE}" in checked.out and "d (10:00, locked)" in checked.out
    Path("later.csv").write_text(Path("rota.csv").read_text().replace("10:00,10:30", "10:10,10:40"))
    assert cli("check", "day", "later.csv").code == 1
    assert Path("first.csv").read_bytes() == before
    again = cli(
        "move", "day", "--from", "results/latest", "--job", "a", "--to", "Ben", "--out", "results/latest"
    )
    assert again.code == 2 and "never overwritten" in again.err


@pytest.mark.slow
def test_it_answers_in_json_without_numba_and_has_a_report(day):
    script = f"""import sys
from hsats_par.cli.main import app
app({[*MOVE, "--accept", "--format", "json"]}, standalone_mode=False)
assert not {{"numba", "ray"}} & sys.modules.keys()"""
    answer = json.loads(python(script))
    assert (answer["staff"], answer["start"], answer["added_cost"]) == ("Ben", "10:00", 70)
    assert answer["accepted"] == [{"rule": "late", "job": "d", "staff": "Ben", "amount": 40, "text": LATE}]
    assert "Accepted breaches" in hsats_par.write_report(answer["folder"]).read_text()


@pytest.mark.parametrize("form", ROTAS)
def test_a_lock_is_typed_and_cleared_in_a_rota(day, solver, form):
    def replanned():
        return places(solver.start(day, from_plan=rota, **QUICK).wait())

    rota = f"rota.{form}"
    hsats_par.export(move(day, from_plan="first.csv", job="b", to="Ben", at="15:00").plan, rota)
    assert replanned()["b"] == ("Ben", 900)
    type_lock(rota, "b", "")
    assert replanned()["b"][1] < 900
    type_lock(rota, "b", "Time")
    type_lock(rota, "c", "person")
    assert (replanned()["b"], replanned()["c"][0]) == (("Ann", 900), "Ann")
    type_lock(rota, "b", "persn")
    with pytest.raises(InputError, match="'persn' is not person, time or yes"):
        replanned()


def test_a_lock_of_the_jobs_table_is_cleared_there(solver):
    locked = write_day("Locked", a="person", b="x", c="no")
    assert [job.locked for job in locked.jobs] == ["person", "yes", None, None]
    hsats_par.export(check(locked, [("Ann", ["a"]), ("Ben", ["d", "c", "b"])]), "rota.csv")
    assert len(solver.start(locked, from_plan="rota.csv", **QUICK).wait().routes) == 2
    assert len(solver.start(write_day(), from_plan="rota.csv", **QUICK).wait().routes) == 1


def test_a_column_locked_of_other_content_is_carried_along(caplog):
    problem = write_day("Locked", a="side gate", b="no")
    assert (problem.jobs[0].locked, problem.jobs[0].extra) == (None, {"Locked": "side gate"})
    assert "would be read as locked if it held person, time or yes" in caplog.text
    hsats_par.export(check(problem, [("Ann", ["d", "c", "a", "b"])]), "rota.csv")
    hsats_par.export(move(problem, from_plan="rota.csv", job="b", to="Ben").plan, "moved.csv")
    assert "own Locked" in Path("moved.csv").read_text()
    plan = move(problem, from_plan="moved.csv", job="c", to="Ben").plan
    assert [*source_of(plan).problem.earlier.locks] == ["b", "c"]


def test_a_lock_against_the_job_s_own_rules_is_told(day, solver, caplog):
    plan = move(day, from_plan="first.csv", job="b", to="Ben", at="15:00").plan
    earlier = replace(day, jobs=[replace(job, latest=720) if job.id == "b" else job for job in day.jobs])
    assert solver.start(earlier, from_plan=plan, **QUICK).wait().unserved == ("b",)
    assert "locked to 'Ben' at 15:00, but that is outside its window" in caplog.text


def in_some_form(day, plan, name, rng):
    form = rng.choice(["plan", "folder", *ROTAS])
    if form == "plan":
        return plan
    if form == "folder":
        return hsats_par.record_runs(source_of(plan).problem, [plan], out=name).best
    hsats_par.export(plan, path := Path(f"{name}.{form}"))
    checked = checked_plan(day, written_plan(path, day))
    assert not checked.broken
    return path


@pytest.mark.parametrize("seed", seeds((0,), 13))
def test_chains_of_moves_and_replans(solver, seed):
    rng = np.random.default_rng(seed)
    day = linked_day(seed, 8) if seed % 4 == 1 else random_day(seed, 8)
    day = with_roster(day, seed) if seed % 4 == 2 else day
    day = replace(day, read_with=(f"days={day.days[0]}..{day.days[-1]}",)) if day.days else day
    plan, held, now = solver.start(day, **QUICK).wait(), {}, None
    for step in range(8):
        if not plan.routes:
            return
        earlier, before = in_some_form(day, plan, f"step{step}", rng), plan
        visits = [visit for route in plan.routes for visit in route.visits]
        if seed % 3 == 0 and step == 3 and not day.days:
            now = min(visit.end for visit in visits)
        if step % 3 == 2:
            plan = solver.start(day, from_plan=earlier, now=now, **QUICK).wait()
            allowed = {key: each.amount or 0.0 for key, each in largest(before.accepted).items()}
            assert all((each.amount or 0.0) <= allowed[each.key] + 1e-5 for each in plan.accepted)
        else:
            job, to = rng.choice([*day.job_by_id]), day.staff[rng.integers(len(day.staff))]
            at = float(rng.choice(visits).end + rng.integers(40)) if rng.random() < 0.4 else None
            try:
                done = move(day, from_plan=earlier, job=job, to=to.id, at=at, now=now, accept=True)
            except InputError:
                continue
            plan = done.plan
            assert to.person in done.staff and at in (None, pytest.approx(done.start))
            assert others(plan, job) == others(before, job)
            held[job] = {*done.staff}, done.start if done.locked == "yes" else None
        assert not plan.broken and as_given(source_of(plan).problem).jobs == day.jobs
        for job, (people, start) in held.items():
            assert {day.staff_by_id[each.staff].person for each in plan.routes if job in each.jobs} <= people
            assert start in (None, pytest.approx(places(plan)[job][1]))


def others(plan, job):
    routes = ((staff, [each for each in jobs if each != job]) for staff, jobs in plan.assignment)
    return sorted(route for route in routes if route[1])
