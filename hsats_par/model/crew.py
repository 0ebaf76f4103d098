"""A job for several people, as one seat for each."""

from dataclasses import dataclass
from typing import Any

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType


@dataclass(frozen=True, kw_only=True)
class Seat(Job):
    """A helper's part in a job. It has no load, price or priority: the job counts once."""

    of: str


def seats(problem: Problem, job: Job) -> list[Job]:
    """The job itself for whoever leads, and then the helpers' seats.

    If too few are `assigned_to` it to make up the crew, one of them leads and anyone may help.
    """
    if job.people == 1:
        return [job]
    named = (problem.people[name].count for name in job.assignees or ())
    enough = sum(job.people if count is None else count for count in named) >= job.people
    helper: dict[str, Any] = {name: getattr(job, name) for name in _SHARED}
    helper |= {
        "skills": job.skills if job.helper_skills is None else job.helper_skills,
        "assigned_to": job.assigned_to if enough else None,
        "place": job.site.id,
        "customer": job.client,
        "late_cost": None if job.late_cost is None else 0.0,
    }
    helpers = (
        Seat(seat_id(job.id, each), of=job.id, drop_cost=0.0, **helper) for each in range(1, job.people)
    )
    return [job, *helpers]


def may_take(seat: Job, staff: StaffType) -> bool:
    return seat.skills <= staff.skills and seat.is_open_to(staff)


def seat_id(job: str, number: int) -> str:
    return f"{job}\0{number}"


def job_id(seat: str) -> str:
    return seat.partition("\0")[0]


_SHARED = [
    "location",
    "earliest",
    "latest",
    "windows",
    "duration",
    "not_for",
    "release_date",
    "due_date",
    "max_late",
]
