"""Improved post-processing (IPP, section 3.2); with a tabu list, IPP-TS (section 3.3.2)."""

from hsats_par.search.compiled import inlined, kernel, wide
from hsats_par.search.hsats.rehearsal import prepare_rehearsals, rehearsed
from hsats_par.search.hsats.tabu import bar, is_tabu, tabu_objects
from hsats_par.search.hsats.workspace import Workspace, objective
from hsats_par.search.index_set import add, members, pop, shuffle, size
from hsats_par.search.moves.operators import (
    ONE_EXCHANGE,
    ONE_RELOCATE,
    OR_OPT,
    TWO_EXCHANGE,
    TWO_OPT,
    TWO_OPT_STAR,
    TWO_RELOCATE,
    ZERO_EXCHANGE,
    allows,
    apply,
    price,
)
from hsats_par.search.moves.two_opt import measure_reversal
from hsats_par.search.plan_arrays import NONE, is_job
from hsats_par.search.routes import refresh, salary_of


@kernel
def ipp(work: Workspace) -> None:
    """Makes improving moves until there are none around the jobs whose neighbours have changed."""
    problem, plan = work.problem, work.trial
    for route in range(plan.totals.slots):
        if plan.routes[route].staff != NONE:
            _after_change(work, route)
    for job in range(len(problem.jobs)):
        new, old = plan.nodes[job], work.current.nodes[job]
        if new.route == NONE or old.route == NONE or new.prev != old.prev or new.next != old.next:
            add(work.awake, job)
    prepare_rehearsals(problem, work)
    shuffle(work.awake, work.rng)
    while size(work.awake):
        job = pop(work.awake)
        if plan.nodes[job].route == NONE:
            _step_3_unserved(work, job)
        elif not _step_1_between_paths(work, job):
            _step_2_within_path(work, job)


@kernel
def _step_1_between_paths(work: Workspace, job: int) -> bool:
    plan = work.trial
    node = plan.nodes[job]
    for index in range(_positions(work)):
        before = _nearby_position(work, job, index)
        route = plan.nodes[before].route
        if route == NONE or route == node.route:
            continue
        # Each move makes the job adjacent to its neighbour, which is `before` or else the node after it.
        follows = index & 1 == 0
        if (
            _attempt(work, TWO_RELOCATE, job, before)
            or _attempt(work, TWO_OPT_STAR, node.prev if follows else job, before)
            or _attempt(work, TWO_EXCHANGE, job, plan.nodes[before].next if follows else before)
        ):
            return True
    for route in members(work.empty_paths):
        head = plan.routes[route].head
        if plan.routes[route].size == 0 and _attempt(work, TWO_OPT_STAR, job, head):
            return True
    return False


@kernel
def _step_2_within_path(work: Workspace, job: int) -> bool:
    plan = work.trial
    node = plan.nodes[job]
    for index in range(_positions(work)):
        before = _nearby_position(work, job, index)
        if plan.nodes[before].route != node.route:
            continue
        follows = index & 1 == 0
        cut = job if follows else node.prev
        early, late = (before, cut) if plan.nodes[before].position < node.position else (cut, before)
        if (
            _attempt(work, ONE_RELOCATE, job, before)
            or _attempt(work, OR_OPT, job, before)
            or _attempt(work, TWO_OPT, early, late)
            or _attempt(work, ONE_EXCHANGE, job, plan.nodes[before].next if follows else before)
        ):
            return True
    return False


@kernel
def _step_3_unserved(work: Workspace, job: int) -> None:
    nearby = work.problem.network.nearby
    for rank in range(min(work.params.neighbours, nearby.shape[1])):
        other = wide(nearby[job, rank])
        if work.trial.nodes[other].route != NONE and _attempt(work, ZERO_EXCHANGE, job, other):
            return


@kernel
def _positions(work: Workspace) -> int:
    return 2 * min(work.params.neighbours, work.problem.network.successors.shape[1])


@inlined
def _nearby_position(work: Workspace, job: int, index: int) -> int:
    """A node for the job to follow: in turn a good predecessor, and whatever precedes a good successor."""
    network = work.problem.network
    if index & 1 == 0:
        return wide(network.predecessors[job, index >> 1])
    successor = wide(network.successors[job, index >> 1])
    node = work.trial.nodes[successor]
    return node.prev if node.route != NONE else successor


@inlined
def _attempt(work: Workspace, operator: int, i: int, j: int) -> bool:
    change = price(work.problem, work.trial, operator, i, j, work.progress.salary_weight, work.reversal)
    return change < -work.problem.scales.epsilon and _make_move(work, operator, i, j, change)


@kernel
def _make_move(work: Workspace, operator: int, i: int, j: int, change: float) -> bool:
    problem, plan, now = work.problem, work.trial, work.progress.iteration
    if not allows(problem, plan, operator, i, j):
        return False
    change = rehearsed(problem, work, operator, i, j, change)
    if change >= -problem.scales.epsilon:
        return False
    source, target = plan.nodes[i].route, plan.nodes[j].route
    if work.params.tabu_length:
        objects = tabu_objects(plan, operator, i, j, target)
        if is_tabu(work.tabu, objects, now):
            if not _aspires(work, change):
                return False
            bar(work.tabu, objects, now)  # released
        else:
            bar(work.tabu, tabu_objects(plan, operator, i, j, source), now + work.params.tabu_length)
    for node in (i, j):
        for affected in (plan.nodes[node].prev, plan.nodes[node].next, node):
            if affected != NONE and is_job(problem, affected):
                add(work.awake, affected)
    apply(problem, plan, operator, i, j)
    _after_change(work, target)
    if source != target and source != NONE:
        _after_change(work, source)
    return True


@kernel
def _aspires(work: Workspace, change: float) -> bool:
    """The aspiration rule: a tabu move is allowed if it leads to a plan better than the best."""
    plan, unpaid = work.trial, 0.0
    for route in range(plan.totals.slots):
        if plan.routes[route].staff != NONE and plan.routes[route].size == 0:
            unpaid += work.progress.salary_weight * salary_of(work.problem, plan, route)
    best = objective(work, work.stage_best) - work.problem.scales.epsilon
    return objective(work, plan) - unpaid + change < best


@kernel
def _after_change(work: Workspace, route: int) -> None:
    refresh(work.problem, work.trial, route)
    measure_reversal(work.problem, work.trial, route, work.reversal)
