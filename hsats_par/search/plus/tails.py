"""Two routes trade their ends (2-opt*), or a stretch is reversed: changes too large to come about job by job."""

from hsats_par.search.compiled import inlined, kernel, larger, wide
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link, refresh, restaff_to_cover

CANDIDATES = 12


@kernel
def reconnect(problem: ProblemArrays, plan: PlanArrays, seed: int, fine: float, limit: float) -> None:
    """Lets the seed be followed by the successor for which the two new legs cost least, if that is below `limit`."""
    nodes, route, chosen = plan.nodes, plan.nodes[seed].route, wide(NONE)
    for candidate in problem.network.successors[seed, : CANDIDATES if route != NONE else 0]:
        first, own_next = wide(candidate), nodes[seed].next
        if nodes[first].route == NONE or first == own_next:
            continue
        if nodes[first].route != route:
            price = _joint(problem, plan, seed, first, fine) + _joint(
                problem, plan, nodes[first].prev, own_next, fine
            )
        elif nodes[first].leave >= nodes[seed].leave and nodes[first].earliest < nodes[own_next].due:
            price = leg_cost(problem, plan, seed, first) + leg_cost(
                problem, plan, own_next, nodes[first].next
            )
            price -= nodes[seed].leg_cost + nodes[first].leg_cost
        else:
            continue
        if price < limit and (nodes[first].route != route or _follows(plan, own_next, first)):
            limit, chosen = price, first
    if chosen != NONE and nodes[chosen].route == route:
        _reverse(problem, plan, seed, chosen)
    elif chosen != NONE:
        _swap_tails(problem, plan, seed, chosen)


@inlined
def _joint(problem: ProblemArrays, plan: PlanArrays, origin: int, following: int, fine: float) -> float:
    """What it adds if `origin` is followed by another node, and by the rest of that one's route."""
    start, end = plan.nodes[origin], plan.nodes[following]
    late = start.leave + problem.network.time[start.place, end.place] - plan.nodes[end.prev].deadline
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
def _swap_tails(problem: ProblemArrays, plan: PlanArrays, seed: int, first: int) -> None:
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
def _reverse(problem: ProblemArrays, plan: PlanArrays, seed: int, last: int) -> None:
    """The jobs after the seed, up to `last`."""
    node, behind = plan.nodes[seed].next, plan.nodes[last].next
    while behind != last:
        following = plan.nodes[node].next
        link(problem, plan, node, behind)
        node, behind = following, node
    link(problem, plan, seed, last)
    refresh(problem, plan, plan.nodes[seed].route)
