"""2-opt*: two routes exchange what follows the nodes `one` and `other`. Each person keeps their own finish."""

from hsats_par.search.compiled import inlined, kernel
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link, salary_of
from hsats_par.search.staffing import can_serve
from hsats_par.search.timing import rejoins, visit_all


@inlined
def _tail(plan: PlanArrays, node: int) -> int:
    return plan.routes[plan.nodes[node].route].tail


@inlined
def _price_continuing(
    problem: ProblemArrays, plan: PlanArrays, kept: int, cut: int, salary_weight: float
) -> float:
    """Half the move: the route of `kept` goes on with the jobs that follow `cut`."""
    index = plan.nodes[kept].route
    route, last = plan.routes[index], plan.nodes[_tail(plan, cut)].prev
    if last == cut:
        change = leg_cost(problem, plan, kept, route.tail) - plan.nodes[cut].leg_cost
    else:
        change = leg_cost(problem, plan, kept, plan.nodes[cut].next) - plan.nodes[cut].leg_cost
        change += leg_cost(problem, plan, last, route.tail) - plan.nodes[last].leg_cost
    if kept == route.head:
        change += salary_weight * salary_of(problem, plan, index) * (int(last != cut) - int(route.size > 0))
    return change


@inlined
def price_two_opt_star(
    problem: ProblemArrays, plan: PlanArrays, one: int, other: int, salary_weight: float
) -> float:
    first_half = _price_continuing(problem, plan, one, other, salary_weight)
    return first_half + _price_continuing(problem, plan, other, one, salary_weight)


@kernel
def can_continue(problem: ProblemArrays, plan: PlanArrays, kept: int, cut: int) -> bool:
    nodes = plan.nodes
    route, donor = plan.routes[nodes[kept].route], plan.routes[nodes[cut].route]
    first, last = nodes[cut].next, nodes[donor.tail].prev
    if last == cut:
        return rejoins(problem, plan, nodes[kept].leave, kept, route.tail)
    if problem.staff[route.staff].base == problem.staff[donor.staff].base:
        on_time = rejoins(problem, plan, nodes[kept].leave, kept, first)
    else:
        # The latest arrivals were worked out for the donor's shift and home.
        leave = visit_all(problem, plan, nodes[kept].leave, kept, first, last)
        on_time = rejoins(problem, plan, leave, last, route.tail)
    job = first
    while on_time and job != donor.tail and can_serve(problem, route.staff, job):
        job = nodes[job].next
    return job == donor.tail


@kernel
def apply_two_opt_star(problem: ProblemArrays, plan: PlanArrays, one: int, other: int) -> None:
    one_tail, other_tail = _tail(plan, one), _tail(plan, other)
    one_first, one_last = plan.nodes[one].next, plan.nodes[one_tail].prev
    other_first, other_last = plan.nodes[other].next, plan.nodes[other_tail].prev
    link(problem, plan, one, one_tail if other_last == other else other_first)
    link(problem, plan, other, other_tail if one_last == one else one_first)
    if other_last != other:
        link(problem, plan, other_last, one_tail)
    if one_last != one:
        link(problem, plan, one_last, other_tail)
