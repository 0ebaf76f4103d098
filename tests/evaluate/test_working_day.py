import math
from dataclasses import replace
from itertools import pairwise

import pytest

from hsats_par import Break, Clock, InputError, Job, Problem, StaffType, check
from hsats_par.evaluate.addition import Additions
from hsats_par.evaluate.reasons import IMPOSSIBLE, explain_unserved
from hsats_par.evaluate.timetable import BREAK, TRAVEL, activities, timed_route
from hsats_par.model.travel import legs_of
from support.days import least_length, random_day, random_routes, seeds

LUNCH = Break(720, 780, 30)


def day(*jobs, **person):
    staff = StaffType("ann", **{"shift_start": 480, "shift_end": 1020, **person})
    return Problem(jobs, [staff], depot=(0, 0), clock=Clock())


def all_for_ann(problem):
    return check(problem, [("ann", [job.id for job in problem.jobs])])


@pytest.mark.parametrize("seed", seeds(range(12), 25))
def test_the_timetable_is_valid_and_no_valid_one_is_shorter(seed):
    drawn = random_day(seed, 6, rules=["breaks", "windows", "end_at"])
    problem = replace(drawn, staff=[replace(each, skills="ab", hourly_cost=1) for each in drawn.staff])
    problem = replace(problem, jobs=[replace(job, skills=()) for job in problem.jobs])
    for staff, jobs in random_routes(problem, seed, 20):
        least, route = least_length(problem, staff, jobs), timed_route(problem, staff, jobs)
        assert bool(check(problem, [route]).violations) == math.isinf(least)
        if math.isinf(least):
            continue
        assert route.length == least
        assert staff.shift_start <= route.leave <= route.finish <= staff.shift_end
        for job, visit in zip(jobs, route.visits, strict=True):
            assert any(opens <= visit.start <= closes for opens, closes in job.start_windows)
        for due, taken in zip(staff.breaks, route.breaks, strict=True):
            assert due.earliest <= taken.start == taken.end - due.duration <= due.latest
        assert all(first.end <= second.start for first, second in pairwise(route.breaks))
        doing = activities(problem, route)
        assert [each.start for each in doing] + [route.finish] == [route.leave] + [each.end for each in doing]
        assert sum(each.kind == BREAK for each in doing) == len(route.breaks_within_day)
        driven = sum(each.end - each.start for each in doing if each.kind == TRAVEL)
        assert driven == sum(leg.time for leg in legs_of(problem, staff, jobs))


def test_a_morning_needs_no_lunch():
    (route,) = all_for_ann(day(Job("a", (10, 0), latest=500, duration=60), breaks=[LUNCH])).routes
    assert (route.length, len(route.breaks), route.breaks_within_day) == (80, 1, ())


def test_lunch_may_be_taken_on_the_road():
    problem = day(Job("a", (200, 0), earliest=840, latest=840), breaks=[LUNCH], returns=False)
    (route,) = all_for_ann(problem).routes
    assert [each[:3] for each in activities(problem, route)] == [
        (TRAVEL, 610, 720),
        (BREAK, 720, 750),
        (TRAVEL, 750, 840),
        ("Work", 840, 840),
    ]


def test_pay_follows_the_shortest_day():
    jobs = Job("a", (10, 0), duration=60), Job("b", (20, 0), earliest=900, duration=80)
    pay = {"cost": 50, "hourly_cost": 20, "overtime_after": 120, "overtime_cost": 6, "cost_per_distance": 0.5}
    plan = all_for_ann(day(*jobs, **pay))
    assert (plan.routes[0].leave, plan.salary, plan.travel_cost) == (820, 50 + 3 * 20 + 6, 20)


def test_the_day_ends_where_end_at_says():
    jobs = [Job("a", (10, 0))]
    staff = [StaffType("ann", end_at="bob", returns=False), StaffType("bob", home=(15, 0), end_at="depot")]
    problem = Problem(jobs, staff, depot=(0, 0))
    assert [check(problem, [(name, ["a"])]).distance for name in ("ann", "bob")] == [15, 15]


def test_priority_ranks_before_the_number_unserved():
    problem = day(Job("urgent", (1, 0), priority=10), Job("a", (1, 0)), Job("b", (1, 0)))
    assert check(problem, [("ann", ["urgent"])]).rank < check(problem, [("ann", ["a", "b"])]).rank


