"""`move`, and what can be accepted. Places are on a line, so that every figure can be checked by hand."""

import math
from dataclasses import replace
from datetime import date

import pytest

import hsats_par
from hsats_par import Break, Clock, InputError, Job, MoveRefusedError, Problem, StaffType, check, move
from hsats_par.replan.days import over_days

MONDAY, TUESDAY = date(2026, 3, 2), date(2026, 3, 3)
ROUTES = [("Ann", ["a", "b"]), ("Ben", ["c", "d"])]


def day(ann=None, ben=None, **changes):
    places = {"a": 10, "b": 30, "c": -10, "d": 20, "new": 15}
    jobs = [Job(name, (x, 0), **{"duration": 30} | changes.get(name, {})) for name, x in places.items()]
    hours = {"shift_start": 480, "shift_end": 1020}
    staff = [StaffType("Ann", **hours | (ann or {})), StaffType("Ben", **hours | (ben or {}))]
    return Problem(jobs, staff, depot=(0, 0), clock=Clock())


def moved(problem, job, to, routes=ROUTES, **more):
    return move(problem, from_plan=check(problem, routes), job=job, to=to, **more)


def starts(plan):
    return {visit.job: visit.start for route in plan.routes for visit in route.visits}


def test_a_job_goes_to_its_best_position_and_nothing_is_written(tmp_path):
    done = moved(day(a={"latest": 490}, b={"latest": 540}), "d", "ann")
    assert done.plan.assignment == [("Ann", ("a", "b", "d")), ("Ben", ("c",))]
    assert (done.staff, done.start, done.locked, done.added_cost) == (("Ann",), 580, "person", -40)
    assert done.changes == (("d", "moved", "Ben", "Ann", 550, 580),)
    assert not (done.plan.broken or done.plan.accepted or [*tmp_path.iterdir()])


def test_at_a_time_it_tells_who_else_has_to_wait():
    done = moved(day(b={"earliest": 560}), "d", "Ann", at="9:00")
    assert starts(done.plan) == {"a": 490, "d": 540, "b": 580, "c": 490}
    assert [(each.job, each.change) for each in done.changes] == [("d", "moved"), ("b", "retimed")]
    assert done.locked == "yes"


def test_other_jobs_keep_their_times_though_the_day_could_be_shorter():
    done = moved(day(ann={"max_duration": 480}), "d", "Ann", at="14:00")
    assert [each.job for each in done.changes] == ["d"] and not done.plan.unkept_promises


def test_an_unserved_job_is_added():
    done = moved(day(new={"drop_cost": 7}), "new", "Ann")
    assert (done.added_cost, done.plan.unserved) == (-7, ())
    assert ("new", "added") in [each[:2] for each in done.changes]


@pytest.mark.parametrize(
    ("problem", "at", "rule", "amount"),
    [
        (day(d={"latest": 560}), "10:00", "late", 40),
        (day(d={"latest": 560, "late_cost": 60, "max_late": 15}), "10:00", "max_late", 25),
        (day(d={"windows": [(540, 560), (700, 720)]}), "10:00", "late", 40),
        (day(d={"earliest": 620}), "10:00", "early", 20),
        (day(ann={"shift_end": 610}), None, "shift_end", 20),
        (day(ann={"max_duration": 130}), None, "max_duration", 20),
        (day(ann={"max_week_hours": 2}), None, "max_week_hours", 30),
        (day(ann={"max_jobs": 2}), None, "max_jobs", 1),
        (
            day(ann={"capacity": 5}, ben={"capacity": 5}, a={"demand": 4}, d={"demand": 3}),
            None,
            "capacity",
            2,
        ),
        (day(ben={"skills": {"gas"}}, d={"skills": {"gas"}}), None, "skills", None),
        (day(d={"assigned_to": "Ben"}), None, "assigned_to", None),
        (day(d={"not_for": "Ann"}), None, "not_for", None),
    ],
)
def test_a_breach_is_refused_unless_it_is_accepted(problem, at, rule, amount):
    with pytest.raises(MoveRefusedError, match=f"(?s){rule}.*--accept") as refusal:
        moved(problem, "d", "Ann", at=at)
    assert [(each.rule, each.amount) for each in refusal.value.broken] == [(rule, amount)]
    plan = moved(problem, "d", "Ann", at=at, accept=True).plan
    assert [(each.rule, each.amount) for each in plan.accepted] == [(rule, amount)]
    assert not plan.broken and check(problem, plan) == plan


def test_an_accepted_breach_leaves_room_for_the_break():
    problem = day(ann={"shift_end": 630, "breaks": [Break(520, 580, 30)]})
    plan = moved(problem, "d", "Ann", accept=True).plan
    assert [(each.rule, each.amount) for each in plan.accepted] == [("shift_end", pytest.approx(30))]
    assert len(plan.routes[0].breaks_within_day) == 1


@pytest.mark.parametrize(
    ("problem", "at", "rule"),
    [
        (day(), "8:05", "locked"),
        (day(ann={"unavailable": [(700, 800)]}), "12:00", "unavailable"),
        (day(d={"same_person_as": "c"}), None, "same_person_as"),
        (day(a={"locked": "time"}, b={"locked": "time"}), "8:50", "locked"),
    ],
)
def test_what_cannot_be_accepted_is_refused_by_name(problem, at, rule):
    with pytest.raises(MoveRefusedError, match=f"A breach of {rule} cannot be accepted") as refusal:
        moved(problem, "d", "Ann", at=at, accept=True)
    assert not refusal.value.can_be_accepted


