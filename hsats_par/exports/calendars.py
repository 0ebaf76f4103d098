"""A plan as calendar events. Times have no zone, so a phone shows them as they are written."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import count
from typing import Any

from hsats_par.exports.calendar_events import Event, digest, stop_of
from hsats_par.exports.rota import PersonsDay, Row, address_of, persons_days
from hsats_par.exports.ties import notes_of
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.plan import Plan
from hsats_par.model.problem import DEPOT, Problem
from hsats_par.model.staff import StaffType
from hsats_par.readers.moments import first_day

EPOCH_SECONDS = 1e9  # from which on times in seconds are those of Unix


def events_of(problem: Problem, plan: Plan, day: date | None) -> list[Event]:
    """`day` is for a plan whose times have no date."""
    if day and first_day(problem) not in (None, day):
        raise InputError(f"--date {day}: the plan has its own date, {first_day(problem)}")
    events = [event for each in persons_days(problem, plan) for event in _events(problem, each, day)]
    return _revised_together(events)


def _revised_together(events: list[Event]) -> list[Event]:
    """A crew's job is one event with one id, so a change for any member is a new revision for all."""
    contents: dict[str, list[str]] = {}
    for event in events:
        contents.setdefault(event.uid, []).append(event.content)
    return [
        replace(event, content=digest(*sorted(crew))) if len(crew := contents[event.uid]) > 1 else event
        for event in events
    ]


def days_planned(problem: Problem, day: date | None) -> set[date]:
    """Also those on which no one works."""
    times = [*(job.opens for job in problem.jobs), *(staff.shift_start for staff in problem.staff)]
    unix = {datetime.fromtimestamp(each, UTC).date() for each in times if _is_unix(problem, each)}
    return unix or {*problem.days} or {*filter(None, [first_day(problem) or day])}


def marks_of(problem: Problem) -> set[str]:
    """A calendar with none of these is of other work, whatever its jobs are called."""
    bases = (_base_mark(problem, staff) for staff in problem.staff)
    return {*bases, *(_job_mark(problem, job) for job in problem.jobs)}


def _events(problem: Problem, person: PersonsDay, given: date | None) -> Iterator[Event]:
    staff, midnight = problem.staff_by_id[person.route.staff], _midnight(problem, person, given)
    unit, breaks = 1 if problem.conventions.in_seconds else 60, count()
    base = _base_mark(problem, staff)
    for stop in person.stops_and_breaks:
        start, end = (midnight + timedelta(seconds=round(stop[name] * unit)) for name in ("start", "end"))
        day = (start if midnight.tzinfo else midnight).date()
        job = None if stop["arrival"] is None else problem.job_by_id[stop["job"]]
        # An id is made of what planning anew leaves alone: not the time, nor a visit's person or its day among several.
        if job:
            key, marks = stop_of(job.id), [base, _job_mark(problem, job)]
            when = (job.due_date or job.release_date or problem.days[0]) if problem.days else day
            uid = digest(when, problem.depot, marks[1])
        else:
            key, marks = digest(person.name, day, next(breaks)), [base]
            uid = digest(key, problem.depot or problem.home(staff).location or problem.name)
        texts = _texts(problem, person, stop, job)
        properties = {"dtstart": start, "dtend": end if end > start else None, **texts}
        yield Event(person.name, day, key, f"{uid}@hsats-par", properties, digest(properties), (*marks,))


def _texts(problem: Problem, person: PersonsDay, stop: Row, job: Job | None) -> dict[str, Any]:
    whose = f"For: {person.name}"
    if job is None:
        return {"summary": "Break", "description": whose}
    own = (f"{name}: {text}" for name, text in job.extra.items() if text)
    lines = [whose, *notes_of(problem, stop), *own, stop.get("navigate")]
    texts = {"summary": job.id, "location": address_of(job), "description": "\n".join(filter(None, lines))}
    return texts | ({"geo": job.location, "url": stop["navigate"]} if stop.get("navigate") else {})


def _base_mark(problem: Problem, staff: StaffType) -> str:
    return digest(problem.depot or problem.home(staff).location or staff.person)


def _job_mark(problem: Problem, job: Job) -> str:
    """Without coordinates, a place is told by its address and by how far it is from the depot."""
    if job.location or not (table := problem.travel):
        return digest(job.id, job.location)
    way = float(table.distance[table.index.get(DEPOT, 0), table.index.get(job.id, 0)])
    return digest(job.id, address_of(job), way)


def _is_unix(problem: Problem, moment: float) -> bool:
    return problem.conventions.in_seconds and moment > EPOCH_SECONDS


def _midnight(problem: Problem, person: PersonsDay, given: date | None) -> datetime:
    if _is_unix(problem, person.route.finish):
        return datetime.fromtimestamp(0, UTC)
    if not (day := problem.staff_by_id[person.route.staff].date or first_day(problem) or given):
        raise InputError("a calendar needs a date, and this plan has none; give --date 2026-03-02")
    return datetime.combine(day, time())
