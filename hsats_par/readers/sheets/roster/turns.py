"""What the rows of one table, the staff's or a roster beside it, say of when people work."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from hsats_par.model.clock import Clock
from hsats_par.model.weekdays import Days
from hsats_par.readers.sheets.entries import stamp_at, stamp_in
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.roster.absence_times import WrittenAbsence
from hsats_par.readers.sheets.roster.absences import Absences
from hsats_par.readers.sheets.roster.days import Planned, days_of_rows
from hsats_par.readers.sheets.roster.grid import Grid
from hsats_par.readers.sheets.roster.hours import SHIFT, Hours, Legend, claim_shifts, parse_shifts
from hsats_par.readers.sheets.roster.off import refuse_unknown_statuses, rows_that_are_off
from hsats_par.readers.sheets.rules.breaks import BreakAt
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span
from hsats_par.readers.sheets.times import parse_time
from hsats_par.readers.sheets.travel import place_id

log = logging.getLogger(__name__)

USUAL_HOURS = Span(None, None)
NO_ROSTER = (
    "a roster needs a column for each day, headed such as Mon or 2026-03-02, or the columns date and shift. "
    "If this is none, rename it"
)


class Turn(NamedTuple):
    """A shift before its times are settled. An end that it lacks is the person's usual one."""

    where: str
    days: Days
    span: Span = USUAL_HOURS
    breaks: Sequence[BreakAt] = ()


