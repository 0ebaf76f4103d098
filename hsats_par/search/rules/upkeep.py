"""Keeps each route's tallies, length, pay and overruns right as it is edited."""

import numpy as np

from hsats_par.search.compiled import kernel, truth, with_rules
from hsats_par.search.index_set import IndexSet, members, size
from hsats_par.search.links.marks import note_edit
from hsats_par.search.plan_arrays import NONE, PlanArrays, book_overruns
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.balance import book_length
from hsats_par.search.rules.breaks import time_on_breaks
from hsats_par.search.rules.day import Timing
from hsats_par.search.rules.pay import day_of, fees_of_jobs, pay_and_overload, too_long_by
from hsats_par.search.rules.stretch import count_with, nothing_behind, timing_with
from hsats_par.search.rules.summaries import (
    hand_on_end,
    has_summaries,
    outdate_behind,
    outdate_job,
    outdate_route,
)

# An unschedulable route has no lateness to measure, so each of its jobs counts as this much of a typical job's time.
UNSCHEDULABLE = 0.5


def _book_warp(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    book_overruns(plan, route, route.warp, 0.0)


@with_rules(otherwise=_book_warp)
def after_refresh(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route, demand = plan.routes[index], problem.rules.demand
    for tally in range(demand.shape[1]):
        load, job = 0.0, plan.nodes[route.head].next
        while job != route.tail:
            load, job = load + demand[job, tally], plan.nodes[job].next
        plan.loads[index, tally] = load
    route.driven, route.work, node = 0.0, 0.0, plan.nodes[route.head]
    while node.next != NONE and (problem.rules.in_use.driving or problem.rules.in_use.length):
        route.driven, route.work, node = (
            route.driven + node.leg_time,
            route.work + node.duration,
            plan.nodes[node.next],
        )
    outdate_route(plan, index)
    _sum_up(problem, plan, route.head)
    note_edit(problem, plan, index, truth(True))


@with_rules()
def carry(problem: ProblemArrays, plan: PlanArrays, index: int, job: int, times: float) -> None:
    """Once for a job that enters a route, and minus once for one that leaves it, with the leg that starts there."""
    route, node = plan.routes[index], plan.nodes[job]
    for tally in range(plan.loads.shape[1]):
        plan.loads[index, tally] += times * problem.rules.demand[job, tally]
    route.driven, route.work = route.driven + times * node.leg_time, route.work + times * node.duration
    if has_summaries(problem):
        outdate_job(plan, job)


@with_rules()
def after_edit(problem: ProblemArrays, plan: PlanArrays, before: int, last: int, old_leg_time: float) -> None:
    """Just behind the node `before`. The `last` is the job that was put there, or else that node again."""
    index = plan.nodes[before].route
    plan.routes[index].driven += plan.nodes[before].leg_time - old_leg_time
    if has_summaries(problem):
        if last != before:
            hand_on_end(plan, before, last)
        outdate_behind(plan, before)
    _sum_up(problem, plan, last)
    note_edit(problem, plan, index, truth(False))


@with_rules()
def before_copy(problem: ProblemArrays, source: PlanArrays, target: PlanArrays, nodes: IndexSet) -> None:
    """Outdates those of the target's summaries that would not hold in the source."""
    for node in members(nodes)[: size(nodes) * has_summaries(problem)]:
        old, new = target.nodes[node], source.nodes[node]
        if old.route == NONE or target.routes[old.route].staff == NONE:
            continue
        if old.earliest != new.earliest or old.duration != new.duration:
            outdate_route(target, old.route)
        elif old.next != new.next or new.route == NONE:
            outdate_behind(target, node)
        if old.route != new.route:
            outdate_job(target, node)


@with_rules()
def after_copy(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """Of a route that is someone else's now, or of a whole plan."""
    outdate_route(plan, index)


@kernel
def _sum_up(problem: ProblemArrays, plan: PlanArrays, node: int) -> None:
    """The whole route, from the summaries on either side of the node's leg."""
    as_it_is, in_use = nothing_behind(plan, node), problem.rules.in_use
    if in_use.pickups:
        count_with(problem, plan, as_it_is, as_it_is.route)
    if in_use.timed:
        book_timing(problem, plan, as_it_is.route, timing_with(problem, plan, as_it_is, truth(False)))
    repay(problem, plan, as_it_is.route)


@kernel
def book_timing(problem: ProblemArrays, plan: PlanArrays, index: int, timing: Timing) -> None:
    """The route then needs a `repay`."""
    route, (length, price, _) = plan.routes[index], timing
    route.unschedulable = length == np.inf and route.size > 0
    route.length = 0.0 if route.size == 0 else route.driven + route.work if route.unschedulable else length
    route.price = price
    if problem.rules.in_use.length:
        head, finish = plan.nodes[route.head], plan.nodes[route.tail].leave
        last_leave = head.deadline - head.leg_time
        route.idle = (
            route.length
            - route.driven
            - route.work
            - time_on_breaks(problem, route.staff, last_leave, finish)
        )


@with_rules(otherwise=_book_warp)
def repay(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    _repay(problem, plan, index)


@kernel
def _repay(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    owed = late = over = 0.0
    if route.staff != NONE:
        if problem.rules.in_use.fees:
            route.fees = fees_of_jobs(problem, plan, route.staff, index)
        owed, over = pay_and_overload(problem, plan, route.staff, day_of(route, index))
        owed += route.fees + route.price
        late = route.warp + too_long_by(problem, route.staff, route.length)
        late += route.unschedulable * route.size * UNSCHEDULABLE * problem.scales.time
    plan.totals.salary += owed - route.pay
    route.pay = owed
    book_length(problem, plan, route)
    book_overruns(plan, route, late, over)
