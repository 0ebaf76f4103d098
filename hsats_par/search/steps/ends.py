"""A route's end, walked from the ways to have got to one of its nodes."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, truth, wide
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.day import Timing, is_better
from hsats_par.search.rules.room import WORKING, ahead_row
from hsats_par.search.rules.summaries import ahead, behind, spare_stop
from hsats_par.search.steps.traffic import arrival
from hsats_par.search.steps.walk import FINISH, is_plain, step_onward


@kernel
def walked_timing(
    problem: ProblemArrays, plan: PlanArrays, staff: int, row: int, end: int, travel: float
) -> Timing:
    """From a row, along a leg that takes `travel`, and through all that follows the node `end`, which may be NONE."""
    if end != NONE:
        is_in_time, is_known = _prospect(problem, plan, staff, row, end, travel)
        if is_known:
            return (0.0 if is_in_time else np.inf, 0.0, 0.0)
    if end != NONE and row == ahead_row(end):  # the route as it is, whose beginnings later offers will need
        end = plan.nodes[plan.routes[plan.nodes[end].route].tail].prev
        row, travel = ahead(problem, plan, end), plan.nodes[end].leg_time
    row = _walk(problem, plan, staff, row, end, travel)
    best = (np.inf, 0.0, 0.0)
    for position in range(plan.summaries.rows[row].spans):
        way = plan.summaries.spans[row, position]
        length = way.length * problem.rules.in_use.length
        if is_better(problem, staff, length, way.price, best):
            best = length, way.price, way.worst
    return best


@inlined
def _prospect(
    problem: ProblemArrays, plan: PlanArrays, staff: int, row: int, end: int, travel: float
) -> tuple[bool, bool]:
    """Whether any way is in time for the route's end, pauses aside; and whether that is all there is to know."""
    summaries, in_time = plan.summaries, False
    rest = summaries.rows[behind(problem, plan, end)]
    for position in range(summaries.rows[row].spans):
        way = summaries.spans[row, position]
        sets_out = way.ready
        if rest.buffer:
            sets_out = larger(sets_out, problem.steps.duties[staff].sets_out) + summaries.rows[row].buffer
        if (
            sets_out + travel <= rest.latest
            and arrival(problem.steps.phases, sets_out, travel) <= rest.latest
        ):
            in_time = True
            if way.price + way.worst == 0 and is_plain(problem, staff, way):
                return True, True
    return in_time, not in_time


@kernel
def walked_earliest_end(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    """In any valid timing of its route. Leaving home early may make the day too long."""
    summaries, node, earliest = plan.summaries, plan.nodes[job], np.inf
    staff, own = plan.routes[node.route].staff, ahead(problem, plan, job)
    longest = problem.rules.terms[staff].max_length
    if summaries.rows[own].spans == 1 and longest == np.inf:
        return np.inf if plan.routes[node.route].unschedulable else summaries.spans[own, 0].ready
    for first in range(summaries.rows[own].spans):
        beginning = summaries.spans[own, first]
        if beginning.ready < earliest:
            summaries.rows[WORKING], summaries.spans[WORKING, 0] = summaries.rows[own], beginning
            summaries.rows[WORKING].spans = 1
            row = _walk(problem, plan, staff, wide(WORKING), job, node.leg_time)
            for second in range(summaries.rows[row].spans):
                whole = summaries.spans[row, second]
                if whole.length <= longest:
                    leave = whole.ready - (longest - SLACK)
                    earliest = min(earliest, larger(beginning.ready, leave + beginning.length))
    return earliest


@inlined
def _walk(problem: ProblemArrays, plan: PlanArrays, staff: int, row: int, end: int, travel: float) -> int:
    """Returns the row with the ways to finish."""
    node = len(problem.jobs) if end == NONE else plan.nodes[end].next
    while plan.summaries.rows[row].spans and is_job(problem, node):
        row = _step(problem, plan, staff, row, spare_stop(plan, node, travel))
        node, travel = plan.nodes[node].next, plan.nodes[node].leg_time
    finish = spare_stop(plan, wide(0), travel)
    finish.job = FINISH
    return _step(problem, plan, staff, row, finish)


@inlined
def _step(problem: ProblemArrays, plan: PlanArrays, staff: int, row: int, stop: Record) -> int:
    target = wide(WORKING + (row == WORKING))
    step_onward(problem, plan.summaries, staff, (row, target), stop, truth(False))
    return target
