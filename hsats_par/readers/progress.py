"""The jobs' statuses and actual times. They are read from the planner's own columns, and only to plan anew."""

import logging
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial
from typing import Any

from hsats_par.model.clock import DAY, show_time
from hsats_par.model.errors import InputError
from hsats_par.model.job import DONE, STARTED, Job
from hsats_par.model.problem import Problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.readers.moments import minutes_of, working_hours
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.columns import is_helper, plain
from hsats_par.readers.sheets.naming import bare, said_of
from hsats_par.readers.sheets.sheet import Cell, CellError, Faults
from hsats_par.readers.sheets.views import as_clock_time
from hsats_par.readers.sheets.vocabulary import words
from hsats_par.readers.sheets.vocabulary.rules import HEADERS
from hsats_par.replan.days import person_and_date

log = logging.getLogger(__name__)

ACTUAL = ("actual_start", "actual_end")


def progress_columns(header: Sequence[Cell], columns: Mapping[str, str]) -> dict[int, str]:
    said, found = said_of(header, "jobs", columns), {}
    for position, cell in enumerate(header):
        name = plain(re.split(r"[(\[]", str(cell))[0])
        meanings = [each for each in ACTUAL if re.fullmatch(HEADERS[each], name)] + ["status"] * is_helper(
            cell, "status"
        )
        for meaning in {bare(said[position])} & {"status", *ACTUAL} if position in said else meanings:
            found[position] = meaning
    return found


def with_progress(problem: Problem, options: ReadOptions, where: Callable[[str], str]) -> Problem:
    """The problem has its earlier plan. `where` tells a job's row."""
    faults, jobs, strange = Faults(), [], {}
    columns_among = cache(partial(progress_columns, columns=options.column_meanings))
    for job in problem.jobs:
        headers, fields = tuple(job.extra), dict[str, Any]()
        for position, meaning in columns_among(headers).items():
            if (text := job.extra[headers[position]]).casefold() in words.NOTHING:
                continue
            try:
                if meaning in ACTUAL:
                    fields[meaning] = _actual(text, problem, job, options.times)
                elif status := _status(text):
                    fields["status"] = status
                elif plain(text) not in words.OTHER_STATUSES:
                    strange[text[:40]] = where(job.id)
            except CellError as error:
                faults.add(f"{where(job.id)}, column {headers[position]}", error)
        try:
            jobs.append(replace(job, **fields) if fields else job)
            _refuse_the_future(problem, jobs[-1])
        except InputError as error:
            faults.add(where(job.id), error)
    faults.raise_any()
    for text, place in list(strange.items())[:5]:
        log.warning(f"{place}: the status {text!r} is not read as done or started, so the earlier plan tells")
    return replace(problem, jobs=tuple(jobs))


def _status(text: str) -> str | None:
    """Also with a remark, as in `Done - invoiced` or `3 Started`."""
    first = re.search(r"[^\W\d_]+", text)
    spellings = {plain(text), plain(first[0]) if first else ""}
    return DONE if spellings & words.DONE else STARTED if spellings & words.STARTED else None


def _actual(text: str, problem: Problem, job: Job, times: str | None) -> float:
    day = _planned_day(problem, job)
    minutes = minutes_of(as_clock_time(text, times) if times else text, problem, day)
    if problem.clock and not -DAY / 4 < minutes - DAY * (working_hours(problem)[0] // DAY) < 2 * DAY:
        raise CellError(f"{text!r} is not on the day for which the job was planned")
    return minutes


def _planned_day(problem: Problem, job: Job) -> date | None:
    if not (problem.days and problem.earlier and job.id in problem.earlier.visits):
        return None
    _, day = person_and_date(problem, problem.earlier.routes[problem.earlier.visits[job.id][0]].staff)
    return date.fromisoformat(day) if day else None


def _refuse_the_future(problem: Problem, job: Job) -> None:
    """A job that has started may have the end that is expected."""
    assert problem.earlier and problem.earlier.now is not None
    day = _planned_day(problem, job)
    now = problem.earlier.now - (DAY * (day - problem.days[0]).days if day else 0)
    if job.has_begun and now < 0 and day:
        raise InputError(f"it is marked as begun, but was planned for {day}; move it in the rota first")
    for name, time in (
        ("actual_start", job.actual_start),
        ("actual_end", job.actual_end if job.status == DONE else None),
    ):
        if time is not None and time > now + TIME_TOLERANCE:
            raise InputError(f"its {name}, {show_time(time, problem.clock)}, is later than --now")
