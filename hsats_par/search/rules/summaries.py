"""The summaries of a route's beginnings and ends. An edit outdates some, which are made anew when they are needed."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, truth, wide, with_steps
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.counts import count_at, count_of, note_count, plus
from hsats_par.search.rules.day import time_backward, time_finish, time_home, time_onward
from hsats_par.search.rules.room import Summaries, ahead_row, behind_row
from hsats_par.search.steps.walk import step_back, step_finish, step_home, step_onward


@inlined
def has_summaries(problem: ProblemArrays) -> bool:
    return problem.rules.in_use.timed | problem.rules.in_use.pickups


@with_steps(otherwise=time_home)
def begin_at_home(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    step_home(problem, summaries, staff, row)


@with_steps(otherwise=time_onward)
def go_onward(
    problem: ProblemArrays,
    summaries: Summaries,
    staff: int,
    rows: tuple[int, int],
    stop: Record,
    priced: bool,
) -> None:
    step_onward(problem, summaries, staff, rows, stop, priced)


@with_steps(otherwise=time_finish)
def end_at_finish(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    step_finish(problem, summaries, staff, row)


@with_steps(otherwise=time_backward)
def go_back(
    problem: ProblemArrays, summaries: Summaries, staff: int, rows: tuple[int, int], stop: Record
) -> None:
    step_back(problem, summaries, staff, rows, stop)


@inlined
def outdate_route(plan: PlanArrays, index: int) -> None:
    stamps = plan.summaries.stamps
    stamps[len(stamps) - 1] += 1
    stamps[index] = stamps[len(stamps) - 1]


@kernel
def outdate_behind(plan: PlanArrays, before: int) -> None:
    """After a change of the leg that leaves this node, or of the stop that it leads to."""
    rows, nodes, stamp = plan.summaries.rows, plan.nodes, plan.summaries.stamps[plan.nodes[before].route]
    node = changed = nodes[before].next
    while node != NONE and (node == changed or rows[ahead_row(node)].stamp == stamp):
        rows[ahead_row(node)].stamp, node = 0, nodes[node].next
    node = before
    while node != NONE and rows[behind_row(node)].stamp == stamp:
        rows[behind_row(node)].stamp, node = 0, nodes[node].prev


@inlined
def outdate_job(plan: PlanArrays, job: int) -> None:
    plan.summaries.rows[ahead_row(job)].stamp = plan.summaries.rows[behind_row(job)].stamp = 0


@inlined
def hand_on_end(plan: PlanArrays, before: int, job: int) -> None:
    """What followed the one node now follows the job, which has just been put behind it."""
    summaries, source, target = plan.summaries, behind_row(before), behind_row(job)
    summaries.rows[target] = summaries.rows[source]
    for way in range(summaries.rows[source].spans):
        summaries.spans[target, way] = summaries.spans[source, way]
    for tally in range(summaries.counts.shape[1]):
        summaries.counts[target, tally] = summaries.counts[source, tally]


@inlined
def ahead(problem: ProblemArrays, plan: PlanArrays, node: int) -> int:
    """The row with the summary of the route's beginning, up to this node."""
    if plan.summaries.rows[ahead_row(node)].stamp != plan.summaries.stamps[plan.nodes[node].route]:
        _sum_up_to(problem, plan, node)
    return ahead_row(node)


@inlined
def behind(problem: ProblemArrays, plan: PlanArrays, node: int) -> int:
    """The row with the summary of all that follows this node."""
    if plan.summaries.rows[behind_row(node)].stamp != plan.summaries.stamps[plan.nodes[node].route]:
        _sum_back_to(problem, plan, node)
    return behind_row(node)


@kernel
def sum_up_home(problem: ProblemArrays, plan: PlanArrays, staff: int, row: int) -> None:
    for tally in range(plan.summaries.counts.shape[1]):
        note_count(plan.summaries, row, tally, (0.0, 0.0, 0.0))
    if problem.rules.in_use.timed:
        begin_at_home(problem, plan.summaries, staff, row)


@kernel
def sum_up_finish(problem: ProblemArrays, plan: PlanArrays, staff: int, row: int) -> None:
    for tally in range(plan.summaries.counts.shape[1]):
        note_count(plan.summaries, row, tally, (0.0, 0.0, 0.0))
    if problem.rules.in_use.timed:
        end_at_finish(problem, plan.summaries, staff, row)


@kernel
def _sum_up_to(problem: ProblemArrays, plan: PlanArrays, goal: int) -> None:
    summaries, nodes, route = plan.summaries, plan.nodes, plan.routes[plan.nodes[goal].route]
    node, stamp = goal, summaries.stamps[nodes[goal].route]
    while summaries.rows[ahead_row(node)].stamp != stamp:
        if node == route.head:
            sum_up_home(problem, plan, route.staff, ahead_row(node))
            summaries.rows[ahead_row(node)].stamp = stamp
        else:
            node = nodes[node].prev
    while node != goal:
        job = nodes[node].next
        source, target = ahead_row(node), ahead_row(job)
        for tally in range(summaries.counts.shape[1]):
            count = plus(count_of(summaries.counts[source, tally]), count_at(problem, job, tally))
            note_count(summaries, target, tally, count)
        if problem.rules.in_use.timed:
            stop = spare_stop(plan, job, nodes[node].leg_time)
            go_onward(problem, summaries, route.staff, (source, target), stop, truth(False))
        summaries.rows[target].stamp, node = stamp, job


@kernel
def _sum_back_to(problem: ProblemArrays, plan: PlanArrays, goal: int) -> None:
    summaries, nodes, route = plan.summaries, plan.nodes, plan.routes[plan.nodes[goal].route]
    node, stamp = goal, summaries.stamps[nodes[goal].route]
    while summaries.rows[behind_row(node)].stamp != stamp:
        if nodes[node].next == route.tail:
            sum_up_finish(problem, plan, route.staff, behind_row(node))
            summaries.rows[behind_row(node)].stamp = stamp
        else:
            node = nodes[node].next
    while node != goal:
        source, target = behind_row(node), behind_row(nodes[node].prev)
        for tally in range(summaries.counts.shape[1]):
            count = plus(count_at(problem, node, tally), count_of(summaries.counts[source, tally]))
            note_count(summaries, target, tally, count)
        if problem.rules.in_use.timed:
            stop = spare_stop(plan, node, nodes[node].leg_time)
            go_back(problem, summaries, route.staff, (source, target), stop)
        summaries.rows[target].stamp, node = stamp, nodes[node].prev


@inlined
def spare_stop(plan: PlanArrays, job: int, travel: float) -> Record:
    """The last one, which no stretch reaches."""
    return note_stop(plan, wide(len(plan.summaries.stops) - 1), job, travel)


@inlined
def note_stop(plan: PlanArrays, position: int, job: int, travel: float) -> Record:
    stop = plan.summaries.stops[position]
    stop.job, stop.travel, stop.floor, stop.ceiling = job, travel, plan.nodes[job].earliest, np.inf
    stop.duration = plan.nodes[job].duration
    return stop
