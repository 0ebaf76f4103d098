"""What it costs, under the rules, to add a job to a route or to give it one of its own."""

import numpy as np

from hsats_par.search.compiled import inlined, wide, with_rules
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.positions import detour
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.day_length import length_with, solo_length
from hsats_par.search.rules.pay import carries, cheapest_taker, day_cost, pay, within_limits
from hsats_par.search.staffing import can_serve, cheapest_cover


def _plain_offer(
    problem: ProblemArrays, plan: PlanArrays, job: int, before: int, limit: float
) -> tuple[float, int]:
    price = detour(problem, plan, job, before)
    if price >= limit:
        return np.inf, wide(NONE)
    route = plan.nodes[before].route
    staff = plan.routes[route].staff
    if can_serve(problem, staff, job):
        return price, staff
    cover = cheapest_cover(problem, plan, route, job)
    if cover == NONE:
        return np.inf, cover
    return price + (problem.staff[cover].salary - problem.staff[staff].salary), cover


@with_rules(otherwise=_plain_offer)
def offer_behind(
    problem: ProblemArrays, plan: PlanArrays, job: int, before: int, limit: float
) -> tuple[float, int]:
    """The price of a position that is on time, and the route's type then. It is exact if it is below `limit`."""
    index = plan.nodes[before].route
    route, added = plan.routes[index], detour(problem, plan, job, before)
    if problem.rules.terms[route.staff].rate * added >= limit:
        return np.inf, wide(NONE)
    travel, paid = route.travel + added, problem.staff[route.staff].salary + route.travel + route.pay
    length, exact = _least_length(problem, plan, job, before)
    while True:
        cost, staff = np.inf, route.staff
        if can_serve(problem, staff, job):
            cost = day_cost(problem, plan, staff, index, job, travel, length)
        if cost == np.inf:
            cost, staff = cheapest_taker(problem, plan, index, job, travel, length)
        if exact or cost - paid >= limit:
            return cost - paid, staff
        length, exact = length_with(problem, plan, job, before), True


def _no_pay(problem: ProblemArrays, plan: PlanArrays, first: int, second: int) -> float:
    return 0.0


@with_rules(otherwise=_no_pay)
def added_pay(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> float:
    """For a position that is on time, with the route's type as it is; infinite if a rule forbids it."""
    index = plan.nodes[before].route
    route = plan.routes[index]
    if not carries(problem, plan, route.staff, index, job):
        return np.inf
    travel = route.travel + detour(problem, plan, job, before)
    length = length_with(problem, plan, job, before) if problem.rules.in_use.timed else 0.0
    if not within_limits(problem, route.staff, travel, length):
        return np.inf
    return pay(problem, route.staff, travel, length) - route.pay


def _plain_solo(
    problem: ProblemArrays, plan: PlanArrays, staff: int, job: int, travel: float, limit: float
) -> float:
    return problem.staff[staff].salary + travel


@with_rules(otherwise=_plain_solo)
def solo_price(
    problem: ProblemArrays, plan: PlanArrays, staff: int, job: int, travel: float, limit: float
) -> float:
    """Of a route with this job alone, given its `solo_travel`. It is exact if it is below `limit`."""
    if travel == np.inf:
        return travel
    price = day_cost(problem, plan, staff, NONE, job, travel, plan.nodes[job].duration)
    if price < limit and problem.rules.in_use.timed:
        return day_cost(problem, plan, staff, NONE, job, travel, solo_length(problem, plan, staff, job))
    return price


@inlined
def _least_length(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> tuple[float, bool]:
    """A lower bound in constant time, and whether it is exact, as it is with one window a job and no breaks.

    The day is as long as its work and travel, and as the time from its latest start to its earliest end.
    """
    in_use = problem.rules.in_use
    if not in_use.length:
        return 0.0, not in_use.timed
    new, previous = plan.nodes[job], plan.nodes[before]
    route = plan.routes[previous.route]
    head, tail = plan.nodes[route.head], plan.nodes[route.tail]
    there, onward = (
        problem.network.time_into[job, previous.place],
        problem.network.time[job, previous.next_place],
    )
    longer = there + new.duration + onward - previous.leg_time
    if longer < 0:  # without the triangle inequality
        return tail.busy + longer, False
    done = max(previous.leave + there, new.earliest) + new.duration
    finish = max(tail.leave, done + onward + tail.busy - previous.busy - previous.leg_time)
    last_start = min(new.due, previous.deadline - onward - new.duration)
    last_leave = min(head.deadline - head.leg_time, last_start - there - previous.busy)
    return max(tail.busy + longer, finish - last_leave, route.length), not in_use.choices
