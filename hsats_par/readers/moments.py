"""A time that is written outside the tables, put on the axis of a problem that has been read."""

from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from hsats_par.model.clock import DAY, Clock, show_time, zone_named
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.values import amount
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.sheet import Cell, CellError, as_text
from hsats_par.readers.sheets.times import parse_duration, parse_time
from hsats_par.readers.sheets.zones import in_zone


@once_a_problem
def first_day(problem: Problem) -> date | None:
    """The date that its times count from, if anything tells."""
    if problem.days:
        return problem.days[0]
    if problem.clock and problem.clock.origin:
        return problem.clock.origin
    for setting in problem.read_with:
        with suppress(ValueError):
            return date.fromisoformat(setting.removeprefix("date="))
    dates = {job.due_date for job in problem.jobs if job.due_date and job.release_date == job.due_date}
    return dates.pop() if len(dates) == 1 else None


@once_a_problem
def working_hours(problem: Problem) -> tuple[float, float]:
    """From the first shift's start to the last one's end."""
    return min(each.shift_start for each in problem.staff), max(each.shift_end for each in problem.staff)


def clock_of_moments(problem: Problem) -> Clock | None:
    """For a time such as `--now`, which among several days needs its date."""
    return replace(problem.clock, origin=problem.days[0]) if problem.clock and problem.days else problem.clock


def show_moment(minutes: float, problem: Problem) -> str:
    return show_time(minutes, clock_of_moments(problem))


def duration_of(duration: Any, flag: str) -> float | None:
    """Of a flag that is written like a duration."""
    if not isinstance(duration, str | timedelta):
        return None if duration is None else amount(duration, flag)
    try:
        return parse_duration(duration, Numbers([duration], None, None), 1.0)
    except CellError as error:
        raise InputError(f"{flag}: {error}") from None


def zone_of(name: Any) -> str | None:
    try:
        return None if name is None else zone_named(str(name)).key
    except InputError as error:
        raise InputError(f"--timezone: {error}") from None


def minutes_of(cell: Cell, problem: Problem, day: date | None = None) -> float:
    """From the midnight of `day`, by default the problem's first. The early hours may lie in a night shift."""
    times = next(
        (each.removeprefix("times=") for each in problem.read_with if each.startswith("times=")), None
    )
    time, day = parse_time(cell, Numbers([cell], None, None, times)), day or first_day(problem)
    time = in_zone(time, problem.timezone)
    if time.plain:
        if problem.clock:
            raise CellError(
                f"{as_text(cell)!r} is a plain number, but the day has clock times; write it as 11:30"
            )
        return time.value
    if problem.conventions.in_seconds:
        raise CellError(f"{as_text(cell)!r} is a clock time, but the problem's times are seconds")
    if time.dates and day:
        return time.value + DAY * min(((each - day).days for each in time.dates.values()), key=abs)
    opens, closes = working_hours(problem)
    later = time.value + DAY * max(-((time.value - opens) // DAY), 0)
    return later if later <= closes < float("inf") else time.value + DAY * (opens // DAY) * (time.value < DAY)
