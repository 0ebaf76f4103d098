"""How many different people each customer sees."""

from collections.abc import Sequence

from hsats_par.model.problem import Problem
from hsats_par.model.route import Route


def people_seen(problem: Problem, routes: Sequence[Route]) -> dict[str, set[str]]:
    """By customer of the problem: in these routes, and by what the earlier plan has noted."""
    before = problem.earlier.seen if problem.earlier else {}
    seen = {job.client: set(before.get(job.client, ())) for job in problem.jobs}
    for route in routes:
        for job in route.jobs:
            seen[problem.job_by_id[job].client].add(problem.staff_by_id[route.staff].person)
    return seen


def continuity_price(problem: Problem, routes: Sequence[Route]) -> float:
    if not problem.continuity_cost:
        return 0.0
    return problem.continuity_cost * sum(
        max(len(each) - 1, 0) for each in people_seen(problem, routes).values()
    )
