from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsats_par import Job, Problem, StaffType, TravelTable, read_problem
from hsats_par.search.parameters import ALGORITHMS
from support.problems import brute_force, four_jobs, random_problem
from support.search import run_of, solved, verified


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), jobs=st.integers(1, 40), types=st.sampled_from([1, 2, 5, 70]))
def test_every_plan_that_a_chain_holds_is_valid_and_rightly_priced(algorithm, seed, jobs, types):
    problem = random_problem(seed, jobs, types)
    run = run_of(problem, algorithm, {"epochs": 3, "restart_every": 1}, iterations=900, chains=2)
    for snapshot in [
        run.best,
        *(plan for chain in run.chains for plan in (chain.state.current, chain.state.best)),
    ]:
        verified(problem, snapshot)


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.quick_every(3)
def test_the_default_finds_the_optimum_of_tiny_problems(seed):
    problem = random_problem(seed, jobs=3 + seed % 4)
    assert solved(problem, iterations=8000, params={"epochs": 3}).rank == pytest.approx(brute_force(problem))


@pytest.mark.parametrize("draw", range(4))
def test_hsats_finds_the_optimum_of_tiny_problems_of_the_papers_kind(draw):
    whole = read_problem("R102", draw=draw)
    problem = replace(whole, jobs=whole.jobs[10 * draw : 10 * draw + 6])
    assert solved(problem, "hsats", iterations=6000).cost == pytest.approx(brute_force(problem)[-1])


@pytest.mark.parametrize(
    ("instance", "skills", "cost", "first_seed"),
    [
        ("C101", 0, 828.94, 0),
        ("C102", 0, 821.93, 0),
        ("C103", 0, 815.44, 20),
        ("C104", 0, 803.54, 0),
        ("C201", 0, 591.56, 0),
        ("C202", 0, 591.56, 1),
        ("C203", 0, 591.17, 0),
        ("R102", 0, 1472.81, 1),
        ("C201", 3, 1491.56, 0),
        ("C202", 3, 1491.56, 0),
        ("C203", 3, 1491.17, 0),
    ],
)
@pytest.mark.quick_every(3)
def test_hsats_reaches_the_papers_exact_values(instance, skills, cost, first_seed):
    """As there, they are the best of 30 runs of one chain. To save time, a good seed goes first."""
    problem = read_problem(instance, skills=skills)
    seeds = [*range(first_seed, 30), *range(first_seed)]
    costs = (solved(problem, "hsats", iterations=30_000, chains=1, seed=seed).cost for seed in seeds)
    assert any(round(found, 2) == cost for found in costs)


def test_the_unit_of_cost_does_not_matter():
    """A power of two scales floats exactly, so the whole search must be the same."""
    problem = read_problem("RC105", draw=3)
    dear = replace(
        problem,
        cost_per_distance=1024,
        staff=[replace(staff, cost=1024 * staff.cost) for staff in problem.staff],
    )
    one, other = (solved(each, iterations=20_000) for each in (problem, dear))
    assert one.assignment == other.assignment


def test_the_baselines_are_hsats_with_parts_switched_off():
    problem = read_problem("R105")

    def state(algorithm, **params):
        return run_of(problem, algorithm, params, iterations=400, chains=1).chains[0].state.current

    assert state("hsats", tabu_length=0) == state("ls-sa") != state("hsats")
    assert state("ls-sa", t0=0) == state("ls") != state("ls-sa")


def test_chain_0_of_hsats_starts_all_skilled_and_the_others_with_their_own_mixes():
    problem = read_problem("R101")
    run = run_of(problem, "hsats", iterations=4, share="none")
    mixes = [
        tuple(route.staff for route in verified(problem, chain.state.current).routes) for chain in run.chains
    ]
    assert set(mixes[0]) == {"A+B+C"}
    assert len(set(mixes)) == 4


@pytest.mark.parametrize(("chains", "share"), [(1, "run"), (3, "run"), (7, "run"), (2, "none")])
def test_parts_keep_counts_and_unserved_jobs_right(chains, share):
    problem = random_problem(chains, jobs=150, types=40)
    problem = replace(
        problem,
        staff=[replace(staff, count=1, cost=0, shift_end=staff.shift_start + 250) for staff in problem.staff],
    )
    run = run_of(problem, params={"region": 30, "epochs": 2}, iterations=8000, chains=chains, share=share)
    plan = verified(problem, run.best)
    assert len(plan.routes) >= 10
    assert plan.unserved
    assert plan.objective < solved(problem, iterations=1, chains=1).objective
    assert sum(chain.iterations for chain in run.chains) == 8000


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    "problem",
    [
        four_jobs(staff=[StaffType("absent", count=0)]),
        four_jobs(jobs=[Job(n, (0, 0)) for n in range(5)], staff=[StaffType("free", count=None)]),
        four_jobs(cost_per_distance=0),
        Problem([Job("a")], [StaffType("s")], travel=TravelTable(["depot", "a"], [[0, 1e9], [1e9, 0]])),
    ],
    ids=["no one", "nothing costs anything", "free travel", "unreachable"],
)
def test_degenerate_problems(algorithm, problem):
    assert solved(problem, algorithm, iterations=200).rank == pytest.approx(brute_force(problem))


def test_ten_skills_make_1023_staff_types():
    problem = read_problem("C101", skills=10)
    assert solved(problem, iterations=4000).cost < solved(problem, iterations=1, chains=1).cost
