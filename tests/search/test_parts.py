import re
import shutil
from itertools import combinations

import numpy as np
import pytest

import hsats_par
from hsats_par import Job, Problem, StaffType, check, read_problem
from hsats_par.search import cache
from hsats_par.search.compiled import by_reference, entry_point
from hsats_par.search.copying import load
from hsats_par.search.epoch import priced
from hsats_par.search.hsats.tabu import bar, empty_tabu_list, is_tabu, tabu_objects
from hsats_par.search.index_set import add
from hsats_par.search.moves import operators as op
from hsats_par.search.parameters import Plus
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.plus.fines import allow_absence, first_prices, reprice, strict_fines
from hsats_par.search.plus.recombine import recombine
from hsats_par.search.plus.seeds import new_seeds, note_trouble
from hsats_par.search.positions import detour, find_positions, room_for_positions
from hsats_par.search.rng import tolerated_rise
from hsats_par.search.route_pool import COLUMN, RoutePool, merged
from hsats_par.search.snapshot import ENTRY, Snapshot
from support.problems import random_problem
from support.search import arrays_of, run_of, verified


def packed(*routes):
    return np.array([entry for staff, jobs in routes for entry in (~staff, *jobs)], ENTRY).tobytes()


@entry_point
def positions_and_detours(arrays, start, job, found, detours):
    problem, plan = by_reference(arrays), by_reference(start)
    count = find_positions(problem, plan, job, 64, found)
    for index in range(count):
        detours[index] = detour(problem, plan, job, found[index])
    return count


@pytest.mark.parametrize("seed", range(12))
def test_positions_are_those_where_the_checker_finds_no_one_late(seed):
    problem = random_problem(seed, jobs=15)
    arrays, snapshot = arrays_of(problem), run_of(problem, iterations=50, chains=1).best
    routes = snapshot.unpacked()
    job = max(routes, key=lambda route: len(route[1]))[1].pop()
    snapshot = priced(arrays, Snapshot(0, 0, packed(*(route for route in routes if route[1]))))
    plan, base = empty_plan(arrays), verified(problem, snapshot)
    load(arrays, snapshot, plan)
    expected = {}
    for slot, (staff, jobs) in enumerate(routes := snapshot.unpacked()):
        for position, before in enumerate([plan.routes["head"][slot], *jobs]):
            changed = [
                *routes[:slot],
                (staff, [*jobs[:position], job, *jobs[position:]]),
                *routes[slot + 1 :],
            ]
            trial = check(problem, Snapshot(0, 0, packed(*changed)).assignment(problem))
            if all("lacks" in fault or "assigned" in fault for fault in trial.violations):
                expected[before] = trial.travel_cost - base.travel_cost
    found, detours = room_for_positions(arrays, plan), np.zeros(100)
    count = positions_and_detours(arrays, plan, job, found, detours)
    assert dict(zip(found[:count], detours, strict=False)) == pytest.approx(expected)


@entry_point
def still_tabu(start, tabu, made, tried, later):
    plan = by_reference(start)
    bar(tabu, tabu_objects(plan, made[0], made[1], made[2], made[3]), 20)
    return is_tabu(tabu, tabu_objects(plan, tried[0], tried[1], tried[2], tried[3]), later)


@pytest.mark.parametrize(
    ("made", "tried", "later", "barred"),
    [
        ((op.TWO_EXCHANGE, 0, 4, 0), (op.ONE_EXCHANGE, 4, 0, 0), 19, True),
        ((op.TWO_EXCHANGE, 0, 4, 0), (op.TWO_EXCHANGE, 0, 4, 0), 20, False),
        ((op.TWO_EXCHANGE, 0, 4, 0), (op.TWO_EXCHANGE, 0, 5, 0), 1, False),
        ((op.TWO_RELOCATE, 1, 4, 0), (op.TWO_RELOCATE, 1, 2, 0), 1, True),
        ((op.TWO_RELOCATE, 1, 4, 0), (op.TWO_RELOCATE, 1, 5, 1), 1, False),
        ((op.OR_OPT, 0, 3, 0), (op.OR_OPT, 0, 3, 0), 1, True),
        ((op.TWO_OPT, 0, 2, 0), (op.TWO_OPT_STAR, 0, 1, 0), 1, True),
        ((op.ONE_RELOCATE, 0, 2, 0), (op.ONE_RELOCATE, 0, 2, 0), 1, False),
    ],
)
def test_the_tabu_objects_of_table_2(made, tried, later, barred):
    arrays = arrays_of(Problem([Job(n, (n, 0)) for n in range(6)], [StaffType("s", count=2)], depot=(0, 0)))
    plan = empty_plan(arrays)
    load(arrays, Snapshot(0, 0, packed((0, [0, 1, 2, 3]), (0, [4, 5]))), plan)
    assert still_tabu(plan, empty_tabu_list(6), made, tried, later) == barred


@entry_point
def repriced(arrays, start, fines, seeds):
    for job in range(len(arrays.jobs)):
        add(start.loose, job)
    note_trouble(by_reference(arrays), by_reference(start), by_reference(seeds))
    reprice(by_reference(arrays), by_reference(start), by_reference(fines), by_reference(seeds))


