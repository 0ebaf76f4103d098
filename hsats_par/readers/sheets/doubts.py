"""Doubts about tables that can be solved, but probably hold a slip. Each check yields its warnings."""

import logging
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hsats_par.model.clock import DAY, show_duration, show_time
from hsats_par.model.errors import suggestion
from hsats_par.model.problem import Problem
from hsats_par.readers.degrees import look_like_degrees
from hsats_par.readers.sheets.columns import is_clock_unit
from hsats_par.readers.sheets.sheet import Row, as_text
from hsats_par.readers.sheets.table import Table

log = logging.getLogger(__name__)

FAR = 10  # times the usual distance from the middle
DAWN = 6 * 60
MOST_HOURS = 8  # that a job is likely to take


@dataclass(frozen=True)
class Day:
    problem: Problem
    jobs: Table
    staff: Table
    among_several: bool
    unstated: set[str]  # the people with a shift that has no start of its own

    @cached_property
    def rows(self) -> dict[str, Row]:
        return {as_text(self.jobs.cell(row, "id")): row for row in self.jobs.rows}

    def where(self, job: str, column: str) -> str:
        return self.jobs.where(self.rows[job], column)

    @cached_property
    def times(self) -> list[float]:
        windows = (time for job in self.problem.jobs for window in job.given_windows for time in window)
        shifts = (time for staff in self.problem.staff for time in (staff.shift_start, staff.shift_end))
        return [time for time in (*windows, *shifts) if math.isfinite(time) and time]


def warn_of_doubts(day: Day, checks: Iterable[Callable[[Day], Iterator[str]]]) -> None:
    for check in checks:
        for doubt in check(day):
            log.warning(doubt)


def _skills_that_no_one_holds(day: Day) -> Iterator[str]:
    held = frozenset().union(*(staff.skills for staff in day.problem.staff))
    for skill, jobs in sorted(
        Counter(
            skill for job in day.problem.jobs for skill in job.skills.union(job.helper_skills or ()) - held
        ).items()
    ):
        yield f"No one holds the skill {skill!r}{suggestion(skill, held)}; jobs that need it: {jobs}"


def _numbers_that_are_times_of_day(day: Day) -> Iterator[str]:
    problem, times = day.problem, day.times
    if problem.clock or not times:
        return
    # On a plane, plain numbers may be in any unit, unless the durations name one or fit no day.
    in_minutes = day.jobs.units.get("duration") or any(job.duration > max(times) for job in problem.jobs)
    if not (problem.geographic or problem.travel or in_minutes):
        return
    start = "Times are plain numbers, so they are read as minutes"
    if max(times) <= 24 and (problem.geographic or in_minutes):
        yield f"{start}. If 8.5 means 08:30, give --times hours; if 8.30 does, --times hhmm"
    elif max(times) > 1000 and all(
        500 <= time <= 2400 and time % 100 < 60 and time % 5 == 0 for time in times
    ):
        hour, minute = divmod(max(times), 100)
        yield f"{start}. If {max(times):g} means the time of day {hour:g}:{minute:02g}, give --times hhmm"


def _durations_in_hours(day: Day) -> Iterator[str]:
    table, problem = day.jobs, day.problem
    unit = table.units.get("duration", "")
    if (unit and not is_clock_unit(unit)) or not (problem.clock or problem.geographic):
        return
    first_rows = {as_text(table.cell(row, "duration")): row.number for row in reversed(table.rows)}
    bare = {
        row: float(text.replace(",", "."))
        for text, row in first_rows.items()
        if re.fullmatch(r"\d+([.,]\d+)?", text)
    }
    small = {row: value for row, value in bare.items() if 0 < value <= MOST_HOURS}
    if small and (max(bare.values()) <= MOST_HOURS or unit or min(small.values()) < 3):
        row, value = min(small.items(), key=lambda item: item[::-1])
        yield (
            f"{table.sheet.label}, row {row}: the duration {value:g} is read as minutes, which is very short. If such "
            f"numbers are in hours, give {table.flag(table.columns['duration'], 'duration (h)')}"
        )


def _no_durations(day: Day) -> Iterator[str]:
    if day.problem.clock and not any(job.duration for job in day.problem.jobs):
        advice = 'Name its column with --column "Header=duration"'
        yield f"{day.jobs.sheet.label}: no job has a duration, so the work takes no time. {advice}"


