"""Conversion of personnel types (section 3.4): 2-random exchange (2RE) and Check."""

from hsats_par.search.compiled import kernel
from hsats_par.search.hsats.workspace import Workspace
from hsats_par.search.index_set import add, clear
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.rng import below, uniform
from hsats_par.search.routes import evict_unqualified, open_route, repair, set_staff, shed_salary
from hsats_par.search.staffing import is_free


@kernel
def two_random_exchange(work: Workspace) -> None:
    """Goes through the paths until one changes its type; the jobs that it can no longer serve go to U."""
    problem, plan = work.problem, work.trial
    slots = plan.totals.slots
    start = below(work.rng, slots)
    for offset in range(slots):
        index = (start + offset) % slots
        route = plan.routes[index]
        job = plan.nodes[route.head].next
        if route.size == 0 or work.progress.iteration < work.settled_until[job]:
            continue
        staff = _converted_type(work, route.staff)
        if staff != NONE:
            while job != route.tail:
                work.settled_until[job] = work.progress.iteration + work.params.m
                job = plan.nodes[job].next
            set_staff(problem, plan, index, staff)
            evict_unqualified(problem, plan, index)
            repair(problem, plan, index)
            return


@kernel
def _converted_type(work: Workspace, old: int) -> int:
    """Steps 1 to 3: another type if the test allows it, else one of the same level; NONE if there is none."""
    new = _random_free_type(work, old, NONE)
    if new == NONE:
        return NONE
    level = work.problem.staff[old].level
    threshold = work.params.p_h if work.problem.staff[new].level > level else work.params.p_l
    return new if threshold < uniform(work.rng) else _random_free_type(work, old, level)


@kernel
def _random_free_type(work: Workspace, other_than: int, level: int) -> int:
    types = len(work.problem.staff)
    chosen, seen = NONE, 0
    for staff in range(types):
        if (
            staff != other_than
            and is_free(work.trial, staff)
            and level in (NONE, work.problem.staff[staff].level)
        ):
            seen += 1
            if below(work.rng, seen) == 0:
                chosen = staff
    return chosen


@kernel
def add_empty_paths(work: Workspace, count: int) -> None:
    """Check, step 1: empty paths of random types. They cost nothing unless they get a job."""
    problem, plan = work.problem, work.trial
    for _ in range(min(count, len(problem.jobs))):
        staff = below(work.rng, len(problem.staff))
        route = open_route(problem, plan, staff) if is_free(plan, staff) else NONE
        if route != NONE:
            add(work.empty_paths, route)


@kernel
def check_skills(work: Workspace) -> None:
    """Check, step 2: no path keeps a skill that it does not use."""
    for route in range(work.trial.totals.slots):
        if work.trial.routes[route].staff != NONE:
            shed_salary(work.problem, work.trial, route)


@kernel
def delete_empty_paths(work: Workspace) -> None:
    plan = work.trial
    for route in range(plan.totals.slots):
        if plan.routes[route].staff != NONE and plan.routes[route].size == 0:
            set_staff(work.problem, plan, route, NONE)
    clear(work.empty_paths)
