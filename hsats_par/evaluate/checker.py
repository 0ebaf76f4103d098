"""Prices a plan and lists the rules that it breaks. Shares no code with the search, on purpose."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from hsats_par.evaluate.assignment import assignment_of
from hsats_par.evaluate.breaches import accepted_in, as_decided
from hsats_par.evaluate.link_rules import broken_links
from hsats_par.evaluate.linked_timing import timed_together
from hsats_par.evaluate.loads import spared_loads
from hsats_par.evaluate.penalty import penalty
from hsats_par.evaluate.people import broken_by_weeks, in_their_shifts, paid_once_a_day
from hsats_par.evaluate.rules import broken_by_roster, broken_by_route, changes_to_the_past
from hsats_par.model.contradictions import Push
from hsats_par.model.plan import BrokenRule, Plan, Source
from hsats_par.model.problem import Problem
from hsats_par.model.roster import refuse_open_roster
from hsats_par.model.rounding import cut, whole
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR
from hsats_par.model.travel import rows_of_legs
from hsats_par.replan.changes import broken_promises
from hsats_par.replan.in_force import with_earlier
from hsats_par.replan.promises import binding_promises


def check(problem: Problem, assignment: Plan | Iterable[Any]) -> Plan:
    """Times and prices a `Plan` or `[(staff id, [job id, ...]), ...]`, and lists the broken rules in `broken`.

    A `Plan` that was made from an earlier one brings that with it, so that its past stays as it was.
    """
    assignment = getattr(assignment, "plan", assignment)  # a Solution, or a Move
    if isinstance(assignment, Plan) and (source := vars(assignment).get("source")):
        problem = with_past_of(problem, source.problem)
    refuse_open_roster(problem.staff)
    assignment = in_their_shifts(problem, assignment_of(assignment))
    broken = list(broken_by_roster(problem, assignment))
    days = []
    for staff_id, job_ids in assignment:
        jobs = [problem.job_by_id[job] for job in job_ids if job in problem.job_by_id]
        if jobs and staff_id in problem.staff_by_id:
            days.append((problem.staff_by_id[staff_id], jobs))

    routes, deadlocks, _ = timed_together(problem, days)
    routes = paid_once_a_day(problem, routes)
    broken += broken_by_routes(problem, routes, deadlocks)
    broken += broken_by_weeks(problem, routes)
    broken += changes_to_the_past(problem, routes)
    broken = [as_decided(problem, each) for each in broken]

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
        violations=tuple(each.text for each in broken),
        broken=tuple(broken),
        accepted=accepted_in(problem, routes),
        priority_unserved=sum(job.priority for job in unserved if job.required),
        source=Source(problem),
        penalty=penalty(problem, routes),
        broken_promises=len(broken_promises(problem, routes)),
        promised_unserved=len(binding_promises(problem) - served),
    )


def broken_by_routes(
    problem: Problem, routes: Sequence[Route], deadlocks: Sequence[Sequence[Push]]
) -> Iterator[BrokenRule]:
    for route, spared in zip(routes, spared_loads(problem, routes), strict=True):
        yield from broken_by_route(problem, route, spared)
    yield from broken_links(problem, routes, deadlocks)


def with_past_of(problem: Problem, solved: Problem) -> Problem:
    """With the earlier plan of the problem that was solved, and its records of the jobs."""
    if problem.earlier or not solved.earlier:
        return problem
    begun = {job.id: job for job in solved.jobs if job.has_begun}
    jobs = [
        replace(job, status=was.status, actual_start=was.actual_start, actual_end=was.actual_end)
        if (was := begun.get(job.id))
        else job
        for job in problem.jobs
    ]
    return with_earlier(replace(problem, jobs=tuple(jobs)), solved.earlier)


def travel_cost(problem: Problem, routes: Iterable[Route]) -> float:
    by_rate: dict[float, list[float]] = {}
    others = []
    for route in routes:
        staff = problem.staff_by_id[route.staff]
        if (
            problem.fleet
            and (costs := problem.fleet.profiles[problem.fleet.vehicles[staff.id].profile].cost) is not None
        ):
            jobs = [problem.job_by_id[job] for job in route.jobs]
            others.append(math.fsum(costs[pair] for pair in rows_of_legs(problem, staff, jobs)))
        elif problem.conventions.cost_rounding == "nearest":
            driving = staff.driving_cost * cut(route.travel_time) / HOUR
            others.append(whole(problem.rate(staff) * cut(route.distance) + driving))
        elif problem.conventions.cost_rounding == "down":
            others.append(
                cut(problem.rate(staff) * route.distance + staff.driving_cost * route.travel_time / HOUR)
            )
        else:
            by_rate.setdefault(problem.rate(staff), []).append(route.distance)
            others.append(staff.driving_cost and staff.driving_cost * route.travel_time / HOUR)
    return math.fsum([*others, *(rate * math.fsum(distances) for rate, distances in by_rate.items() if rate)])
