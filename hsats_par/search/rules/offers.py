"""What it costs, under the rules, to add a job to a route or to give it one of its own."""

import numpy as np

from hsats_par.search.compiled import (
    Record,
    inlined,
    kernel,
    smaller,
    truth,
    wide,
    with_rules,
)
from hsats_par.search.links.shifts import own_prices, price_of_shifts
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.positions import detour
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.balance import added_unevenness
from hsats_par.search.rules.pay import (
    LENGTH,
    Day,
    Jobs,
    cheapest_taker,
    cost_now,
    day_cost,
    fees,
    pay_and_overload,
    too_long_by,
)
from hsats_par.search.rules.stretch import Added, Stretch, count_with, just, lay_alone, one_stop, timing_with
from hsats_par.search.rules.upkeep import UNSCHEDULABLE
from hsats_par.search.staffing import can_serve, cheapest_cover


def _plain_surcharge(problem: ProblemArrays, plan: PlanArrays, fines: Record, job: int, index: int) -> float:
    staff = plan.routes[index].staff
    if can_serve(problem, staff, job):
        return 0.0
    cover = cheapest_cover(problem, plan, index, job)
    return np.inf if cover == NONE else problem.staff[cover].salary - problem.staff[staff].salary


@with_rules(otherwise=_plain_surcharge)
def surcharge(problem: ProblemArrays, plan: PlanArrays, fines: Record, job: int, index: int) -> float:
    """The least that the job costs in a route, besides its detour and a longer day."""
    route, jobs = plan.routes[index], (job, wide(NONE))
    if (
        can_serve(problem, route.staff, job)
        and not problem.rules.in_use.fees
        and _has_room(problem, plan, index, job)
    ):
        return -plan.totals.uneven
    loads = index if problem.rules.in_use.pickups else _add_to_loads(problem, plan, index, jobs)
    cost = _cheapest(
        problem, plan, fines, index, jobs, (route.travel, route.driven, route.length, loads), np.inf
    )[0]
    return cost - _paid(problem, fines, route) - plan.totals.uneven


@inlined
def _has_room(problem: ProblemArrays, plan: PlanArrays, index: int, job: int) -> bool:
    rules, route = problem.rules, plan.routes[index]
    for tally in range(len(rules.tallies)):
        if plan.loads[index, tally] + rules.demand[job, tally] > rules.capacity[route.staff, tally]:
            return False
    return route.late + route.over == 0


def _plain_offer(
    problem: ProblemArrays, plan: PlanArrays, fines: Record, job: int, before: int, warp: float, limit: float
) -> tuple[float, int]:
    price, route = detour(problem, plan, job, before) + fines.late * warp, plan.nodes[before].route
    staff = plan.routes[route].staff
    if can_serve(problem, staff, job):
        return price, staff
    cover = cheapest_cover(problem, plan, route, job)
    if cover == NONE:
        return np.inf, cover
    return price + (problem.staff[cover].salary - problem.staff[staff].salary), cover


@with_rules(otherwise=_plain_offer)
def offer_behind(
    problem: ProblemArrays, plan: PlanArrays, fines: Record, job: int, before: int, warp: float, limit: float
) -> tuple[float, int]:
    """The price of a position that adds `warp`, and the route's type then. Only a price below `limit` is exact."""
    fine, stretch = fines.late * warp, one_stop(problem, plan, job, before)
    price, staff = offer_of(problem, plan, fines, just(job, before), stretch, limit - fine)
    return price + fine, staff


@inlined
def offer_of(
    problem: ProblemArrays, plan: PlanArrays, fines: Record, added: Added, stretch: Stretch, limit: float
) -> tuple[float, int]:
    """The cheaper tests come first, each with the least that the later ones could add."""
    index, jobs, route = stretch.route, (added.job, added.second), plan.routes[stretch.route]
    paid, day = _paid(problem, fines, route), _day_with(problem, plan, jobs, stretch)
    limit += paid + plan.totals.uneven
    cost, staff = _cheapest(problem, plan, fines, index, jobs, day, limit)
    left = limit - cost
    if left <= 0:
        return np.inf, staff
    shifts = price_of_shifts(problem, plan, added, stretch, left)
    if shifts >= left or not problem.rules.in_use.timed:
        return cost - paid + shifts, staff
    length, price, _ = timing_with(problem, plan, stretch, truth(False))
    if length == np.inf:
        return cost - paid + fines.late * UNSCHEDULABLE * problem.scales.time * (route.size + 1), staff
    if abs(length - day[LENGTH]) > SLACK:
        cost, staff = _cheapest(problem, plan, fines, index, jobs, (day[0], day[1], length, day[3]), limit)
    price = own_prices(problem, plan, added, stretch, length, price) - route.price
    return cost - paid + shifts + price + added_unevenness(problem, plan, index, staff, length), staff


