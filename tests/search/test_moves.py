"""Every move of every operator, against making the same change to plain lists and asking the checker."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

from hsats_par import check
from hsats_par.search.compiled import by_reference, entry_point
from hsats_par.search.copying import copy_plan, load, save
from hsats_par.search.moves import operators as op
from hsats_par.search.moves.two_opt import measure_reversal
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.routes import open_route, refresh, set_staff
from hsats_par.search.snapshot import staff_in_search_order
from support.problems import random_problem
from support.search import arrays_of, run_of, verified

NAMES = [
    "TWO_RELOCATE",
    "TWO_OPT_STAR",
    "TWO_EXCHANGE",
    "ONE_RELOCATE",
    "OR_OPT",
    "TWO_OPT",
    "ONE_EXCHANGE",
    "ZERO_EXCHANGE",
]


@entry_point
def try_move(arrays, start, scratch, reversal, empty_path_staff, operator, i, j):
    problem, plan = by_reference(arrays), by_reference(scratch)
    copy_plan(problem, by_reference(start), plan)
    if empty_path_staff >= 0:
        open_route(problem, plan, empty_path_staff)
    measure_reversal(problem, plan, plan.nodes[j].route, reversal)
    price = op.price(problem, plan, operator, i, j, 1.0, reversal)
    allowed = price < np.inf and op.allows(problem, plan, operator, i, j)
    if allowed:
        op.apply(problem, plan, operator, i, j)
        for route in range(plan.totals.slots):
            refresh(problem, plan, route)
            if plan.routes[route].size == 0:
                set_staff(problem, plan, route, -1)
    return price, allowed


def moves_by_hand(name, routes, heads, unserved):
    """Each move's nodes, and the routes that it changes."""
    for a, one in enumerate(routes):
        nodes = [heads[a], *one]
        for p, i in enumerate(one):
            rest = one[:p] + one[p + 1 :]
            if name == "ZERO_EXCHANGE":
                yield from ((new, i, {a: [*one[:p], new, *one[p + 1 :]]}) for new in unserved)
            for size in {"ONE_RELOCATE": [1], "OR_OPT": [2]}.get(name, []):
                stretch, others = one[p : p + size], one[:p] + one[p + size :]
                for q, j in enumerate([heads[a], *others]):
                    if q != p and len(stretch) == size:
                        yield i, j, {a: others[:q] + stretch + others[q:]}
            for q, j in enumerate(one):
                if name == "ONE_EXCHANGE" and abs(p - q) > 1:
                    yield i, j, {a: [{i: j, j: i}.get(job, job) for job in one]}
                if name == "TWO_OPT" and q > p:
                    yield nodes[p], j, {a: one[:p] + one[p : q + 1][::-1] + one[q + 1 :]}
            for b, other in enumerate(routes):
                for q, j in enumerate([heads[b], *other] if b != a else []):
                    if name == "TWO_RELOCATE":
                        yield i, j, {a: rest, b: [*other[:q], i, *other[q:]]}
                    if name == "TWO_EXCHANGE" and q:
                        yield i, j, {a: [*one[:p], j, *one[p + 1 :]], b: [*other[: q - 1], i, *other[q:]]}
                    for cut in (p, p + 1) if name == "TWO_OPT_STAR" else ():
                        yield nodes[cut], j, {a: one[:cut] + other[q:], b: other[:q] + one[cut:]}


@cache
def starting_point(seed):
    problem = random_problem(seed, jobs=12, types=4)
    return problem, arrays_of(problem), run_of(problem, "ls", iterations=1, chains=1).best


@pytest.mark.parametrize("name", NAMES)
def test_price_feasibility_and_effect(name):
    seen = Counter()
    for seed in range(16):
        problem, arrays, snapshot = starting_point(seed)
        start, scratch, types = empty_plan(arrays), empty_plan(arrays), staff_in_search_order(problem)
        load(arrays, snapshot, start)
        before = verified(problem, snapshot)
        # Someone who is free gets an empty path.
        spare = next((t for t in range(len(types)) if start.used[t] < arrays.staff["count"][t]), -1)
        staff, routes = zip(*snapshot.unpacked(), *[(spare, [])] * (spare >= 0), strict=True)
        heads = start.routes["head"].tolist()
        unserved = [index for index, job in enumerate(problem.jobs) if job.id in before.unserved]
        for i, j, changed in moves_by_hand(name, routes, heads, unserved):
            expected = [
                (types[t].id, [problem.jobs[job].id for job in changed.get(r, routes[r])])
                for r, t in enumerate(staff)
            ]
            after = check(problem, expected)
            price, allowed = try_move(arrays, start, scratch, np.zeros(12), spare, getattr(op, name), i, j)
            assert allowed == (not after.violations), (seed, i, j)
            seen[allowed] += 1
            if allowed:
                more_missing = after.required_unserved - before.required_unserved
                assert price == pytest.approx(
                    after.cost - before.cost + arrays.scales.missing * more_missing, abs=1e-6
                )
                assert sorted(verified(problem, save(scratch)).assignment) == sorted(after.assignment)
    assert min(seen[True], seen[False]) >= 5
