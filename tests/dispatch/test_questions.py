"""`slots`, `check --against` and `what-if` on days that can be worked out by hand."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

import hsats_par
from hsats_par import Clock, InputError, Job, Problem, StaffType, check
from support.commands import cli, python

JOBS = """id,x,y,earliest,latest,duration,skills
depot,0,0,08:00,17:00,,
a,10,0,09:00,09:30,60,
b,20,0,10:00,15:00,60,
c,0,30,13:00,14:00,60,gas
"""
STAFF = "id,cost,skills\nAnn,100,\nBen,120,gas\nCy,90,\n"
ROUTES = [("Ann", ["a", "b"]), ("Ben", ["c"])]


@pytest.fixture
def day():
    """With its plan as rota.csv, after which the job `new` came in."""
    (folder := Path("day")).mkdir()
    (folder / "jobs.csv").write_text(JOBS)
    (folder / "staff.csv").write_text(STAFF)
    hsats_par.export(check(hsats_par.read_problem(folder), ROUTES), "rota.csv")
    return folder


def add(day, row="new,15,0,,,30,"):
    (day / "jobs.csv").write_text(f"{JOBS}{row}\n")


def slots(day, *more):
    return cli("slots", day, "--from", "rota.csv", "--job", "new", *more)


def offered(day, *more):
    done = slots(day, "--format", "json", *more)
    assert done.code == 0, done.err
    return [(each["staff"], each["slot"], round(each["added_cost"], 2)) for each in json.loads(done.out)]


def test_offers_are_ranked_for_each_person_and_slot(day):
    add(day)
    assert offered(day) == [("Ann", None, 0), ("Ben", None, 18.54), ("Cy", None, 120)]
    assert offered(day, "--slots", "08:00-08:30, 16:00-17:00") == [
        ("Ann", "16:00-17:00", 0),
        ("Ann", "08:00-08:30", 10),
        ("Ben", "08:00-08:30", 18.54),
        ("Ben", "16:00-17:00", 18.54),
        ("Cy", "08:00-08:30", 120),
        ("Cy", "16:00-17:00", 120),
    ]
    assert slots(day, "--slots", "16:00-17:00").out.splitlines()[2].split() == [
        "Ann",
        "16:00-17:00",
        "16:00",
        "0.00",
        "b",
    ]


def test_promises_hold_and_the_past_stays(day):
    add(day, "new,15,0,10:00,10:45,30,")
    assert offered(day)[0] == ("Ann", None, 0)
    assert "Ann" not in [who for who, _, _ in offered(day, "--promise", "5")]
    assert "Ann" not in [who for who, _, _ in offered(day, "--now", "10:20")]


@pytest.mark.parametrize(
    ("row", "more", "reason"),
    [
        ("new,15,0,,,30,roofs", [], "(no_qualified_staff): no one holds roofs"),
        ("new,15,0,09:00,10:00,30,", ["--slots", "12:00-13:00"], "(outside_slots)"),
        ("new,15,0,,,30,", ["--slots", "08:00-08:10"], "(too_late): in 08:00-08:10, no qualified person"),
        ("new,15,0,13:00,13:30,90,gas", [], "(did_not_fit)"),
    ],
)
def test_without_an_offer_there_is_a_reason(day, row, more, reason):
    add(day, row)
    assert reason in slots(day, *more).out
    done = slots(day, "--format", "json", *more)
    assert (done.code, json.loads(done.out)) == (0, []) and reason in done.err


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (["--job", "a"], "'a' is already in the plan, with 'Ann'"),
        (["--job", "neww"], "did you mean 'new'"),
        (["--slots", "soon"], "'soon' is not a stretch of time"),
        (["--slots", "8-12"], "such as 08:00-12:00"),
        (["--slots", "12:00-08:00"], "ends before it starts"),
        (["--slots", "08:00-09:00," * 49], "from 1 to 48"),
        (["--format", "xml"], "text or json"),
    ],
)
def test_bad_questions_are_refused(day, more, message):
    add(day)
    done = slots(day, *more)
    assert (done.code, done.out) == (2, "") and message in done.err


@pytest.mark.slow
def test_slots_imports_neither_numba_nor_ray(day):
    add(day)
    script = "import sys, hsats_par; assert hsats_par.slots('day', 'rota.csv', 'new'); print(*sys.modules)"
    assert {"numba", "ray"}.isdisjoint(python(script).split())


def people(*names, **terms):
    return [StaffType(name, cost=100, shift_start=480, shift_end=1020, **terms) for name in names]


def test_a_slot_may_name_one_of_several_days():
    week, days = (
        Problem([Job("a", (3, 4))], people("Ann"), depot=(0, 0), clock=Clock()),
        "2026-03-02..2026-03-04",
    )
    plan = check(hsats_par.read_problem(week, days=days), [("Ann 2026-03-03", ["a"])])
    week = replace(week, jobs=[*week.jobs, Job("new", (3, 4))])
    found = hsats_par.slots(week, plan, "new", "09:00-12:00", days=days)
    assert [(each.date.day, each.added_cost) for each in found] == [(3, 0), (2, 110), (4, 110)]
    (offer,) = hsats_par.slots(week, plan, "new", "2026-03-04 09:00-12:00", days=days)
    assert (offer.staff, offer.date, offer.start) == ("Ann", date(2026, 3, 4), 540)


def test_a_crew_and_a_pickup_are_offered_whole():
    jobs = [
        Job("a", (10, 0)),
        Job("lift", (10, 0), people=3),
        Job("shop", (5, 0)),
        Job("part", (8, 0), picked_up_at="shop", drop_cost=7),
        Job("yard", (1, 1)),
        Job("piano", (2, 2), picked_up_at="yard", people=2),
    ]
    problem = Problem(jobs, [*people("Ann"), *people("temp", count=2)], depot=(0, 0))
    plan = check(problem, [("Ann", ["a"])])
    crew = hsats_par.slots(problem, plan, "lift")[0]
    assert sorted([crew.staff, *(each.staff for each in crew.others)]) == ["Ann", "temp", "temp"]
    assert crew.added_cost == 240 and not check(problem, crew.assignment).violations
    part = hsats_par.slots(problem, plan, "part")[0]
    assert (part.staff, part.added_cost, [each.job for each in part.others]) == ("Ann", -7, ["shop"])
    with pytest.raises(InputError, match="'piano' can only be served with 'yard'"):
        hsats_par.slots(problem, plan, "piano")


def test_an_edit_is_told_with_its_price(day):
    problem = hsats_par.read_problem(day)
    assert "Changes: none" in cli("check", day, "rota.csv", "--against", "rota.csv").out
    hsats_par.export(check(problem, [("Ann", ["a"]), ("Ben", ["b", "c"])]), "edited.csv")
    arguments = "check", day, "edited.csv", "--against", "rota.csv"
    told = json.loads(cli(*arguments, "--format", "json").out)
    assert told["added_cost"] == pytest.approx(-20 + 20 + 1300**0.5 - 30) and not told["broken"]
    assert [
        (each["job"], each["change"], each["from_staff"], each["to_staff"]) for each in told["changes"]
    ] == [("b", "moved", "Ann", "Ben")]
    assert "Cost: 320.00 before, 341.06 now (+21.06)" in cli(*arguments, "--change-cost", 15).out
    late = cli(*arguments, "--now", "12:00")
    assert late.code == 1 and "the past cannot change" in late.out
    assert cli(*arguments, "--to", "rota.csv", "--overwrite").code == 2
    assert "needs --against" in cli("check", day, "edited.csv", "--now", "12:00").err
    found = hsats_par.check_against(problem, [("Ann", ["a", "b"])], "rota.csv")
    assert ([each[:2] for each in found.changes], found.added_cost) == ([("c", "unserved")], -180)


def test_a_typed_start_is_not_passed_over_in_silence(day):
    Path("edited.csv").write_text(Path("rota.csv").read_text().replace("13:00,14:00", "13:40,14:40", 1))
    assert "starts 'c' at 13:40" in cli("check", day, "edited.csv", "--against", "rota.csv").err


def test_locks_and_accepted_breaches_hold(day):
    hsats_par.move(day, from_plan="rota.csv", job="b", to="Ann", at="10:10", out="locked")
    hsats_par.move(day, from_plan="locked", job="c", to="Ann", accept=True, out="accepted")
    found = hsats_par.check_against(day, "accepted", "rota.csv")
    assert not found.plan.broken and [each.rule for each in found.plan.accepted] == ["skills"]
    assert [each[:2] for each in found.changes] == [("c", "moved")]
    add(day, "new,15,0,10:00,10:45,30,")
    assert hsats_par.slots(day, "rota.csv", "new")[0].staff == "Ann"
    assert "Ann" not in [each.staff for each in hsats_par.slots(day, "locked", "new")]
    add(day)
    assert hsats_par.slots(day, "accepted", "new")[0].staff == "Ann"
    add(day, "new,15,0,,,30,gas")
    assert [each.staff for each in hsats_par.slots(day, "accepted", "new")] == ["Ben"]


def table(cases):
    return {(each["case"], each["staff"]): (round(each["cost"]), each["unserved"]) for each in cases}


@pytest.mark.slow
def test_what_if_without_each_person_and_with_one_more(day):
    add(day, "new,0,30,13:00,13:10,120,gas")
    (day / "jobs.csv").write_text((day / "jobs.csv").read_text() + "d,0,30,13:00,13:10,120,gas\n")
    done = cli("what-if", day, "--from", "rota.csv", "--iterations", 300, "--workers", 1, "--format", "json")
    cases = json.loads(done.out)
    assert [each["staff"] for each in cases] == [None, "Ann", "Ben", "Cy", "Ann", "Ben", "Cy"]
    assert [each["required_unserved"] for each in cases] == [2, 2, 3, 2, 2, 1, 2]
    assert table(cases)["without", "Ben"] == (130, ["c", "new", "d"])
    assert all(
        each["added_cost"] == pytest.approx(each["cost"] - cases[0]["cost"], abs=1e-5) for each in cases
    )
    assert "did you mean 'Ben'" in cli("what-if", day, "--from", "rota.csv", "--person", "Benn").err


@pytest.mark.slow
@pytest.mark.parametrize("staff", [people("Ann", "Ben"), people("Ann", count=2)], ids=["named", "alike"])
def test_during_the_day_they_stop_after_what_they_have_begun(staff):
    times = {"a": 500, "b": 500, "c": 700, "d": 700}
    jobs = [Job(name, (10, 0), earliest=at, latest=at, duration=60) for name, at in times.items()]
    problem = Problem(jobs, staff, depot=(0, 0))
    plan = check(problem, [("Ann", ["a", "c"]), (staff[-1].id, ["b", "d"])])
    base, less, more = hsats_par.what_if(problem, plan, people="Ann", now=520, iterations=200, workers=1)
    assert (base.cost, base.unserved, more.cost) == (240, (), 240)
    assert sorted(len(route.jobs) for route in less.plan.routes) == [1, 2]
    assert (less.cost, less.required_unserved, less.plan.violations) == (240, 1, ())
