import math
from dataclasses import replace
from datetime import date
from itertools import accumulate, pairwise

import numpy as np
import pytest

from hsats_par import Break, Job, Link, Problem, StaffType, TravelTable, check
from hsats_par.evaluate import linked_timing
from hsats_par.evaluate.timetable import TRAVEL, WAITING, WORK, activities
from hsats_par.model.earlier import Earlier
from support.days import least_lengths, seeds, with_links

TIMED_RULES = ("people", "together_with", "after", "late_cost", "wait_cost", "worst_late_cost", "links")


def short_day(seed):
    """Two or three routes, in few enough minutes to try them all."""
    rng = np.random.default_rng(seed)

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def sometimes(**fields):
        return fields if rng.random() < 0.5 else {}

    def windows():
        bounds = sorted(rng.choice(34, 2 * whole(1, 2), replace=False).tolist())
        return list(zip(bounds[::2], bounds[1::2], strict=True))

    def breaks():
        opens = accumulate(whole(7, 13) for _ in range(whole(1, 2)))
        return [Break(earliest, earliest + whole(0, 8), whole(1, 5)) for earliest in opens]

    staff = [
        StaffType(
            f"s{number}",
            skills="b",
            shift_start=whole(0, 6),
            shift_end=whole(32, 40),
            **sometimes(breaks=breaks()),
            **sometimes(max_duration=whole(18, 34)),
            **sometimes(hourly_cost=whole(0, 90), overtime_after=whole(8, 20), overtime_cost=whole(0, 90)),
        )
        for number in range(whole(2, 3))
    ]
    jobs = [Job(f"j{number}", duration=whole(1, 4), **sometimes(windows=windows())) for number in range(4)]
    ids = ["depot", *(job.id for job in jobs)]
    problem = Problem(jobs, staff, travel=TravelTable(ids, rng.integers(1, 4, (5, 5))), cost_per_distance=0)
    problem = with_links(problem, seed, [rule for rule in TIMED_RULES if rng.random() < 0.5], scale=8)
    problem = replace(problem, links=[replace(link, by="anyone") for link in problem.links])
    routes = {each.id: [] for each in staff}
    for job in sorted(problem.jobs, key=lambda job: max(job.opens, 0) + whole(0, 20) + 10 * len(job.after)):
        for name in rng.choice(list(routes), job.people, replace=False):
            routes[name].append(job.id)
    return problem, [(name, jobs) for name, jobs in routes.items() if jobs]


def keeps_links(problem, starts):
    return all(
        link.least <= starts[link.second] - starts[link.first] <= link.most
        for link in problem.all_links
        if link.first in starts and link.second in starts
    )


def best_by_the_minute(problem, assignment):
    """The promises broken and the cost, from every valid start of every job that matters."""
    earlier = problem.earlier
    watched = {job for link in problem.all_links for job in (link.first, link.second)}
    watched |= {job.id for job in problem.jobs if job.people > 1 or job.start_is_priced or earlier}
    timings = [({}, 0.0)]
    for name, jobs in assignment:
        staff, own = problem.staff_by_id[name], [job for job in jobs if job in watched]
        lengths = least_lengths(problem, staff, [problem.job_by_id[job] for job in jobs], own)
        options = [
            (dict(zip(own, starts, strict=True)), staff.salary(length))
            for starts, length in lengths.items()
            if length <= staff.max_duration
        ]
        timings = [
            (starts | more, pay + salary)
            for starts, pay in timings
            for more, salary in options
            if all(starts.get(job, start) == start for job, start in more.items())
            and keeps_links(problem, starts | more)
        ]

    def rank(starts, cost):
        jobs = [(problem.job_by_id[job], start) for job, start in starts.items()]
        late = [(job.late_cost or 0, max(start - job.late_after, 0)) for job, start in jobs]
        prices = sum(rate * time for rate, time in late)
        prices += sum(job.wait_cost * (start - problem.waits_from(job)) for job, start in jobs)
        prices += problem.worst_late_cost * max((time for _, time in late), default=0)
        broken = sum(abs(start - earlier.told(job.id)) > earlier.promise for job, start in jobs if earlier)
        return broken, cost + prices / 60

    return min((rank(*timing) for timing in timings), default=None)


