"""How far a plan goes beyond the rules as they were given, for those rules whose breach can be accepted."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from hsats_par.evaluate.links import visits_past
from hsats_par.evaluate.loads import overloads, spared_loads
from hsats_par.evaluate.people import limited_week, week_lengths
from hsats_par.evaluate.rules import days_in_words
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.decisions import OF_THE_CLOCK, OF_WINDOWS, Breach, largest
from hsats_par.model.job import Job
from hsats_par.model.plan import BrokenRule
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE, load_column
from hsats_par.replan.given import as_given, given_job
from hsats_par.replan.in_force import lock_of
from hsats_par.replan.locks import outsiders


def accepted_in(problem: Problem, routes: Sequence[Route]) -> tuple[Breach, ...]:
    """As far as the plan still has them, so that one which has shrunk cannot grow again."""
    if not (problem.earlier and (allowed := largest(problem.earlier.accepted))):
        return ()
    kept = []
    for breach in breaches_of(problem, routes):
        if not (was := allowed.get(breach.key)):
            continue
        if was.limit is None or was.amount is None or breach.limit is None:
            kept.append(breach)
        elif (eased := (breach.limit - was.limit) * (-1 if was.rule == "early" else 1)) > -TIME_TOLERANCE:
            amount = min(breach.amount or 0.0, was.amount - eased)
            kept += [replace(breach, amount=amount)] * (amount > TIME_TOLERANCE)
    return tuple(replace(each, text=in_words(as_given(problem), each)) for each in kept)


def breaches_of(problem: Problem, routes: Sequence[Route], ahead_only: bool = False) -> list[Breach]:
    """Without their texts. `ahead_only` leaves out the visits and the routes that are past."""
    given, found = as_given(problem), list[Breach]()
    crews: dict[str, list[tuple[StaffType, float]]] = {}
    weeks = week_lengths(given, routes)
    for route, spared in zip(routes, spared_loads(given, routes), strict=True):
        staff = given.staff_by_id[route.staff]
        if not (visits := route.visits[visits_past(problem, route) * ahead_only :]):
            continue
        for visit in visits:
            crews.setdefault(visit.job, []).append((staff, visit.start))
        limits = [
            ("shift_end", route.finish, staff.shift_end),
            ("max_duration", route.length, staff.max_duration),
            ("max_jobs", len(route.visits), math.inf if staff.max_jobs is None else staff.max_jobs),
            ("max_distance", route.distance, staff.max_distance),
            ("max_travel_time", route.travel_time, staff.max_travel_time),
        ]
        for name, load, _ in overloads(given, route, spared):
            limits.append((load_column("capacity", name), load, staff.capacity[name]))
        found += _beyond(staff, None, limits)
    for staff in given.staff if weeks else ():  # a week's is told of its first shift
        if week := limited_week(given, staff):
            found += _beyond(
                staff, None, [("max_week_hours", weeks.pop(week, 0), staff.max_week_hours * HOUR)]
            )
    for name, crew in crews.items():
        job = given.job_by_id[name]
        found += _of_window(job, *max(crew, key=lambda each: each[1]))
        found += _of_people(given, job, [staff for staff, _ in crew])
    return found


def _beyond(staff: StaffType, job: str | None, limits: Iterable[tuple[str, float, float]]) -> list[Breach]:
    return [
        Breach(rule, job, staff.id, float(value - limit), float(limit))
        for rule, value, limit in limits
        if limit + TIME_TOLERANCE < value < math.inf
    ]


def _of_window(job: Job, staff: StaffType, start: float) -> list[Breach]:
    if not (open_by_then := [each for each in job.start_windows if each[0] <= start + TIME_TOLERANCE]):
        return [Breach("early", job.id, staff.id, job.opens - start, job.opens)]
    return _beyond(staff, job.id, [(late_rule(job), start, open_by_then[-1][1])])


def late_rule(job: Job) -> str:
    return "late" if job.late_cost is None else "max_late"


def _of_people(problem: Problem, job: Job, crew: list[StaffType]) -> Iterator[Breach]:
    strangers = outsiders(problem, job, tuple(sorted({each.person for each in crew})))
    leader = min(crew, key=lambda each: (len(job.skills - each.skills), each.id))
    if not job.may_be_on(leader.date):
        yield Breach("date", job.id, leader.id, date=str(leader.date))
    for staff in crew:
        helps = staff is not leader and job.helper_skills is not None
        needed = (job.helper_skills if helps else job.skills) or frozenset()
        faults = {
            "helper_skills" if helps else "skills": not needed <= staff.skills,
            "assigned_to": staff.person in strangers,
            "not_for": staff.person in job.not_for,
        }
        yield from (Breach(rule, job.id, staff.id) for rule, is_broken in faults.items() if is_broken)


def in_words(given: Problem, breach: Breach) -> str:
    rule, staff, amount, limit = breach.rule, given.staff_by_id[breach.staff], breach.amount, breach.limit
    who, what = repr(staff.id), f"job {breach.job!r}"
    if amount is None or limit is None:
        job = given.job_by_id[breach.job or ""]
        needed = job.helper_skills if rule == "helper_skills" else job.skills
        return {
            "assigned_to": f"{what} is assigned to {' or '.join(map(repr, job.assignees or ())) or 'no one'}, "
            f"but {who} serves it",
            "not_for": f"{what} is not for {staff.person!r}, who serves it",
            "date": f"{what} is done on {staff.date}, not {days_in_words(job)}",
        }.get(rule, f"{who} lacks {' and '.join(sorted((needed or frozenset()) - staff.skills))} for {what}")
    by = show_duration(max(round(amount), 1) if given.clock else round(amount, 2), given.clock)
    if rule in OF_THE_CLOCK:
        when = show_time(limit, given.clock)
        return {
            "early": f"{what} starts {by} before its window opens at {when}",
            "shift_end": f"{who} finishes {by} after the shift's end at {when}",
        }.get(rule, f"{what} starts {by} after its latest start, {when}")
    if rule in ("max_duration", "max_week_hours"):
        name = repr(staff.person) if rule == "max_week_hours" else who
        return f"{name} works {by} more than the {rule} of {show_duration(limit, given.clock)}"
    return f"{who} goes {round(amount, 2):g} over the {rule} of {limit:.8g}"


def as_decided(problem: Problem, broken: BrokenRule) -> BrokenRule:
    """A lock or an accepted breach has become a plain rule, which is not what the planner knows it as."""
    if not (earlier := problem.earlier) or not (earlier.locks or earlier.accepted):
        return broken
    job, staff = problem.job_by_id.get(broken.job or ""), problem.staff_by_id.get(broken.staff or "")
    if job and staff and (lock := earlier.locks.get(job.id)):
        opening = f"job {job.id!r} is {lock_of(problem, job)}"
        if broken.rule in OF_WINDOWS and lock.start is not None:
            when = show_time(lock.start + (broken.amount or 0.0), problem.clock)
            return replace(
                broken, rule="locked", text=f"{opening}; {staff.id!r} cannot start it before {when}"
            )
        if job.assigned_to == () and broken.rule == "assigned_to":
            return replace(broken, rule="locked", text=opening)
        if (broken.rule == "assigned_to" and lock.people) or (broken.rule == "date" and lock.date):
            return replace(broken, rule="locked", text=f"{opening}, but {staff.id!r} has it")
    if job and staff and broken.rule == "not_for" and staff.person not in given_job(problem, job).not_for:
        text = in_words(as_given(problem), Breach("skills", job.id, staff.id))
        return replace(broken, rule="skills", text=text)
    owner = broken.job if broken.rule in OF_WINDOWS else None
    key = Breach(broken.rule, owner, broken.staff or "").key
    if any(each.key == key for each in earlier.accepted):
        return replace(broken, text=f"{broken.text}; this is more than was accepted")
    return broken
