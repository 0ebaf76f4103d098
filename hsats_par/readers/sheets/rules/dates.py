"""The days on which a job may be done, and those on which a person works."""

import logging
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from hsats_par.model.clock import DAY
from hsats_par.model.problem import DEPOT
from hsats_par.readers.sheets.calendar import WEEKDAY_NUMBERS, one_date
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.entries import Entry
from hsats_par.readers.sheets.header_rows import header_row
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import Heading, claim, headings_like
from hsats_par.readers.sheets.sheet import Cell, CellError, Faults, Row, Sheet, as_text, tidy
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import dates_in, has_time, in_order
from hsats_par.readers.sheets.vocabulary.rules import HEADERS

DATE_COLUMNS = ("date", "release_date", "due_date")


def dated_columns(jobs: Sheet, columns: Mapping[str, str]) -> dict[str, str]:
    """`Due` is a date if its cells are dates with no time, and otherwise the latest start."""
    top = header_row(jobs, "jobs", columns)
    found = {}
    for position, header in enumerate(jobs.rows[top] if top is not None else ()):
        cells = [tidy(row[position]) for row in jobs.rows[(top or 0) + 1 :] if position < len(row)]
        dated = [cell for cell in cells if dates_in(cell)]
        timed = any(map(has_time, dated or cells)) or (
            not dated and any(isinstance(c, float | int) for c in cells)
        )
        for column in ("release_date", "due_date"):
            if (
                re.fullmatch(HEADERS[column], plain(header))
                and not timed
                and (dated or "date" in plain(header))
            ):
                found[as_text(tidy(header))] = column
    return found | dict(columns)


class OneDate:
    """Where one day is planned, and the jobs' column of dates names no other."""

    def __init__(self, table: Table, order: str | None) -> None:
        self._day = None
        for position in table.helpers("date"):
            cells = list({*table.cells_at(position)})
            days = {frozenset(each) for each in in_order(list(map(dates_in, cells)), order)}
            if len(days) == 1 and len(found := days.pop()) == 1 and not any(map(has_time, cells)):
                self._day, table.consulted[position] = min(found), "date"
                return

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        return {"release_date": self._day, "due_date": self._day}


class JobDates:
    """Leaves out the rows that belong to other days. One that was due before them stays, to be told as unserved."""

    def __init__(self, table: Table, days: list[date], order: str | None) -> None:
        self._table = table
        for position in table.helpers("date")[:1]:
            claim(table, "date", Heading(position, "", "", ""))
        for column in DATE_COLUMNS[1:]:
            for heading in headings_like(table, HEADERS[column]):
                claim(table, column, heading)
        cells = [(row, column) for row in table.rows for column in DATE_COLUMNS if table.filled(row, column)]
        readings = in_order([dates_in(table.cell(row, column)) for row, column in cells], order)
        self._dates = {
            (row.number, column): found for (row, column), found in zip(cells, readings, strict=True)
        }
        self._weekdays = {day.weekday(): day for day in days} if len(days) <= 7 else {}
        bounds = {row.number: self._bounds(row) for row in table.rows}
        self._fields = {
            number: {"release_date": first, "due_date": last} for number, (first, last) in bounds.items()
        }

        def is_for_other_days(row: Row) -> bool:
            first, last = bounds[row.number]
            unplanned = bool(first and (first > days[-1] or (first == last and first not in days)))
            return unplanned and as_text(table.cell(row, "id")).casefold() != DEPOT

        others = list(filter(is_for_other_days, table.rows))
        table.other_days |= {row.number: first for row in others if (first := bounds[row.number][0])}
        table.leave_out(others, "it is for another day", level=logging.INFO)

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        return self._fields[row.number]

    def _bounds(self, row: Row) -> tuple[date | None, date | None]:
        day, first, last = (self._read(row, column) for column in DATE_COLUMNS)
        if first and last and last < first:
            cause = f"the due date, {last}, is before the release date, {first}"
        elif day and not (first or day) <= day <= (last or day):
            cause = f"the date, {day}, is not between the release date and the due date"
        else:
            return (day, day) if day else (first, last)
        self._table.faults.add(self._table.where(row, "due_date"), cause)
        return None, None

    def _read(self, row: Row, column: str) -> date | None:
        def parse(cell: Cell) -> date:
            if has_time(cell):
                raise CellError(
                    f"{as_text(cell)[:40]!r} has a time of day; put that under earliest or latest"
                )
            if len(found := self._dates[row.number, column]) == 1:
                return min(found)
            return self._weekdays.get(WEEKDAY_NUMBERS.get(plain(cell), -1)) or one_date(cell, None)

        return self._table.read(row, column, parse, None)


def day_of_the_jobs(table: Table, order: str | None) -> date | None:
    """The one date that their column of dates, or else their times, name."""
    times = [table.columns[column] for column in ("earliest", "latest") if column in table.columns]
    for positions in (table.helpers("date")[:1], times):
        cells = {cell for position in positions for cell in table.cells_at(position)}
        days = set[date]().union(*in_order([dates_in(table.local(cell)) for cell in cells], order))
        if days:
            return days.pop() if len(days) == 1 else None
    return None


def take_dates_from_times(jobs: list[Entry], staff: list[Entry], order: str | None, faults: Faults) -> None:
    """A window or a shift that has a date becomes times of day, and ties its job or its person to that day."""
    dated = [
        (entry, stamp)
        for entry in (*jobs, *staff)
        for span in (entry.span, *entry.fields.get("windows", ()))
        for stamp in span.stamps
        if stamp.time.dates
    ]
    first: dict[int, date] = {}
    for (entry, stamp), found in zip(
        dated, in_order([stamp.time.dates for _, stamp in dated], order), strict=True
    ):
        if len(found) != 1:
            faults.add(stamp.where, "the date could be day first or month first; set --date-order")
            continue
        day, fields = first.setdefault(id(entry), min(found)), entry.fields
        overnight = (
            min(found) == day + timedelta(1) and entry.span.start and stamp.minutes < entry.span.start.minutes
        )
        within = (fields.get("release_date") or day) <= day <= (fields.get("due_date") or day)
        if (min(found) != day and not overnight) or not within or stamp.time.date_only or entry.id == DEPOT:
            faults.add(
                stamp.where, "with --days, write a time of day here, and the days in columns of their own"
            )
        fields |= {"days": (str(day),)} if "days" in fields else {"release_date": day, "due_date": day}
        stamp.minutes += DAY * bool(overnight)
        stamp.time = replace(stamp.time, dates={})
