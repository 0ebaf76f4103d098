"""Makes jobs and staff types of entries whose times are settled. What the model refuses is told by row."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from hsats_par.model.clock import Clock
from hsats_par.model.contradictions import MOST_NAMED
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.link import LinkError
from hsats_par.model.staff import StaffType
from hsats_par.readers.sheets.entries import Entry
from hsats_par.readers.sheets.rules.break_times import note_clock_times, placed
from hsats_par.readers.sheets.sheet import CellError, Faults
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span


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


def rows_at_fault(table: Table, entries: list[Entry], error: InputError) -> str:
    """The table, with the rows of the jobs that the error is about."""
    jobs = set(error.jobs if isinstance(error, LinkError) else ())
    rows = [str(entry.row.number) for entry in entries if entry.id in jobs]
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
    table: Table, entries: list[Entry], shifts: list[Span], clock: Clock | None, in_order: bool
) -> list[StaffType]:
    """Unless `in_order`, breaks are taken by their times."""
    staff = []
    for entry, shift in zip(entries, shifts, strict=True):
        (start, end), breaks = shift.bounds(0.0), []
        for where, written in entry.fields["breaks"]:
            with _told_at(where, table.faults):
                breaks.append(placed(written, (start, end), clock))
        if not in_order:
            breaks.sort(key=lambda each: each.earliest)
        with _told_at(table.where(entry.row), table.faults):
            fields: dict[str, Any] = entry.fields | {"shift_start": start, "shift_end": end, "breaks": breaks}
            staff.append(StaffType(entry.id, home=entry.location, **fields))
    note_clock_times(
        [each.written for entry in entries for each in entry.fields["breaks"]], clock, table.sheet.label
    )
    return staff


@contextmanager
def _told_at(where: str, faults: Faults) -> Iterator[None]:
    try:
        yield
    except (InputError, CellError) as error:
        faults.add(where, error)
