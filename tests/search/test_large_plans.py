"""Parts, scouts, areas and savings, and that plans of 1,000 and 10,000 jobs stay as good as they are."""

from dataclasses import replace

import numpy as np
import pytest
from large_day import write_large_day

import hsats_par
from hsats_par import Job, Problem, StaffType, read_problem
from hsats_par.readers.inputs import Input
from hsats_par.search.parameters import ROUTE_PRICES, Plus
from hsats_par.search.plus.areas import recombine_by_areas
from hsats_par.search.plus.harvest import empty_harvest, gathered
from hsats_par.search.plus.parts import part_of
from hsats_par.search.plus.savings import by_savings
from hsats_par.search.snapshot import Snapshot, joined
from hsats_par.solver import sizing
from hsats_par.solver.request import Request
from support.days import random_day
from support.search import arrays_of, run_of, solved, verified


def deliveries(count, capacity, seed=0):
    rng = np.random.default_rng(seed)
    jobs = [
        Job(str(number), tuple(point), demand=1 + number % 3)
        for number, point in enumerate(rng.uniform(0, 1000, (count, 2)))
    ]
    return Problem(jobs, [StaffType("van", count=None, capacity=capacity)], depot=(100, 100))


@pytest.mark.parametrize("chains", [1, 2, 5])
def test_each_job_and_person_is_in_one_part(chains):
    problem = read_problem("R101")
    problem = replace(problem, staff=[replace(staff, count=2) for staff in problem.staff])
    arrays, plan = arrays_of(problem), run_of(problem, iterations=40).best
    assert plan.missing
    parts = [part_of(arrays, plan, chain, chains, 1, np.random.default_rng(1)) for chain in range(chains)]
    assert sorted(job for part in parts for job in part.jobs) == list(range(100))
    assert sum(part.problem.staff["count"] for part in parts).tolist() == [2] * 7
    assert sorted(joined([part.plan for part in parts]).unpacked()) == sorted(plan.unpacked())


@pytest.mark.parametrize(
    ("jobs", "options", "workers", "chains"),
    [
        (100, {}, 16, 4),
        (100, {"time_limit": 9}, 16, 16),
        (1000, {}, 16, 1),
        (1000, {"seconds": 9}, 16, 1),
        (1000, {"time_limit": 9}, 2, 2),
        (1000, {"time_limit": 9, "runs": 8}, 16, 2),
        (15_000, {}, 1, 2),
    ],
)
def test_the_default_has_no_more_chains_than_pay(jobs, options, workers, chains):
    (setup,) = Request(**options).setups([Input(deliveries(jobs, 50), False, {})], workers)
    assert (setup.chains, setup.one_plan) == (chains, jobs > 100)


@pytest.mark.parametrize("chains", [1, 3])
def test_a_long_run_sends_out_scouts_and_goes_on_from_the_best(chains, monkeypatch):
    monkeypatch.setattr(sizing, "SCOUTED_FROM", 100)
    problem = read_problem("R201", skills=0)
    run = run_of(problem, params={"region": 30}, iterations=20_000, chains=chains)
    assert len(run.scouted) == len(ROUTE_PRICES)
    _, bonus, charge = (len(verified(problem, plan).routes) for plan in run.scouted)
    assert bonus >= charge + (chains == 1)
    assert verified(problem, run.best).cost <= min(plan.cost for plan in run.scouted) + 1e-6


def test_recombination_by_areas_takes_the_best_of_each_plan(monkeypatch):
    """Two far towns, each planned well in one plan and badly in the other."""
    towns = [[Job(f"{x}:{y}", (x, y), demand=1) for y in (0, 1, 50, 51)] for x in (-500, 500)]
    problem = Problem([*towns[0], *towns[1]], [StaffType("van", count=None, capacity=2)], depot=(0, 0))
    arrays = arrays_of(problem)
    monkeypatch.setattr("hsats_par.search.plus.areas.AREA", 4)

    def plan_of(*pairs):
        routes = [("van", [problem.jobs[job].id for job in pair]) for pair in pairs]
        return replace(Snapshot.of(problem, routes), cost=hsats_par.check(problem, routes).cost)

    plans = plan_of((0, 1), (2, 3), (4, 6), (5, 7)), plan_of((0, 2), (1, 3), (4, 5), (6, 7))
    pools = [gathered(arrays, empty_harvest(), plan) for plan in plans]
    found = recombine_by_areas(arrays, Plus(), pools, plans[0], 99, None)[1]
    assert verified(problem, found).cost == pytest.approx(plan_of((0, 1), (2, 3), (4, 5), (6, 7)).cost)


@pytest.mark.slow
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_savings_keep_every_rule(seed):
    day = random_day(seed, 30)
    problem = replace(day, staff=[replace(staff, count=None) for staff in day.staff])
    plan = verified(problem, by_savings(arrays_of(problem)))
    assert len(plan.routes) <= 30 - len(plan.unserved)


@pytest.mark.slow
def test_savings_start_far_below_insertion():
    problem = deliveries(1200, 100)
    assert verified(problem, by_savings(arrays_of(problem))).cost < 0.9 * solved(problem, iterations=1).cost


# Each limit is under 1% above the worst of three seeds. Raise one only with a reason.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "jobs", "chains", "limit"),
    [
        ("day", 1000, 1, 17_250),
        ("day", 10_000, 1, 190_000),
        ("day", 10_000, 4, 190_000),
        ("long", 1000, 1, 32_150),
        ("long", 10_000, 1, 214_900),
    ],
)
def test_large_plans_are_as_good_as_they_were(kind, jobs, chains, limit, tmp_path):
    problem = read_problem(write_large_day(tmp_path, jobs)) if kind == "day" else deliveries(jobs, 160)
    plan = solved(problem, iterations=300_000, chains=chains)
    assert not plan.unserved
    assert plan.cost < limit
