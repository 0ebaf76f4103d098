"""The cheapest two positions for a pickup and its delivery. Alone, the first would take no heed of the second."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, larger, smaller, wide
from hsats_par.search.index_set import add, clear, members
from hsats_par.search.legs import COST, TIME, leg, leg_into
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.scan import BLINK
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.rng import chance
from hsats_par.search.rules.offers import offer_of, price_as_it_is
from hsats_par.search.rules.stretch import Added, lay, lay_alone
from hsats_par.search.staffing import can_serve, next_candidate
from hsats_par.search.timing import departure

PairOffer = tuple[float, Added, int]  # its price, where, and the staff type (NONE: nowhere)
NEAR = 10  # jobs around each of the two, whose routes are tried first


@kernel
def best_pair_offer(work: Workspace, pickup: int, delivery: int, limit: float) -> PairOffer:
    problem, plan, routes, none = work.problem, work.trial, work.near_routes, wide(NONE)
    best = (limit, Added(pickup, none, delivery, none), none)
    clear(routes)
    for rank in range(min(NEAR, problem.network.nearby.shape[1])):
        for job in (pickup, delivery):
            index = plan.nodes[problem.network.predecessors[job, rank]].route
            if index != NONE:
                add(routes, index)
    for index in members(plan.touched):
        add(routes, index)
    for index in members(routes):
        best = _best_in_route(work, index, best)
    # A long way round is better than none, or than one more person.
    for index in range(plan.totals.slots if best[2] == NONE else 0):
        if not routes.holds[index]:
            best = _best_in_route(work, index, best)
    return _or_alone(work, best)


@kernel
def _best_in_route(work: Workspace, index: int, best: PairOffer) -> PairOffer:
    """Windows and detours rule out most pairs of positions. Only those that could be the best are priced."""
    problem, plan, network, nodes = work.problem, work.trial, work.problem.network, work.trial.nodes
    if plan.routes[index].staff == NONE:
        return best
    pickup, delivery = best[1].job, best[1].second
    first, second, rate = nodes[pickup], nodes[delivery], problem.scales.least_rate
    slack = plan.totals.uneven + problem.scales.shortcut
    legs = _delivery_legs(work, index, delivery)
    for position in range(legs):
        before = wide(work.found[position])
        previous = nodes[before]
        if previous.leave > first.due:
            break
        if first.earliest + first.duration > previous.deadline:
            continue
        there = leg_into(network, previous.place, pickup)
        leave = larger(previous.leave + there[TIME], first.earliest) + first.duration
        if leave - first.duration > first.due:
            continue
        onward, place, travel = leg(network, pickup, previous.next_place), pickup, 0.0
        detour = there[COST] + onward[COST] - previous.leg_cost
        if rate * detour - slack >= best[0]:
            continue
        for later in range(position, legs):
            last = wide(work.found[later])
            node = nodes[last]
            if later > position:
                if (
                    rate * (detour + work.warps[later]) - slack >= best[0]
                    or leave + travel > nodes[node.prev].deadline
                ):
                    break
                leave, place = larger(leave + travel, node.earliest) + node.duration, last
            travel = node.leg_time if later > position else onward[TIME]
            if later > position and rate * (detour + work.estimates[later]) - slack >= best[0]:
                continue
            into, out = leg_into(network, place, delivery), leg(network, delivery, node.next_place)
            start = larger(leave + into[TIME], second.earliest)
            more = into[COST] + out[COST] - (node.leg_cost if later > position else onward[COST])
            if (
                start <= second.due
                and start + second.duration + out[TIME] <= node.deadline
                and rate * (detour + more) - slack < best[0]
                and not work.refused.holds[before]
            ):
                best = _if_better(work, Added(pickup, before, delivery, last), best)
    return best


@inlined
def _delivery_legs(work: Workspace, index: int, delivery: int) -> int:
    """Lists the nodes that are left in time for it, each with its detour there and the least from there on."""
    nodes, network, route = work.trial.nodes, work.problem.network, work.trial.routes[index]
    job, node, count = nodes[delivery], route.head, wide(0)
    while node != route.tail and nodes[node].leave <= job.due:
        here, detour = nodes[node], np.inf
        if job.earliest + job.duration <= here.deadline:
            detour = (
                leg_into(network, here.place, delivery)[COST] + leg(network, delivery, here.next_place)[COST]
            )
        work.found[count], work.estimates[count] = node, detour - here.leg_cost
        node, count = here.next, count + 1
    least = np.inf
    for position in range(count - 1, -1, -1):
        least = work.warps[position] = smaller(least, work.estimates[position])
    return count


@kernel
def _if_better(work: Workspace, added: Added, best: PairOffer) -> PairOffer:
    problem, plan = work.problem, work.trial
    if chance(work.rng, BLINK):
        return best
    stretch = lay(problem, plan, added, added.before, added.last)
    price, staff = offer_of(problem, plan, work.fines.rates, added, stretch, best[0])
    return (price, added, staff) if price < best[0] else best


@kernel
def _or_alone(work: Workspace, best: PairOffer) -> PairOffer:
    problem, plan, per_route = work.problem, work.trial, work.fines.rates.route
    alone = Added(best[1].job, wide(NONE), best[1].second, wide(NONE))
    staff = next_candidate(problem, plan, alone.job, NONE)
    while staff != NONE and problem.staff[staff].salary + per_route - plan.totals.uneven < best[0]:
        if can_serve(problem, staff, alone.second):
            stretch = lay_alone(problem, plan, alone, staff)
            if _is_on_time(work, staff, stretch.onward):
                price = price_as_it_is(problem, plan, alone, stretch, best[0] - per_route) + per_route
                if price < best[0]:
                    best = (price, alone, staff)
        staff = next_candidate(problem, plan, alone.job, staff)
    return best


@inlined
def _is_on_time(work: Workspace, staff: int, back: float) -> bool:
    person, stops = work.problem.staff[staff], work.trial.summaries.stops
    leave = departure(work.trial.nodes[stops[0].job], person.shift_start + stops[0].travel)
    return departure(work.trial.nodes[stops[1].job], leave + stops[1].travel) + back <= person.due
