"""Everyone's calendar in one file and each person's in a folder beside it, following on from those already there."""

import logging
import re
from collections.abc import Iterator
from datetime import date
from itertools import count
from pathlib import Path

from hsats_par.exports.calendar_events import Event, calendar_of, events_in, stop_of, written
from hsats_par.exports.calendar_revisions import revised
from hsats_par.exports.calendars import days_planned, events_of, marks_of
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.replan.days import person_and_date

log = logging.getLogger(__name__)

Calendars = dict[Path, list[Event]]


def calendar_files(plan: Plan, path: Path, day: date | None) -> tuple[dict[Path, bytes], list[Path]]:
    """The files to write, and the personal calendars of the last export that have no place in this one."""
    problem = source_of(plan).problem
    events = events_of(problem, plan, day)
    days, marks = days_planned(problem, day) | {each.day for each in events}, marks_of(problem)

    replaced, personal = events_in(path), _personal_calendars(path)
    sources, elsewhere = [[replaced, *personal.values()]], []
    for other in sorted(set(path.parent.glob("*.ics")) - {path}):
        elsewhere += (found := events_in(other, days))
        if _shows_the_earlier_plan(found, problem):
            sources.append([found, *_personal_calendars(other).values()])
    before = [
        event
        for calendars in sources
        for event in _of_the_same_work(calendars, marks)
        if event.day in days  # another day's visits still stand
    ]
    events = revised(events, before, elsewhere)

    texts, by_person = list(zip(events, written(events), strict=True)), dict[str, list[bytes]]()
    for event, text in texts:
        by_person.setdefault(event.person, []).append(text)
    newest = {each.uid: each for each in sorted(events, key=lambda each: (not each.cancelled, each.sequence))}
    files = {path: calendar_of(path.stem, [text for each, text in texts if newest[each.uid] is each])}
    for person, own in _paths(list(by_person), _folder(path), personal).items():
        files[own] = calendar_of(person, by_person[person])
    superseded = {each.uid for each in (*replaced, *before)}
    return files, [own for own in personal if own not in files and personal[own][0].uid in superseded]


def _of_the_same_work(calendars: list[list[Event]], marks: set[str]) -> list[Event]:
    """The events of one export, if it was of this work. The first calendar is everyone's."""
    everyones, *personal = calendars
    uids = {each.uid for each in everyones}
    events = everyones + [each for own in personal for each in own if each.uid in uids or not uids]
    # An earlier release wrote no marks.
    return events if any(not each.marks or marks.intersection(each.marks) for each in events) else []


def _shows_the_earlier_plan(events: list[Event], problem: Problem) -> bool:
    """By who has most of the jobs, since the rota may have been edited."""
    if problem.earlier is None:
        return False
    # Several people of one staff type are numbered.
    shown = {
        (each.stop, name)
        for each in events
        if not each.cancelled
        for name in (each.person, re.sub(r" \d+$", "", each.person))
    }
    visits = [
        (stop_of(job), person_and_date(problem, route.staff)[0])
        for route in problem.earlier.routes
        for job in route.jobs
    ]
    # A crew's job is shown once, under one of its members.
    return 2 * len({stop for stop, _ in shown.intersection(visits)}) > len({stop for stop, _ in visits})


def _folder(path: Path) -> Path:
    return path.with_name(f"{path.stem}-calendars")


def _personal_calendars(path: Path) -> Calendars:
    """Not someone else's files, nor a copy of ours under another name."""
    found = {own: events_in(own) for own in sorted(_folder(path).glob("*.ics"))}
    return {
        own: events
        for own, events in found.items()
        if events and re.sub(r" ~\d+$", "", own.stem) == _stem(events[0].person)
    }


def _paths(people: list[str], folder: Path, personal: Calendars) -> dict[str, Path]:
    """Each keeps their file. New names are distinct whatever the case."""
    paths = {events[0].person: own for own, events in personal.items()}
    foreign = {each.name.casefold() for each in folder.glob("*") if each not in personal}
    taken = foreign | {each.name.casefold() for each in personal}
    untried: dict[str, Iterator[str]] = {}  # long names that are cut short may all be alike
    for person in people:
        if person not in paths:
            names = untried.setdefault(_stem(person), _names(person))
            name = next(each for each in names if each.casefold() not in taken)
            if (usual := next(_names(person))).casefold() in foreign:
                log.warning(f"{folder / usual} is someone else's file, so the calendar of {person} is {name}")
            taken.add(name.casefold())
            paths[person] = folder / name
    return {person: paths[person] for person in people}


def _names(person: str) -> Iterator[str]:
    return (f"{_stem(person)}{f' ~{copy}' * (copy > 1)}.ics" for copy in count(1))


def _stem(person: str) -> str:
    """Safe on any system."""
    stem = re.sub(r"[^\w -]", "_", person)[:50].strip(" -") or "person"
    return stem + "_" * bool(re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem, re.IGNORECASE))