def _lengths_beyond_a_day(day: Day) -> Iterator[str]:
    if not (clock := day.problem.clock):
        return
    for staff in [staff for staff in day.problem.staff if DAY < staff.max_duration < math.inf][:1]:
        yield f"The longest day of {staff.id!r} is over 24 hours. It limits this one route, and not a week"
    for job in [job for job in day.problem.jobs if job.duration > DAY][:5]:
        yield f"{job.id!r} takes {show_duration(job.duration, clock)}, which is too long for a day; is that a slip?"


def _days_without_a_start_or_an_end(day: Day) -> Iterator[str]:
    problem, table = day.problem, day.staff
    if not problem.clock:
        return
    early = [
        *{each.person: 0 for each in problem.staff if each.shift_start == 0 and each.person in day.unstated}
    ]
    endless = [*{staff.person: 0 for staff in problem.staff if math.isinf(staff.shift_end)}]
    if early and any(job.opens <= 0 for job in problem.jobs):
        yield (
            f"{table.sheet.label}: {_some(early)} no shift start, and may set out at midnight. "
            "Give a shift_start, or an earliest time in the depot's row"
        )
    elif 0 < len(endless) < len(problem.people):
        yield f"{table.sheet.label}: {_some(endless)} no shift end, unlike the others, and may work all day and night"


def _afternoons_typed_as_small_hours(day: Day) -> Iterator[str]:
    problem, clock = day.problem, day.problem.clock
    if not clock or clock.twelve_hour or not any(DAWN + 120 <= time < DAY for time in day.times):
        return
    at_dawn = any(
        staff.shift_start < DAWN - 60 and DAWN < staff.shift_end < math.inf for staff in problem.staff
    )
    early = [(staff.id, staff.shift_end) for staff in problem.staff if staff.shift_start < DAWN - 60]
    early += [(job.id, job.late_after) for job in problem.jobs if not at_dawn]
    for name, end in [(name, end) for name, end in early if 60 <= end <= DAWN][:5]:
        typed, meant = show_time(end, clock), show_time(end + DAY / 2, clock)
        yield f"The hours of {name!r} end at {typed}, before dawn. For the afternoon, write {meant}"


def _windows_on_other_days(day: Day) -> Iterator[str]:
    problem = day.problem
    last = max(staff.shift_end for staff in problem.staff)
    later = [job.id for job in problem.jobs if job.opens > last and job.opens // DAY > last // DAY]
    if problem.clock and problem.clock.origin and later:
        yield f"{_some(later)} a window on a later day than any shift. To plan one day alone, give --date"


def _degrees_as_x_and_y(day: Day) -> Iterator[str]:
    problem, table = day.problem, day.jobs
    if problem.geographic or problem.travel:
        return
    points = [
        place.location for place in (*(job.site for job in problem.jobs), *map(problem.home, problem.staff))
    ]
    if not look_like_degrees(list(filter(None, points)), max(day.times, default=math.inf)):
        return
    flags = f"{table.flag(table.columns['x'], 'lon')} {table.flag(table.columns['y'], 'lat')}"
    yield (
        f"{table.sheet.label}: x and y look like degrees, but are read as a plane, in which travel takes almost no "
        f"time. If they are longitude and latitude, give {flags}, or the other way round"
    )


def _places_far_from_all_others(day: Day) -> Iterator[str]:
    problem = day.problem
    places = dict.fromkeys([*(job.site for job in problem.jobs), *map(problem.home, problem.staff)])
    located = [place for place in places if place.location]
    if problem.travel or len(located) < 4:
        return
    points = np.array([place.location for place in located])
    spread = np.hypot(*(points - np.median(points, axis=0)).T)
    usual = np.quantile(spread, 0.75, method="lower")
    hint = "; are lat and lon swapped, or is a sign missing?" if problem.geographic else ""
    for index in np.flatnonzero((spread > FAR * usual) & (usual > 0))[:10]:
        yield f"{located[index].id!r}, at {located[index].location}, is far from all the other places{hint}"


def _preferences_without_a_price(day: Day) -> Iterator[str]:
    if not day.problem.preference_cost and any(job.preferred for job in day.problem.jobs):
        yield f"{day.jobs.sheet.label}: {day.jobs.heading('preferred')} has no effect until --preference-cost prices it"


def _some(ids: list[str]) -> str:
    return f"{ids[0]!r} has" if len(ids) == 1 else f"{ids[0]!r} and {len(ids) - 1} more have"


CHECKS = (
    _skills_that_no_one_holds,
    _numbers_that_are_times_of_day,
    _durations_in_hours,
    _no_durations,
    _lengths_beyond_a_day,
    _days_without_a_start_or_an_end,
    _afternoons_typed_as_small_hours,
    _windows_on_other_days,
    _degrees_as_x_and_y,
    _places_far_from_all_others,
    _preferences_without_a_price,
)
