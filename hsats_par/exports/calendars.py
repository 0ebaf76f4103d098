"""A plan as calendar events. Without a time zone, a phone shows their times as they are written."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from hsats_par.exports.calendar_events import Event, digest, stop_of
from hsats_par.exports.customers import customer_notes
from hsats_par.exports.rota import Row, address_of
from hsats_par.exports.ties import listed, notes_of
from hsats_par.exports.timetables import IN_WORDS, Outing, persons_days
from hsats_par.model.clock import zone_named
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.plan import Plan
from hsats_par.model.problem import DEPOT, Problem
from hsats_par.model.staff import StaffType
from hsats_par.readers.moments import first_day
from hsats_par.readers.plans.written import BREAK_LABEL

log = logging.getLogger(__name__)

EPOCH_SECONDS = 1e9  # from which on times in seconds are those of Unix


def events_of(problem: Problem, plan: Plan, day: date | None) -> list[Event]:
    """`day` is for a plan whose times have no date."""
    if day and first_day(problem) not in (None, day):
        raise InputError(f"--date {day}: the plan has its own date, {first_day(problem)}")
    outings = [(person.name, outing) for person in persons_days(problem, plan) for outing in person.outings]
    events = [event for name, outing in outings for event in _events(problem, name, outing, day)]
    if caught := dict.fromkeys(name for name, outing in outings if _clocks_change(problem, outing, day)):
        log.warning(
            f"The clocks change in {problem.timezone} while {listed([*caught])} {'are' if len(caught) > 1 else 'is'} "
            "at work. The calendars keep to the rota's clock times, so look at that night's visits"
        )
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


def _events(problem: Problem, person: str, outing: Outing, given: date | None) -> Iterator[Event]:
    staff, midnight, pauses = outing.staff, _midnight(problem, outing, given), Counter[str]()
    base = _base_mark(problem, staff)
    for stop in outing.stops_and_breaks:
        start, end = _on_the_clock(problem, midnight, stop["start"], stop["end"])
        day = (start if midnight.tzinfo else midnight).date()
        job = None if stop["arrival"] is None else problem.job_by_id[stop["job"]]
        # An id is made of what planning anew leaves alone: not the time, nor a visit's person or its day among several.
        if job:
            key, marks = stop_of(job.id), [base, _job_mark(problem, job)]
            when = (job.due_date or job.release_date or problem.days[0]) if problem.days else day
            # The id of a repeat's visit has its day or week, while its due date follows the days that are planned.
            uid = digest(None if job.visit_of else when, problem.depot, marks[1])
        else:
            which = () if (kind := (stop["job"], staff.shift)) == (BREAK_LABEL, 1) else kind
            key, marks = digest(person, day, pauses[stop["job"]], *which), [base]
            uid = digest(key, problem.depot or problem.home(staff).location or problem.name)
            pauses[stop["job"]] += 1
        start, end = _instants(problem, start, end)
        properties = {
            "dtstart": start,
            "dtend": end if end > start else None,
            **_texts(problem, person, stop, job),
        }
        yield Event(person, day, key, f"{uid}@hsats-par", properties, digest(properties), (*marks,))


def _texts(problem: Problem, person: str, stop: Row, job: Job | None) -> dict[str, Any]:
    whose = f"For: {person}"
    if job is None:
        return {"summary": IN_WORDS[stop["job"]], "description": whose}
    own = (f"{name}: {text}" for name, text in job.extra.items() if text)
    lines = [whose, *customer_notes(problem, job), *notes_of(problem, stop), *own, stop.get("navigate")]
    texts = {
        "summary": job.visit_of or job.id,
        "location": address_of(job),
        "description": "\n".join(filter(None, lines)),
    }
    return texts | ({"geo": job.location, "url": stop["navigate"]} if stop.get("navigate") else {})


def _base_mark(problem: Problem, staff: StaffType) -> str:
    return digest(problem.depot or problem.home(staff).location or staff.person)


def _job_mark(problem: Problem, job: Job) -> str:
    """Without coordinates, a place is told by its address and by how far it is from the depot."""
    if job.location or not (table := problem.travel):
        return digest(job.id, job.location)
    way = float(table.distance[table.index.get(DEPOT, 0), table.index[job.site.id]])
    return digest(job.id, address_of(job), way)


def _is_unix(problem: Problem, moment: float) -> bool:
    return problem.conventions.in_seconds and moment > EPOCH_SECONDS


def _on_the_clock(problem: Problem, midnight: datetime, *times: float) -> list[datetime]:
    unit = 1 if problem.conventions.in_seconds else 60
    return [midnight + timedelta(seconds=round(each * unit)) for each in times]


def _instants(problem: Problem, start: datetime, end: datetime) -> tuple[datetime, datetime]:
    """In UTC. As in RFC 5545, a time that the clocks skip or repeat has the offset from before the change."""
    if start.tzinfo or not problem.timezone:
        return start, end
    first, last = (each.replace(tzinfo=zone_named(problem.timezone)).astimezone(UTC) for each in (start, end))
    return first, last if last > first else first + (end - start)


def _clocks_change(problem: Problem, outing: Outing, given: date | None) -> bool:
    if not problem.timezone or (midnight := _midnight(problem, outing, given)).tzinfo:
        return False
    ends = _on_the_clock(problem, midnight, outing.route.leave, outing.route.finish)
    zone = zone_named(problem.timezone)
    return len({each.replace(tzinfo=zone, fold=fold).utcoffset() for each in ends for fold in (0, 1)}) > 1


def _midnight(problem: Problem, outing: Outing, given: date | None) -> datetime:
    if _is_unix(problem, outing.route.finish):
        return datetime.fromtimestamp(0, UTC)
    if not (day := outing.staff.date or first_day(problem) or given):
        raise InputError("a calendar needs a date, and this plan has none; give --date 2026-03-02")
    return datetime.combine(day, time())
