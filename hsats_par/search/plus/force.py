"""Forcing jobs into a route: a change that greedy reinsertion would never make by itself."""

from hsats_par.search.compiled import kernel
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.plus.restaff import hire
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, chance, near
from hsats_par.search.routes import put_in, repair, restaff_to_cover, take_out


@kernel
def force_in(problem: ProblemArrays, plan: PlanArrays, seed: int, rng: Rng) -> None:
    """Puts the seed and a few successors somewhere, whatever it costs; what is then late comes loose.

    This reaches jobs that only pay together, or that can only be reached through one another.
    """
    before = near(problem.network.predecessors, seed, rng)
    if plan.nodes[before].route == NONE or chance(rng, 0.2):
        route = hire(problem, plan, seed, rng)
        if route == NONE:
            return
        before = plan.routes[route].head
    elif chance(rng, 0.3):
        before = plan.nodes[before].prev
    route, job = plan.nodes[before].route, seed
    while job != before:
        origin = plan.nodes[job].route
        if origin != NONE:
            take_out(problem, plan, job)
            if origin != route:
                repair(problem, plan, origin)
        put_in(problem, plan, job, before)
        before = job
        if chance(rng, 0.6):
            job = near(problem.network.successors, job, rng)
    restaff_to_cover(problem, plan, route)
    repair(problem, plan, route)
