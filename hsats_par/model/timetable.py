"""The timetable of a route: when its person leaves, does each job and finishes.

The checker, the reasons, the rota and the report all take their times from here.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hsats_par.model.plan import Route, Visit
from hsats_par.model.problem import Job, Problem, StaffType
from hsats_par.model.travel import Leg, legs_of

TRAVEL, WAITING, WORK = "Travel", "Waiting", "Work"


class Activity(NamedTuple):
    kind: str
    start: float
    end: float
    job: str | None = None


def timed_route(problem: Problem, staff: StaffType, jobs: Sequence[Job], legs: Sequence[Leg] = ()) -> Route:
    """Each job starts as early as it can, even if that is too late. `legs` replaces the direct travel."""
    legs = legs or legs_of(problem, staff, jobs)
    now, visits = staff.shift_start, []
    for job, (travel, _) in zip(jobs, legs, strict=False):
        start = max(now + travel, job.earliest)
        visits.append(Visit(job.id, now + travel, start, start + job.duration))
        now = start + job.duration
    leave = max(staff.shift_start, visits[0].start - legs[0].time)
    distance = sum(leg.distance for leg in legs)
    return Route(staff.id, tuple(visits), distance, staff.cost, now + legs[-1].time, leave)


def activities(problem: Problem, route: Route) -> list[Activity]:
    """The day from leaving to finishing, with no gaps. Only work may take no time."""
    legs = legs_of(problem, problem.staff_by_id[route.staff], [problem.job_by_id[job] for job in route.jobs])

    def in_order() -> Iterator[Activity]:
        now = route.leave
        for visit, (travel, _) in zip(route.visits, legs, strict=False):
            yield Activity(TRAVEL, now, now + travel)
            yield Activity(WAITING, now + travel, visit.start)
            yield Activity(WORK, visit.start, visit.end, visit.job)
            now = visit.end
        yield Activity(TRAVEL, now, route.finish)

    return [each for each in in_order() if each.kind == WORK or each.end - each.start > 1e-9]
