"""Prices a plan and lists the rules that it breaks. Shares no code with the search, on purpose."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from hsats_par.model.assignment import assignment_of
from hsats_par.model.clock import show_time
from hsats_par.model.errors import suggestion
from hsats_par.model.plan import Assignment, Plan, Route, Source
from hsats_par.model.problem import TIME_TOLERANCE, Problem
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
        travel_cost=distance * problem.cost_per_distance if problem.cost_per_distance else 0.0,
        salary=math.fsum(route.salary for route in routes),
        drop_cost=math.fsum(job.drop_cost or 0.0 for job in unserved),
        violations=tuple(violations),
        source=Source(problem),
    )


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
    staff = problem.staff_by_id[route.staff]

    def overrun(time: float, limit: float) -> str:
        return f"at {show_time(time, problem.clock)}, after {show_time(limit, problem.clock)}"

    reachable = True
    for visit in route.visits:
        job = problem.job_by_id[visit.job]
        if lacking := job.skills - staff.skills:
            yield f"{staff.id!r} lacks {' and '.join(sorted(lacking))} for job {job.id!r}"
        if job.assigned_to not in (None, staff.id):
            yield f"job {job.id!r} is assigned to {job.assigned_to!r}, not to {staff.id!r}"
        if reachable and math.isinf(visit.arrival):
            reachable = False
            yield f"{staff.id!r} cannot reach job {job.id!r} from the stop before it"
        if reachable and visit.start > job.latest + TIME_TOLERANCE:
            yield f"{staff.id!r} starts job {job.id!r} late: {overrun(visit.start, job.latest)}"
    if reachable and math.isinf(route.finish):
        yield f"{staff.id!r} cannot get home from job {route.jobs[-1]!r}"
    elif reachable and route.finish > staff.shift_end + TIME_TOLERANCE:
        yield f"{staff.id!r} overruns the shift: finishes {overrun(route.finish, staff.shift_end)}"
