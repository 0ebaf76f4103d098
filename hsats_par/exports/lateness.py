"""The visits of a plan that start late."""

from typing import NamedTuple

from hsats_par.model.clock import Clock, show_duration
from hsats_par.model.job import Job
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem, once_a_problem


class LateVisit(NamedTuple):
    job: Job
    route: int  # of a crew, the first
    start: float
    late: float


@once_a_problem
def allows_lateness(problem: Problem) -> bool:
    return any(job.closes > job.late_after for job in problem.jobs)


def late_visits(problem: Problem, plan: Plan) -> list[LateVisit]:
    """The worst first, and a crew's once. Where no job may be late, a late start is a broken rule, or is past."""
    found: dict[str, LateVisit] = {}
    for number, route in enumerate(plan.routes if allows_lateness(problem) else ()):
        for visit in route.visits:
            if late := (job := problem.job_by_id[visit.job]).lateness(visit.start):
                found.setdefault(job.id, LateVisit(job, number, visit.start, late))
    return sorted(found.values(), key=lambda each: -each.late)


def in_whole_minutes(late: float, clock: Clock | None) -> float:
    """As clock times are shown. A few seconds must not look like being on time."""
    return max(round(late), 1) if clock and late else late


def show_lateness(late: float, clock: Clock | None) -> str:
    return show_duration(max(round(in_whole_minutes(late, clock), 2), 0.01), clock)