def assert_best_timing(problem, assignment):
    plan, best = check(problem, assignment), best_by_the_minute(problem, assignment)
    if any("serves both" in text for text in plan.violations):
        return plan
    assert bool(plan.violations) == (best is None)
    if best:
        assert (plan.broken_promises, plan.cost) == (best[0], pytest.approx(best[1], abs=1e-6))
        visits = {(visit.job, visit.start) for route in plan.routes for visit in route.visits}
        assert len(visits) == len(problem.jobs)
        assert keeps_links(problem, dict(visits))
        for job, start in visits:
            assert start == round(start)
            assert any(opens <= start <= closes for opens, closes in problem.job_by_id[job].start_windows)
    for route in plan.routes:
        assert all(one.end == other.start for one, other in pairwise(activities(problem, route)))
    return plan


@pytest.mark.parametrize("seed", seeds(range(20), 200))
def test_a_timing_is_found_if_there_is_one_and_none_is_cheaper(seed):
    assert_best_timing(*short_day(seed))


@pytest.mark.parametrize("seed", seeds(range(3), 30))
def test_promises_rank_before_the_cost_of_a_timing(seed):
    problem, assignment = short_day(seed)
    plain = [
        Job(job.id, duration=job.duration, earliest=6 * number) for number, job in enumerate(problem.jobs)
    ]
    told = check(Problem(plain, problem.staff, travel=problem.travel), assignment)
    assert_best_timing(replace(problem, earlier=Earlier(told.routes, promise=3)), assignment)


def on_a_line(jobs, ann=None, bob=None, **options):
    staff = [StaffType("ann", **ann or {}), StaffType("bob", **bob or {})]
    return Problem(jobs, staff, depot=(0, 0), **options)


def starts(plan):
    assert plan.violations == ()
    return {visit.job: visit.start for route in plan.routes for visit in route.visits}


def test_waiting_for_a_partner_is_waiting():
    jobs = [Job("a", (5, 0), duration=5), Job("lift", (10, 0), duration=20, people=2)]
    problem = on_a_line(jobs, bob={"shift_start": 50})
    plan = check(problem, [("ann", ["a", "lift"]), ("bob", ["lift"])])
    assert [each[:3] for each in activities(problem, plan.routes[0])][2:5] == [
        (TRAVEL, 10, 15),
        (WAITING, 15, 60),
        (WORK, 60, 80),
    ]


def test_a_break_that_two_jobs_want_on_different_sides_goes_where_both_can_bear_it():
    jobs = [
        Job("a", (10, 0), duration=10, earliest=25),
        Job("b", (20, 0), duration=10),
        Job("x", (1, 0), together_with="a"),
        Job("y", (1, 0), together_with="b", latest=50),
    ]
    problem = on_a_line(jobs, ann={"breaks": [Break(20, 40, 10)]})
    plan = check(problem, [("ann", "ab"), ("bob", "xy")])
    assert starts(plan) == {"a": 30, "x": 30, "b": 50, "y": 50}


def paid_pair(**options):
    """Ann's day is shorter the later she does `a`, but `b` follows it."""
    jobs = [Job("a", (10, 0)), Job("z", (10, 0), earliest=100), Job("b", (10, 0), after="a", **options)]
    return on_a_line(jobs, ann={"hourly_cost": 60}), [("ann", "az"), ("bob", "b")]


@pytest.mark.parametrize(("late_cost", "start"), [(30, 100), (60, 40), (90, 40)])
def test_pay_is_weighed_against_lateness_and_a_tie_goes_to_the_early_start(late_cost, start):
    assert starts(check(*paid_pair(latest=40, late_cost=late_cost))) == {"a": start, "b": start, "z": 100}


def test_routes_share_the_price_of_the_worst_lateness():
    jobs = [Job(name, (10, 0), latest=10, late_cost=0) for name in "ab"]
    jobs += [Job(name, (10, 0), earliest=70) for name in "yz"]
    problem = on_a_line(jobs, ann={"hourly_cost": 60}, bob={"hourly_cost": 60}, worst_late_cost=90)
    assert starts(check(problem, [("ann", "ay")]))["a"] == 10
    assert set(starts(check(problem, [("ann", "ay"), ("bob", "bz")])).values()) == {70}


