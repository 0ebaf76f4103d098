"""The rules of a working day in the search, against their slow twins."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hsats_par import Job, Problem, StaffType, check
from hsats_par.search.copying import load, save
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.snapshot import ENTRY, Snapshot, staff_in_search_order
from support.days import RULES, least_length, random_day, random_routes, seeds
from support.problems import brute_force
from support.search import arrays_of, run_of, solved, verified


@pytest.mark.parametrize("seed", seeds(range(14), 50))
@pytest.mark.quick_every(2)
def test_the_default_finds_the_optimum_with_any_mix_of_rules(seed):
    problem = random_day(seed, jobs=3 + seed % 3)
    assert solved(problem, iterations=12_000, params={"epochs": 3}).rank == pytest.approx(
        brute_force(problem)
    )


@pytest.mark.parametrize(
    "algorithm",
    ["hsats-plus", *(pytest.param(name, marks=pytest.mark.slow) for name in ("hsats", "ls-sa", "ls"))],
)
@pytest.mark.parametrize("seed", range(12))
def test_every_plan_that_a_chain_holds_keeps_the_rules(algorithm, seed):
    problem = random_day(seed, jobs=30, types=8, rules=RULES if seed % 2 else None)
    run = run_of(problem, algorithm, {"epochs": 3, "restart_every": 1}, iterations=900, chains=2)
    for snapshot in [run.best, *(chain.state.current for chain in run.chains)]:
        assert verified(problem, snapshot).routes


@pytest.mark.parametrize("seed", range(15))
def test_the_compiled_timing_equals_trying_every_minute(seed):
    day = random_day(seed, jobs=6, types=1, rules=("breaks", "windows", "end_at"))
    staff = replace(day.staff[0], skills={"a", "b"}, hourly_cost=60)
    problem = replace(day, staff=[staff])
    arrays = arrays_of(problem)
    for _, jobs in random_routes(problem, seed, 12):
        plan = empty_plan(arrays)
        packed = np.array([~0, *map(problem.jobs.index, jobs)], ENTRY)
        load(arrays, Snapshot(0, 0.0, packed.tobytes()), plan)
        whole = save(plan).routes == packed.tobytes()
        assert (plan.routes[0]["length"] if whole else math.inf) == pytest.approx(
            least_length(problem, staff, jobs)
        )


def test_regions_keep_the_rules():
    problem = random_day(1, jobs=120, types=60, rules=RULES)
    run = run_of(problem, params={"region": 30, "epochs": 2}, iterations=4000, chains=2)
    assert verified(problem, run.best).rank < solved(problem, iterations=1, chains=1).rank


@pytest.mark.parametrize(
    ("small", "demand", "duration", "chosen"),
    [
        ({"capacity": 10}, 5, 30, "small"),
        ({"capacity": 10}, 6, 30, "large"),
        ({"capacity": 99, "hourly_cost": 60}, 1, 10, "small"),
        ({"capacity": 99, "hourly_cost": 60}, 1, 30, "large"),
        ({"capacity": 99, "cost_per_distance": 20}, 1, 30, "large"),
    ],
)
def test_the_cheapest_type_depends_on_load_hours_and_rates(small, demand, duration, chosen):
    jobs = [Job(name, (2, 0), demand=demand, duration=duration) for name in "ab"]
    staff = [StaffType("small", cost=60, count=2, **small), StaffType("large", cost=100, capacity=20)]
    problem = Problem(jobs, staff, depot=(0, 0))
    assert staff_in_search_order(problem)[0].id == "small"
    assert solved(problem, iterations=200).cost == check(problem, [(chosen, ["a", "b"])]).cost
