"""What becomes of a link to a row that is left out: one that is done, cancelled, of another day, or not chosen."""

import logging
from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.sheet import Row, as_text
from hsats_par.readers.sheets.statuses import is_cancelled, is_done, is_started
from hsats_par.readers.sheets.table import ROWS_NAMED, Table
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.vocabulary.words import CANCELLED, DONE, YES

log = logging.getLogger(__name__)

WITHOUT_THE_LINK = {
    "after": "there is nothing to wait for",
    "together_with": "this job is planned by itself",
    "same_person_as": "anyone may serve this job; to keep the person, give it an assigned_to",
    "picked_up_at": "the demand counts as loaded at the start; to say who has it, give this job an assigned_to",
}
WITH_THE_LINK = {
    "after": "it must come after",
    "together_with": "it must start together with",
    "picked_up_at": "it is picked up at",
}


class Tie(NamedTuple):
    """A cell that names a job."""

    row: Row
    column: str
    name: str


class _Fate(NamedTuple):
    served: Literal["before", "never", "unknown"]  # as far as this plan goes
    words: str


class Unplanned:
    def __init__(self, table: Table, days: Sequence[date]) -> None:
        self._table, self._days = table, days
        self._why = {each.row: each.why for each in table.left_out}
        self._statuses = table.helpers("status")
        self._ticks = {each: plain(table.names[each]) for each in table.extra_columns()}
        self._notes: list[str] = []
        # Both by the number of a planned job's row.
        self.ruled_out: dict[int, str] = {}
        self.done_before: dict[int, list[Row]] = {}

    def settled(self, ties: list[Tie], of_rows_left_out: list[Tie]) -> list[Tie]:
        """The ties that hold. A job that needs one which will not be served is ruled out."""
        table = self._table
        if not table.set_aside:
            return ties
        planned = {self._id(row): row for row in table.rows}
        # An id may come again on each day. The row that is nearest before the plan is the one that is meant.
        rows = {self._id(row): row for row in sorted(table.set_aside, key=self._distance)[::-1]}
        for tie in (tie for tie in ties if tie.name not in planned):
            self._without(tie.row, tie, rows[tie.name])
        for tie in of_rows_left_out:
            if tie.name in planned and (name := self._id(tie.row)) and name not in planned:
                self._without_its_partner(planned[tie.name], tie, rows[name])
        for note in self._notes[:ROWS_NAMED]:
            log.warning(note)
        if len(self._notes) > ROWS_NAMED:
            more = len(self._notes) - ROWS_NAMED
            log.warning(f"{table.sheet.label}: {more:,} more links name rows that are left out")
        return [tie for tie in ties if tie.name in planned]

    def _without(self, row: Row, tie: Tie, other: Row) -> None:
        """The tie is written in one of the two rows."""
        table, column, fate, name = self._table, tie.column, self._fate(other), repr(self._id(row))
        fact = f"{table.where(tie.row, column)}: {self._id(other)!r} (row {other.number}) {fate.words}"
        has_gaps = column == "after" and (table.filled(row, "min_gap") or table.filled(row, "max_gap"))
        if fate.served == "before" and has_gaps and not self._has_begun(row):
            self.done_before.setdefault(row.number, []).append(other)
        elif fate.served == "before" or column == "same_person_as" or self._has_begun(row):
            self._notes.append(f"{fact}, so {WITHOUT_THE_LINK[column].replace('this job', name, 1)}")
        elif fate.served == "never":
            why = f"{WITH_THE_LINK[column]} job {self._id(other)!r}, which {fate.words}"
            self.ruled_out.setdefault(row.number, why)
            self._notes.append(
                f"{fact}, so {name} cannot be served. To plan it all the same, clear that cell"
            )
        else:
            table.faults.add(
                fact,
                f"{name} is served only with it. Plan both or neither; or, if the link no longer holds, clear "
                "the cell",
            )

    def _without_its_partner(self, row: Row, tie: Tie, other: Row) -> None:
        if tie.column == "together_with":
            self._without(row, tie, other)
        else:  # there may be other things to collect there
            self._notes.append(
                f"{self._table.where(tie.row, tie.column)}: {self._id(other)!r} {self._fate(other).words}, so "
                f"nothing is collected for it at {tie.name!r}, which is still planned"
            )

    def _fate(self, row: Row) -> _Fate:
        day = self._table.other_days.get(row.number)
        if any(map(is_cancelled, self._statuses_of(row))) or self._is_ticked(row, CANCELLED):
            return _Fate("never", "is cancelled")
        if any(map(is_done, self._statuses_of(row))) or self._is_ticked(row, DONE):
            return _Fate("before", "is done")
        if day and day < self._days[0]:
            return _Fate("before", f"was for {day} and is taken as done")
        if day and day > self._days[-1]:
            return _Fate("never", f"is not before {day}")
        return _Fate("unknown", f"is left out ({self._why[row.number]})")

    def _distance(self, row: Row) -> tuple[bool, int]:
        day = self._table.other_days.get(row.number)
        return (day > self._days[0], abs((day - self._days[0]).days)) if day else (False, 0)

    def _has_begun(self, row: Row) -> bool:
        return any(is_done(status) or is_started(status) for status in self._statuses_of(row))

    def _statuses_of(self, row: Row) -> list[str]:
        return [as_text(row.at(position)) for position in self._statuses]

    def _is_ticked(self, row: Row, headers: frozenset[str]) -> bool:
        return any(
            header in headers and as_text(row.at(position)).casefold() in YES
            for position, header in self._ticks.items()
        )

    def _id(self, row: Row) -> str:
        return place_id(self._table.cell(row, "id"))
