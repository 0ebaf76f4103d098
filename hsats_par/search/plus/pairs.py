"""The cheapest two positions for a pickup and its delivery. Alone, the first would take no heed of the second."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, smaller, wide
from hsats_par.search.index_set import add, clear, members
from hsats_par.search.legs import COST, TIME, leg, leg_into
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.scan import overlooks
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.rng import chance
from hsats_par.search.rules.offers import offer_of, price_as_it_is
from hsats_par.search.rules.stretch import Added, lay, lay_alone
from hsats_par.search.staffing import can_serve, is_full, next_candidate
from hsats_par.search.timing import departure

PairOffer = tuple[float, Added, int]  # its price, where, and the staff type (NONE: nowhere)
FAR = 0.1  # the share of tries in which a pair that was not served is tried on far routes too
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
    is_new = work.current.totals.people > 0 and work.current.nodes[pickup].route == NONE
    further = best[2] == NONE and (not is_new or chance(work.rng, FAR))
    for index in range(plan.totals.slots if further else 0):
        if not routes.holds[index]:
            best = _best_in_route(work, index, best)
    return best if is_full(plan) else _or_alone(work, best)


@kernel
def _best_in_route(work: Workspace, index: int, best: PairOffer) -> PairOffer:
    """Windows and detours rule out most pairs of positions. Only those that could be the best are priced."""
    plan, network, nodes = work.trial, work.problem.network, work.trial.nodes
    route, pickup, delivery = plan.routes[index], best[1].job, best[1].second
    job, following, listed = nodes[pickup], route.head, wide(-1)
    position = wide(0)  # among the listed nodes
    while following != route.tail and nodes[following].leave <= job.due:
        before, previous = following, nodes[following]
        following, position = previous.next, position + 1
        if job.earliest + job.duration > previous.deadline:
            continue
        there, onward = leg_into(network, previous.place, pickup), leg(network, pickup, previous.next_place)
        start = larger(previous.leave + there[TIME], job.earliest)
        detour = there[COST] + onward[COST] - previous.leg_cost
        if (start > job.due) | (_least_price(work, detour) >= best[0]):
            continue
        leave = start + job.duration
        if _may_be_best(work, (wide(pickup), leave, onward[COST]), previous, detour, best):
            best = _if_better(work, Added(pickup, before, delivery, before), best)
        arrival = leave + onward[TIME]
        if arrival > previous.deadline:
            continue
        if listed < 0:
            listed, position = _list_detours(work, following, delivery), wide(0)
        for later in range(position, listed):
            last = wide(work.found[later])
            node = nodes[last]
            leave = larger(arrival, node.earliest) + node.duration
            if (_least_price(work, detour + work.warps[later]) >= best[0]) | (leave > nodes[delivery].due):
                break
            if _least_price(work, detour + work.estimates[later]) < best[0] and _may_be_best(
                work, (last, leave, node.leg_cost), node, detour, best
            ):
                best = _if_better(work, Added(pickup, before, delivery, last), best)
            arrival = leave + node.leg_time
    return best


@inlined
def _least_price(work: Workspace, detour: float) -> float:
    return work.problem.scales.least_rate * detour - work.trial.totals.uneven - work.problem.scales.shortcut


@inlined
def _may_be_best(
    work: Workspace, origin: tuple[int, float, float], node: Record, detour: float, best: PairOffer
) -> bool:
    """The delivery, on the node's leg. That now begins at `origin`: a job, when it is left, and the leg's cost."""
    network, delivery, (place, leave, cost) = work.problem.network, best[1].second, origin
    job = work.trial.nodes[delivery]
    there, onward = leg_into(network, place, delivery), leg(network, delivery, node.next_place)
    start = larger(leave + there[TIME], job.earliest)
    on_time = (start <= job.due) & (start + job.duration + onward[TIME] <= node.deadline)
    return on_time & (_least_price(work, detour + there[COST] + onward[COST] - cost) < best[0])


@inlined
def _list_detours(work: Workspace, node: int, delivery: int) -> int:
    """The nodes from here on that are left in time for it, with its detour at each and the least from there on."""
    nodes, network, job, count = work.trial.nodes, work.problem.network, work.trial.nodes[delivery], wide(0)
    while nodes[node].next != NONE and nodes[node].leave <= job.due:
        here = nodes[node]
        there, onward = leg_into(network, here.place, delivery), leg(network, delivery, here.next_place)
        start = larger(here.leave + there[TIME], job.earliest)
        on_time = (start <= job.due) & (start + job.duration + onward[TIME] <= here.deadline)
        work.found[count] = node
        work.estimates[count] = there[COST] + onward[COST] - here.leg_cost if on_time else np.inf
        node, count = here.next, count + 1
    least = np.inf
    for position in range(count - 1, -1, -1):
        least = work.warps[position] = smaller(least, work.estimates[position])
    return count


@kernel
def _if_better(work: Workspace, added: Added, best: PairOffer) -> PairOffer:
    problem, plan = work.problem, work.trial
    if overlooks(problem, work, added.before):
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
                if price < best[0] and not overlooks(problem, work, alone.before):
                    best = (price, alone, staff)
        staff = next_candidate(problem, plan, alone.job, staff)
    return best


@inlined
def _is_on_time(work: Workspace, staff: int, back: float) -> bool:
    person, stops = work.problem.staff[staff], work.trial.summaries.stops
    leave = departure(work.trial.nodes[stops[0].job], person.shift_start + stops[0].travel)
    return departure(work.trial.nodes[stops[1].job], leave + stops[1].travel) + back <= person.due
