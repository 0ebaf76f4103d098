"""A roster with a row for each person and a column for each day."""

import logging
import re
from collections.abc import Iterator
from typing import NamedTuple

from hsats_par.model.weekdays import Days
from hsats_par.readers.sheets.day_headers import DayHeader, day_header, days_headed
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.roster.days import NAME_THE_DAY, Planned
from hsats_par.readers.sheets.roster.hours import NO_HOURS, SHIFT, Legend, explained, holds_shifts, says_off
from hsats_par.readers.sheets.rules.claims import Heading, carry_along
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text, tidy
from hsats_par.readers.sheets.statuses import is_at_work, is_plainly_off
from hsats_par.readers.sheets.table import ROWS_NAMED, Table
from hsats_par.readers.sheets.ticks import are_ticks
from hsats_par.readers.sheets.vocabulary.words import NO, YES

log = logging.getLogger(__name__)


class GridCell(NamedTuple):
    column: str
    days: Days
    works: bool
    hours: Cell  # "" for the usual ones


class Grid:
    """Without `days`, the table is none."""

    def __init__(self, table: Table, planned: Planned, legend: Legend, is_beside: bool) -> None:
        self._table, self._legend = table, legend
        self.days: dict[str, Days] = {}  # by column, for those that are planned
        headers = _day_columns(table)
        cells = {explained(cell, legend) for position in headers for cell in table.cells_at(position)}
        self._has_hours = any(as_text(cell)[:1].isdigit() and not are_ticks([cell]) for cell in cells)
        self._is_split = any(header.part for header in headers.values())
        # Otherwise it tells only who is off, and an empty cell is a usual day.
        self.gives_shifts = self._has_hours or any(map(self._is_ticked, cells))
        if headers and (is_beside or self._is_meant(headers, cells, planned)):
            self._claim(headers, planned)
            self._say_what_is_read(planned)
        _refuse_unclear_days(table, [*headers] if self.days else [])

    def cells(self, row: Row) -> Iterator[GridCell]:
        for column, days in self.days.items():
            cell = self._table.cell(row, column)
            if self._is_ticked(cell) or (cell == "" and not self.gives_shifts):
                yield GridCell(column, days, True, "")
            else:
                is_off = as_text(cell).casefold() in NO_HOURS | NO or says_off(cell)
                yield GridCell(column, days, not is_off, "" if is_off else cell)

    def _is_ticked(self, cell: Cell) -> bool:
        """Among hours, a cross marks a day off."""
        word = as_text(cell).casefold()
        return not self._has_hours if word == "x" else word in YES or (is_at_work(cell) and word.isalpha())

    def _is_meant(self, headers: dict[int, DayHeader], cells: set[Cell], planned: Planned) -> bool:
        """In a staff table, columns of days may be the office's own: the jobs done on each, say."""
        table = self._table
        if self._is_split or any(holds_shifts(cell, table.times) for cell in cells):
            return bool(cells)
        if len(headers) == 1:
            return bool(planned.days) and any(map(says_off, cells)) and bool(min(headers.values()).numbers)
        has_own_hours = not table.columns.keys().isdisjoint((*SHIFT, "shifts"))
        is_ticked, are_numbers = (
            are_ticks([*cells]),
            all(re.fullmatch(r"[\d.,]+", as_text(each)) for each in cells),
        )
        if not planned.days and (has_own_hours or is_ticked or are_numbers):
            why = f"no day is named, so everyone is planned; to have the days read, {NAME_THE_DAY}"
        elif are_numbers and not is_ticked and has_own_hours:
            why = "it would be read as a roster, with the other days, if it held such as 08:00-16:00 or OFF"
        else:
            return bool(cells)
        if cells:
            carry_along(table, Heading(min(headers), headers[min(headers)].text, "", ""), why)
        table.explained |= headers.keys()
        return False

    def _claim(self, headers: dict[int, DayHeader], planned: Planned) -> None:
        table, where = self._table, self._table.where(self._table.header)
        starts = {position: header for position, header in headers.items() if header.part != "end"}
        found: list[Days] = [None] * len(starts)
        if planned.days:
            try:
                found = [*days_headed([*starts.values()], planned.days[0], table.date_order)]
            except CellError as error:
                table.faults.add(where, error)
        elif len(starts) > 1:
            table.faults.add(where, f"the roster has a column for each day, so {NAME_THE_DAY}")
        table.faults.raise_any()
        table.depends_on_the_day = True
        table.consulted |= dict.fromkeys(headers, "another day")
        for (position, header), days in zip(starts.items(), found, strict=True):
            if not planned.meets(days):
                continue
            for other in (
                other for other, its in self.days.items() if {*planned.among(its)} & {*planned.among(days)}
            ):
                both = f"{table.heading(other)!r} and {header.text!r}"
                table.faults.add(where, f"the columns {both} are for the same day; head each with its date")
            end = position + 1 if header.part and position + 1 in headers.keys() - starts.keys() else None
            self.days[column := f"shifts {position}"] = days
            table.columns[column] = position
            table.views[column] = lambda row, at=position, end=end: self._cell(row, at, end)  # type: ignore[misc]
            if end:
                table.consulted[end] = "shift_end"
        if not self.days:
            ends = f"{starts[min(starts)].text!r} to {starts[max(starts)].text!r}" if starts else "nowhere"
            table.faults.add(where, f"the roster has no column for {planned.in_words}; it runs from {ends}")
        table.faults.raise_any()

    def _cell(self, row: Row, position: int, end: int | None) -> Cell:
        cell = explained(row.at(position), self._legend)
        if end is None or (
            row.at(end) in ("", row.at(position)) and not re.fullmatch(r"[\d:.]+", as_text(cell))
        ):
            return cell
        return f"{as_text(cell)}-{as_text(row.at(end))}"

    def _say_what_is_read(self, planned: Planned) -> None:
        table = self._table
        covered = {day for days in self.days.values() for day in planned.among(days)}
        if self.gives_shifts and (
            lacking := [f"{day:%a} {day}" for day in planned.days if day not in covered]
        ):
            log.warning(
                f"{table.sheet.label}: the roster has no column for {', '.join(lacking[:7])}, so no one works then"
            )
        words = {as_text(table.cell(row, column)).casefold() for row in table.rows for column in self.days}
        if remarks := sorted(
            repr(word[:40]) for word in words if says_off(word) and not is_plainly_off(word)
        ):
            log.warning(
                f"{table.sheet.label}: read as off for the whole day: {', '.join(remarks[:ROWS_NAMED])}. "
                "For part of a day, write the hours that are worked"
            )
        if self.gives_shifts and not self._has_hours:
            log.warning(
                f"{table.sheet.label}: a tick under a day is read as working the usual hours, and no tick as off"
            )
        elif self.gives_shifts and words & {"", "x"}:
            has_own_hours = not table.columns.keys().isdisjoint((*SHIFT, "shifts"))
            log.log(
                logging.WARNING if has_own_hours or "x" in words else logging.INFO,
                f"{table.sheet.label}: an empty cell or an x under a day is read as off. "
                "For the usual hours, write yes",
            )


