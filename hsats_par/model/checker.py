"""Prices a plan and lists the rules that it breaks. Shares no code with the search, on purpose."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from hsats_par.model.assignment import assignment_of
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.errors import suggestion
from hsats_par.model.job import Job
from hsats_par.model.plan import Assignment, Plan, Route, Source
from hsats_par.model.problem import LOAD_TOLERANCE, TIME_TOLERANCE, Problem, load_column
from hsats_par.model.staff import StaffType
from hsats_par.model.timetable import timed_route


def check(problem: Problem, assignment: Plan | Iterable[Any]) -> Plan:
    """Times and prices a `Plan` or `[(staff id, [job id, ...]), ...]`, and lists the broken rules in `violations`."""
    assignment = assignment_of(assignment)
    violations = list(_roster_violations(problem, assignment))
    routes = []
    for staff_id, job_ids in assignment:
        jobs = [problem.job_by_id[job] for job in job_ids if job in problem.job_by_id]
        if jobs and staff_id in problem.staff_by_id:
            routes.append(timed_route(problem, problem.staff_by_id[staff_id], jobs))
            violations += route_violations(problem, routes[-1])

    served = {job for route in routes for job in route.jobs}
    unserved = [job for job in problem.jobs if job.id not in served]
    distance = math.fsum(route.distance for route in routes)
    return Plan(
        routes=tuple(routes),
        unserved=tuple(job.id for job in unserved),
        required_unserved=sum(job.required for job in unserved),
        distance=distance,
        travel_cost=travel_cost(problem, routes),
        salary=math.fsum(route.salary for route in routes),
        drop_cost=math.fsum(job.drop_cost or 0.0 for job in unserved),
        violations=tuple(violations),
        priority_unserved=sum(job.priority for job in unserved if job.required),
        source=Source(problem),
    )


def travel_cost(problem: Problem, routes: Iterable[Route]) -> float:
    by_rate: dict[float, list[float]] = {}
    for route in routes:
        by_rate.setdefault(problem.rate(problem.staff_by_id[route.staff]), []).append(route.distance)
    return math.fsum(rate * math.fsum(distances) for rate, distances in by_rate.items() if rate)


def _roster_violations(problem: Problem, assignment: Assignment) -> Iterator[str]:
    for staff_id, people in Counter(staff for staff, jobs in assignment if jobs).items():
        staff = problem.staff_by_id.get(staff_id)
        if staff is None:
            yield f"{staff_id!r} is not staff{suggestion(staff_id, problem.staff_by_id)}"
        elif staff.count is not None and people > staff.count:
            yield f"{staff_id!r} has {people} routes, but the count is {staff.count}"
    for job, visits in Counter(job for _, jobs in assignment for job in jobs).items():
        if job not in problem.job_by_id:
            yield f"{job!r} is not a job{suggestion(job, problem.job_by_id)}"
        elif visits > 1:
            yield f"job {job!r} is visited {visits} times"


def route_violations(problem: Problem, route: Route) -> Iterator[str]:
    staff, jobs = problem.staff_by_id[route.staff], [problem.job_by_id[job] for job in route.jobs]
    for job in jobs:
        if lacking := job.skills - staff.skills:
            yield f"{staff.id!r} lacks {' and '.join(sorted(lacking))} for job {job.id!r}"
        if not job.is_open_to(staff):
            allowed = " or ".join(map(repr, job.assignees or ())) or "no one"
            yield f"job {job.id!r} is assigned to {allowed}, not to {staff.id!r}, who is not allowed to serve it"
    yield from list(_lateness(problem, staff, jobs, route)) or _day_violations(problem, staff, route)
    yield from _excesses(staff, jobs, route)


def _lateness(problem: Problem, staff: StaffType, jobs: list[Job], route: Route) -> Iterator[str]:
    def overrun(time: float, limit: float) -> str:
        return f"at {show_time(time, problem.clock)}, after {show_time(limit, problem.clock)}"

    for job, visit in zip(jobs, route.visits, strict=True):
        if math.isinf(visit.arrival):
            yield f"{staff.id!r} cannot reach job {job.id!r} from the stop before it"
            return
        if visit.start > job.closes + TIME_TOLERANCE:
            yield f"{staff.id!r} starts job {job.id!r} late: {overrun(visit.start, job.closes)}"
    if math.isinf(route.finish):
        goal = "home" if staff.end_at is None else f"to {staff.end_at!r}"
        yield f"{staff.id!r} cannot get {goal} from job {route.jobs[-1]!r}"
    elif route.finish > staff.shift_end + TIME_TOLERANCE:
        yield f"{staff.id!r} overruns the shift: finishes {overrun(route.finish, staff.shift_end)}"


def _day_violations(problem: Problem, staff: StaffType, route: Route) -> Iterator[str]:
    """Of a route that is on time, if perhaps only by doing without its breaks."""
    if len(route.breaks) < len(staff.breaks):
        yield f"{staff.id!r} has no time for {breaks_in_words(problem, staff)}"
    elif route.length > staff.max_duration + TIME_TOLERANCE:
        length, most = (show_duration(each, problem.clock) for each in (route.length, staff.max_duration))
        yield f"{staff.id!r} has too long a day: it takes at least {length}, and max_duration is {most}"


def _excesses(staff: StaffType, jobs: list[Job], route: Route) -> Iterator[str]:
    for name, capacity in staff.capacity.items():
        load = math.fsum(job.demand.get(name, 0.0) for job in jobs)
        if load > capacity + LOAD_TOLERANCE:
            yield (
                f"{staff.id!r} carries too much: the {load_column('demand', name)} is {load:.12g}, "
                f"and the {load_column('capacity', name)} is {capacity:.12g}"
            )
    if staff.max_jobs is not None and len(jobs) > staff.max_jobs:
        yield f"{staff.id!r} has too many jobs: {len(jobs)}, and max_jobs is {staff.max_jobs}"
    if staff.max_distance + LOAD_TOLERANCE < route.distance < math.inf:
        yield f"{staff.id!r} travels too far: {route.distance:.8g}, and max_distance is {staff.max_distance:.8g}"


def breaks_in_words(problem: Problem, staff: StaffType) -> str:
    clock = problem.clock
    return " and ".join(
        f"the break of {show_duration(each.duration, clock)} that starts from "
        f"{show_time(each.earliest, clock)} to {show_time(each.latest, clock)}"
        for each in staff.breaks
    )
