"""The days that are planned, and the rows of a staff table or a roster that are for them."""

import re
from collections import Counter
from datetime import date
from typing import NamedTuple

from hsats_par.model.weekdays import Days, includes
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.calendar import date_order_of, names_days, one_date, working_days
from hsats_par.readers.sheets.roster.hours import SHIFT
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, headings_like
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import dates_in, has_time
from hsats_par.readers.sheets.vocabulary.rules import HEADERS

NAME_THE_DAY = "say which to plan, with --date 2026-03-02 or --days 2026-03-02..2026-03-06"


class Planned(NamedTuple):
    days: list[date]  # none, if nothing names a day
    several: bool  # by --days, which may name only one
    said: bool  # by a flag, and not by the dates of the jobs

    @classmethod
    def of(cls, options: ReadOptions, day_of_the_jobs: date | None) -> "Planned":
        said = options.planned_days or list(filter(None, [options.day]))
        return cls(said or list(filter(None, [day_of_the_jobs])), bool(options.days), bool(said))

    def among(self, days: Days) -> list[date]:
        return [day for day in self.days if includes(days, day)]

    def meets(self, days: Days) -> bool:
        return not self.days or bool(self.among(days))

    @property
    def in_words(self) -> str:
        return str(self.days[0]) if len(self.days) == 1 else "any of the days that are planned"


def days_of_rows(table: Table, planned: Planned, needs_a_day: bool) -> dict[int, Days]:
    """By the number of each row. If `needs_a_day`, rows of different days are refused unless one is planned."""
    ids = Counter(as_text(table.cell(row, "id")) for row in table.rows)
    needs_a_day = needs_a_day or max(ids.values(), default=1) > 1
    dates = [Heading(position, table.names[position], "", "") for position in table.helpers("date")]
    headings = sorted(
        (*dates, *headings_like(table, HEADERS["days"])), key=lambda each: not _has_dates(table, each)
    )
    columns = [heading for heading in headings if _counts(table, heading, planned, needs_a_day)][:2]
    for name, heading in zip(("days", "days 2"), columns, strict=False):
        claim(table, name, heading)
        table.depends_on_the_day = True
        if not planned.several:
            table.carried.add(heading.position)
    cells = [table.cell(row, column) for row in table.rows for column in ("days", *SHIFT)]
    order = table.date_order or date_order_of(cells)
    return {row.number: _days(table, row, order, planned) for row in table.rows}


def _has_dates(table: Table, heading: Heading) -> bool:
    return any(map(dates_in, table.cells_at(heading.position)[:20]))


def _counts(table: Table, heading: Heading, planned: Planned, needs_a_day: bool) -> bool:
    """An office's own `Date` may be when they joined, and its `Days` how many they work."""
    cells = list(dict.fromkeys(table.cells_at(heading.position)))
    if heading.position not in table.said and not any(map(names_days, cells)):
        is_a_count = bool(cells) and all(re.fullmatch(r"\d\d?([.,]\d+)?", as_text(cell)) for cell in cells)
        return not is_a_count and (planned.several or (needs_a_day and bool(cells)))
    if planned.said or (planned.days and (needs_a_day or not _has_dates(table, heading))):
        return True
    if planned.days:
        return any(planned.days[0] in dates_in(cell).values() for cell in cells)
    if needs_a_day and len({as_text(row.at(heading.position)) for row in table.rows}) > 1:
        where = f"{table.where(table.header)}, column {table.header.cells[heading.position]}"
        table.faults.add(where, f"the hours depend on the day, so {NAME_THE_DAY}")
        table.faults.raise_any()
    if not _has_dates(table, heading) and heading.position not in table.said:
        carry_along(
            table, heading, f"no day is named, so everyone is planned; to have it read, {NAME_THE_DAY}"
        )
    return False


def _days(table: Table, row: Row, order: str | None, planned: Planned) -> Days:
    """A date goes before the weekday beside it, and both before the date of the shift's times."""

    def parse(cell: Cell) -> Days:
        if has_time(cell):
            raise CellError(f"{as_text(cell)[:40]!r} has a time of day; put that under shift_start or shifts")
        return working_days(cell, order)

    for column in ("days", "days 2"):
        if table.filled(row, column):
            return table.read(row, column, parse, None)
    ends = [table.cell(row, column) for column in SHIFT]
    if planned.days and all(dates_in(cell) and not has_time(cell) for cell in ends):  # leave, from and to
        table.depends_on_the_day = True
        return table.read(row, SHIFT[0], lambda _: working_days("..".join(map(as_text, ends)), order), None)
    for column in (*SHIFT, "shifts") if planned.said else ():
        if dates_in(cell := table.cell(row, column)):
            table.depends_on_the_day = True
            start = cell if column == "shifts" else table.local(cell)  # the -16:00 of a span is no offset
            return table.read(row, column, lambda _: (str(one_date(start, order)),), None)  # noqa: B023
    return None
