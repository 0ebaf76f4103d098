"""Two jobs change places: in one route (1-exchange), in two (2-exchange), or one is unserved (0-exchange).

Adjacent jobs are left to 1-relocate, which makes the same change.
"""

from hsats_par.search.compiled import inlined, kernel
from hsats_par.search.plan_arrays import PlanArrays, penalty
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link, put_in, take_out
from hsats_par.search.staffing import can_serve
from hsats_par.search.timing import fits_between, rejoins, visit, visit_all


@inlined
def _price_replacing(problem: ProblemArrays, plan: PlanArrays, new: int, old: int) -> float:
    node = plan.nodes[old]
    added = leg_cost(problem, plan, node.prev, new) + leg_cost(problem, plan, new, node.next)
    return added - plan.nodes[node.prev].leg_cost - node.leg_cost


@inlined
def price_exchange(problem: ProblemArrays, plan: PlanArrays, one: int, other: int) -> float:
    return _price_replacing(problem, plan, one, other) + _price_replacing(problem, plan, other, one)


@kernel
def price_zero_exchange(problem: ProblemArrays, plan: PlanArrays, unserved: int, served: int) -> float:
    return _price_replacing(problem, plan, unserved, served) + (
        penalty(problem, served) - penalty(problem, unserved)
    )


@kernel
def can_replace(problem: ProblemArrays, plan: PlanArrays, new: int, old: int) -> bool:
    node = plan.nodes[old]
    qualified = can_serve(problem, plan.routes[node.route].staff, new)
    return qualified and fits_between(problem, plan, node.prev, new, node.next)


@kernel
def allows_one_exchange(problem: ProblemArrays, plan: PlanArrays, one: int, other: int) -> bool:
    nodes = plan.nodes
    early, late = (one, other) if nodes[one].position < nodes[other].position else (other, one)
    origin = nodes[early].prev
    leave = visit(problem, plan, nodes[origin].leave, origin, late)
    leave = visit_all(problem, plan, leave, late, nodes[early].next, nodes[late].prev)
    leave = visit(problem, plan, leave, nodes[late].prev, early)
    return rejoins(problem, plan, leave, early, nodes[late].next)


@kernel
def apply_exchange(problem: ProblemArrays, plan: PlanArrays, one: int, other: int) -> None:
    before, after = plan.nodes[one].prev, plan.nodes[one].next
    link(problem, plan, plan.nodes[other].prev, one)
    link(problem, plan, one, plan.nodes[other].next)
    link(problem, plan, before, other)
    link(problem, plan, other, after)


@kernel
def apply_zero_exchange(problem: ProblemArrays, plan: PlanArrays, unserved: int, served: int) -> None:
    put_in(problem, plan, unserved, served)
    take_out(problem, plan, served)
