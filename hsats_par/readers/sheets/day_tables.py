"""From sheets to the tables of one day: their columns named, and only the rows that belong to it."""

from collections.abc import Mapping
from typing import NamedTuple

from hsats_par.model.errors import InputError, suggestion
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.naming import IGNORE, bare, is_named
from hsats_par.readers.sheets.roster.days import Planned
from hsats_par.readers.sheets.roster.hours import SHIFT, without_legend
from hsats_par.readers.sheets.roster.staffing import Staffing
from hsats_par.readers.sheets.roster.turns import Turns
from hsats_par.readers.sheets.rules.dates import dated_columns, day_of_the_jobs
from hsats_par.readers.sheets.selection import select_rows
from hsats_par.readers.sheets.sheet import Faults, Sheet
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.ticks import read_ticked_skills
from hsats_par.readers.sheets.travel import long_table
from hsats_par.readers.sheets.views import likely_times, read_hhmm_columns, split_coordinates


class DayTables(NamedTuple):
    jobs: Table
    staff: Table
    roster: Table | None
    travel: Table | None  # if it is given by rows
    planned: Planned
    staffing: Staffing


def day_tables(sheets: Mapping[str, Sheet], options: ReadOptions, faults: Faults) -> DayTables:
    columns = options.column_meanings
    jobs = Table(
        sheets["jobs"], "jobs", faults, dated_columns(sheets["jobs"], columns) if options.days else columns
    )
    bare_sheets = [without_legend(sheets[name]) for name in ("staff", "roster") if name in sheets]
    staff, *beside = people = [Table(sheet, "staff", faults, columns) for sheet, _ in bare_sheets]
    travel = long_table(sheets["travel"], faults, columns) if "travel" in sheets else None
    _refuse_unused_settings([table for table in (jobs, *people, travel) if table], columns)
    for table in (jobs, *people):
        _require_ids(table)
        table.times, table.date_order, table.zone = options.times, options.date_order, options.timezone
    for table in (jobs, staff):
        if "travel" not in sheets or table.positions_said("coordinates"):
            split_coordinates(table)
    for table in beside:
        _keep_to_the_hours(table)
    select_rows(jobs, people, sheets.get("travel"), options)
    planned = Planned.of(
        options, None if options.days or options.date else day_of_the_jobs(jobs, options.date_order)
    )
    roster = Turns(beside[0], planned, bare_sheets[1][1], is_beside=True) if beside else None
    own = Turns(staff, planned, bare_sheets[0][1], is_overruled=bool(roster and roster.gives_shifts))
    times = options.times or likely_times(jobs, staff)
    for table in (jobs, *people):
        table.times = times
    read_ticked_skills(jobs, staff)
    staffing = Staffing(own, roster, planned)
    return DayTables(jobs, staff, next(iter(beside), None), travel, planned, staffing)


def _keep_to_the_hours(roster: Table) -> None:
    """Skills, costs and homes are the staff table's, so a roster's own are named as unused."""
    roster.columns = {column: at for column, at in roster.columns.items() if column in ("id", *SHIFT)}
    read_hhmm_columns(roster)


def _refuse_unused_settings(tables: list[Table], columns: Mapping[str, str]) -> None:
    for header, meaning in columns.items():
        named = [
            (table, position)
            for table in tables
            for position, cell in enumerate(table.header.cells)
            if is_named(header, cell, table.kind)
        ]
        if meaning == IGNORE or any(position in table.said for table, position in named):
            continue
        headers = [str(cell) for table in tables for cell in table.header.cells if cell]
        cause = f"no table has a column {header!r}{suggestion(header, headers)}"
        if named:
            cause = f"{header!r} is in the {named[0][0].kind} table, which has no {bare(meaning)}"
        raise InputError(f'--column "{header}={meaning}": {cause}')


def _require_ids(table: Table) -> None:
    if "id" not in table.columns:
        headers = ", ".join(repr(cell) for cell in table.header.cells if cell)
        unique = (each for each in table.extra_columns() if len(set(table.cells_at(each))) == len(table.rows))
        flag = table.flag(next(unique, 0), "id")
        table.faults.add(
            table.where(table.header), f"there is no id column, only {headers}. Name it, as in {flag}"
        )
        table.faults.raise_any()