def test_a_breach_may_stay_but_not_grow():
    problem = day(ann={"shift_end": 610})
    first = moved(problem, "d", "Ann", accept=True)
    assert move(problem, from_plan=first, job="new", to="Ben").plan.accepted == first.plan.accepted
    with pytest.raises(MoveRefusedError, match="finishes 50 min after"):
        move(problem, from_plan=first, job="new", to="Ann")
    (broken,) = check(day(ann={"shift_end": 610}, a={"duration": 35}), first.plan).broken
    assert (broken.rule, broken.amount) == ("shift_end", 5) and "more than was accepted" in broken.text
    assert not move(problem, from_plan=first, job="d", to="Ben").plan.accepted


def test_an_acceptance_lapses_when_its_rule_is_made_stricter():
    plan = moved(day(ann={"shift_end": 610}), "d", "Ann", accept=True).plan
    assert [(each.rule, each.amount) for each in check(day(ann={"shift_end": 600}), plan).broken] == [
        ("shift_end", 30)
    ]
    assert [each.amount for each in check(day(ann={"shift_end": 625}), plan).accepted] == [5]


def test_the_checker_names_a_broken_lock():
    done = moved(day(), "d", "Ann", at="9:00")
    for routes in (ROUTES, [("Ann", ["a", "b", "d"])]):
        (broken, *_) = check(done.plan.source.problem, routes).broken
        assert (broken.rule, broken.job) == ("locked", "d") and "locked to 'Ann' at 09:00" in broken.text


def test_lateness_and_waiting_are_paid_at_a_locked_time():
    problem = day(d={"earliest": 540, "latest": 560, "late_cost": 60, "wait_cost": 6})
    assert moved(problem, "d", "Ann", at="10:00").plan.penalty == pytest.approx(40 + 6)


def test_the_past_cannot_be_moved_but_someone_under_way_is_turned_back():
    with pytest.raises(InputError, match="'Ben' began it at 08:10"):
        moved(day(), "c", "Ann", now="8:20")
    with pytest.raises(InputError, match="before --now"):
        moved(day(), "d", "Ann", now="8:20", at="8:15")
    assert moved(day(), "d", "Ann", now="8:50").plan.assignment == [("Ann", ("a", "b", "d")), ("Ben", ("c",))]
    assert not moved(day(), "d", "Ben", now="8:50").changes


def test_a_crew_gets_one_new_member_or_is_named_whole():
    problem = day(d={"people": 2}, new={"people": 2})
    problem = replace(problem, staff=(*problem.staff, replace(problem.staff[0], id="Cy")))
    routes = [("Ann", ["a", "d", "b"]), ("Ben", ["c", "d"])]
    assert moved(problem, "d", "Cy", routes).staff == ("Ann", "Cy")
    assert moved(problem, "d", "Ben, Cy", routes, at="12:00").staff == ("Ben", "Cy")
    with pytest.raises(InputError, match="needs 2 people; name them all"):
        moved(problem, "new", "Cy", routes)


def test_a_split_shift_takes_it_where_it_fits_and_never_runs_into_the_next():
    problem = day(ann={"shift_start": 0, "shift_end": math.inf, "shifts": [(480, 610), (615, 900)]})
    assert ("Ann (2)", ("d",)) in moved(problem, "d", "Ann").plan.assignment
    with pytest.raises(MoveRefusedError, match="cannot be accepted"):
        moved(problem, "d", "Ann", at="9:55", accept=True)


def test_among_several_days_the_date_is_in_to_or_at():
    problem = over_days(day(c={"due_date": MONDAY}), [MONDAY, TUESDAY])
    problem = replace(problem, read_with=(f"days={MONDAY}..{TUESDAY}",))
    routes = [(f"{name} {MONDAY}", jobs) for name, jobs in ROUTES]
    assert moved(problem, "d", "Ann", routes).date == str(MONDAY)
    assert moved(problem, "d", f"Ann {TUESDAY}", routes).date == str(TUESDAY)
    done = moved(problem, "c", "Ann", routes, at=f"{TUESDAY} 10:00", accept=True)
    assert (done.date, done.start, done.plan.accepted[0].rule) == (str(TUESDAY), 600, "date")
    assert [each.rule for each in move(problem, from_plan=done, job="c", to="Ben").plan.accepted] == ["date"]
    with pytest.raises(InputError, match="has no day yet"):
        moved(problem, "new", "Ann", routes)
    with pytest.raises(InputError, match="none of the days"):
        moved(problem, "d", "Ann 2026-03-09", routes)


@pytest.mark.parametrize(
    ("job", "to", "at", "message"),
    [
        ("nev", "Ann", None, "'nev' is not a job"),
        ("d", "Anne", None, "'Anne' is not staff.*Ann"),
        ("d", "Ann,Ben", None, "for one person"),
        ("d", "Ann", "soon", "--at"),
    ],
)
def test_bad_input_is_named(job, to, at, message):
    with pytest.raises(InputError, match=message):
        moved(day(), job, to, at=at)


def test_a_locked_job_is_not_dropped_for_any_number_of_others():
    problem = day(ann={"count": 0}, d={"duration": 400, "locked": "person", "drop_cost": 0})
    earlier = check(problem, [("Ben", ["d"])])
    urgent = [replace(job, priority=100, duration=100) if job.id != "d" else job for job in problem.jobs]
    with hsats_par.Solver(workers=1) as solver:
        plan = solver.start(replace(problem, jobs=urgent), from_plan=earlier, iterations=400).wait()
    assert "d" not in plan.unserved and len(plan.unserved) == 3
