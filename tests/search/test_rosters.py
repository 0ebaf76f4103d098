"""Rosters and times in the search, mixed with all other rules: against the checker, a replay and the brute force."""

from dataclasses import replace

import pytest

import hsats_par
from hsats_par import InputError, Job, Problem, StaffType, check
from hsats_par.model.earlier import Earlier
from support.days import linked_day, random_day, seeds
from support.problems import brute_force
from support.rosters import ROSTER_RULES, STEPWISE_RULES, assert_can_be_driven, with_roster
from support.search import run_of, solved, timing_is_estimated, verified


def mixed(seed, jobs, types, rules=None):
    """The first seeds need no stepwise kernels, which take long to compile. The others all use one kind of them."""
    day = (linked_day if seed % 2 else random_day)(seed, jobs, types)
    if seed < 6:
        return with_roster(day, seed, {*ROSTER_RULES} - {*STEPWISE_RULES, ROSTER_RULES[-1 - seed]})
    problem = with_roster(day, seed, rules)
    staff = [replace(each, count=min(each.count, 1)) for each in problem.staff]
    return replace(
        problem, staff=staff, buffer=problem.buffer or 1, continuity_cost=problem.continuity_cost or 3
    )


@pytest.mark.parametrize("seed", seeds(range(6), 40))
def test_every_plan_that_a_chain_holds_can_be_driven(seed):
    problem = mixed(seed, 24, 7, ROSTER_RULES if seed % 3 == 2 else None)
    run = run_of(problem, params={"epochs": 3, "restart_every": 1}, iterations=600, chains=2)
    for snapshot in [run.best, *(chain.state.current for chain in run.chains)]:
        plan = verified(problem, snapshot)
        assert plan.routes
        assert_can_be_driven(problem, plan)


@pytest.mark.parametrize("seed", seeds((2, 4), 24))
def test_the_default_finds_the_optimum(seed):
    problem = mixed(seed, 3, 2)
    found, best = solved(problem, iterations=6000, params={"epochs": 3}).rank, brute_force(problem)
    assert found[:3] == best[:3]
    assert best[3] - 1e-6 <= found[3] <= (1.1 if timing_is_estimated(problem) else 1) * best[3] + 1e-6


@pytest.mark.parametrize("seed", seeds((0, 3), 20))
def test_a_plan_stands_at_any_time_and_takes_a_new_job(seed):
    problem = mixed(seed, 16, 5)
    plan = solved(problem, iterations=300, chains=1)
    for now in (30, 55, 80 + 1440 * bool(problem.days)):
        same = check(replace(problem, earlier=Earlier(plan.routes, now=now, stands=True)), plan.assignment)
        assert same.violations == ()
        assert starts_of(same) == pytest.approx(starts_of(plan))
        jobs = [*problem.jobs, Job("new", place="j1", duration=3, customer="c0")]
        later = replace(
            problem, jobs=jobs, earlier=Earlier(plan.routes, now=now, promise=5 if seed % 3 else None)
        )
        assert check(later, run_of(later, iterations=200, chains=1).best.assignment(later)).violations == ()


def starts_of(plan):
    return [visit.start for route in plan.routes for visit in route.visits]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_papers_algorithm_keeps_the_rules_of_times(seed):
    rules = ("break_after", "rush_hours", "buffer", "pace", "unavailable")
    problem = with_roster(random_day(seed, 24, 7), seed, rules)
    assert_can_be_driven(problem, solved(problem, "hsats", iterations=300))


def test_the_papers_algorithm_names_what_it_cannot_do():
    problem = Problem([Job("a", (1, 0))], [StaffType("Ann", shifts=[(0, 10), (20, 30)])], depot=(0, 0))
    with pytest.raises(InputError, match="knows no split shifts"):
        hsats_par.solve(problem, algorithm="hsats")
