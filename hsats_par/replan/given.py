"""The jobs and staff as the planner gave them, before locks narrowed them and accepted breaches widened them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.staff import StaffType

Entry = TypeVar("Entry", Job, StaffType)


def as_given(problem: Problem) -> Problem:
    """Without its earlier plan too."""
    return _as_given(problem) if problem.earlier else problem


def given_job(problem: Problem, job: Job) -> Job:
    return _given_jobs(problem).get(job.id, job)


def given_staff(problem: Problem, staff: StaffType) -> StaffType:
    return _given_staff(problem).get(staff.id, staff)


@once_a_problem
def _as_given(problem: Problem) -> Problem:
    jobs = tuple(given_job(problem, job) for job in problem.jobs)
    staff = tuple(given_staff(problem, each) for each in problem.staff)
    return replace(problem, jobs=jobs, staff=staff, earlier=None)


@once_a_problem
def _given_jobs(problem: Problem) -> dict[str, Job]:
    return _restored(problem.earlier.altered_jobs, problem.job_by_id) if problem.earlier else {}


@once_a_problem
def _given_staff(problem: Problem) -> dict[str, StaffType]:
    return _restored(problem.earlier.altered_staff, problem.staff_by_id) if problem.earlier else {}


def _restored(altered: Iterable[tuple[Entry, Entry]], current: Mapping[str, Entry]) -> dict[str, Entry]:
    """A field that a caller has set since then keeps its new value."""
    restored = {}
    for given, in_force in altered:
        if entry := current.get(given.id):
            names = (name for name in given.__dataclass_fields__)
            kept = (name for name in names if getattr(entry, name) == getattr(in_force, name))
            restored[given.id] = replace(entry, **{name: getattr(given, name) for name in kept})
    return restored
