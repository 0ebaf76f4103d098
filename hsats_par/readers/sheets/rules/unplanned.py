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

    def settled(self, ties: list[Tie], of_rows_left_out: list[Tie], too_large: list[Row]) -> list[Tie]:
        """The ties that hold. Jobs that depend on one which will not be served are left out, as are `too_large`."""
        table = self._table
        if not table.set_aside and not too_large:
            return ties
        why = "it takes more people than are at work"
        table.leave_out(too_large, why)
        self._why |= {row.number: why for row in too_large}
        planned = {self._id(row): row for row in table.rows}
        fates = {self._id(row): _Fate("never", f"is left out ({why})") for row in too_large}
        # An id may come again on each day. The row that is nearest before the plan is the one that is meant.
        for row in sorted(table.set_aside, key=self._distance):
            fates.setdefault(self._id(row), self._fate(row))
        rows = {self._id(row): row for row in sorted(table.set_aside, key=self._distance, reverse=True)}
        lost: list[tuple[Row, str]] = []
        for tie in (tie for tie in ties if tie.name not in planned and self._id(tie.row) in planned):
            lost += self._without(tie.row, tie.column, rows[tie.name], fates[tie.name], tie.row)
        for tie in [*of_rows_left_out, *(tie for tie in ties if self._id(tie.row) not in planned)]:
            name = self._id(tie.row)
            if tie.name in planned and tie.name not in fates and name not in planned and name:
                lost += self._without_its_partner(planned[tie.name], tie, fates[name])
        self._leave_out(lost, ties, planned)
        for note in self._notes[:ROWS_NAMED]:
            log.warning(note)
        if len(self._notes) > ROWS_NAMED:
            more = len(self._notes) - ROWS_NAMED
            log.warning(f"{table.sheet.label}: {more:,} more links to rows that are left out do not count")
        kept = set(map(self._id, table.rows))
        return [tie for tie in ties if tie.name in kept and self._id(tie.row) in kept]

    def _without(self, row: Row, column: str, other: Row, fate: _Fate, written: Row) -> list[tuple[Row, str]]:
        """The job of `row`, with the cause, if it cannot be served without that of `other`."""
        table = self._table
        fact = f"{table.where(written, column)}: {self._id(other)!r} (row {other.number}) {fate.words}"
        if fate.served == "before" or column == "same_person_as" or self._has_begun(row):
            gaps = column == "after" and (table.filled(row, "min_gap") or table.filled(row, "max_gap"))
            outcome = WITHOUT_THE_LINK[column].replace("this job", repr(self._id(row)), 1)
            self._notes.append(f"{fact}, so {outcome}{'; the gap after it is not checked' * gaps}")
        elif fate.served == "never":
            return [(row, fact)]
        else:
            table.faults.add(
                fact,
                f"{self._id(row)!r} is served only with it. Plan both or neither; or, if the link no longer "
                "holds, clear the cell",
            )
        return []

    def _without_its_partner(self, row: Row, tie: Tie, fate: _Fate) -> list[tuple[Row, str]]:
        if tie.column == "together_with":
            return self._without(row, tie.column, tie.row, fate, tie.row)
        if tie.column == "picked_up_at":  # there may be other things to collect there
            self._notes.append(
                f"{self._table.where(tie.row, tie.column)}: {self._id(tie.row)!r} {fate.words}, so nothing is "
                f"collected for it at {tie.name!r}, which is still planned"
            )
        return []

    def _leave_out(self, lost: list[tuple[Row, str]], ties: list[Tie], planned: dict[str, Row]) -> None:
        """With all that depend on them in turn."""
        dependents: dict[str, list[Row]] = {}
        for tie in (tie for tie in ties if tie.column != "same_person_as" and tie.name in planned):
            dependents.setdefault(tie.name, []).append(tie.row)
            if tie.column == "together_with":
                dependents.setdefault(self._id(tie.row), []).append(planned[tie.name])
        found, waiting = dict[int, Row](), [row for row, _ in lost]
        while waiting:
            row = waiting.pop()
            if row.number not in found and self._id(row) in planned and not self._has_begun(row):
                found[row.number] = row
                waiting += dependents.get(self._id(row), ())
        causes = "".join(f". {cause}" for _, cause in lost[:ROWS_NAMED])
        self._table.leave_out(
            (found[number] for number in sorted(found)),
            "it is served only with a job that is not planned",
            f"{causes}. To plan it all the same, clear that cell",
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
