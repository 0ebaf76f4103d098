"""Offers against the slow, obvious way: every position, through the checker."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from peers.vroom_mixes import mixed_problem

from hsats_par import InputError, check, read_problem, slots
from hsats_par.dispatch.slots import offers_for
from hsats_par.dispatch.standing import read_with_plan, standing_plan
from hsats_par.model.crew import may_take
from hsats_par.readers.options import ReadOptions
from hsats_par.replan.changes import broken_promises
from hsats_par.solver.replanning import Replanning
from support.days import linked_day, random_day, seeds
from support.rosters import with_roster

SLOTS = [(0, 45), (45, 120)]


def with_visit(problem, routes, job):
    """Each way to put one visit into the routes, or into a new one; with the number of its route."""
    for number, (staff, jobs) in enumerate(routes):
        for at in range(len(jobs) + 1) if job not in jobs else ():
            yield number, [*routes[:number], (staff, (*jobs[:at], job, *jobs[at:])), *routes[number + 1 :]]
    for staff in problem.staff:
        if sum(name == staff.id for name, _ in routes) < staff.count:
            yield len(routes), [*routes, (staff.id, (job,))]


def visits_for(problem, plan, job):
    jobs = [job]
    for name, link in ((name, link) for name in jobs for link in problem.all_links if link.needs == "both"):
        if name in (link.first, link.second):
            jobs += sorted({link.first, link.second} & set(plan.unserved) - set(jobs))
    return [name for name in jobs for _ in range(problem.job_by_id[name].people)]


def all_ways(problem, routes, visits):
    for number, longer in with_visit(problem, routes, visits[0]):
        rest = (each for _, each in all_ways(problem, longer, visits[1:])) if visits[1:] else [longer]
        yield from product([number], rest)


def valid(problem, routes):
    """The checker may move a route to the other shift of a split day, which is a change."""
    plan = check(problem, routes)
    return plan if not plan.violations and list(plan.assignment) == list(routes) else None


def some_plan(problem, rng):
    plan = check(problem, [])
    for job in rng.permutation([job.id for job in problem.jobs])[3:].tolist():
        if job in plan.unserved and len(visits := visits_for(problem, plan, job)) <= 2:
            ways = [each for _, each in all_ways(problem, plan.assignment, visits)]
            tried = (valid(problem, ways[at]) for at in rng.permutation(len(ways))[:12])
            plan = next(filter(None, tried), plan)
    return plan


def narrowed(problem, name, slot):
    job = problem.job_by_id[name]
    windows = [
        (max(a, slot[0]), min(b, slot[1])) for a, b in job.given_windows if a <= slot[1] and slot[0] <= b
    ]
    if not windows:
        return None
    late = {} if job.late_cost is None else {"max_late": max(min(job.max_late, slot[1] - job.late_after), 0)}
    job = replace(job, earliest=-math.inf, latest=math.inf, windows=windows, **late)
    return replace(problem, jobs=[job if each.id == name else each for each in problem.jobs])


def by_brute_force(problem, plan, job):
    """The least added cost for each person and day."""
    best, broken = {}, broken_promises(problem, plan.routes)
    for number, routes in all_ways(problem, plan.assignment, visits_for(problem, plan, job)):
        staff = problem.staff_by_id[routes[number][0]]
        leads = may_take(problem.job_by_id[job], staff)
        if leads and (new := valid(problem, routes)) and broken_promises(problem, new.routes) <= broken:
            who = staff.person, staff.date, staff.count > 1 and min(number, len(plan.routes)) + 1
            best[who] = min(best.get(who, math.inf), new.cost - plan.cost)
    return best


def some_day(seed):
    """With its plan as `earlier`."""
    rng = np.random.default_rng([seed, 3])
    problem = linked_day(seed, 9) if seed % 2 else random_day(seed, 9)
    if seed % 4 >= 2:
        with suppress(InputError):
            problem = with_roster(problem, seed)
    if rng.random() < 0.4:
        people = sorted(problem.people)
        jobs = [replace(job, preferred=[rng.choice(people)] * (rng.random() < 0.6)) for job in problem.jobs]
        problem = replace(problem, jobs=jobs, preference_cost=15)
    days = [f"days={problem.days[0]}..{problem.days[-1]}"] if problem.days else []
    problem = replace(problem, balance=30 * (rng.random() < 0.2), read_with=days)
    plan = some_plan(problem, rng)
    locks = rng.choice(["person", "time", None], len(problem.jobs), p=[0.1, 0.1, 0.8])
    problem = replace(
        problem, jobs=[replace(job, locked=lock) for job, lock in zip(problem.jobs, locks, strict=True)]
    )
    terms = {"now": int(rng.integers(20, 60)), "promise": int(rng.integers(0, 15)), "change_cost": 9}
    terms = {name: value for name, value in terms.items() if rng.random() < 0.45}
    return read_with_plan(problem, Replanning(plan, **terms), ReadOptions()).problem


@pytest.mark.parametrize("seed", seeds((0, 1, 2), 28))
def test_offers_are_the_best_of_every_position(seed):
    problem = some_day(seed)
    plan = standing_plan(problem)
    assert not plan.violations
    for job in [job for job in plan.unserved if len(visits_for(problem, plan, job)) <= 2][:3]:
        for slot in (None, *SLOTS):
            try:
                offers = offers_for(problem, job, slot and [slot])
            except InputError as error:
                assert "can only be served with" in str(error) and problem.links
                continue
            case = narrowed(problem, job, slot) if slot else problem
            expected = by_brute_force(case, plan, job) if case else {}
            wanted = sorted((who[0], str(who[1]), cost) for who, cost in expected.items())
            found = sorted((each.staff, str(each.date), each.added_cost) for each in offers)
            assert [each[:2] for each in found] == [each[:2] for each in wanted], (job, slot)
            assert [each[2] for each in found] == pytest.approx([each[2] for each in wanted], abs=1e-3)
            assert bool(offers) != bool(offers.reason and offers.detail)
            for offer in offers:
                assert valid(case, offer.assignment).cost - plan.cost == pytest.approx(
                    offer.added_cost, abs=1e-3
                )
                assert not slot or slot[0] - 1e-5 <= offer.start <= slot[1] + 1e-5


@pytest.mark.parametrize("seed", seeds((2,), 6))
def test_vehicles_are_priced_by_their_own_travel(seed):
    Path("fleet.json").write_text(json.dumps(mixed_problem(seed, 9)))
    problem = read_problem("fleet.json")
    plan = some_plan(problem, np.random.default_rng(seed))
    for job in plan.unserved[:3]:
        expected = {who[0]: cost for who, cost in by_brute_force(problem, plan, job).items()}
        assert {each.staff: each.added_cost for each in slots(problem, plan, job)} == pytest.approx(expected)
