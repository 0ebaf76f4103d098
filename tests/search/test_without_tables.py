"""Legs that are worked out from coordinates, and the atlas of them, against the model's own travel."""

from dataclasses import replace

import numpy as np
import pytest

from hsats_par import Job, Problem, StaffType, check
from hsats_par.model.travel import leg as slow_leg
from hsats_par.search import neighbours, network
from hsats_par.search.compiled import by_reference, entry_point
from hsats_par.search.copying import load
from hsats_par.search.legs import leg
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.plus.atlas import new_atlas, passing_legs, show
from hsats_par.search.snapshot import Snapshot
from hsats_par.solver.replanning import Replanning
from support.days import random_day, seeds
from support.problems import brute_force
from support.search import arrays_of, replanned, run_of, solved

KINDS = {
    "plane": {},
    "rounded": {"rounding": "round", "cost_per_distance": 2.5},
    "town": {"geographic": True, "speed": 25},
    "continent": {"geographic": True, "speed": 900},
}


@pytest.fixture(autouse=True)
def _no_tables(monkeypatch):
    monkeypatch.setattr(network, "MOST_TABLED", 0)


def scattered(kind, count, seed=0):
    rng = np.random.default_rng(seed)
    points = (50, 8) + rng.uniform(-1, 1, (count + 1, 2)) * {"town": 0.1}.get(kind, 30)
    jobs = [
        Job(str(number), tuple(point), earliest=opens, latest=opens + 150, duration=5)
        for number, (point, opens) in enumerate(zip(points[1:], rng.uniform(200, 900, count), strict=True))
    ]
    staff = [StaffType("back", count=2), StaffType("open", count=2, returns=False, home=tuple(points[1]))]
    return Problem(jobs, staff, depot=tuple(points[0]), **KINDS[kind])


@entry_point
def compiled_leg(whole, origin, destination):
    return leg(by_reference(whole), origin, destination)


@pytest.mark.parametrize("kind", KINDS)
def test_a_leg_is_that_of_the_checker(kind):
    problem = scattered(kind, 12)
    built, places = arrays_of(problem).network, [*network.places_of(problem), None]
    assert not built.time.size
    for origin, start in enumerate(places[:-1]):
        for destination, end in enumerate(places):
            time, distance = slow_leg(problem, start, end)
            expected = pytest.approx((time, distance * problem.cost_per_distance), abs=1e-8)
            assert compiled_leg(built, origin, destination) == expected
            assert (
                tuple(np.concatenate(network.many_legs(built, np.array([origin]), np.array([destination]))))
                == expected
            )


@entry_point
def legs_that_pass(start, atlas, job, detour, found):
    plan, view = by_reference(start), by_reference(atlas)
    for node in range(len(plan.nodes)):
        show(view, plan, node)
    return passing_legs(view, plan.nodes[job], detour, 0.0, found)


@pytest.mark.parametrize("kind", KINDS)
def test_the_atlas_shows_every_valid_position_below_a_price_and_few_others(kind):
    problem = scattered(kind, 70)
    arrays, routes = arrays_of(problem), run_of(problem, iterations=300, chains=1).best.assignment(problem)
    shown, valid, positions = 0, 0, 0
    for job in routes[0][1][:6]:
        rest = [(staff, [each for each in jobs if each != job]) for staff, jobs in routes]
        load(arrays, Snapshot.of(problem, rest), plan := empty_plan(arrays))
        prices, price = {}, 3 * float(arrays.scales.leg)
        for slot, (staff, jobs) in enumerate(rest):
            for at, before in enumerate([plan.routes["head"][slot], *map(int, jobs)]):
                longer = check(problem, [(staff, [*jobs[:at], job, *jobs[at:]])])
                if not longer.broken:
                    prices[before] = longer.cost - check(problem, [(staff, jobs)]).cost
                positions += 1
        found = np.zeros(200, np.uint32)
        hits = set(found[: legs_that_pass(plan, new_atlas(arrays, plan, False), int(job), price, found)])
        cheap = {before for before, added in prices.items() if added < price}
        assert cheap <= hits
        shown, valid = shown + len(hits), valid + len(cheap)
    assert 0 < valid <= shown < positions / 2


def on_a_plane(day, seed):
    rng = np.random.default_rng(seed)
    jobs = [replace(job, location=tuple(rng.uniform(0, 14, 2))) for job in day.jobs]
    return replace(day, jobs=jobs, travel=None, depot=(7, 7))


@pytest.mark.parametrize("seed", seeds(range(6), 16))
def test_the_optimum_is_found_with_any_mix_of_rules(seed):
    problem = on_a_plane(random_day(seed, 5), seed)
    assert solved(problem, iterations=8000, params={"epochs": 3}).rank == pytest.approx(brute_force(problem))


def test_someone_on_the_way_home_turns_round():
    day = Problem([Job("a", (30, 0), duration=10)], [StaffType("ann", shift_end=500)], depot=(0, 0))
    later = replace(day, jobs=(*day.jobs, Job("b", (30, 4), latest=63.5), Job("c", (30, -2), latest=61)))
    problem = replanned(later, Replanning(check(day, [("ann", ["a"])]), now=50))
    plan = check(problem, run_of(problem, iterations=200).best.assignment(problem))
    assert (plan.broken, plan.unserved) == ((), ("b", "c"))  # ten minutes back, and two or four on
    problem = replanned(later, Replanning(check(day, [("ann", ["a"])]), now=48))
    assert len(check(problem, run_of(problem, iterations=200).best.assignment(problem)).unserved) < 2


def test_neighbours_among_the_nearest_are_nearly_those_among_all(monkeypatch):
    problem = scattered("plane", 600)
    exact = network.build_network(problem)
    monkeypatch.setattr(neighbours, "MOST_COMPARED", 0)
    near = network.build_network(problem)
    assert (near.nearby == exact.nearby).all()
    assert (near.predecessors[:, :4] == exact.predecessors[:, :4]).mean() > 0.95
    assert sorted(near.order) == list(range(600))


def test_each_of_many_jobs_at_one_address_is_its_own_nearest(monkeypatch):
    monkeypatch.setattr(neighbours, "MOST_COMPARED", 0)
    problem = Problem([Job(str(number), (1, 1)) for number in range(300)], [StaffType("ann")], depot=(0, 0))
    assert network.build_network(problem).nearby[:, 0].tolist() == list(range(300))
