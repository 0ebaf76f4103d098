"""Moving the stretch `first`..`last` behind the node `before`: 1-relocate, 2-relocate and or-opt."""

from hsats_par.search.compiled import inlined, kernel
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import leg_cost, link, salary_of
from hsats_par.search.staffing import can_serve
from hsats_par.search.timing import fits_between, rejoins, visit_all


@inlined
def price_relocate(problem: ProblemArrays, plan: PlanArrays, first: int, last: int, before: int) -> float:
    nodes = plan.nodes
    ahead, behind = nodes[first].prev, nodes[last].next
    added = leg_cost(problem, plan, ahead, behind) + leg_cost(problem, plan, before, first)
    added += leg_cost(problem, plan, last, nodes[before].next)
    return added - nodes[ahead].leg_cost - nodes[last].leg_cost - nodes[before].leg_cost


@inlined
def salary_of_two_relocate(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> float:
    """An empty path starts to cost its salary with its first job, and stops with its last."""
    source, target = plan.nodes[job].route, plan.nodes[before].route
    hired = salary_of(problem, plan, target) if plan.routes[target].size == 0 else 0.0
    return hired - (salary_of(problem, plan, source) if plan.routes[source].size == 1 else 0.0)


@kernel
def allows_two_relocate(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> bool:
    node = plan.nodes[job]
    return (
        can_serve(problem, plan.routes[plan.nodes[before].route].staff, job)
        and fits_between(problem, plan, before, job, plan.nodes[before].next)
        and rejoins(problem, plan, plan.nodes[node.prev].leave, node.prev, node.next)
    )


@kernel
def allows_relocate_within(
    problem: ProblemArrays, plan: PlanArrays, first: int, last: int, before: int
) -> bool:
    nodes = plan.nodes
    # Either way, two adjacent stretches of the route change places.
    if nodes[before].position > nodes[last].position:
        early_first, early_last, late_last = first, last, before
    else:
        early_first, early_last, late_last = nodes[before].next, nodes[first].prev, last
    origin = nodes[early_first].prev
    leave = visit_all(problem, plan, nodes[origin].leave, origin, nodes[early_last].next, late_last)
    leave = visit_all(problem, plan, leave, late_last, early_first, early_last)
    return rejoins(problem, plan, leave, early_last, nodes[late_last].next)


@kernel
def apply_relocate(problem: ProblemArrays, plan: PlanArrays, first: int, last: int, before: int) -> None:
    link(problem, plan, plan.nodes[first].prev, plan.nodes[last].next)
    link(problem, plan, last, plan.nodes[before].next)
    link(problem, plan, before, first)
