"""Keeping a plan: commit and roll back what has changed, and the compact form that travels."""

import numpy as np

from hsats_par.search.compiled import by_reference, entry_point, kernel, truth, wide
from hsats_par.search.index_set import clear, members
from hsats_par.search.links.mending import mend, take_out_orphans
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import open_route, put_in, repair, restaff_to_cover, shed_salary
from hsats_par.search.rules.upkeep import after_copy, before_copy
from hsats_par.search.snapshot import ENTRY, Snapshot
from hsats_par.search.staffing import employ, is_free


@kernel
def commit(problem: ProblemArrays, trial: PlanArrays, current: PlanArrays) -> None:
    _copy_changes(problem, trial, trial, current)


@kernel
def roll_back(problem: ProblemArrays, trial: PlanArrays, current: PlanArrays) -> None:
    _copy_changes(problem, trial, current, trial)


@kernel
def forget_changes(plan: PlanArrays) -> None:
    clear(plan.touched)
    clear(plan.changed)
    clear(plan.loose)


@kernel
def copy_plan(problem: ProblemArrays, source: PlanArrays, target: PlanArrays) -> None:
    slots = max(source.totals.slots, target.totals.slots)
    for node in range(len(problem.jobs) + 2 * slots):
        target.nodes[node] = source.nodes[node]
    for index in range(slots):
        _copy_route(problem, source, target, index)
        after_copy(problem, target, index)
    _copy_totals(source, target)
    forget_changes(target)


@kernel
def _copy_changes(problem: ProblemArrays, trial: PlanArrays, source: PlanArrays, target: PlanArrays) -> None:
    before_copy(problem, source, target, trial.changed)
    for node in members(trial.changed):
        target.nodes[node] = source.nodes[node]
    for index in members(trial.touched):
        _copy_route(problem, source, target, index)
    _copy_totals(source, target)
    forget_changes(trial)


@kernel
def _copy_route(problem: ProblemArrays, source: PlanArrays, target: PlanArrays, index: int) -> None:
    if target.routes[index].staff != source.routes[index].staff:
        after_copy(problem, target, index)
        employ(problem, target, target.routes[index].staff, -1)
        employ(problem, target, source.routes[index].staff, 1)
    target.routes[index] = source.routes[index]
    for word in range(len(source.free)):
        target.able[index, word] = source.able[index, word]
    for name in range(source.loads.shape[1]):
        target.loads[index, name] = source.loads[index, name]


@kernel
def _copy_totals(source: PlanArrays, target: PlanArrays) -> None:
    old, new = target.totals, source.totals
    old.travel, old.salary, old.dropped = new.travel, new.salary, new.dropped
    old.late, old.over, old.late_routes, old.over_routes = (
        new.late,
        new.over,
        new.late_routes,
        new.over_routes,
    )
    old.missing, old.unserved, old.slots = new.missing, new.unserved, new.slots
    old.first_free, old.worst = new.first_free, new.worst
    old.days, old.deviations, old.squares, old.uneven = new.days, new.deviations, new.squares, new.uneven


def save(plan: PlanArrays) -> Snapshot:
    routes = np.empty(len(plan.nodes), ENTRY)
    length = _pack(plan, routes)
    totals = plan.totals
    return Snapshot(
        int(totals.missing),
        float(totals.travel + totals.salary + totals.dropped),
        routes[:length].tobytes(),
        len(plan.loose.holds) + 1,
    )


def load(problem: ProblemArrays, snapshot: Snapshot, plan: PlanArrays) -> None:
    """Fills an empty plan. A snapshot from another draw is re-staffed; what no one can serve is left out."""
    _unpack(problem, snapshot.packed, plan)


@kernel
def pack_route(plan: PlanArrays, index: int, packed: np.ndarray, length: int) -> int:
    """Appends a route in the form of `Snapshot.routes`, and returns the new length."""
    route = plan.routes[index]
    packed[length] = ~route.staff
    node = route.head
    for offset in range(1, route.size + 1):
        node = plan.nodes[node].next
        packed[length + offset] = node
    return length + route.size + 1


@entry_point
def _pack(plan: PlanArrays, packed: np.ndarray) -> int:
    view, length = by_reference(plan), 0
    for index in range(view.totals.slots):
        if view.routes[index].size:
            length = pack_route(view, index, packed, length)
    return length


@entry_point
def _unpack(problem: ProblemArrays, packed: np.ndarray, plan: PlanArrays) -> None:
    _fill(by_reference(problem), packed, by_reference(plan))


@kernel
def _fill(problem: ProblemArrays, packed: np.ndarray, plan: PlanArrays) -> None:
    last = NONE
    for position in range(len(packed)):
        entry = wide(packed[position])
        if entry < 0:
            index = open_route(problem, plan, ~entry) if is_free(plan, ~entry) else NONE
            last = NONE if index == NONE else plan.routes[index].head
        elif last != NONE:
            put_in(problem, plan, entry, last)
            last = entry
    for index in range(plan.totals.slots):
        restaff_to_cover(problem, plan, index)
        repair(problem, plan, index)
    mend(problem, plan)
    take_out_orphans(problem, plan, truth(True))
    for index in range(plan.totals.slots):
        shed_salary(problem, plan, index)
    forget_changes(plan)
