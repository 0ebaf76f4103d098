"""How long a job lasts with the people who do it."""

from collections.abc import Sequence

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType

Day = tuple[StaffType, Sequence[Job]]


class Paced(Job):
    """A job whose duration is what it takes on its route."""


def at_pace(job: Job, pace: float) -> Job:
    return job if isinstance(job, Paced) else lasting(job, job.duration * pace)


def lasting(job: Job, duration: float) -> Job:
    paced = object.__new__(Paced)  # a checked job need not be checked again
    vars(paced).update(vars(job), duration=duration)
    return paced


def at_their_paces(problem: Problem, plan: Sequence[Day]) -> Sequence[Day]:
    """A crew's job lasts as long as for its slowest member."""
    if not problem.has_paces:
        return plan
    slowest: dict[str, float] = {}
    for staff, jobs in plan:
        slowest.update({job.id: max(staff.pace, slowest.get(job.id, 0.0)) for job in jobs})
    return [(staff, [at_pace(job, slowest[job.id]) for job in jobs]) for staff, jobs in plan]