class Turns:
    """Making it leaves out the rows of other days, and those that say that someone is off."""

    def __init__(
        self,
        table: Table,
        planned: Planned,
        legend: Legend,
        is_beside: bool = False,
        is_overruled: bool = False,
    ) -> None:
        """`is_overruled`: a roster beside it gives the shifts, so its own days are only the usual ones."""
        self.table, self._is_beside = table, is_beside
        claim_shifts(table, legend, is_beside or len({*map(self.person, table.rows)}) < len(table.rows))
        self._absences = Absences(table)
        self.grid = Grid(table, planned, legend, is_beside and not _has_hours(table))
        self._days = days_of_rows(table, planned, is_beside)
        self._all_rows, off = table.rows, rows_that_are_off(table)
        are_off = {row.number for each in off for row in each.rows}
        # A roster that lists only who is off leaves the others their usual hours.
        has_turns = (_has_hours(table) or "days" in table.columns) and len(are_off) < len(table.rows)
        self.gives_shifts = self.grid.gives_shifts if self.grid.days else has_turns
        if is_beside and not (self.grid.days or has_turns or are_off or "unavailable" in table.columns):
            table.faults.add(table.where(table.header), NO_ROSTER)
        if not (is_overruled or (self.grid.days and self.grid.gives_shifts)):
            self._leave_out_other_days(planned)
        self._off = [row for row in self._all_rows if row.number in are_off]
        for rows, why, advice in off:
            present = {row.number for row in table.rows}
            table.leave_out([row for row in rows if row.number in present], why, advice)
        refuse_unknown_statuses(table)
        if not is_beside and not self.grid.days:
            with_hours = {self.person(row) for row in self._all_rows if self.has_hours(row)}
            self.refuse_without_hours(row for row in table.rows if self.person(row) in with_hours)

    def has_hours(self, row: Row) -> bool:
        return any(re.search(r"\d", as_text(self.table.cell(row, column))) for column in (*SHIFT, "shifts"))

    def refuse_without_hours(self, rows: Iterable[Row]) -> None:
        """Where nothing tells whether they are off."""
        for row in (
            row for row in rows if not any(self.table.filled(row, each) for each in (*SHIFT, "shifts"))
        ):
            self.table.faults.add(
                self.table.where(row), "it has no hours, though other rows have; write them, or OFF"
            )

    def person(self, row: Row) -> str:
        return place_id(self.table.cell(row, "id"))

    def of(self, row: Row) -> list[Turn]:
        usual = [Turn(self.table.where(row), self._days[row.number], span) for span in self._spans(row)]
        if not (self.grid.days and self.grid.gives_shifts):
            return usual
        given = [
            Turn(self.table.where(row, cell.column), cell.days, span)
            for cell in self.grid.cells(row)
            if cell.works
            for span in (self._in_cell(row, cell.column) if cell.hours != "" else [USUAL_HOURS])
        ]
        return in_place_of(usual, given)

    def absences(self) -> Iterator[tuple[Row, WrittenAbsence]]:
        """A row of another day may name the absences of this one."""
        for row in self._all_rows:
            yield from ((row, each) for each in self._absences.of(row, self._days[row.number]))
        for row in self._off:
            for start, end in self._hours_off(row):
                written = WrittenAbsence(self.table.where(row), self._days[row.number], start, end, True)
                with suppress(CellError):  # the row is left out in any case
                    yield from ((row, each) for each in self._absences.parser(written.where).dated(written))

    def days_off(self) -> Iterator[tuple[Row, Turn]]:
        """Days on which no shift begins, whatever another row says."""
        table = self.table
        for row in (row for row in self._off if not self._hours_off(row)):
            yield row, Turn(table.where(row), None if self.grid.days else self._days[row.number])
        for row in table.rows if not self.grid.gives_shifts else ():
            for cell in self.grid.cells(row):
                if not cell.works:
                    yield row, Turn(table.where(row, cell.column), cell.days)
                elif cell.hours != "":
                    self._in_cell(row, cell.column)  # refuses the code

    def _leave_out_other_days(self, planned: Planned) -> None:
        """Among several days, someone who works on none stays, since jobs may name them."""
        table = self.table
        others = [row for row in table.rows if not planned.meets(self._days[row.number])]
        if planned.several and not self._is_beside:
            working = {self.person(row) for row in table.rows if planned.meets(self._days[row.number])}
            idle = {self.person(row): row for row in reversed(others) if self.person(row) not in working}
            others = [row for row in others if idle.get(self.person(row)) is not row]
        elif others and len(others) == len(table.rows) and self.gives_shifts:
            table.faults.add(table.sheet.label, f"no one works on {planned.in_words}: it has no row for that")
            table.faults.raise_any()
        table.leave_out(others, f"it is not for {planned.in_words}", level=logging.INFO)

    def _spans(self, row: Row) -> list[Span]:
        table = self.table
        if table.filled(row, "shifts"):
            spans = self._in_cell(row, "shifts")
            ends = (spans[0].start, spans[-1].end) if spans else ()
            for column, stamp in zip(SHIFT, ends, strict=False):
                if (
                    (own := stamp_in(table, row, column, self._numbers))
                    and stamp
                    and own.minutes != stamp.minutes
                ):
                    table.faults.add(
                        own.where, f"{table.heading('shifts')} says otherwise; clear one of the two"
                    )
            return spans or [USUAL_HOURS]
        if self._is_beside:
            return [Span(*(stamp_in(table, row, column, self._numbers) for column in SHIFT))]
        return [USUAL_HOURS]  # those of the row, which are read with its other cells

    def _in_cell(self, row: Row, column: str) -> list[Span]:
        table = self.table

        def spans(cell: Cell) -> list[Span]:
            hours = parse_shifts(cell, table.times, on_a_clock=column in self.grid.days)
            if not any(time.plain for pair in hours for time in pair):
                shown = "; ".join(" to ".join(Clock().show(time.value) for time in pair) for pair in hours)
                table.examples.setdefault(table.columns[column], (row, shown))
            return [Span(*(stamp_at(table, row, column, time) for time in pair)) for pair in hours]

        return table.read(row, column, spans, [USUAL_HOURS])

    def _hours_off(self, row: Row) -> list[Hours]:
        """None for the whole day."""
        cells = [self.table.cell(row, column) for column in SHIFT]
        with suppress(CellError):
            if self.grid.days:
                return []
            if as_text(cell := self.table.cell(row, "shifts")):
                return parse_shifts(cell, self.table.times)
            start, end = (parse_time(cell, self._numbers) for cell in cells)
            return [(start, end)] * (start != end and not (start.date_only and end.date_only))
        return []

    @property
    def _numbers(self) -> Numbers:
        return Numbers((), None, None, self.table.times)


def in_place_of(usual: list[Turn], given: list[Turn]) -> list[Turn]:
    """One without hours of its own has the usual ones, which may be a split shift."""
    return [
        turn._replace(span=turn.span.or_else(each.span))
        for turn in given
        for each in (usual[:1] if turn.span.stamps else usual)
    ]


def _has_hours(table: Table) -> bool:
    return not table.columns.keys().isdisjoint((*SHIFT, "shifts"))
