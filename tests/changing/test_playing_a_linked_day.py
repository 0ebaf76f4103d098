"""Days with links, crews and pickups are played, and small ones compared with every possible plan."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import hsats_par
from hsats_par import check
from hsats_par.model.earlier import Earlier
from hsats_par.replan.crews import goods_on_board
from hsats_par.replan.days import over_days
from hsats_par.replan.past import past_visits
from hsats_par.replan.remainder import remainder
from support.commands import cli
from support.days import HORIZON, LINK_RULES, linked_day, random_day, with_links
from support.playing import QUICK, begin, disturbed, valid_plans
from support.problems import brute_force

THOROUGH = QUICK | {"iterations": 8000}
UNPAID = ("breaks", "windows", "loads", "max_jobs", "max_distance", "rates", "priority")


def seeds(quick, in_all):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, in_all))]


def begun(plan, now):
    return Counter(
        (route.staff, route.leave, visit.job, visit.start)
        for route in plan.routes
        for visit in route.visits
        if visit.start < now
    )


def few_people(day, people=3):
    return replace(day, staff=tuple(replace(staff, count=1) for staff in day.staff[:people]))


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_a_played_day_keeps_its_past_and_its_links(seed):
    rng, whole = (
        np.random.default_rng(seed),
        linked_day(seed, 13, link_rules=LINK_RULES if seed % 2 else None),
    )
    day, pool = begin(whole, 3)
    result = hsats_par.solve(day, out="morning", **QUICK)
    for step, now in enumerate(sorted(rng.choice(np.arange(21, 78), 3, replace=False) + 0.5)):
        before, day = result.best, disturbed(day, pool, result.best, now, rng, whole)
        terms = {"change_cost": [0, 5][seed // 2 % 2], "promise": [None, 4, None][seed % 3]}
        result = hsats_par.solve(day, from_plan=result, now=now, out=f"step-{step}", **terms, **QUICK)
        plan = result.best
        assert plan.violations == ()
        assert begun(plan, now) == begun(before, now)
        assert check(day, plan) == plan
        people = Counter(job for route in plan.routes for job in route.jobs)
        assert all(day.job_by_id[job].people == there for job, there in people.items())

        hsats_par.export(result, rota := f"step-{step}.{('json', 'csv', 'xlsx')[(seed + step) % 3]}")
        assert (done := cli("check", result.folder, rota)).code == 0, done.out + done.err
        assert f"Total cost: {plan.cost:.2f}" in done.out


def with_careless_records(day, plan, now, rng):
    """Too early, too late, out of order and incomplete. `now` is of the first day."""
    today = [route for route in plan.routes if not route.staff.endswith("03")]
    near = {visit.job for route in today for visit in route.visits if visit.start < now + 15}

    def recorded(job):
        start = now - int(rng.integers(0, 20))
        records = [{"status": "done"}, {"status": "started"}, {"actual_start": start}, {"actual_end": start}]
        is_new = job.id in near and not job.has_begun and rng.random() < 0.35
        return replace(job, **records[rng.integers(4)]) if is_new else job

    staff = [
        replace(each, capacity={name: most // 2 for name, most in each.capacity.items()})
        if rng.random() < 0.2
        else each
        for each in day.staff
    ]
    return replace(day, jobs=tuple(map(recorded, day.jobs)), staff=staff)


@pytest.mark.parametrize("seed", seeds(1, 20))
def test_any_records_leave_a_valid_plan_whose_past_is_found_again(seed):
    rng, day = np.random.default_rng(seed), linked_day(seed, 10, link_rules=("people", *LINK_RULES[:-1]))
    terms = {"days": "2026-03-02..2026-03-03" if seed % 3 == 2 else None, **QUICK}
    plan = hsats_par.solve(day, out="morning", **terms).best
    for now in sorted(rng.choice(np.arange(21, 78), 3, replace=False) + 0.5):
        day = with_careless_records(day, plan, now, rng)
        plan = hsats_par.solve(day, from_plan=plan, now=now, out=f"at-{int(now)}", **terms).best
        again = hsats_par.solve(day, from_plan=plan, now=now, out=f"again-{int(now)}", **terms).best
        assert plan.violations == again.violations == ()
        assert again.rank <= (*plan.rank[:3], plan.cost + 1e-6)


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_the_plan_of_an_unchanged_day_holds_at_any_time(seed):
    day = linked_day(seed, 9, link_rules=("people", *LINK_RULES[:6]) if seed % 2 else None)
    plan = hsats_par.solve(day, out="morning", **QUICK).best
    for now in np.arange(seed % 3, HORIZON, 2.5):
        later = replace(day, earlier=Earlier(plan.routes, now=now, change_cost=1000))
        same = check(later, plan.assignment)
        assert same.violations == ()
        assert same.rank[:2] == plan.rank[:2]
        assert same.cost <= plan.cost + 1e-6
        left = remainder(later)
        seats = [job for _, jobs in left.start for job in jobs]
        assert len(seats) == len(set(seats))
        if all(staff.count for staff in left.staff):  # else the table may make a detour the only way home
            assert check(later, left.whole_day(left.start)).rank == pytest.approx(same.rank)


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_the_rest_of_a_small_day_is_planned_at_its_optimum(seed):
    rng = np.random.default_rng(seed)
    whole = with_links(few_people(random_day(100 + seed, 5, rules=rng.choice(UNPAID, 3))), seed)
    day, pool = begin(whole, 1)
    morning, now = hsats_par.solve(day, out="morning", **QUICK), int(rng.integers(20, HORIZON // 2)) + 0.5
    day = disturbed(day, pool, morning.best, now, rng, whole)
    terms = {"change_cost": 7 * (seed % 2), "promise": [None, 3][seed % 4 // 2]}
    result = hsats_par.solve(day, from_plan=morning, now=now, out="noon", **terms, **THOROUGH)
    problem = result.solution().problem
    on_board = goods_on_board(problem).keys() - past_visits(problem).keys()

    def rank(plan):
        return len(on_board.intersection(plan.unserved)), *plan.rank

    assert rank(result.best) == pytest.approx(min(map(rank, valid_plans(problem))))


@pytest.mark.parametrize("seed", seeds(2, 20))
def test_two_small_days_are_planned_at_their_optimum(seed):
    rng, days = np.random.default_rng(seed), (date(2026, 3, 2), date(2026, 3, 3))
    day = few_people(random_day(200 + seed, 4, rules=rng.choice(UNPAID, 2)), 2)
    dates = [{}, {}, {"release_date": days[1]}, {"due_date": days[0]}]
    day = with_links(replace(day, jobs=[replace(job, **dates[rng.integers(4)]) for job in day.jobs]), seed)
    overnight = 1400 * (seed % 2)
    jobs = [
        replace(job, min_gap=job.min_gap + overnight, max_gap=job.max_gap + 1.1 * overnight)
        if job.after and not day.links
        else job
        for job in day.jobs
    ]
    with suppress(hsats_par.InputError):  # the long gaps may contradict another link
        day = replace(day, jobs=jobs)
    plan = hsats_par.solve(day, days=days, out="week", **THOROUGH).best
    assert plan.rank == pytest.approx(brute_force(over_days(day, days)))
    for now in (50.5, 1440 + 30.5):
        terms = {"days": days, "from_plan": plan, "now": now, "promise": 5}
        later = hsats_par.solve(day, out=f"at-{int(now)}", **terms, **QUICK).best
        assert later.rank <= (*plan.rank[:3], plan.cost + 1e-6)
