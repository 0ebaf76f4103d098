"""What a route's starts cost once the links have settled, and the price of the plan's greatest lateness."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, larger, truth, wide, with_steps
from hsats_par.search.index_set import add
from hsats_par.search.links.people import longest_in_week
from hsats_par.search.links.prices import price_of_start
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.day import Timing, earliest_end
from hsats_par.search.rules.spans import Price
from hsats_par.search.rules.stretch import just, lay_whole, timing_with
from hsats_par.search.rules.summaries import ahead, behind
from hsats_par.search.rules.upkeep import book_timing, repay
from hsats_par.search.steps.ends import walked_earliest_end


@kernel
def book_starts(problem: ProblemArrays, plan: PlanArrays, index: int) -> int:
    """Returns NONE, or a job to take out if the route cannot keep those starts, or the hours of its week."""
    culprit = _book_prices(problem, plan, index) if problem.links.in_use.timed else wide(NONE)
    route = plan.routes[index]
    in_a_week = culprit == NONE and problem.links.in_use.weeks and route.size
    if in_a_week and route.staff != NONE and route.length > longest_in_week(problem, plan, route.staff):
        return plan.nodes[route.tail].prev
    return culprit


@inlined
def _book_prices(problem: ProblemArrays, plan: PlanArrays, index: int) -> int:
    route, worst = plan.routes[index], 0.0
    add(plan.touched, index)
    if route.staff == NONE:
        route.price = 0.0
    elif problem.rules.in_use.timed:
        timing = _pinned_timing(problem, plan, index)
        book_timing(problem, plan, index, timing)
        worst = timing[2]
    else:
        route.price, worst = _plain_prices(problem, plan, index)
    repay(problem, plan, index)
    _book_worst(problem, plan, index, worst)
    return _last_pinned(problem, plan, index) if route.late > 0 else wide(NONE)


@inlined
def _plain_prices(problem: ProblemArrays, plan: PlanArrays, index: int) -> Price:
    route, total, worst = plan.routes[index], 0.0, 0.0
    midnight, job = problem.links.people[route.staff].midnight, plan.nodes[route.head].next
    while job != route.tail and problem.links.in_use.priced:
        node = plan.nodes[job]
        price, late = price_of_start(problem.links.starts[job], node.leave - node.duration, midnight)
        total, worst, job = total + price, larger(worst, late), node.next
    return total, worst


@inlined
def _pinned_timing(problem: ProblemArrays, plan: PlanArrays, index: int) -> Timing:
    """With each linked job at its earliest start. Moving several routes together may still shorten them."""
    whole = lay_whole(problem, plan, just(wide(NONE), wide(NONE)), index)
    for position in range(whole.stops):
        stop = plan.summaries.stops[position]
        if problem.links.starts[stop.job].pinned:
            stop.floor = stop.ceiling = plan.nodes[stop.job].start - plan.nodes[stop.job].midnight
    timing = timing_with(problem, plan, whole, truth(True))
    if not problem.rules.terms[whole.staff].max_length < timing[0] < np.inf:
        return timing
    for position in range(whole.stops):  # the day has to begin later, whatever that costs
        stop = plan.summaries.stops[position]
        stop.floor = larger(stop.floor, earliest_start(problem, plan, stop.job))
    _, price, worst = timing_with(problem, plan, whole, truth(True))
    return timing_with(problem, plan, whole, truth(False))[0], price, worst


@inlined
def _book_worst(problem: ProblemArrays, plan: PlanArrays, index: int, worst: float) -> None:
    in_use, totals, route = problem.links.in_use, plan.totals, plan.routes[index]
    was_greatest, route.worst = route.worst == totals.worst, worst
    if not in_use.worst_rate or (worst <= totals.worst and not was_greatest) or worst == totals.worst:
        return
    for other in range(totals.slots if worst < totals.worst else 0):
        worst = larger(worst, plan.routes[other].worst)
    totals.salary += in_use.worst_rate * (
        larger(worst, in_use.worst_so_far) - larger(totals.worst, in_use.worst_so_far)
    )
    totals.worst = worst


@kernel
def _last_pinned(problem: ProblemArrays, plan: PlanArrays, index: int) -> int:
    route = plan.routes[index]
    job = plan.nodes[route.tail].prev
    while job != route.head and not problem.links.starts[job].pinned:
        job = plan.nodes[job].prev
    return wide(NONE) if job == route.head else job


@inlined
def earliest_start(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    """In any valid timing of its route, on its own day's clock."""
    node = plan.nodes[job]
    if not problem.rules.in_use.timed:
        return node.leave - node.duration
    return _earliest_valid_start(problem, plan, job)


def _by_summaries(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    node = plan.nodes[job]
    rows = ahead(problem, plan, job), behind(problem, plan, job)
    return earliest_end(problem, plan.summaries, plan.routes[node.route].staff, rows, node.leg_time)


@with_steps(otherwise=_by_summaries)
def _earliest_end(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    return walked_earliest_end(problem, plan, job)


@kernel
def _earliest_valid_start(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    return _earliest_end(problem, plan, job) - plan.nodes[job].duration
