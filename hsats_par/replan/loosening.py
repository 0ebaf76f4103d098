"""An accepted breach as a looser rule, by just its amount. It lapses if that rule has since been made stricter."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from hsats_par.model.decisions import OF_WINDOWS, Breach
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE, load_column
from hsats_par.model.weekdays import week_of
from hsats_par.replan.days import person_and_date

OF_PEOPLE = ("skills", "helper_skills", "assigned_to", "not_for", "date")
OF_A_SHIFT = ("shift_end", "max_duration", "max_jobs", "max_distance", "max_travel_time")


def can_be_accepted(rule: str) -> bool:
    return rule in (*OF_WINDOWS, *OF_PEOPLE, *OF_A_SHIFT, "max_week_hours") or rule.startswith("capacity")


def loosened_job(problem: Problem, job: Job, breaches: list[Breach]) -> Job:
    """`breaches` are those of this job."""
    people: dict[str, StaffType] = {}
    for breach in breaches:
        person, _ = person_and_date(problem, breach.staff)
        if breach.rule in OF_WINDOWS:
            job = _with_wider_window(job, breach)
        elif breach.date:
            job = _also_on(job, date.fromisoformat(breach.date))
        elif person is None or person not in problem.people:
            continue
        elif breach.rule == "not_for":
            job = replace(job, not_for=tuple(each for each in job.not_for if each != person))
        elif breach.rule == "assigned_to" and job.assignees is not None and not job.ruled_out:
            job = replace(job, assigned_to=(*job.assignees, person))
        elif breach.rule in ("skills", "helper_skills"):
            people[person] = problem.people[person]
    leads = any(breach.rule == "skills" for breach in breaches)
    return _also_by(problem, job, people, leads) if people else job


def loosened_staff(problem: Problem, breach: Breach, staff: dict[str, StaffType]) -> Iterator[StaffType]:
    """`staff` has them all by id, as far as they have been loosened."""
    if not (own := staff.get(breach.staff)):
        return
    if breach.rule == "max_week_hours":
        hours = _widened(own.max_week_hours * HOUR, breach) / HOUR
        week = week_of(problem.workday_of(own)[1])
        for each in [each for each in staff.values() if each.person == own.person]:
            if week_of(problem.workday_of(each)[1]) == week:
                yield replace(each, max_week_hours=hours)
    elif breach.rule in OF_A_SHIFT and (limit := getattr(own, breach.rule)) is not None:
        most = _next_shift(problem, own) if breach.rule == "shift_end" else math.inf
        change: dict[str, Any] = {breach.rule: max(limit, min(_widened(limit, breach), most))}
        yield replace(own, **change)
    for load, most in own.capacity.items():
        if breach.rule == load_column("capacity", load):
            yield replace(own, capacity=own.capacity | {load: _widened(most, breach)})


def _widened(limit: float, breach: Breach) -> float:
    if breach.limit is None or breach.amount is None or limit < breach.limit - TIME_TOLERANCE:
        return limit
    return max(limit, breach.limit + breach.amount)


def _next_shift(problem: Problem, staff: StaffType) -> float:
    """When it starts, on this shift's clock. No one can work two at once."""
    own = (each for each in problem.staff if each.person == staff.person and each.works)
    starts = (problem.midnight_of(each) - problem.midnight_of(staff) + each.shift_start for each in own)
    return min((start for start in starts if start > staff.shift_start), default=math.inf)


def _with_wider_window(job: Job, breach: Breach) -> Job:
    if breach.limit is None or breach.amount is None:
        return job
    windows = list(job.given_windows)
    if breach.rule == "early":
        if job.opens <= breach.limit + TIME_TOLERANCE:
            windows[0] = min(job.opens, breach.limit - breach.amount), windows[0][1]
    else:
        at = max(sum(opens <= breach.limit + breach.amount for opens, _ in windows) - 1, 0)
        if job.late_cost is not None and at == len(windows) - 1:
            closes = _widened(job.closes, breach)
            return replace(job, max_late=closes - job.late_after) if closes > job.closes else job
        windows[at] = windows[at][0], _widened(windows[at][1], breach)
    if job.windows:
        return replace(job, windows=tuple(windows))
    return replace(job, earliest=windows[0][0], latest=windows[0][1])


def _also_on(job: Job, day: date) -> Job:
    first, last = job.release_date, job.due_date
    return replace(job, release_date=first and min(first, day), due_date=last and max(last, day))


def _also_by(problem: Problem, job: Job, people: dict[str, StaffType], leads: bool) -> Job:
    """It asks for fewer skills, and is barred to all others who lack them."""
    least = job.skills if job.helper_skills is None else job.helper_skills
    barred = (
        name
        for name, staff in problem.people.items()
        if name not in people and not (least <= staff.skills or job.skills <= staff.skills)
    )
    return replace(
        job,
        skills=job.skills.intersection(*(each.skills for each in people.values() if leads)),
        helper_skills=frozenset() if job.people > 1 else None,
        not_for=(*job.not_for, *barred),
    )
