"""Joins the jobs, staff and travel tables into a problem."""

import math
from collections.abc import Mapping
from typing import Any

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.job import Job
from hsats_par.model.problem import DEPOT, Problem, TravelTable
from hsats_par.model.staff import StaffType
from hsats_par.readers.tables.doubts import warn_of_doubts
from hsats_par.readers.tables.entries import Entry, EntryReader
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.readers.tables.sheet import Faults, Sheet
from hsats_par.readers.tables.table import Table
from hsats_par.readers.tables.timeline import Span, settle_times
from hsats_par.readers.tables.travel import read_travel


def problem_from_sheets(sheets: Mapping[str, Sheet], name: str, options: ReadOptions) -> Problem:
    faults = Faults()
    job_reader, staff_reader = (
        EntryReader(_table(sheets[kind], kind, faults), options.decimal_mark) for kind in ("jobs", "staff")
    )
    entries = [job_reader.job(row) for row in job_reader.table.rows]
    staff = [staff_reader.staff(row) for row in staff_reader.table.rows]
    jobs = [entry for entry in entries if entry.id != DEPOT]
    depot = next((entry for entry in entries if entry.id == DEPOT), None)
    for kind, found in (("jobs", jobs), ("staff", staff)):
        if not found:
            faults.add(sheets[kind].label, f"there are no {kind} below the header")

    default_shift = depot.span if depot else Span(None, None)
    shifts = [entry.span.or_else(default_shift) for entry in staff]
    clock = settle_times([entry.span for entry in jobs], shifts, options.date_order, faults)
    _resolve_assignments(job_reader.table, jobs, [entry.id for entry in staff])
    travel = None
    if "travel" in sheets:
        ids = [list(dict.fromkeys(entry.id for entry in group if entry.id)) for group in (jobs, staff)]
        travel = read_travel(sheets["travel"], ids[0], ids[1], options.decimal_mark, faults)
    else:
        _require_coordinates(job_reader, jobs)
    _require_homes(job_reader, staff_reader, staff, depot, travel, "travel" in sheets)
    faults.raise_any()

    try:
        problem = Problem(
            tuple(
                Job(job.id, job.location, **_named(("earliest", "latest"), job.span, -math.inf), **job.fields)
                for job in jobs
            ),
            tuple(
                StaffType(
                    entry.id,
                    home=entry.location,
                    **_named(("shift_start", "shift_end"), shift, 0.0),
                    **entry.fields,
                )
                for entry, shift in zip(staff, shifts, strict=True)
            ),
            depot=depot.location if depot else None,
            travel=travel,
            geographic="lat" in job_reader.axes,
            clock=clock,
            name=name,
            **options.pricing,
        )
    except InputError as error:
        raise InputError(f"{sheets['jobs'].label}: {error}") from None
    warn_of_doubts(problem)
    return problem


def _table(sheet: Sheet, kind: str, faults: Faults) -> Table:
    table = Table(sheet, kind, faults)
    if "id" not in table.columns:
        headers = ", ".join(repr(cell) for cell in table.header.cells if cell)
        faults.add(table.where(table.header), f"there is no id column, only {headers}")
        faults.raise_any()
    table.note_ignored_columns()
    return table


def _named(names: tuple[str, str], span: Span, open_start: float) -> dict[str, Any]:
    return dict(zip(names, span.bounds(open_start), strict=True))


def _resolve_assignments(table: Table, jobs: list[Entry], staff_ids: list[str]) -> None:
    for job in jobs:
        typed = job.fields["assigned_to"]
        if typed is not None and typed not in staff_ids:
            matches = [known for known in staff_ids if known.casefold() == typed.casefold()]
            if len(matches) == 1:
                job.fields["assigned_to"] = matches[0]
            else:
                cause = f"{typed!r} is not in the staff table{suggestion(typed, staff_ids)}"
                table.faults.add(table.where(job.row, "assigned_to"), cause)


def _require_coordinates(reader: EntryReader, jobs: list[Entry]) -> None:
    table = reader.table
    if not reader.axes:
        table.faults.add(
            table.where(table.header), "jobs need x and y, or lat and lon, or else a travel table"
        )
        return
    for job in jobs:
        if job.location is None:
            table.faults.add(
                table.where(job.row, reader.axes[0]),
                "the coordinates are missing, and there is no travel table",
            )


def _require_homes(
    job_reader: EntryReader,
    staff_reader: EntryReader,
    staff: list[Entry],
    depot: Entry | None,
    travel: TravelTable | None,
    has_travel: bool,
) -> None:
    table = staff_reader.table
    if staff_reader.axes and job_reader.axes not in ((), staff_reader.axes):
        cause = f"homes are given as {', '.join(staff_reader.axes)}, but jobs as {', '.join(job_reader.axes)}"
        table.faults.add(table.where(table.header), cause)
    if has_travel and not travel:
        return  # its own errors come first
    for entry in staff:
        if travel and entry.id not in travel.index:
            if entry.location or DEPOT not in travel.index:
                home = "this person's home" if entry.location else "this person's home or a depot"
                table.faults.add(table.where(entry.row), f"the travel table does not list {home}")
        elif not travel and job_reader.axes and not entry.location and not (depot and depot.location):
            cause = "no home: give coordinates here, or in a row of the jobs table with the id depot"
            table.faults.add(table.where(entry.row), cause)
