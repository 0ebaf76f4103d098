"""Greedy reinsertion that prices salary: a position costs its detour plus the rise in the route's pay."""

from hsats_par.search.compiled import kernel, wide
from hsats_par.search.index_set import members, shuffle, sort_by
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.positions import find_positions, solo_travel
from hsats_par.search.rng import uniform
from hsats_par.search.routes import insert, open_route, set_staff
from hsats_par.search.rules.offers import offer_behind, solo_price
from hsats_par.search.staffing import next_candidate

# A place for a job: its price, the node to follow (NONE: a new route), and the staff type (NONE: no place).
Offer = tuple[float, int, int]


@kernel
def reinsert(work: Workspace, allowance: float) -> bool:
    """Puts each loose job where it costs least, or leaves it out if that is cheaper.

    Gives up, and returns False, as soon as all this has cost more than `allowance`.
    """
    problem, plan = work.problem, work.trial
    _order_loose_jobs(work)
    for job in members(plan.loose):
        if plan.nodes[job].route != NONE:
            continue
        # Without the triangle inequality a later job may pay some back, so a little overdraft is allowed.
        limit = min(work.absence.prices[job], allowance + problem.scales.shortcut)
        price, before, staff = _best_offer(work, job, limit)
        if before == NONE and staff != NONE:
            route = open_route(problem, plan, staff)
            before = plan.routes[route].head if route != NONE else NONE
        if before == NONE:
            price = work.absence.prices[job]
        else:
            if staff != plan.routes[plan.nodes[before].route].staff:
                set_staff(problem, plan, plan.nodes[before].route, staff)
            insert(problem, plan, job, before)
        allowance -= price
        if allowance < -problem.scales.shortcut:
            return False
    return True


@kernel
def _order_loose_jobs(work: Workspace) -> None:
    """At random, or by a rule drawn at random, so that the same ruin can be rebuilt in many ways."""
    loose = work.trial.loose
    shuffle(loose, work.rng)
    rule = uniform(work.rng)
    if rule < 0.5:
        return
    for index in members(loose):
        job = work.problem.jobs[index]
        if rule < 0.65:
            work.keys[index] = -job.home_cost
        elif rule < 0.7:
            work.keys[index] = job.home_cost
        elif rule < 0.8:
            work.keys[index] = job.due - job.earliest
        elif rule < 0.9:
            work.keys[index] = job.earliest
        else:
            work.keys[index] = -job.due
    sort_by(loose, work.keys)


@kernel
def _best_offer(work: Workspace, job: int, limit: float) -> Offer:
    """The cheapest place below `limit`."""
    problem, plan = work.problem, work.trial
    best = (limit, wide(NONE), wide(NONE))
    for before in work.found[: find_positions(problem, plan, job, work.params.neighbours, work.found)]:
        price, staff = offer_behind(problem, plan, job, before, best[0])
        if price < best[0]:
            best = (price, wide(before), staff)

    if problem.jobs[job].solo_cost < best[0]:
        staff = next_candidate(problem, plan, job, NONE)
        while staff != NONE and problem.staff[staff].salary < best[0]:
            price = solo_price(problem, plan, staff, job, solo_travel(problem, plan, staff, job), best[0])
            if price < best[0]:
                best = (price, NONE, staff)
            staff = next_candidate(problem, plan, job, staff)
    return best