def _refuse_unclear_days(table: Table, days: list[int]) -> None:
    """Shifts among the columns of days, or under bare numbers, which may be days of any month."""
    others = [each for each in table.extra_columns() if each not in table.said and each not in days]
    numbered = [each for each in others if table.names[each].isdecimal()]
    among = [each for each in others if days and min(days) < each < max(days)]
    unclear = [*among, *(numbered if numbered[1:] else ())]
    for position in [each for each in unclear if any(map(holds_shifts, table.cells_at(each)))][:1]:
        table.faults.add(
            table.where(table.header),
            f"the column {table.names[position]!r} holds shifts, but its header is not a day; write it as Mon or "
            f"2026-03-02. If they are none, give {table.flag(position, IGNORE)}",
        )
        table.faults.raise_any()


def _day_columns(table: Table) -> dict[int, DayHeader]:
    """A row of dates may stand above the weekdays or below them, or the other way round."""
    texts = {
        position: table.names[position] for position in table.extra_columns() if position not in table.said
    }
    texts = {position: text for position, text in texts.items() if day_header(text)}
    number = table.header.number
    for other in (number + 1, number - 1) if texts else ():
        row = Row(
            other, list(map(tidy, table.sheet.rows[other - 1])) if 0 < other <= len(table.sheet.rows) else []
        )
        joined = {position: _joined(text, as_text(row.at(position))) for position, text in texts.items()}
        if all(joined.values()) and (other < number or table.cell(row, "id") == ""):
            texts, table.rows = joined, [each for each in table.rows if each.number != other]
            break
    leading = (day_header(text) for text in texts.values())
    has_weekdays = any(each.weekdays and each.numbers for each in leading if each)
    return {
        position: header for position, text in texts.items() if (header := day_header(text, has_weekdays))
    }


def _joined(one: str, other: str) -> str:
    """Nothing, unless they are a weekday and a date."""
    for weekday, rest in ((one, other), (other, one)):
        alone = day_header(weekday)
        if alone and not alone.numbers and re.search(r"\d", rest):
            is_date = day_header(rest) or (rest.isdecimal() and len(rest) < 3)
            if is_date and day_header(f"{weekday} {rest}", True):
                return f"{weekday} {rest}"
    return ""
