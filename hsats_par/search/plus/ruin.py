"""String removal (Christiaens and Vanden Berghe, 2020): short strings of jobs from neighbouring routes."""

from hsats_par.search.compiled import Record, kernel, wide
from hsats_par.search.index_set import IndexSet, add, size
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.plus.seeds import Seeds, random_job
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, below, chance, uniform
from hsats_par.search.routes import remove

SPLIT, MOST_KEPT = 0.6, 6  # the share of strings in whose middle some jobs stay, and how many


@kernel
def remove_strings(
    problem: ProblemArrays, plan: PlanArrays, seed: int, spared: IndexSet, params: Record, rng: Rng
) -> None:
    """Cuts one string from each of the first few routes that pass near the seed job."""
    served = plan.totals.jobs - plan.totals.unserved
    longest = min(params.string, served / max(plan.totals.people, 1))
    strings = int(1 + uniform(rng) * max(4 * params.removed / (1 + longest) - 1, 1.0))
    for rank in range(problem.network.nearby.shape[1]):
        job = wide(problem.network.nearby[seed, rank])
        route = plan.nodes[job].route
        if route != NONE and not spared.holds[route]:
            add(spared, route)
            length = int(1 + uniform(rng) * min(plan.routes[route].size, longest))
            room = plan.routes[route].size - length
            kept = 1 + below(rng, min(room, MOST_KEPT)) if length > 1 and room and chance(rng, SPLIT) else 0
            _remove_string(problem, plan, job, length, kept, rng)
            strings -= 1
            if strings == 0:
                return


@kernel
def _remove_string(
    problem: ProblemArrays, plan: PlanArrays, job: int, length: int, kept: int, rng: Rng
) -> None:
    """Removes `length` jobs around `job`: a random share before it, and more if the route ends too soon.

    Somewhere among them, `kept` more jobs stay.
    """
    first = last = job
    backwards = below(rng, length + kept)
    for grown in range(length + kept - 1):
        ahead, behind = plan.nodes[last].next, plan.nodes[first].prev
        if is_job(problem, behind) and (grown < backwards or not is_job(problem, ahead)):
            first = behind
        else:
            last = ahead
    gap = 1 + below(rng, length - 1)
    if not kept:
        remove(problem, plan, first, length)
        return
    first = remove(problem, plan, first, gap)
    for _ in range(kept):
        first = plan.nodes[first].next
    remove(problem, plan, first, length - gap)


@kernel
def recall_unserved(
    problem: ProblemArrays, plan: PlanArrays, seeds: Seeds, seed: int, recalled: int, params: Record, rng: Rng
) -> None:
    """Gives some unserved jobs another try: those near the seed, a few from anywhere, and `recalled` absent ones."""
    nearby = problem.network.nearby
    for rank in range(min(int(2 * params.removed), nearby.shape[1])):
        for job in (wide(nearby[seed, rank]), random_job(seeds, rng)):
            if plan.nodes[job].route == NONE and seeds.own[job]:
                add(plan.loose, job)
    for _ in range(min(recalled, size(seeds.absent))):
        job = seeds.absent.items[below(rng, size(seeds.absent))]
        if plan.nodes[job].route == NONE:
            add(plan.loose, job)
