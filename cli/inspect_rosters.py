"""Shifts, absences, repeats and places, in words that a planner can hold against what they meant."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby

from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType

MOST_NAMED = 8


def rosters_in_words(problem: Problem) -> dict[str, list[str]]:
    """Lines by their heading, for what the problem has."""
    lists = {
        "People and their shifts": _people(problem),
        "Jobs that repeat": _repeats(problem),
        "Customers with several visits": _shared(
            (job.client, job) for job in problem.jobs if problem.continuity_cost
        ),
        "Places of jobs": _shared(
            ((job.place, job) for job in problem.jobs if job.place not in (None, job.visit_of)), least=1
        ),
    }
    return {heading: lines for heading, lines in lists.items() if lines}


def _people(problem: Problem) -> list[str]:
    people: dict[str, list[StaffType]] = {}
    for staff in problem.staff:
        people.setdefault(staff.person, []).append(staff)
    has_more = any(each.shift > 1 or each.absences or any(_terms(each, problem)) for each in problem.staff)
    if not (problem.days or has_more):
        return []
    lines = []
    for person, own in people.items():
        terms = dict.fromkeys(term for each in own for term in _terms(each, problem))
        lines.append(f"- {person}: {'; '.join([*_days(own, problem), *terms])}")
    return lines


def _days(own: Sequence[StaffType], problem: Problem) -> Iterator[str]:
    def hours_on(day: date | None) -> str:
        return " and ".join(_shift(each, problem) for each in own if each.works and each.date == day) or "off"

    if not problem.days:
        yield hours_on(None)
    for hours, (first, *others) in groupby(problem.days, hours_on):
        if others[1:] and (others[-1] - first).days == len(others):
            yield f"{_day(first)} to {_day(others[-1])} {hours}"
        else:
            yield f"{', '.join(map(_day, [first, *others]))} {hours}"


def _shift(staff: StaffType, problem: Problem) -> str:
    def span(start: float, end: float) -> str:
        start, end = max(start, staff.shift_start), min(end, staff.shift_end)
        first = show_time(start, problem.clock)
        return f"{first}-{show_time(end, problem.clock)}" if end < math.inf else f"from {first}"

    away = " and ".join(span(each.earliest, each.earliest + each.duration) for each in staff.absences)
    return span(staff.shift_start, staff.shift_end) + f" (away {away})" * bool(away)


def _terms(staff: StaffType, problem: Problem) -> Iterator[str]:
    if staff.max_week_hours < math.inf:
        yield f"at most {staff.max_week_hours:g} h a week"
    if staff.must_rest:
        length, after = (
            show_duration(each, problem.clock) for each in (staff.break_duration, staff.break_after)
        )
        yield f"a break of {length} after at most {after}"
    if staff.pace != 1:
        yield f"jobs take {staff.pace:g} times as long"
    if staff.place:
        yield f"based at {staff.place}"


def _repeats(problem: Problem) -> list[str]:
    visits: dict[str, list[str]] = {}
    for job in problem.jobs:
        if job.visit_of and job.release_date and job.due_date:
            ends = dict.fromkeys(map(_day, (job.release_date, job.due_date)))
            visits.setdefault(job.visit_of, []).append("one from " * (len(ends) > 1) + " to ".join(ends))
    apart = {problem.job_by_id[link.first].visit_of: link.days for link in problem.links if link.days}
    return [
        f"- {job}: {len(days)} {'visits' if days[1:] else 'visit'}"
        + (f", at least {apart[job]} days apart" if apart.get(job, 1) > 1 else "")
        + f": {_some(days)}"
        for job, days in visits.items()
    ]


def _shared(pairs: Iterable[tuple[str | None, Job]], least: int = 2) -> list[str]:
    groups: dict[str | None, list[str]] = {}
    for key, job in pairs:
        groups.setdefault(key, []).append(job.visit_of or job.id)
    return [f"- {key}: {_some([*dict.fromkeys(jobs)])}" for key, jobs in groups.items() if len(jobs) >= least]


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED:,} more" * (
        len(names) > MOST_NAMED
    )


def _day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"
