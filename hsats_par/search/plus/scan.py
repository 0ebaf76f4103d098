"""The scan for a job's cheapest position. This is where most of the search's time goes."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, smaller, wide, with_links, with_rules
from hsats_par.search.index_set import members
from hsats_par.search.legs import COST, TIME, Leg, between, computed_leg, leg_into
from hsats_par.search.links.arrays import SAME
from hsats_par.search.links.ties import ties_of
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.atlas import passing_legs
from hsats_par.search.plus.workspace import MOST_HEADS, Workspace
from hsats_par.search.positions import solo_travel
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import below, chance
from hsats_par.search.rules.estimates import least_overload, least_time_cost, usual_pay, weighed_load
from hsats_par.search.rules.offers import offer_behind, solo_price, surcharge
from hsats_par.search.staffing import is_full, next_candidate

# A place for a job: its price, the node to follow (NONE: a new route), and the staff type (NONE: no place).
Offer = tuple[float, int, int]
CLOSE = 16  # predecessors that are always tried, with half as many successors
REACH = 1.5  # times the leg to the last of those: at any higher price, and with no atlas, further places are tried
IN_ORDER = 6  # positions that are tried by rising estimate, under route rules
BLINK = 0.01  # the share of better places that are overlooked, for variety


@kernel
def best_offer(work: Workspace, job: int, limit: float, least_surcharge: float) -> Offer:
    """The cheapest place below `limit`. Close neighbours come first, so that their price rules most others out."""
    network, best = work.problem.network, (limit, wide(NONE), wide(NONE))
    work.turn[0] += 1
    predecessors = min(work.params.neighbours, network.preceded[job])
    close = min(CLOSE, predecessors)
    count = _sift(work, job, _list_close(work, job), wide(0), close, limit - least_surcharge)
    best = _best_among(work, job, count, best, least_surcharge)
    ceiling, for_travel = best[0] - least_surcharge, best[0] - usual_pay(work.problem, job)
    if for_travel - least_surcharge < work.problem.jobs[job].leg:  # too little is left to gain
        count, last = wide(0), close
    elif len(work.atlas.nodes):
        detour, lateness = ceiling / work.problem.scales.least_rate, ceiling / work.fines.rates.late
        count, last = passing_legs(work.atlas, work.trial.nodes[job], detour, lateness, work.found), close
    elif (
        close == 0 or for_travel > REACH * leg_into(network, network.predecessors[job, close - 1], job)[COST]
    ):
        count, last = _list_heads(work), predecessors
    else:
        count, last = wide(0), close
    if count:
        best = _best_among(work, job, _sift(work, job, count, close, last, ceiling), best, least_surcharge)
    return _or_alone(work, job, best, least_surcharge)


@inlined
def _list_heads(work: Workspace) -> int:
    """Where routes begin: all of them, or some at random."""
    slots = work.trial.totals.slots
    count = min(slots, MOST_HEADS)
    first = below(work.rng, slots) if count < slots else 0
    for step in range(count):
        work.found[step] = len(work.problem.jobs) + 2 * (first + step - slots * (first + step >= slots))
    return count


@inlined
def _list_close(work: Workspace, job: int) -> int:
    """Besides predecessors: before close successors, and where the changed routes begin."""
    plan, network, found, count = work.trial, work.problem.network, work.found, wide(0)
    for rank in range(min(CLOSE // 2, network.successors.shape[1])):
        following = plan.nodes[network.successors[job, rank]]
        found[count] = following.prev
        count += following.route != NONE
    for route in members(plan.touched):
        found[count] = plan.routes[route].head
        count += 1
    return _list_company(work.problem, work, job, count)


def _no_company(problem: ProblemArrays, work: Workspace, job: int, count: int) -> int:
    return count


@with_links(otherwise=_no_company)
def _list_company(problem: ProblemArrays, work: Workspace, job: int, count: int) -> int:
    """Also all of a route that has a job for the same person, however far away it is."""
    nodes = work.trial.nodes
    for tie in ties_of(problem, job):
        if tie.by >= SAME and nodes[tie.other].route != NONE:
            node = work.trial.routes[nodes[tie.other].route].head
            while nodes[node].next != NONE:
                work.found[count], count, node = node, count + 1, nodes[node].next
            break
    return count


@kernel
def _sift(work: Workspace, job: int, listed: int, first: int, last: int, limit: float) -> int:
    """Keeps the listed nodes, and adds those predecessors, that could cost less than `limit`; returns how many.

    It needs no leg to be worked out, and does not branch: these tests are too erratic to predict.
    """
    problem, nodes, found, rates = work.problem, work.trial.nodes, work.found, work.fines.rates
    # Copies, which the compiler can keep in registers.
    earliest, due, duration = nodes[job].earliest, nodes[job].due, nodes[job].duration
    fine, cost_of_time, rate = rates.late, problem.scales.cost_of_time, 2 * problem.scales.least_rate
    predecessors, approaches = problem.network.predecessors[job], problem.network.approaches[job]
    load, loads = weighed_load(problem, job, rates.over), work.trial.loads
    limit += problem.scales.detour_slack

    def sifted(count: int, node: int, approach: float) -> int:
        previous = nodes[node]
        start = larger(previous.leave + approach, earliest)
        warp = larger(start - due, 0.0) + larger(smaller(start, due) + duration - previous.deadline, 0.0)
        detour = rate * larger(approach * cost_of_time - previous.leg_cost, 0.0)
        at_least = (
            detour + fine * (warp - previous.warp) + least_overload(problem, loads, previous.route, load)
        )
        found[count] = node
        return count + (at_least < limit)

    count = wide(0)
    for position in range(listed):
        count = sifted(count, wide(found[position]), 0.0)
    for rank in range(first, last):
        count = sifted(count, wide(predecessors[rank]), np.float64(approaches[rank]))
    return count


@kernel
def _or_alone(work: Workspace, job: int, best: Offer, least_surcharge: float) -> Offer:
    problem, plan, per_route = work.problem, work.trial, work.fines.rates.route
    if problem.jobs[job].solo_cost + least_surcharge + per_route >= best[0] or is_full(plan):
        return best
    staff = next_candidate(problem, plan, job, NONE)
    while staff != NONE and problem.staff[staff].salary + least_surcharge + per_route < best[0]:
        travel = solo_travel(problem, plan, staff, job)
        price = solo_price(problem, plan, staff, job, travel, best[0] - per_route) + per_route
        if price < best[0] and not overlooks(problem, work, wide(NONE)):
            best = (price, NONE, staff)
        staff = next_candidate(problem, plan, job, staff)
    return best


@kernel
def _best_among(work: Workspace, job: int, count: int, best: Offer, least_surcharge: float) -> Offer:
    """Behind one of the first nodes of `work.found`."""
    problem, plan, rates, turn = work.problem, work.trial, work.fines.rates, work.turn[0]
    _estimate(work, job, count)
    for position in range(count):
        if not _brings_hope(problem, work, position, count, best[0] - least_surcharge):
            break
        at_least = work.estimates[position]
        if at_least + least_surcharge < best[0]:
            before = wide(work.found[position])
            route = plan.nodes[before].route
            known = work.surcharges[route]
            if known.turn != turn:
                known.price, known.turn = surcharge(problem, plan, rates, job, route), turn
            if at_least + known.price < best[0]:
                price, staff = offer_behind(problem, plan, rates, job, before, work.warps[position], best[0])
                if price < best[0] and not overlooks(problem, work, before):
                    best = (price, before, staff)
    return best


def _blinks(problem: ProblemArrays, work: Workspace, before: int) -> bool:
    return before != NONE and chance(work.rng, BLINK)


@with_links(otherwise=_blinks)
def overlooks(problem: ProblemArrays, work: Workspace, before: int) -> bool:
    """A place behind that node, or on a new route with NONE."""
    if before == NONE:
        return chance(work.rng, work.daring[0])
    return work.refused.holds[before] or chance(work.rng, BLINK + work.daring[0])


def _in_any_order(problem: ProblemArrays, work: Workspace, position: int, count: int, limit: float) -> bool:
    return True


@with_rules(otherwise=_in_any_order)
def _brings_hope(problem: ProblemArrays, work: Workspace, position: int, count: int, limit: float) -> bool:
    """Brings the likeliest of the rest to this position, since offers are dear; False if it costs `limit` or more."""
    if position >= IN_ORDER:
        return True
    estimates, found, warps, least, lowest = (
        work.estimates,
        work.found,
        work.warps,
        position,
        work.estimates[position],
    )
    for other in range(position + 1, count):
        least, lowest = other if estimates[other] < lowest else least, smaller(estimates[other], lowest)
    estimates[position], estimates[least] = lowest, estimates[position]
    found[position], found[least] = found[least], found[position]
    warps[position], warps[least] = warps[least], warps[position]
    return lowest < limit


@kernel
def _estimate(work: Workspace, job: int, count: int) -> None:
    """The lateness that each position adds, and the least that this and its detour cost. No loop here branches."""
    problem, routes = work.problem, work.trial.routes
    network, nodes, found = problem.network, work.trial.nodes, work.found
    # Copies, which the compiler can keep in registers.
    rate, fine, estimates, warps = (
        work.problem.scales.least_rate,
        work.fines.rates.late,
        work.estimates,
        work.warps,
    )
    earliest, due, duration = nodes[job].earliest, nodes[job].due, nodes[job].duration

    def note(position: int, previous: Record, there: Leg, onward: Leg) -> None:
        start = larger(previous.leave + there[TIME], earliest)
        arrival = smaller(start, due) + duration + onward[TIME]
        warp = larger(start - due, 0.0) + larger(arrival - previous.deadline, 0.0) - previous.warp
        warps[position] = warp
        estimates[position] = rate * (there[COST] + onward[COST] - previous.leg_cost) + fine * warp
        longer = there[TIME] + onward[TIME] - previous.leg_time
        estimates[position] += least_time_cost(
            problem, routes[max(previous.route, 0)], longer, duration, fine
        )

    if len(network.time):
        time_into, time_from = network.time_into[job], network.time[job]
        cost_into, cost_from = network.cost_into[job], network.cost[job]
        for position in range(count):
            previous = nodes[found[position]]
            origin, destination = previous.place, previous.next_place
            note(
                position,
                previous,
                (time_into[origin], cost_into[origin]),
                (time_from[destination], cost_from[destination]),
            )
    else:
        geometry, points = network.geometry[0], network.points
        here, recalls = points[job], len(network.recalls) > 0
        for position in range(count):
            previous = nodes[found[position]]
            if recalls:
                there = computed_leg(network, wide(previous.place), job)
            else:
                there = between(geometry, points[previous.place], here)
            note(position, previous, there, between(geometry, here, points[previous.next_place]))