@pytest.mark.parametrize(
    ("job", "person", "violation", "reason", "detail"),
    [
        (
            {"demand": 5},
            {"capacity": 4},
            "the demand is 5, and the capacity is 4",
            "too_heavy",
            "heavier than any van",
        ),
        (
            {"demand": {"ladders": 2}},
            {"capacity": {"ladders": 1}},
            "capacity_ladders is 1",
            "too_heavy",
            "is 2",
        ),
        (
            {"duration": 300},
            {"breaks": [LUNCH]},
            "no time for the break of 30 min",
            "around_break",
            "around lunch",
        ),
        (
            {"duration": 41},
            {"max_duration": 60},
            "1 h 1 min, and max_duration is 1 h",
            "too_long",
            "1 h 1 min",
        ),
        ({}, {"max_distance": 19}, "too far: 20", "too_far", "20.00 at best"),
        ({}, {"max_jobs": 0}, "too many jobs: 1", "no_qualified_staff", "max_jobs of 0"),
        ({"windows": [(0, 100), (400, 485)]}, {}, "late: at 08:10, after 08:05", "too_late", "by 08:05"),
        ({"windows": [(0, 100), (1015, 1100)]}, {}, "overruns the shift", "outside_shift", "17:05 at best"),
    ],
)
def test_each_rule_has_its_violation_and_its_reason(job, person, violation, reason, detail):
    problem = day(Job("a", (10, 0), **job), **person)
    (found,) = all_for_ann(problem).violations
    ((code, sentence),) = explain_unserved(problem, check(problem, []))
    assert (violation in found, code, detail in sentence) == (True, reason, True)


@pytest.mark.parametrize("seed", seeds(range(15), 30))
def test_reasons_and_additions_agree_with_trying_every_position(seed):
    problem = random_day(seed, 6)
    reasons = dict(zip(problem.job_by_id, explain_unserved(problem, check(problem, [])), strict=True))
    for staff, jobs in random_routes(problem, seed, 30):
        ids = [job.id for job in jobs]
        plan = check(problem, [(staff.id, ids)])
        if plan.violations:
            continue
        assert not any(reasons[job][0] in IMPOSSIBLE for job in ids)
        for job in map(problem.job_by_id.get, plan.unserved):
            options = [[[*ids[:at], job.id, *ids[at:]]] for at in range(len(ids) + 1)] + [[ids, [job.id]]]
            plans = [check(problem, [(staff.id, route) for route in option]) for option in options]
            prices = [each.cost - plan.cost + (job.drop_cost or 0) for each in plans if not each.violations]
            assert Additions(problem, plan).cheapest(job, [staff]) == pytest.approx(min(prices, default=None))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Job("a", windows=[(0, 10), (5, 20)]), "overlap"),
        (lambda: Job("a", windows=[(10, 0)]), "ends before it starts"),
        (lambda: Job("a", windows=(0, 10)), "a list of"),
        (lambda: Job("a", windows=[(0, 10)], latest=5), "not both"),
        (lambda: Job("a", windows=[(n, n) for n in range(25)]), "limit of 24"),
        (lambda: Job("a", demand=-1), "demand must not be negative"),
        (lambda: Job("a", priority=101), "from 0 to 100"),
        (lambda: StaffType("s", breaks=[Break(900, 930, 15), LUNCH]), "break 2 cannot start"),
        (lambda: StaffType("s", overtime_cost=5), "needs overtime_after"),
        (lambda: day(Job("a", (1, 0), demand={"lader": 1}), capacity={"ladder": 1}), "did you mean 'ladder'"),
        (lambda: day(Job("a", (1, 0)), end_at="depto"), "did you mean 'depot'"),
    ],
)
def test_rules_that_make_no_sense_are_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("seed", seeds(range(20), 40))
def test_the_price_of_one_more_job_is_the_least_over_all_positions(seed):
    problem = replace(random_day(seed, 7), balance=30 * (seed % 2))
    plan = check(problem, [])
    for job in problem.jobs:
        routes = [*plan.assignment, *((staff.id, ()) for staff in problem.staff)]
        tried = (
            check(problem, [*routes[:index], (staff, (*jobs[:at], job.id, *jobs[at:])), *routes[index + 1 :]])
            for index, (staff, jobs) in enumerate(routes)
            for at in range(len(jobs) + 1)
        )
        best = min((each for each in tried if not each.broken), key=lambda each: each.cost, default=None)
        price = Additions(problem, plan).cheapest(
            job, [each for each in problem.staff if job.skills <= each.skills]
        )
        assert price == (best and pytest.approx(best.cost - plan.cost + (job.drop_cost or 0)))
        plan = best or plan
