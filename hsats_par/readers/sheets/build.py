"""Makes jobs and staff types of entries whose times are settled. What the model refuses is told by row."""

import logging
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.contradictions import MOST_NAMED
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.link import LinkError
from hsats_par.model.pauses import Absence
from hsats_par.model.roster import RosterError, shifts_on
from hsats_par.model.staff import StaffType
from hsats_par.model.weekdays import SOME_MONDAY
from hsats_par.readers.sheets.entries import Entry
from hsats_par.readers.sheets.roster.absence_times import placed_absence
from hsats_par.readers.sheets.roster.days import NAME_THE_DAY, Planned
from hsats_par.readers.sheets.rules.break_times import note_clock_times, placed
from hsats_par.readers.sheets.sheet import CellError, Faults
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span
from hsats_par.readers.sheets.zones import in_zone

log = logging.getLogger(__name__)


def windows_of(entry: Entry) -> list[Span]:
    return [entry.span, *entry.fields["windows"]]


def jobs_of(table: Table, entries: list[Entry]) -> list[Job]:
    jobs = []
    for entry in entries:
        try:
            jobs.append(Job(entry.id, entry.location, **entry.fields | _times_of(entry)))
        except (InputError, CellError) as error:
            table.faults.add(table.where(entry.row, "windows"), error)
    return jobs


def rows_at_fault(table: Table, jobs: list[Entry], staff: Sequence[str], error: InputError) -> str:
    """The rows that the error is about, or else the table of jobs. `staff` tells where each staff type is from."""
    if isinstance(error, RosterError):
        first, *others = dict.fromkeys(staff[position] for position in error.positions)
        return " and ".join(
            [first, *(each.removeprefix(first.partition(", row ")[0] + ", ") for each in others)]
        )
    named = set(error.jobs if isinstance(error, LinkError) else ())
    rows = [str(entry.row.number) for entry in jobs if entry.id in named]
    if len(rows) > MOST_NAMED:
        rows[MOST_NAMED:] = [f"{len(rows) - MOST_NAMED:,} more"]
    if len(rows) > 1:
        return f"{table.sheet.label}, rows {', '.join(rows[:-1])} and {rows[-1]}"
    return table.sheet.label + "".join(f", row {row}" for row in rows)


def _times_of(entry: Entry) -> dict[str, Any]:
    (earliest, latest), *windows = [span.bounds(-math.inf) for span in windows_of(entry)]
    if windows:
        outer = min(windows)[0], max(windows)[1]
        if earliest not in (-math.inf, outer[0]) or latest not in (math.inf, outer[1]):
            raise CellError("the earliest or latest start in this row says otherwise; clear one of the two")
        earliest, latest = windows.pop() if len(windows) == 1 else (-math.inf, math.inf)
    return {"earliest": earliest, "latest": latest, "windows": tuple(windows)}


def staff_of(
    table: Table,
    entries: list[Entry],
    shifts: list[Span],
    clock: Clock | None,
    in_order: bool,
    planned: Planned,
) -> list[StaffType]:
    """Unless `in_order`, breaks are taken by their times."""
    staff = []
    for entry, shift in zip(entries, shifts, strict=True):
        (start, end), breaks = shift.bounds(0.0), []
        for where, written in entry.fields["breaks"]:
            with _told_at(where, table.faults):
                times = {
                    name: in_zone(getattr(written, name), table.zone, table.date_order)
                    for name in ("start", "end")
                }
                breaks.append(placed(written._replace(**times), (start, end), clock))
        if entry.where:  # the row's breaks are for all of its shifts
            breaks = [each for each in breaks if start < each.latest + each.duration and each.earliest < end]
        if not in_order:
            breaks.sort(key=lambda each: each.earliest)
        with _told_at(entry.where or table.where(entry.row), table.faults):
            fields: dict[str, Any] = entry.fields | {"shift_start": start, "shift_end": end, "breaks": breaks}
            fields |= _absences(entry, (start, end), clock, planned, table.faults)
            staff.append(StaffType(entry.id, home=entry.location, **fields))
    note_clock_times(
        [each.written for entry in entries for each in entry.fields["breaks"]], clock, table.sheet.label
    )
    return staff


def _absences(
    entry: Entry, shift: tuple[float, float], clock: Clock | None, planned: Planned, faults: Faults
) -> dict[str, Any]:
    """For one day, only those within the shift. If they fill it, no one works it."""
    origin = clock and clock.origin
    later = int(shift[0] // DAY) if origin else 0
    day, midnight = origin + timedelta(later) if origin else next(iter(planned.days), None), DAY * later
    start, end, found = shift[0] - midnight, shift[1] - midnight, []
    for written in entry.fields["unavailable"]:
        with _told_at(written.where, faults):
            if written.days and not day:
                raise CellError(f"it depends on the day, so {NAME_THE_DAY}")
            found.append(placed_absence(written, (start, end), clock))
    if planned.several or not found or not (clock or any(each.days for each in found)):
        return {"unavailable": found}
    alone = StaffType(entry.id, shift_start=start, shift_end=end, unavailable=tuple(found))
    if not (worked := shifts_on([alone], day or SOME_MONDAY)):
        log.warning(
            f"{entry.fields['unavailable'][0].where}: {entry.id!r} is away for a whole shift, which is not planned"
        )
        return {"unavailable": (), "count": 0}
    return {
        "unavailable": [Absence(each.start + midnight, each.end + midnight) for each in worked[0].unavailable]
    }


@contextmanager
def _told_at(where: str, faults: Faults) -> Iterator[None]:
    try:
        yield
    except (InputError, CellError) as error:
        faults.add(where, error)
