"""Remove-random (RR, section 3.3.1)."""

from hsats_par.search.compiled import kernel
from hsats_par.search.index_set import members
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, chance
from hsats_par.search.routes import repair, take_out


@kernel
def remove_random(problem: ProblemArrays, plan: PlanArrays, rand: float, rng: Rng) -> None:
    for job in range(len(problem.jobs)):
        if plan.nodes[job].route != NONE and chance(rng, rand):
            take_out(problem, plan, job)
    for route in members(plan.touched):
        if plan.routes[route].staff != NONE:
            repair(problem, plan, route)