@pytest.mark.parametrize(
    ("served", "factors", "absent"), [([0, 1], [0.9, 0.9, 1], []), ([0, 2], [1, 1.08, 1], [1])]
)
def test_absent_jobs_get_dearer_and_in_a_whole_plan_all_get_cheaper(served, factors, absent):
    jobs = [Job("a", (3, 4)), Job("b", (6, 8)), Job("optional", (0, 1), drop_cost=7)]
    arrays = arrays_of(Problem(jobs, [StaffType("s", cost=100, count=None)], depot=(0, 0)))
    plan, fines = empty_plan(arrays), strict_fines(arrays)
    load(arrays, Snapshot(0, 0, packed((0, served))), plan)
    allow_absence(fines, first_prices(arrays), urgent=False)
    fines.rates.absence_fall = 0.1
    repriced(arrays, plan, fines, seeds := new_seeds(arrays, plan, None, np.ones(1, np.uint64)))
    assert fines.absence == pytest.approx(np.multiply([110, 120, 7], factors))
    assert np.flatnonzero(seeds.absent.holds).tolist() == absent


@entry_point
def share_accepted(rng, rise, temperature):
    accepted = 0
    for _ in range(100_000):
        accepted += rise < tolerated_rise(rng, temperature)
    return accepted / 100_000


def test_the_annealing_rule():
    assert share_accepted(np.ones(1, np.uint64), 7.0, 10.0) == pytest.approx(np.exp(-0.7), abs=0.01)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.quick_every(4)
def test_recombination_picks_the_best_set_of_routes(seed):
    problem = random_problem(seed, jobs=8)
    arrays, plans = (
        arrays_of(problem),
        [run_of(problem, iterations=1, chains=1, seed=n).best for n in range(5)],
    )
    routes = list(
        {
            (staff, frozenset(jobs)): (staff, jobs) for plan in plans for staff, jobs in plan.unpacked()
        }.values()
    )

    def plan_of(chosen):
        return check(problem, Snapshot(0, 0, packed(*chosen)).assignment(problem))

    columns = [
        (key, plan_of([route]).travel_cost + plan_of([route]).salary, 0) for key, route in enumerate(routes)
    ]
    pool = RoutePool(np.array(columns, COLUMN).tobytes(), packed(*routes))
    candidates = [plan_of(chosen) for size in range(6) for chosen in combinations(routes, size)]
    missing, cost = min(plan.objective for plan in candidates if not plan.violations)
    incumbent = max(plans, key=lambda plan: plan.objective)
    found = recombine(arrays, Plus(), [pool], incumbent, 1, None)[1] or incumbent
    assert verified(problem, found).objective <= (missing, cost + 1e-6)


def test_merged_pools_keep_each_routes_cheapest_order_and_best_plan():
    first = RoutePool(np.array([(7, 10, 100), (8, 5, 300)], COLUMN).tobytes(), packed((0, [1, 2]), (0, [3])))
    second = RoutePool(np.array([(7, 9, 400), (9, 1, 200)], COLUMN).tobytes(), packed((0, [2, 1]), (1, [4])))
    pool = merged([first, second], size=2)
    assert (pool.table.tolist(), pool.routes) == ([(7, 9, 100), (9, 1, 200)], packed((0, [2, 1]), (1, [4])))


def test_a_plan_from_another_draw_is_restaffed():
    theirs, ours = read_problem("R101", draw=0), read_problem("R101", draw=1)
    foreign = run_of(theirs, iterations=2000).best
    plan = verified(ours, priced(arrays_of(ours), foreign))
    assert plan.unserved == ()
    assert {route.jobs for route in plan.routes} == {route.jobs for route in verified(theirs, foreign).routes}


def test_without_a_usable_cache_folder_a_temporary_one_serves(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("HSATS_PAR_CACHE", str(tmp_path / "file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = cache.cache_folder.__wrapped__()
    assert folder.is_dir()
    assert folder.parent == tmp_path


def test_a_change_to_any_kernel_changes_the_cache_folder(tmp_path):
    sources = shutil.copytree(cache.SOURCES, tmp_path / "hsats_par", ignore=shutil.ignore_patterns("*.pyc"))
    with_kernels = [
        path for path in sources.rglob("*.py") if re.search("@(kernel|entry_point)", path.read_text())
    ]
    assert {"search", "bounds"} <= {path.relative_to(sources).parts[0] for path in with_kernels}
    seen = {cache.fingerprint(sources), cache.fingerprint(sources)}
    for path in with_kernels:
        with path.open("a") as file:
            file.write("# changed\n")
        seen.add(cache.fingerprint(sources))
    assert len(seen) == 1 + len(with_kernels)
    assert cache.fingerprint(cache.SOURCES) in cache.cache_folder().name


def test_a_plan_with_more_routes_than_people_loses_the_last_ones():
    jobs = [hsats_par.Job(str(number), (number, 1)) for number in range(4)]
    problem = hsats_par.Problem(jobs, [hsats_par.StaffType("one")], depot=(0, 0))
    start = Snapshot.of(problem, [("one", [job.id]) for job in jobs])
    assert verified(problem, priced(arrays_of(problem), start)).assignment == [("one", ("0",))]
