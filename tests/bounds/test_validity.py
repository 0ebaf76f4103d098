"""A bound is never above the optimum."""

from dataclasses import replace

import pytest

from hsats_par import Break, Job, Problem, StaffType, check, read_problem, solve
from hsats_par.bounds.proof import prove
from support.days import RULES, random_day
from support.problems import brute_force, random_problem
from support.search import solved


def poor_plan(problem):
    """Made for other prices. An optimal plan would hide any fault, since no bound is above the given plan."""
    staff = [replace(each, cost=50 - each.cost % 50, cost_per_distance=0) for each in problem.staff]
    return check(problem, solved(replace(problem, staff=staff, balance=0), iterations=8).assignment)


def assert_valid(problem):
    plan = poor_plan(problem)
    proof = prove(problem, [plan.assignment], seconds=60)
    optimum = brute_force(problem)[-1]
    assert (proof.lower_bound or 0) <= optimum + 1e-6
    if proof.cheaper is not None:
        cheaper = check(problem, proof.cheaper)
        assert not cheaper.violations
        assert cheaper.rank < plan.rank
    return plan, proof, optimum


@pytest.mark.parametrize("rules", [*((rule,) for rule in RULES), RULES, None], ids=str)
@pytest.mark.quick_every(6)
def test_with_route_rules_optional_jobs_and_any_travel_table(rules):
    telling = 0
    for seed in range(8):
        plan, proof, optimum = assert_valid(random_day(seed, 5, rules=rules))
        telling += proof.lower_bound is not None and plan.cost > optimum + 1e-6
    assert telling >= 2


def test_without_route_rules_the_optimum_is_reached_from_both_sides():
    improved = 0
    for seed in range(24):
        problem = random_problem(seed, 5 + (seed < 6))
        plan, proof, optimum = assert_valid(problem)
        if not plan.required_unserved:
            assert proof.lower_bound == pytest.approx(optimum, rel=1e-6)
            assert check(problem, proof.cheaper or plan.assignment).cost == pytest.approx(optimum)
            improved += proof.cheaper is not None
    assert improved >= 3


@pytest.mark.slow
def test_preferences_are_priced():
    for seed in range(10):
        problem = random_day(seed, 5, rules=())
        jobs = [replace(job, preferred=("s0",)) for job in problem.jobs]
        assert_valid(replace(problem, jobs=jobs, preference_cost=15))


def test_jobs_at_one_place_that_take_no_time():
    """A route could circle among them for ever, at no cost."""
    jobs = [Job(f"j{number}", (5, number // 12)) for number in range(24)]
    problem = Problem(jobs, [StaffType("anyone", cost=10, shift_end=100)], depot=(0, 0))
    optimum = check(problem, [("anyone", [job.id for job in jobs])]).cost
    proof = prove(problem, [[("anyone", [job.id for job in jobs[::2] + jobs[1::2]])]], seconds=1)
    assert (proof.lower_bound or 0) <= optimum + 1e-6


@pytest.mark.parametrize("options", [{"days": "2026-03-02..2026-03-03"}, {"balance": 30}], ids=str)
@pytest.mark.slow
def test_over_several_days_or_with_balance_it_is_not_above_a_good_plan(options):
    for seed in range(4):
        problem = read_problem(random_day(seed, 6, rules=("windows", "loads", "pay")), **options)
        good = solve(problem, iterations=2000, workers=1).best
        proof = prove(problem, [poor_plan(problem).assignment], seconds=60)
        assert (proof.lower_bound or 0) <= good.cost + 1e-6


@pytest.mark.slow
def test_one_break_within_the_shift_is_not_relaxed():
    lunch_matters = 0
    for seed in range(12):
        problem = random_day(seed, 5, rules=("windows",))
        staff = [replace(each, breaks=[Break(30 + seed, 35 + 2 * seed, 22)]) for each in problem.staff]
        plan, proof, optimum = assert_valid(replace(problem, staff=staff))
        if not plan.required_unserved:
            assert proof.lower_bound == pytest.approx(optimum, rel=1e-6)
            lunch_matters += brute_force(problem)[-1] < optimum
    assert lunch_matters >= 3