@inlined
def _paid(problem: ProblemArrays, fines: Record, route: Record) -> float:
    return cost_now(problem, route) + fines.over * route.over + fines.late * (route.late - route.warp)


@inlined
def _cheapest(
    problem: ProblemArrays, plan: PlanArrays, fines: Record, index: int, jobs: Jobs, day: Day, limit: float
) -> tuple[float, int]:
    """The route's own type, with its fines. Another is only asked for if that breaks a rule or has a fee."""
    staff, cost, doubtful = plan.routes[index].staff, np.inf, True
    if can_serve(problem, staff, jobs[0]) and (jobs[1] == NONE or can_serve(problem, staff, jobs[1])):
        pay, over = pay_and_overload(problem, plan, staff, day)
        fine = fines.over * over + fines.late * too_long_by(problem, staff, day[LENGTH])
        fee = fees(problem, plan, staff, index, jobs)
        cost = problem.staff[staff].salary + day[0] + pay + fee + fine
        doubtful = fine > 0 or fee > plan.routes[index].fees
    if doubtful:
        other = cheapest_taker(problem, plan, index, jobs, day, smaller(cost, limit))
        if other[1] != NONE:
            return other
    return cost, staff


@inlined
def _day_with(problem: ProblemArrays, plan: PlanArrays, jobs: Jobs, stretch: Stretch) -> Day:
    """With the least that its length could be."""
    travel, driven, length = stretch.cost, stretch.time, stretch.time + stretch.work
    if stretch.route != NONE:
        route = plan.routes[stretch.route]
        travel, driven = travel + route.travel, driven + route.driven
        # Without the triangle inequality, a job can shorten a day.
        length += (
            driven - stretch.time + route.work if length < 0 else route.length - smaller(route.idle, length)
        )
    if problem.rules.in_use.pickups:
        count_with(problem, plan, stretch, len(plan.routes))
    else:
        _add_to_loads(problem, plan, stretch.route, jobs)
    return travel, driven, length if problem.rules.in_use.length else 0.0, len(plan.routes)


@inlined
def _add_to_loads(problem: ProblemArrays, plan: PlanArrays, index: int, jobs: Jobs) -> int:
    """Of a route, or of NONE. Returns the spare row that has the sums."""
    spare, demand = len(plan.routes), problem.rules.demand
    for tally in range(demand.shape[1]):
        load = demand[jobs[0], tally] + (0.0 if jobs[1] == NONE else demand[jobs[1], tally])
        plan.loads[spare, tally] = load + (0.0 if index == NONE else plan.loads[index, tally])
    return spare


def _no_pay(problem: ProblemArrays, plan: PlanArrays, first: int, second: int) -> float:
    return 0.0


@with_rules(otherwise=_no_pay)
def added_pay(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> float:
    """For a position that is on time, with the route's type as it is; infinite if a rule forbids it."""
    stretch = one_stop(problem, plan, job, before)
    route = plan.routes[stretch.route]
    whole = price_as_it_is(problem, plan, just(job, before), stretch, np.inf)
    return whole - (cost_now(problem, route) + route.price + stretch.cost)


@kernel
def price_as_it_is(
    problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, limit: float
) -> float:
    """Of the whole route, with its own staff type and no fines. It is exact if it is below `limit`."""
    staff, index, jobs = stretch.staff, stretch.route, (added.job, added.second)
    day = _day_with(problem, plan, jobs, stretch)
    cost = day_cost(problem, plan, staff, index, jobs, day)
    if cost - plan.totals.uneven >= limit:
        return cost
    shifts = price_of_shifts(problem, plan, added, stretch, limit + plan.totals.uneven - cost)
    if shifts == np.inf or not problem.rules.in_use.timed:
        return cost + shifts
    length, price, _ = timing_with(problem, plan, stretch, truth(False))
    if length == np.inf:
        return length
    cost = day_cost(problem, plan, staff, index, jobs, (day[0], day[1], length, day[3]))
    price = own_prices(problem, plan, added, stretch, length, price)
    return cost + shifts + price + added_unevenness(problem, plan, index, staff, length)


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
    alone = just(job, wide(NONE))
    return price_as_it_is(problem, plan, alone, lay_alone(problem, plan, alone, staff), limit)
