"""2-opt: the stretch after `before`, up to and including `last`, is driven the other way."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link
from hsats_par.search.timing import rejoins, visit


@kernel
def measure_reversal(problem: ProblemArrays, plan: PlanArrays, index: int, reversal: np.ndarray) -> None:
    """For each job, the extra cost of driving the route up to it backwards: travel need not be symmetric."""
    route = plan.routes[index]
    job, extra = plan.nodes[route.head].next, 0.0
    while job != route.tail:
        reversal[job] = extra
        node = plan.nodes[job]
        extra += leg_cost(problem, plan, node.next, job) - node.leg_cost
        job = node.next


@inlined
def price_two_opt(
    problem: ProblemArrays, plan: PlanArrays, before: int, last: int, reversal: np.ndarray
) -> float:
    first, after = plan.nodes[before].next, plan.nodes[last].next
    added = leg_cost(problem, plan, before, last) + leg_cost(problem, plan, first, after)
    return added - plan.nodes[before].leg_cost - plan.nodes[last].leg_cost + reversal[last] - reversal[first]


@kernel
def allows_two_opt(problem: ProblemArrays, plan: PlanArrays, before: int, last: int) -> bool:
    origin, job, leave = before, last, plan.nodes[before].leave
    while job != before and leave < np.inf:
        leave = visit(problem, plan, leave, origin, job)
        origin, job = job, plan.nodes[job].prev
    return rejoins(problem, plan, leave, origin, plan.nodes[last].next)


@kernel
def apply_two_opt(problem: ProblemArrays, plan: PlanArrays, before: int, last: int) -> None:
    after = plan.nodes[last].next
    origin, job = before, last
    while job != before:
        following = plan.nodes[job].prev
        link(problem, plan, origin, job)
        origin, job = job, following
    link(problem, plan, origin, after)
