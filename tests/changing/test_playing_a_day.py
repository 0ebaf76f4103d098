"""Days are played: planned, disturbed at random times, and planned anew each time."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import hsats_par
from hsats_par import check
from hsats_par.model.travel import leg
from hsats_par.replan.past import pasts
from support.commands import cli
from support.days import HORIZON, random_day, seeds
from support.playing import QUICK, begin, best_by_trying_all, disturbed

SLACK = 1e-5


def assert_the_past_stays(before, after, day, now):
    routes = {route.jobs[0]: route for route in after.routes}
    for old in before.routes:
        if begun := [visit for visit in old.visits if visit.start < now]:
            new = routes[begun[0].job]
            assert (new.staff, new.leave) == (old.staff, old.leave)
            for was, is_now in zip(begun, new.visits, strict=False):
                end = day.job_by_id[was.job].actual_end or was.end
                assert (is_now.job, is_now.start, is_now.end) == (was.job, was.start, pytest.approx(end))
            assert len(new.visits) >= len(begun)
    started = {visit.job for route in before.routes for visit in route.visits if visit.start < now}
    assert {visit.job for route in after.routes for visit in route.visits if visit.start < now} == started


def assert_new_work_keeps_the_rules(plan, day, now, fixed):
    """From the stored times alone, with what was done counted in."""
    for route in plan.routes:
        staff, jobs = day.staff_by_id[route.staff], [day.job_by_id[job] for job in route.jobs]
        spans = sorted((each.start, each.end) for each in (*route.visits, *route.breaks))
        assert all(one[1] <= other[0] + SLACK for one, other in pairwise(spans))
        assert len(route.breaks) == len(staff.breaks)
        places, ready = [day.home(staff), *(job.site for job in jobs)], route.leave
        for origin, job, visit in zip(places, jobs, route.visits, strict=False):
            if job.id not in fixed:
                free = max(ready, now)
                paused = sum(
                    each.end - max(each.start, free)
                    for each in route.breaks
                    if free < each.end <= visit.start
                )
                assert visit.start >= free + paused + leg(day, origin, job.site).time - SLACK
                assert any(
                    opens - SLACK <= visit.start <= closes + SLACK for opens, closes in job.start_windows
                )
            ready = visit.end
        if new := [job for job in jobs if job.id not in fixed]:
            assert route.finish <= staff.shift_end + SLACK
            assert route.length <= staff.max_duration + SLACK
            assert route.distance <= staff.max_distance + SLACK
            assert len(jobs) <= (staff.max_jobs or math.inf)
            for name in {name for job in new for name in job.demand} & staff.capacity.keys():
                assert sum(job.demand.get(name, 0) for job in jobs) <= staff.capacity[name]


@pytest.mark.parametrize("seed", seeds(range(7), 40))
@pytest.mark.quick_every(3)
def test_a_played_day_keeps_its_past_and_its_rules(seed):
    rng, (day, pool) = np.random.default_rng(seed), begin(random_day(seed, 13), 3)
    result = hsats_par.solve(day, out="morning", **QUICK)
    for step, now in enumerate(sorted(rng.choice(np.arange(21, 78), 3, replace=False) + 0.5)):
        before, day = result.best, disturbed(day, pool, result.best, now, rng)
        terms = {"change_cost": [0, 5][seed % 2], "promise": [None, 4, None][seed % 3]}
        algorithm = {"algorithm": "hsats", "iterations": 60} if seed % 8 == 7 else {}
        result = hsats_par.solve(
            day, from_plan=result, now=now, out=f"step-{step}", **terms, **QUICK | algorithm
        )
        plan, solved = result.best, result.solution().problem
        assert_the_past_stays(before, plan, day, now)
        assert_new_work_keeps_the_rules(
            plan, day, now, {job for past in pasts(solved).values() for job in past.jobs}
        )
        assert check(day, plan) == plan
        assert plan.violations == ()
        assert result.runs["cost"].to_pylist() == [plan.cost]

        hsats_par.export(result, rota := f"step-{step}.{('json', 'csv', 'xlsx')[(seed + step) % 3]}")
        assert (done := cli("check", result.folder, rota)).code == 0, done.out + done.err
        assert f"Total cost: {plan.cost:.2f}" in done.out


@pytest.mark.parametrize("seed", seeds(range(8), 30))
@pytest.mark.quick_every(3)
def test_the_rest_of_a_small_day_is_planned_at_its_optimum(seed):
    rng, (day, pool) = np.random.default_rng(seed), begin(random_day(100 + seed, 5), 1)
    day = replace(day, staff=tuple(replace(staff, count=1) for staff in day.staff))
    morning, now = hsats_par.solve(day, out="morning", **QUICK), int(rng.integers(20, HORIZON // 2)) + 0.5
    day = disturbed(day, pool, morning.best, now, rng)
    day = replace(day, jobs=tuple(replace(job, preferred=f"s{rng.integers(3)}") for job in day.jobs))
    terms = {
        "change_cost": 7 * (seed % 2),
        "promise": [None, 3][seed % 4 // 2],
        "preference_cost": seed % 3 * 6,
    }
    result = hsats_par.solve(
        day, from_plan=morning, now=now, out="noon", **terms, **QUICK | {"iterations": 8000}
    )
    assert result.best.rank == pytest.approx(best_by_trying_all(result.solution().problem))
