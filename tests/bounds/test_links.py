"""With links, crews, pickups and lateness, a bound is still never above the optimum."""

from dataclasses import replace

import pytest

import hsats_par
from hsats_par import Job, Problem, StaffType, check
from hsats_par.bounds.proof import prove
from support.days import LINK_RULES, linked_day, random_day, with_links
from support.problems import best_of_all_plans, random_problem
from support.rosters import DAYS, with_roster


def assert_valid(problem):
    """Whether there is a bound that a fault could have pushed above the optimum."""
    staff = [replace(each, cost=50 - each.cost % 50, cost_per_distance=0) for each in problem.staff]
    poor = check(problem, best_of_all_plans(replace(problem, staff=staff)).assignment)
    proof, optimum = prove(problem, [poor.assignment], seconds=60), best_of_all_plans(problem).cost
    assert (proof.lower_bound or 0) <= optimum + 1e-6
    if proof.cheaper is not None:
        cheaper = check(problem, proof.cheaper)
        assert not cheaper.violations
        assert cheaper.rank < poor.rank
    return proof.lower_bound is not None and poor.cost > optimum + 1e-6


@pytest.mark.slow
def test_with_any_mix_of_rules():
    assert sum(assert_valid(linked_day(seed, 4, types=2)) for seed in range(10)) >= 2


@pytest.mark.slow
@pytest.mark.parametrize("rules", [(rule,) for rule in LINK_RULES], ids=str)
def test_with_each_rule(rules):
    days = [linked_day(seed, 4, link_rules=rules) for seed in range(12)]
    days += [with_links(random_problem(seed, 4), seed, rules) for seed in range(12)]
    assert sum(map(assert_valid, days)) >= 3


def test_with_rosters_and_times():
    days = (with_roster(random_day(seed, 3, types=2), seed, days=DAYS[:1]) for seed in range(12))
    assert sum(map(assert_valid, days)) >= 2


def bounded(jobs, staff, plan):
    problem = Problem(jobs, staff, depot=(0, 0))
    (row,) = hsats_par.bound(hsats_par.record_runs(problem, [plan], out="out"), workers=1).bounds.to_pylist()
    return row


def test_a_crew_is_proven_optimal_whoever_leads():
    job = Job("lift", (3, 4), latest=5, duration=9, skills="gas", people=2, helper_skills="any")
    staff = [
        StaffType("mate", cost=10),
        StaffType("fitter", cost=30, skills="gas"),
        StaffType("dear", cost=99),
    ]
    row = bounded([job], staff, [("dear", ["lift"]), ("fitter", ["lift"])])
    assert [row["lower_bound"], row["cheaper_cost"]] == pytest.approx([60, 60])


def test_a_plan_that_is_cheaper_only_without_its_links_is_not_kept():
    jobs = [Job("a", (3, 4)), Job("b", (3, 4), together_with="a")]
    row = bounded(
        jobs, [StaffType("one", cost=5), StaffType("two", cost=1)], [("one", ["a"]), ("two", ["b"])]
    )
    assert (row["cheaper_cost"], row["optimal"]) == (None, False)


def test_a_large_fixed_cost_hides_no_saving():
    jobs = [Job("a", (1, 0)), Job("b", (2, 0)), Job("c", (3, 0), picked_up_at="a"), Job("d", (2.5, 0))]
    row = bounded(jobs, [StaffType("van", cost=1e8)], [("van", ["a", "d", "b", "c"])])
    assert not row["optimal"]
    assert row["lower_bound"] <= 1e8 + 6 + 1e-4
