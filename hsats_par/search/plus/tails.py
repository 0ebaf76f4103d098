"""Two routes trade their ends (2-opt*), or a stretch is reversed: changes too large to come about job by job."""

from hsats_par.search.compiled import Record, inlined, kernel, larger, wide, with_rules
from hsats_par.search.legs import TIME, leg
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link, refresh, restaff_to_cover

CANDIDATES = 12
MENDED = 5  # typical demands


@kernel
def reconnect(problem: ProblemArrays, plan: PlanArrays, seed: int, fines: Record, limit: float) -> None:
    """Lets the seed be followed by the successor for which the two new legs cost least, if that is below `limit`.

    Where times do not matter, the successor's route may be turned round first.
    """
    nodes, route, chosen, turned = plan.nodes, plan.nodes[seed].route, wide(NONE), False
    own_next = nodes[seed].next
    for candidate in problem.network.successors[seed, : CANDIDATES if route != NONE else 0]:
        first = wide(candidate)
        other = nodes[first]
        if other.route == NONE or first == own_next:
            continue
        backwards = leg_cost(problem, plan, seed, first) + leg_cost(problem, plan, own_next, other.next)
        backwards -= nodes[seed].leg_cost + other.leg_cost
        if other.route == route:
            in_time = other.leave >= nodes[seed].leave and other.earliest < nodes[own_next].due
            if backwards < limit and in_time and _follows(plan, own_next, first):
                limit, chosen = backwards, first
            continue
        price = _joint(problem, plan, seed, first, fines.late) + _joint(
            problem, plan, other.prev, own_next, fines.late
        )
        if price < limit:
            price += fines.over * overload_of_trade(problem, plan, seed, first, False)
            if price < limit:
                limit, chosen, turned = price, first, False
        if backwards < limit and not problem.scales.timed:
            backwards += fines.over * overload_of_trade(problem, plan, seed, first, True)
            if backwards < limit:
                limit, chosen, turned = backwards, first, True
    if chosen == NONE:
        return
    if nodes[chosen].route == route:
        reverse(problem, plan, seed, chosen)
        return
    if turned:
        other_route = plan.routes[nodes[chosen].route]
        reverse(problem, plan, other_route.head, nodes[other_route.tail].prev)
    swap_tails(problem, plan, seed, chosen)


def _no_loads(problem: ProblemArrays, plan: PlanArrays, seed: int, first: int, turned: bool) -> float:
    return 0.0


@with_rules(otherwise=_no_loads)
def overload_of_trade(problem: ProblemArrays, plan: PlanArrays, seed: int, first: int, turned: bool) -> float:
    """What it adds, less a few jobs' worth: removing strings afterwards can mend that much."""
    rules, one, other = problem.rules, plan.nodes[seed].route, plan.nodes[first].route
    over = -plan.routes[one].over - plan.routes[other].over - MENDED
    for name in range(rules.demand.shape[1]):
        gain, node = 0.0, first
        while is_job(problem, node):
            gain += rules.demand[node, name]
            node = plan.nodes[node].prev if turned else plan.nodes[node].next
        node = plan.nodes[seed].next
        while is_job(problem, node):
            gain, node = gain - rules.demand[node, name], plan.nodes[node].next
        for route, change in ((one, gain), (other, -gain)):
            room = rules.capacity[plan.routes[route].staff, name] - plan.loads[route, name]
            over += rules.tallies[name].weight * larger(change - room, 0.0)
    return larger(over, 0.0)


@inlined
def _joint(problem: ProblemArrays, plan: PlanArrays, origin: int, following: int, fine: float) -> float:
    """What it adds if `origin` is followed by another node, and by the rest of that one's route."""
    start, end = plan.nodes[origin], plan.nodes[following]
    late = start.leave + leg(problem.network, start.place, end.place)[TIME] - plan.nodes[end.prev].deadline
    return (
        leg_cost(problem, plan, origin, following) - start.leg_cost + fine * (larger(late, 0.0) - start.warp)
    )


@kernel
def _follows(plan: PlanArrays, node: int, other: int) -> bool:
    """Times do not tell: a late route goes back in time."""
    while node != NONE and node != other:
        node = plan.nodes[node].next
    return node == other


@kernel
def swap_tails(problem: ProblemArrays, plan: PlanArrays, seed: int, first: int) -> None:
    nodes = plan.nodes
    route, other, before = nodes[seed].route, nodes[first].route, nodes[first].prev
    tail, other_tail = plan.routes[route].tail, plan.routes[other].tail
    last = nodes[other_tail].prev
    if nodes[seed].next != tail:
        link(problem, plan, before, nodes[seed].next)
        before = nodes[tail].prev
    link(problem, plan, before, other_tail)
    link(problem, plan, seed, first)
    link(problem, plan, last, tail)
    for index in (route, other):
        restaff_to_cover(problem, plan, index)


@kernel
def reverse(problem: ProblemArrays, plan: PlanArrays, seed: int, last: int) -> None:
    """The jobs after the seed, up to `last`."""
    node, behind = plan.nodes[seed].next, plan.nodes[last].next
    while behind != last:
        following = plan.nodes[node].next
        link(problem, plan, node, behind)
        node, behind = following, node
    link(problem, plan, seed, last)
    refresh(problem, plan, plan.nodes[seed].route)