@pytest.mark.parametrize("seed", range(10))
def test_past_its_limit_of_choices_the_timing_is_still_valid(seed, monkeypatch):
    best = check(*short_day(seed))
    monkeypatch.setattr(linked_timing, "MOST_CHOICES_A_PLAN", 0)
    plan = check(*short_day(seed))
    assert plan.violations == best.violations
    assert plan.cost >= best.cost - 1e-6


@pytest.mark.parametrize("ann", [{}, {"breaks": [Break(0, 1e6, 5)]}, {"max_duration": 1e6}])
def test_a_deadlock_ends_without_a_shift_end(ann):
    jobs = [Job(name, (1, 0), duration=0.001, people=2) for name in "ab"]
    plan = check(on_a_line(jobs, ann), [("ann", "ab"), ("bob", "ba")])
    assert [each.rule for each in plan.broken] == ["deadlock"]
    assert max(route.finish for route in plan.routes) < 10


def test_routes_that_a_break_makes_delay_each_other_by_little_steps_are_timed():
    jobs = [Job("a", (1, 0), earliest=100, duration=10), Job("b", (1, 0), duration=10)]
    problem = on_a_line(jobs, {"breaks": [Break(99, 5000, 4000)]}, links=[Link("a", "b", most=4009.999)])
    later = replace(problem, jobs=[jobs[0], replace(jobs[1], earliest=4995)])
    assert starts(check(later, [("ann", "ab")])) == pytest.approx({"a": 4099, "b": 4995})


def test_gaps_count_across_days():
    days = date(2026, 3, 2), date(2026, 3, 3)
    staff = [StaffType(f"ann {day}", date=day, shift_start=480, shift_end=1000) for day in days]
    jobs = [Job("a", (10, 0), duration=60), Job("b", (10, 0), after="a", min_gap=1500, same_person_as="a")]
    problem = Problem(jobs, staff, depot=(0, 0), days=days)
    assert starts(check(problem, [(staff[0].id, "a"), (staff[1].id, "b")])) == {"a": 490, "b": 610}
    assert [each.rule for each in check(problem, [(staff[0].id, "ab")]).broken] == ["min_gap"]


def test_a_past_visit_holds_the_next_job_from_its_actual_end():
    jobs = [Job("a", (10, 0), duration=30), Job("b", (5, 0), after="a", min_gap=60, max_gap=70)]
    problem, routes = on_a_line(jobs), [("ann", "a"), ("bob", "b")]
    earlier = Earlier(check(problem, routes).routes, now=60)
    overran = replace(problem, jobs=[replace(jobs[0], actual_end=55), jobs[1]], earlier=earlier)
    assert starts(check(overran, routes)) == {"a": 10, "b": 115}
    too_late = replace(problem, earlier=earlier, staff=[problem.staff[0], StaffType("bob", shift_start=200)])
    assert [each.rule for each in check(too_late, routes).broken] == ["max_gap"]


def test_a_new_plan_keeps_the_earlier_starts_that_are_as_good():
    jobs = [Job("first", (50, 0)), Job("lift", (10, 0), people=2), Job("b", (10, 0), after="lift")]
    earlier = Earlier(check(on_a_line(jobs), [("ann", ["first", "lift"]), ("bob", ["lift", "b"])]).routes)
    routes = [("ann", ["lift"]), ("bob", ["lift", "b"])]
    assert starts(check(on_a_line(jobs[1:], earlier=earlier), routes)) == {"lift": 90, "b": 90}
    urgent = [jobs[1], replace(jobs[2], wait_cost=1)]
    assert starts(check(on_a_line(urgent, earlier=earlier), routes)) == {"lift": 10, "b": 10}
    assert starts(check(on_a_line(urgent, earlier=replace(earlier, stands=True)), routes))["b"] == 90


def test_a_leg_that_cannot_be_driven_holds_no_one_up_for_ever():
    jobs = [Job("a", wait_cost=1), Job("b", after="a")]
    travel = TravelTable(["depot", "a", "b"], [[0, math.inf, 1], [1, 0, 1], [1, 1, 0]])
    plan = check(on_a_line(jobs, travel=travel), [("ann", "a"), ("bob", "b")])
    assert [each.rule for each in plan.broken] == ["unreachable"]
