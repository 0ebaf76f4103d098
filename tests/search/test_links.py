"""Links, crews, pickups and lateness in the search, against the checker and the brute force."""

from dataclasses import replace

import pytest

from hsats_par import check
from hsats_par.model.earlier import Earlier
from support.days import LINK_RULES, RULES, linked_day, seeds
from support.problems import brute_force
from support.search import run_of, solved, timing_is_estimated, verified


def has_roles_to_share_out(problem):
    """The search gives all that one member of a crew must do to the one who leads; the checker accepts any."""
    return any(
        (job.helper_skills is not None) + bool(job.demand or job.pickup) + len(tied) > 1
        for job in problem.jobs
        if job.people > 1
        for tied in [
            [
                each
                for each in problem.all_links
                if job.id in (each.first, each.second) and each.by in ("same", "route")
            ]
        ]
    )


def assert_optimal(problem):
    found, best = solved(problem, iterations=12_000, params={"epochs": 3}).rank, brute_force(problem)
    if has_roles_to_share_out(problem):
        assert found >= (*best[:3], best[3] - 1e-6)
    elif timing_is_estimated(problem):
        assert found[:3] == best[:3]
        assert best[3] - 1e-6 <= found[3] <= 1.1 * best[3]
    else:
        assert found == pytest.approx(best)


@pytest.mark.parametrize("seed", seeds((0, 3, 4, 5), 60))
def test_the_default_finds_the_optimum_with_any_mix_of_links_and_rules(seed):
    assert_optimal(linked_day(seed, jobs=4 + (seed % 8 == 7)))


@pytest.mark.parametrize("seed", seeds((0, 1), 24))
def test_every_plan_that_a_chain_holds_keeps_the_links(seed):
    every_rule = {"rules": RULES, "link_rules": LINK_RULES} if seed % 2 else {}
    problem = linked_day(seed, jobs=30, types=8, **every_rule)
    run = run_of(problem, params={"epochs": 3, "restart_every": 1}, iterations=900, chains=2)
    for snapshot in [run.best, *(chain.state.current for chain in run.chains)]:
        assert verified(problem, snapshot).routes


@pytest.mark.parametrize("seed", seeds((0, 1), 24))
def test_a_plan_is_timed_as_before_at_any_time_of_its_day(seed):
    problem = linked_day(seed, jobs=20, types=6, link_rules=LINK_RULES)
    plan = check(problem, run_of(problem, iterations=300, chains=1).best.assignment(problem))
    starts = [visit.start for route in plan.routes for visit in route.visits]
    for now in (None, 25, 50, 75):
        same, anew = (
            check(replace(problem, earlier=Earlier(plan.routes, now=now, stands=stands)), plan.assignment)
            for stands in (True, False)
        )
        assert same.violations == anew.violations == ()
        assert [visit.start for route in same.routes for visit in route.visits] == pytest.approx(starts)
        assert anew.cost <= same.cost + 1e-6
