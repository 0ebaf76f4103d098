"""Two routes trade their ends (2-opt*): too large a change to come about job by job."""

from hsats_par.search.compiled import kernel
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, near
from hsats_par.search.routes import link, restaff_to_cover
from hsats_par.search.timing import rejoins

TRIES = 4


@kernel
def swap_tails(problem: ProblemArrays, plan: PlanArrays, seed: int, rng: Rng) -> None:
    """The seed's route goes on with a job of another route that can follow it, if there is one."""
    nodes, route = plan.nodes, plan.nodes[seed].route
    for _ in range(TRIES if route != NONE else 0):
        first = near(problem.network.successors, seed, rng)
        other = nodes[first].route
        if other != NONE and other != route and rejoins(problem, plan, nodes[seed].leave, seed, first):
            before, last = nodes[first].prev, nodes[plan.routes[other].tail].prev
            tail, other_tail = plan.routes[route].tail, plan.routes[other].tail
            if nodes[seed].next != tail:
                link(problem, plan, before, nodes[seed].next)
                before = nodes[tail].prev
            link(problem, plan, before, other_tail)
            link(problem, plan, seed, first)
            link(problem, plan, last, tail)
            for index in (route, other):
                restaff_to_cover(problem, plan, index)
            return
