"""String removal (Christiaens and Vanden Berghe, 2020): short strings of jobs from neighbouring routes."""

from hsats_par.search.compiled import Record, kernel, wide
from hsats_par.search.index_set import add
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, below, chance, uniform
from hsats_par.search.routes import repair, take_out


@kernel
def remove_strings(problem: ProblemArrays, plan: PlanArrays, seed: int, params: Record, rng: Rng) -> None:
    """Cuts one string from each of the first few untouched routes that pass near the seed job."""
    served = len(problem.jobs) - plan.totals.unserved
    longest = min(params.string, served / max(plan.totals.people, 1))
    strings = int(1 + uniform(rng) * max(4 * params.removed / (1 + longest) - 1, 1.0))
    for rank in range(problem.network.nearby.shape[1]):
        job = wide(problem.network.nearby[seed, rank])
        route = plan.nodes[job].route
        if route != NONE and not plan.touched.holds[route]:
            length = int(1 + uniform(rng) * min(plan.routes[route].size, longest))
            _remove_string(problem, plan, job, length, params, rng)
            strings -= 1
            if strings == 0:
                return


@kernel
def _remove_string(
    problem: ProblemArrays, plan: PlanArrays, job: int, length: int, params: Record, rng: Rng
) -> None:
    """Removes `length` jobs around `job`; a split string spares a stretch in its middle."""
    route = plan.nodes[job].route
    others = plan.routes[route].size - length
    spared = 1 + below(rng, others) if length > 1 and others > 0 and chance(rng, params.split) else 0
    spared_from = 1 + below(rng, length - 1)

    # Grow the stretch from the job, backwards by a random share and wherever the route's ends force it.
    first = last = job
    backwards = below(rng, length + spared)
    for grown in range(length + spared - 1):
        ahead, behind = plan.nodes[last].next, plan.nodes[first].prev
        if is_job(problem, behind) and (grown < backwards or not is_job(problem, ahead)):
            first = behind
        else:
            last = ahead
    for offset in range(length + spared):
        if not spared_from <= offset < spared_from + spared:
            take_out(problem, plan, first)
        first = plan.nodes[first].next
    repair(problem, plan, route)


@kernel
def recall_unserved(problem: ProblemArrays, plan: PlanArrays, seed: int, params: Record, rng: Rng) -> None:
    """Gives some unserved jobs another try: those near the seed, and a few from anywhere."""
    nearby = problem.network.nearby
    for rank in range(min(int(2 * params.removed), nearby.shape[1])):
        for job in (wide(nearby[seed, rank]), below(rng, len(problem.jobs))):
            if plan.nodes[job].route == NONE:
                add(plan.loose, job)
