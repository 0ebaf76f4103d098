"""What ties the routes of one person together: the shift that each is in, one pay a day, and the week's hours."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from hsats_par.evaluate.links import visits_past
from hsats_par.evaluate.paces import Day
from hsats_par.evaluate.rules import broken_by_route
from hsats_par.evaluate.timetable import timed_route
from hsats_par.model.clock import show_duration
from hsats_par.model.plan import Assignment, BrokenRule
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.model.weekdays import week_of
from hsats_par.replan.past import pasts

Week = tuple[str, str]  # a person, and a calendar week
WEEK_TOLERANCE = 10 * TIME_TOLERANCE  # each day has its own


def in_their_shifts(problem: Problem, assignment: Assignment) -> Assignment:
    """The first shift of a split day has the person's plain id, so a route under that may be meant for any."""
    if not problem.split_days:
        return assignment
    routes, named = list(assignment), {name for name, jobs in assignment if jobs}
    for first in (staff for staff in problem.staff if staff.shift == 1 and staff.id in named):
        free = [each for each in problem.staff if (each.person, each.date) == (first.person, first.date)]
        free = [each for each in free if each is first or each.id not in named]
        own = [number for number, (name, jobs) in enumerate(routes) if name == first.id and jobs]
        faults = {
            (number, staff.id): _faults(problem, staff, routes[number][1]) for number in own for staff in free
        }
        ways = (
            list(zip(own, each, strict=True)) for each in permutations([each.id for each in free], len(own))
        )
        for number, name in min(ways, key=lambda way: sum(map(faults.__getitem__, way)), default=()):
            routes[number] = name, routes[number][1]
    return routes


def _faults(problem: Problem, staff: StaffType, names: Iterable[str]) -> float:
    jobs = [problem.job_by_id[job] for job in names if job in problem.job_by_id]
    broken = broken_by_route(problem, timed_route(problem, staff, jobs)) if jobs else ()
    return sum(1 + min(each.amount or 0.0, 1e4) / 1e6 for each in broken)


def paid_once_a_day(problem: Problem, routes: Sequence[Route], sign: int = -1) -> list[Route]:
    """The first route of a split day has its `cost`. With a `sign` of 1, this is undone."""
    if not problem.split_days:
        return list(routes)
    staff = [problem.staff_by_id[route.staff] for route in routes]
    first = {problem.workday_of(each): each for each in sorted(staff, key=lambda each: -each.shift)}
    return [
        route
        if first[problem.workday_of(each)] is each
        else replace(route, salary=route.salary + sign * each.cost)
        for route, each in zip(routes, staff, strict=True)
    ]


def limited_week(problem: Problem, staff: StaffType) -> Week | None:
    if staff.max_week_hours == math.inf:
        return None
    person, day = problem.workday_of(staff)
    return person, week_of(day)


def week_lengths(problem: Problem, routes: Iterable[Route]) -> Counter[Week]:
    """Of the weeks that have a limit."""
    lengths = Counter[Week]()
    for route in routes:
        if (week := limited_week(problem, problem.staff_by_id[route.staff])) and math.isfinite(route.length):
            lengths[week] += route.length  # type: ignore[assignment]
    return lengths


@once_a_problem
def past_routes(problem: Problem) -> dict[int, Route]:
    """By their numbers in the earlier plan, were their people to go home now."""
    days: Iterator[tuple[int, Day]] = (
        (past.number, (past.staff, [problem.job_by_id[job] for job in past.jobs]))
        for past in pasts(problem).values()
    )
    return {number: timed_route(problem, *day) for number, day in days}


@once_a_problem
def week_limits(problem: Problem) -> dict[Week, float]:
    """What is past breaks no rule, so a limit that it has already passed only keeps more from being added."""
    limits = {
        week: each.max_week_hours * HOUR for each in problem.staff if (week := limited_week(problem, each))
    }
    worked = week_lengths(problem, past_routes(problem).values()) if limits else Counter()
    return {week: max(limit, worked[week]) for week, limit in limits.items()}


def broken_by_weeks(problem: Problem, routes: Sequence[Route]) -> Iterator[BrokenRule]:
    if not (limits := week_limits(problem)):
        return
    staff = (
        problem.staff_by_id[each.staff] for each in routes if visits_past(problem, each) < len(each.visits)
    )
    last = {limited_week(problem, each): each for each in staff}
    for week, length in week_lengths(problem, routes).items():
        if week in last and length > limits[week] + WEEK_TOLERANCE:
            person = last[week]
            hours, most = (
                show_duration(each, problem.clock) for each in (length, person.max_week_hours * HOUR)
            )
            when = f" in the week {week[1]}" * bool(person.date)
            text = f"{person.person!r} works too long{when}: {hours}, and max_week_hours allows {most}"
            yield BrokenRule("max_week_hours", None, person.id, length - limits[week], text)
