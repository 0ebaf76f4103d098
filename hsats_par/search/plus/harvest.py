"""The routes of good plans, collected during an epoch for recombination."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, Records, by_reference, entry_point, kernel, new_record, wide
from hsats_par.search.copying import load, pack_route
from hsats_par.search.parameters import VERY_LARGE
from hsats_par.search.plan_arrays import PlanArrays, empty_plan
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import scramble
from hsats_par.search.route_pool import COLUMN, RoutePool
from hsats_par.search.rules.balance import share_of_unevenness
from hsats_par.search.snapshot import ENTRY, Snapshot

BUCKETS = 1 << 14
ROOM = 1 << 18
COOL, LONG_ROUTE = 0.5, 25  # of the budget; jobs


class Harvest(NamedTuple):
    """A hash table of routes by staff type and set of jobs. It takes no new ones once it is half full."""

    columns: Records
    starts: np.ndarray
    packed: np.ndarray
    fill: Record


def empty_harvest() -> Harvest:
    fill = new_record([("columns", np.int64), ("packed", np.int64)])
    return Harvest(np.zeros(BUCKETS, COLUMN), np.zeros(BUCKETS, np.int64), np.empty(ROOM, ENTRY), fill)


def worth_pooling(problem: ProblemArrays, plan: Snapshot, progress: float) -> bool:
    """For a large plan. While it is hot its routes are of no use, and long ones hardly ever fit together."""
    jobs, routes = len(problem.jobs), plan.people
    return progress > COOL and jobs < VERY_LARGE and jobs <= LONG_ROUTE * routes


def gathered(problem: ProblemArrays, harvest: Harvest, best: Snapshot) -> RoutePool:
    """With the routes of the best plan."""
    load(problem, best, plan := empty_plan(problem, best.packed[best.packed >= 0]))
    _collect_all(problem, plan, harvest, best.cost + problem.scales.missing * best.missing)
    taken = np.flatnonzero(harvest.columns["key"])
    in_order = taken[np.argsort(harvest.starts[taken])]
    return RoutePool(harvest.columns[in_order].tobytes(), harvest.packed[: harvest.fill.packed].tobytes())


@entry_point
def _collect_all(problem: ProblemArrays, plan: PlanArrays, harvest: Harvest, worth: float) -> None:
    for index in range(plan.totals.slots):
        collect(by_reference(problem), by_reference(plan), index, by_reference(harvest), worth)


@kernel
def collect(problem: ProblemArrays, plan: PlanArrays, index: int, harvest: Harvest, worth: float) -> None:
    route = plan.routes[index]
    if route.size == 0:
        return
    key = _key(plan, index)
    bucket = key % BUCKETS
    while harvest.columns[bucket].key != key and harvest.columns[bucket].key != 0:
        bucket = (bucket + 1) % BUCKETS
    column, fill = harvest.columns[bucket], harvest.fill
    if column.key == 0:
        if 2 * fill.columns >= BUCKETS or fill.packed + route.size >= ROOM:
            return
        column.key, column.cost, column.plan_cost = key, np.inf, np.inf
        harvest.starts[bucket] = fill.packed
        fill.columns += 1
        fill.packed += route.size + 1
    column.plan_cost = min(column.plan_cost, worth)
    route_cost = route.travel + problem.staff[route.staff].salary + route.pay
    route_cost += share_of_unevenness(problem, plan, route)
    if route_cost < column.cost:
        column.cost = route_cost
        pack_route(plan, index, harvest.packed, harvest.starts[bucket])


@kernel
def _key(plan: PlanArrays, index: int) -> int:
    route = plan.routes[index]
    key, node = scramble(np.uint64(~route.staff)), route.head
    for _ in range(route.size):
        node = plan.nodes[node].next
        key ^= scramble(np.uint64(node + 1))
    return wide(key >> np.uint64(1))
