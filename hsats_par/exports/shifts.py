"""A plan by people, and not by routes: whose shifts are whose, and the hours of their weeks."""

import math
from collections import Counter
from typing import NamedTuple

from hsats_par.model.clock import show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.staff import HOUR, shift_id
from hsats_par.model.weekdays import week_of
from hsats_par.readers.moments import first_day
from hsats_par.replan.days import person_and_date


class WeekWorked(NamedTuple):
    week: str | None  # None if the plan has no date
    person: str
    hours: float
    max_week_hours: float


@once_a_problem
def has_several_shifts(problem: Problem) -> bool:
    return any(staff.shift > 1 for staff in problem.staff)


def by_person(problem: Problem, plan: Plan) -> list[list[int]]:
    """The numbers of the routes of each person's day, in the order of their shifts."""
    days, so_far = dict[object, list[int]](), Counter[str]()
    staff = [problem.staff_by_id[route.staff] for route in plan.routes]
    for number, each in enumerate(staff):
        so_far[each.id] += 1
        days.setdefault((each.person, each.date, so_far[each.id]), []).append(number)
    return [sorted(own, key=lambda number: staff[number].shift) for own in days.values()]


def day_name(problem: Problem, staff: str) -> str:
    """The person and any date, whichever of their shifts this is."""
    person, date = person_and_date(problem, staff)
    return shift_id(person or staff, date)


def shift_name(problem: Problem, name: str) -> str:
    """With its hours, if its person has another that day."""
    staff = problem.staff_by_id[name]
    if staff.shift == 1 and shift_id(staff.person, staff.date, 2) not in problem.staff_by_id:
        return name
    start, end = (show_time(each, problem.clock) for each in (staff.shift_start, staff.shift_end))
    return f"{day_name(problem, name)} ({f'{start} to {end}' if staff.shift_end < math.inf else f'from {start}'})"


def weeks_worked(problem: Problem, plan: Plan) -> list[WeekWorked]:
    """Of those who have a limit, also if they do not work."""
    minutes: dict[tuple[str, str], float] = {}
    weeks = {}
    for staff in (staff for staff in problem.staff if staff.works and staff.max_week_hours < math.inf):
        person, day = problem.workday_of(staff)
        weeks[staff.id] = week_of(day), person
        minutes[weeks[staff.id]] = 0.0
    for route in (route for route in plan.routes if route.staff in weeks):
        minutes[weeks[route.staff]] += route.length
    # A day whose clock has no dates lies in one week, whatever its date.
    is_dated, only = problem.days or (problem.clock and problem.clock.origin), first_day(problem)
    return [
        WeekWorked(
            week if is_dated else week_of(only) if only else None,
            person,
            length / HOUR,
            problem.people[person].max_week_hours,
        )
        for (week, person), length in sorted(minutes.items(), key=lambda each: each[0][0])
    ]
