"""The ways to put a job into the routes of the people who are named, with no other change of person or order."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import combinations, product
from typing import NamedTuple

from hsats_par.dispatch.move_request import MoveRequest
from hsats_par.dispatch.standing import Day, days_of
from hsats_par.evaluate.checker import travel_cost
from hsats_par.evaluate.rules import broken_by_route
from hsats_par.evaluate.timetable import timed_route
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.replan.past import past_visits

MOST_WAYS = 100  # that are checked as whole plans: those that look best route by route
MOST_COMBINATIONS = 20_000  # of the places of a crew


class _Place(NamedTuple):
    day: int
    position: int
    faults: float
    cost: float
    start: float


def assignment_of(problem: Problem, days: Sequence[Day]) -> Assignment:
    order = {staff.id: index for index, staff in enumerate(problem.staff)}
    return [(day.staff.id, day.jobs) for day in sorted(days, key=lambda day: order[day.staff.id]) if day.jobs]


def crews_for(problem: Problem, request: MoveRequest) -> list[tuple[str, ...]]:
    """Those who are named join a crew in place of any of its members."""
    assert problem.earlier
    job, named = request.job, tuple(request.people)
    counts = [request.people[person][0].count for person in named]
    if len(named) == job.people:
        return [named]
    routes = (problem.earlier.routes[number] for number in problem.earlier.crews.get(job.id, ()))
    crew = (staff.person for route in routes if (staff := problem.staff_by_id.get(route.staff)))
    others = list((Counter(crew) - Counter(named)).elements())
    if crews := [(*named, *kept) for kept in combinations(others, job.people - len(named))]:
        return list(dict.fromkeys(crews))
    if len(named) == 1 and (counts[0] or math.inf) >= job.people:
        return [named * job.people]
    raise InputError(f'job {job.id!r} needs {job.people} people; name them all, as in --to "Ann,Ben"')


def ways(problem: Problem, request: MoveRequest, crew: Sequence[str]) -> Iterator[Assignment]:
    """The likeliest first. `problem` has the job locked where it is to go."""
    job, days = request.job.id, days_of(problem)
    if job in past_visits(problem):  # they are on their way to it, and it stays as it is
        if {past.staff.person for past, _ in past_visits(problem)[job].values()} == {*crew}:
            yield assignment_of(problem, days)
        return
    had = {number: day.jobs.index(job) for number, day in enumerate(days) if job in day.jobs}
    days = [day._replace(jobs=tuple(each for each in day.jobs if each != job)) for day in days]
    choices = []
    for person in crew:
        own = [each for each in problem.staff if (each.person, each.date) == (person, request.date)]
        shifts = {each.id for each in request.people.get(person, own) if each.count != 0}
        for staff in (each for each in own if each.id in shifts):
            if sum(day.staff is staff for day in days) < (staff.count or math.inf):
                days.append(Day(staff, ()))
        choices.append(shifts)
    most = int(MOST_COMBINATIONS ** (1 / len(crew)))
    places = [
        sorted(_places(problem, days, shifts, job), key=lambda each: each[2:])[:most] for shifts in choices
    ]

    def looks(chosen: Sequence[_Place]) -> tuple[float, ...]:
        starts = [each.start for each in chosen]
        moved = sum(had.get(each.day) != each.position for each in chosen)
        apart = max(starts) - min(starts) if chosen[1:] else 0.0
        return sum(each.faults for each in chosen), apart, sum(each.cost for each in chosen), moved

    apart = (chosen for chosen in product(*places) if len({each.day for each in chosen}) == len(crew))
    for chosen in nsmallest(MOST_WAYS, apart, key=looks):
        changed = list(days)
        for number, position, *_ in chosen:
            jobs = days[number].jobs
            changed[number] = days[number]._replace(jobs=(*jobs[:position], job, *jobs[position:]))
        yield assignment_of(problem, changed)


def _places(problem: Problem, days: Sequence[Day], shifts: set[str], job: str) -> Iterator[_Place]:
    def timed(day: Day, jobs: Sequence[str]) -> tuple[Route, float]:
        route = timed_route(problem, day.staff, [problem.job_by_id[each] for each in jobs])
        return route, route.salary + travel_cost(problem, [route])

    for number, day in enumerate(days):
        if day.staff.id not in shifts:
            continue
        before = timed(day, day.jobs)[1] if day.jobs else 0.0
        for position in range(day.done, len(day.jobs) + 1):
            route, cost = timed(day, (*day.jobs[:position], job, *day.jobs[position:]))
            faults = sum(1 + (each.amount or 0.0) for each in broken_by_route(problem, route))
            yield _Place(number, position, faults, cost - before, route.visits[position].start)
