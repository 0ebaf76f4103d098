"""The columns in which a job names other jobs, and the gaps that go with `after`."""

import math
import re
from functools import partial
from typing import Any

from hsats_par.model.limits import LIMITS
from hsats_par.model.problem import DEPOT
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.progress import progress_columns
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.done_before import DoneBefore
from hsats_par.readers.sheets.rules.job_ids import JobIds
from hsats_par.readers.sheets.rules.lengths import read_length, take_lengths
from hsats_par.readers.sheets.rules.link_columns import headings_of, read_cell, take
from hsats_par.readers.sheets.rules.unplanned import Tie, Unplanned
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import LINK_COLUMNS, Table
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.vocabulary.words import NO, YES

GAPS = ("min_gap", "max_gap")
ONE_WORD = re.compile(r"[^\W\d][\w-]*|\d+(\.0)?")  # but no time or date


class Links:
    """It comes after all that leaves rows out."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table = table
        headings = [(column, heading) for column in LINK_COLUMNS for heading in headings_of(table, column)]
        groups = (table.rows, table.set_aside) if headings else ()
        self._ids = JobIds(*({*map(self._id, rows)} - {DEPOT} for rows in groups))
        for column, heading in headings:
            first = "".join(map(as_text, table.cells_at(heading.position)[:1]))
            example = self._ids.nearest(first)
            take(
                table,
                column,
                heading,
                partial(self._means_a_job, heading.text == column),
                f"ids of jobs{f' such as {example!r}' * bool(example)}",
            )
        for column in GAPS:
            take_lengths(
                table, column, None if "after" in table.columns else "a column after, with ids of jobs"
            )
        self._columns = [column for column in LINK_COLUMNS if column in table.columns]
        ties = [
            Tie(row, column, name)
            for column in self._columns
            for row in table.rows
            if self._id(row) != DEPOT
            for name in read_cell(table, row, column, partial(self._named, row, column), list[str]())
        ]
        self._names: dict[tuple[int, str], list[str]] = {}
        self._waits = {tie.row.number for tie in ties if tie.column == "after"}
        self._unplanned = Unplanned(table, options.planned_days or list(filter(None, [options.day])))
        self.done_before: list[DoneBefore] = []  # filled as the rows are read
        for tie in self._unplanned.settled(ties, self._ties_of_rows_left_out()):
            self._names.setdefault((tie.row.number, tie.column), []).append(tie.name)
        if self._unplanned.done_before:
            uses = progress_columns(table.header.cells, options.column_meanings)
            table.consulted |= {position: use for position, use in uses.items() if use == "actual_end"}

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        table = self._table
        fields: dict[str, Any] = {
            column: names for column in self._columns if (names := self._names.get((row.number, column)))
        }
        if why := self._unplanned.ruled_out.get(row.number):
            fields["ruled_out"] = why
        if table.columns.keys().isdisjoint(GAPS) or self._id(row) == DEPOT:
            return fields
        least, most = (read_length(table, row, column, numbers) for column in GAPS)
        if least or most < math.inf:
            done = self._unplanned.done_before.get(row.number, ())
            self.done_before += [DoneBefore(row, other, least, most) for other in done]
        if least > most:
            typed = [as_text(table.cell(row, column)) for column in GAPS]
            table.faults.add(
                table.where(row, "min_gap"), f"min_gap ({typed[0]}) is above max_gap ({typed[1]})"
            )
        elif "after" in fields:
            fields |= {"min_gap": least, "max_gap": most}
        elif (least or 0 < most < math.inf) and not self._means_to_wait(row):
            column = GAPS[not least]
            table.faults.add(
                table.where(row, column), f"{column} needs after, the id of the job from whose end it counts"
            )
        return fields

    def _id(self, row: Row) -> str:
        return place_id(self._table.cell(row, "id"))

    def _means_to_wait(self, row: Row) -> bool:
        """Its `after` may be at fault, or name only jobs that are done."""
        typed = as_text(self._table.cell(row, "after")).casefold()
        return row.number in self._waits or (self._table.filled(row, "after") and typed not in NO)

    def _means_a_job(self, is_own_name: bool, cell: Cell, numbers: Numbers) -> bool | None:
        """A mistyped id counts, or the only link of a sheet would be passed over as a remark."""
        if self._ids.names_any(text := as_text(cell)):
            return True
        if text.casefold() in {DEPOT, *YES, *NO}:
            return None
        return self._ids.is_like_one(text) or bool(is_own_name and ONE_WORD.fullmatch(text)) or None

    def _named(self, row: Row, column: str, cell: Cell) -> list[str]:
        text = as_text(cell)
        nothing = text.casefold() in NO or (column == "picked_up_at" and place_id(cell) == DEPOT)
        if nothing and not self._ids.find(text):
            return []
        names = self._ids.all_in(text)
        if self._id(row) in names:
            raise CellError(f"{column} names the job itself, {self._id(row)!r}")
        if column != "after" and len(names) > 1:
            raise CellError(
                f"{column} takes the id of one job, not {text[:40]!r}; let the others name that one"
            )
        if len(names) > LIMITS["jobs in after"]:
            raise CellError(f"more jobs in after than the limit of {LIMITS['jobs in after']}")
        return names

    def _ties_of_rows_left_out(self) -> list[Tie]:
        """Those that bind both jobs, whichever row they are written in."""
        table = self._table
        return [
            Tie(row, column, name)
            for column in ("together_with", "picked_up_at")
            for row in table.set_aside
            if table.filled(row, column) and (name := self._ids.find(as_text(table.cell(row, column))))
        ]
