"""Doubts about rosters, paces and places. Each check yields its warnings."""

import math
from collections.abc import Iterator

from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.staff import HOUR
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.doubts import Day
from hsats_par.readers.sheets.table import ROWS_NAMED

SMALL_HOURS = (1 * HOUR, 4 * HOUR)  # a shift that starts within them, as `2-10` does, may be the afternoon's
LONGEST_WITHOUT_A_BREAK = 9 * HOUR


def _one_person_under_two_ids(day: Day) -> Iterator[str]:
    first: dict[str, str] = {}
    pairs = [(first.setdefault(" ".join(name.casefold().split()), name), name) for name in day.problem.people]
    for one, other in [pair for pair in pairs if pair[0] != pair[1] and plain(pair[0])][:ROWS_NAMED]:
        yield f"{day.staff.sheet.label}: {one!r} and {other!r} are read as two people; is that a slip?"


def _shifts_in_the_small_hours(day: Day) -> Iterator[str]:
    clock = day.problem.clock
    if not clock or clock.twelve_hour:
        return
    for staff in day.problem.staff:
        if SMALL_HOURS[0] <= staff.shift_start < SMALL_HOURS[1] and 6 * HOUR < staff.shift_end < 12 * HOUR:
            typed, meant = (show_time(staff.shift_start + hours * HOUR, clock) for hours in (0, 12))
            yield f"A shift of {staff.person!r} starts at {typed}, in the night. For the afternoon, write {meant}"
            return


def _breaks_that_never_fall_due(day: Day) -> Iterator[str]:
    clock = day.problem.clock
    for staff in day.problem.staff if clock else ():
        if LONGEST_WITHOUT_A_BREAK <= staff.break_after < math.inf:
            yield (
                f"{day.staff.where(day.staff.header, 'break_after')}: it is read as "
                f"{show_duration(staff.break_after, clock)} of work for {staff.person!r}, and not as a time of day"
            )
            return


def _days_as_long_as_the_week(day: Day) -> Iterator[str]:
    for staff in day.problem.staff if day.problem.clock else ():
        if staff.max_week_hours * HOUR < min(staff.shift_end - staff.shift_start, 8 * HOUR):
            yield (
                f"{day.staff.where(day.staff.header, 'max_week_hours')}: {staff.person!r} has "
                f"{staff.max_week_hours:g} h for the week, which is less than one shift; is that a slip?"
            )
            return


def _homes_that_are_places_of_jobs(day: Day) -> Iterator[str]:
    problem = day.problem
    places = {job.place for job in problem.jobs}
    for staff in [each for each in problem.staff if each.place is None and each.person in places][:1]:
        if "place" not in day.staff.columns and problem.home(staff).id == staff.person:
            yield (
                f"{day.staff.sheet.label}: the id {staff.person!r} is also the place of a job, so that is read as "
                "their home. For another, such as depot, give the staff a column place"
            )


ROSTER_CHECKS = (
    _one_person_under_two_ids,
    _shifts_in_the_small_hours,
    _breaks_that_never_fall_due,
    _days_as_long_as_the_week,
    _homes_that_are_places_of_jobs,
)
