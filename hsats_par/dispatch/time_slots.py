"""The stretches of time that a customer is offered, and a job that is held to one."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from numbers import Real
from typing import Any, NamedTuple

from hsats_par.model.clock import DAY, show_time
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.values import number, several
from hsats_par.readers.moments import minutes_of, working_hours
from hsats_par.readers.sheets.rules.spans import UP_TO
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.readers.sheets.times import dates_in

MOST_SLOTS, LONGEST_SLOT_TEXT = 48, 80


class Slot(NamedTuple):
    """The job starts within it. Among several days, one without a date holds on each."""

    label: str
    opens: float
    closes: float
    day: date | None = None


def slots_of(given: Any, problem: Problem) -> list[Slot]:
    """From `08:00-12:00,12:00-17:00`, or a list of such texts or of pairs of times."""
    listed = [
        part
        for each in several(given)
        for part in (filter(None, map(str.strip, each.split(","))) if isinstance(each, str) else [each])
    ]
    if not 0 < len(listed) <= MOST_SLOTS:
        raise InputError(f"--slots takes from 1 to {MOST_SLOTS} stretches of time, not {len(listed):,}")
    return list(dict.fromkeys(_slot(each, problem) for each in listed))


def _slot(given: Any, problem: Problem) -> Slot:
    if not isinstance(given, str):
        pairs = [several(given)]
    else:
        marks = UP_TO.finditer(given) if len(given) <= LONGEST_SLOT_TEXT else ()
        pairs = [[given[: mark.start()].strip(), given[mark.end() :].strip()] for mark in marks]
    for pair in (pair for pair in pairs if len(pair) == 2):
        with suppress(CellError):
            return _between(pair[0], pair[1], given if isinstance(given, str) else None, problem)
    example = "08:00-12:00" if problem.clock else "480-720"
    raise InputError(f"--slots: {given!r:.80} is not a stretch of time such as {example}")


def _between(first: Any, last: Any, label: str | None, problem: Problem) -> Slot:
    opens, closes = (
        number(each, "--slots") if isinstance(each, Real) else minutes_of(each, problem)
        for each in (first, last)
    )
    has_date, ends_with_date = (not isinstance(each, Real) and bool(dates_in(each)) for each in (first, last))
    midnight = DAY * (opens // DAY + 1) if problem.clock else math.inf
    overnight = closes < opens and (opens >= DAY or midnight < working_hours(problem)[1] < math.inf)
    if problem.clock and (has_date or overnight) and not ends_with_date:
        closes = opens + (closes - opens) % DAY
    label = label or "-".join(show_time(each, problem.clock) for each in (opens, closes))
    if closes < opens:
        raise InputError(f"--slots: {label} ends before it starts")
    if not (problem.days and has_date):
        return Slot(label, opens, closes)
    days = int(opens // DAY)
    if (day := problem.days[0] + timedelta(days)) not in problem.days:
        raise InputError(f"--slots: {day} is none of the days that are planned")
    return Slot(label, opens - DAY * days, closes - DAY * days, day)


def held_to(job: Job, slot: Slot) -> Job | None:
    """With what the slot leaves of its windows, and late only within the slot; None if that is nothing."""
    cut = ((max(opens, slot.opens), min(closes, slot.closes)) for opens, closes in job.given_windows)
    windows = tuple((opens, closes) for opens, closes in cut if opens <= closes)
    if not (windows and job.may_be_on(slot.day)):
        return None
    late = min(job.closes, slot.closes) - job.late_after if job.late_after < slot.closes else 0.0
    dates: dict[str, Any] = {"release_date": slot.day, "due_date": slot.day} if slot.day else {}
    max_late = math.inf if job.late_cost is None else late
    return replace(job, earliest=-math.inf, latest=math.inf, windows=windows, max_late=max_late, **dates)
