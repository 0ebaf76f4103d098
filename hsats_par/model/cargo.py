"""What each job means for the load of a van."""

from collections import Counter
from typing import NamedTuple

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem, once_a_problem


class Cargo(NamedTuple):
    """Amounts by name. The load on a leg is all that the route `loaded`, plus every `change` so far."""

    loaded: dict[str, float]  # before setting out
    change: dict[str, float]  # at the job


def cargo(problem: Problem, job: Job) -> Cargo:
    change = Counter(job.pickup)
    change.update(_collected(problem).get(job.id, {}))
    change.subtract(job.demand)
    return Cargo(job.demand if job.picked_up_at is None else {}, dict(change))


@once_a_problem
def _collected(problem: Problem) -> dict[str, Counter[str]]:
    """At each job, for others."""
    collected: dict[str, Counter[str]] = {}
    for job in problem.jobs:
        if job.picked_up_at is not None:
            collected.setdefault(job.picked_up_at, Counter()).update(job.demand)
    return collected
