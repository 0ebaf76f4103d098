"""What a day costs with each staff type, and whether that type can do it at all."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, lowest_bit, wide
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays

# What a route's price and limits depend on: its travel in the network's cost, its travel time, its length, and the
# row of `plan.loads` that has its tallies.
Day = tuple[float, float, float, int]
TRAVEL, DRIVEN, LENGTH = range(3)
Jobs = tuple[int, int]  # that are added to a route; NONE for none


@inlined
def day_of(route: Record, loads: int) -> Day:
    return route.travel, route.driven, route.length, loads


@inlined
def pay_and_overload(problem: ProblemArrays, plan: PlanArrays, staff: int, day: Day) -> tuple[float, float]:
    """What a route costs beyond its fixed salary and its travel at the network's rate, and its excess in tallies."""
    rules, (travel, _, length, _) = problem.rules, day
    terms, over = rules.terms[staff], 0.0
    pay = (terms.rate - 1) * travel + terms.hourly * length
    pay += terms.overtime * larger(length - terms.overtime_after, 0.0)
    for number in range(len(rules.tallies)):
        count = _count(problem, plan, number, day)
        pay += rules.rates[staff, number] * count
        over += rules.tallies[number].weight * larger(count - rules.capacity[staff, number], 0.0)
    return pay, over


@inlined
def too_long_by(problem: ProblemArrays, staff: int, length: float) -> float:
    return larger(length - problem.rules.terms[staff].max_length, 0.0)


@inlined
def fees(problem: ProblemArrays, plan: PlanArrays, staff: int, route: int, jobs: Jobs) -> float:
    """The prices of changes and preferences, for a route, which may be NONE, and more jobs."""
    rules, total = problem.rules, 0.0
    if rules.in_use.fees:
        for job in jobs:
            total += 0.0 if job == NONE else rules.fees[job, staff]
        if route != NONE:
            own = plan.routes[route]
            total += own.fees if staff == own.staff else fees_of_jobs(problem, plan, staff, route)
    return total


@kernel
def fees_of_jobs(problem: ProblemArrays, plan: PlanArrays, staff: int, route: int) -> float:
    total, job = 0.0, plan.nodes[plan.routes[route].head].next
    while job != plan.routes[route].tail:
        total, job = total + problem.rules.fees[job, staff], plan.nodes[job].next
    return total


@inlined
def day_cost(problem: ProblemArrays, plan: PlanArrays, staff: int, route: int, jobs: Jobs, day: Day) -> float:
    """But for the price of its timing; infinite if the type cannot do it. The `day` is that with the jobs."""
    pay, over = pay_and_overload(problem, plan, staff, day)
    if over > 0 or day[LENGTH] > problem.rules.terms[staff].max_length:
        return np.inf
    return problem.staff[staff].salary + day[TRAVEL] + pay + fees(problem, plan, staff, route, jobs)


@inlined
def cost_now(problem: ProblemArrays, route: Record) -> float:
    """To hold against a `day_cost`."""
    return problem.staff[route.staff].salary + route.travel + route.pay - route.price


@inlined
def cheapest_taker(
    problem: ProblemArrays, plan: PlanArrays, route: int, jobs: Jobs, day: Day, limit: float
) -> tuple[float, int]:
    """The least `day_cost` below `limit` among the other free types of the route's base, and that type."""
    best, in_use = (limit, wide(NONE)), problem.rules.in_use
    at_least = problem.scales.least_rate * day[TRAVEL] + in_use.least_driving * day[DRIVEN]
    at_least += in_use.least_hourly * day[LENGTH]
    for word in range(0 if _too_much_for_all(problem, plan, day) else len(plan.free)):
        types = plan.able[route, word] & plan.free[word] & problem.same_base[plan.routes[route].staff, word]
        for job in jobs:
            types &= problem.able[job, word] if job != NONE else wide(-1)
        while types:
            staff = 64 * word + lowest_bit(types)
            if problem.staff[staff].salary + at_least >= best[0]:
                return best
            cost = day_cost(problem, plan, staff, route, jobs, day)
            if cost < best[0]:
                best = (cost, staff)
            types &= types - 1
    return best


@inlined
def _too_much_for_all(problem: ProblemArrays, plan: PlanArrays, day: Day) -> bool:
    too_much = day[LENGTH] > problem.rules.in_use.longest
    for number in range(len(problem.rules.tallies)):
        too_much |= _count(problem, plan, number, day) > problem.rules.tallies[number].most
    return too_much


@inlined
def _count(problem: ProblemArrays, plan: PlanArrays, number: int, day: Day) -> float:
    tally = problem.rules.tallies[number]
    return plan.loads[day[3], number] + tally.per_cost * day[TRAVEL] + tally.per_time * day[DRIVEN]
