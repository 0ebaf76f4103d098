"""Gives each row of the staff table its shifts and absences, from that table and from the roster beside it."""

import logging
from collections.abc import Iterator
from dataclasses import replace

from hsats_par.model.errors import suggestion
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.weekdays import includes
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.assignees import owners_of_names, words_of_name
from hsats_par.readers.sheets.entries import Entry
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.roster.absence_times import WrittenAbsence
from hsats_par.readers.sheets.roster.days import Planned
from hsats_par.readers.sheets.roster.turns import Turn, Turns, in_place_of
from hsats_par.readers.sheets.rules.breaks import Breaks
from hsats_par.readers.sheets.sheet import Row, as_text

log = logging.getLogger(__name__)


class Staffing:
    """Making it leaves out those who have no shift. The tables' `times` must be settled."""

    def __init__(self, staff: Turns, roster: Turns | None, planned: Planned) -> None:
        self._staff, self._roster, self._planned = staff, roster, planned
        table = staff.table
        self._turns = {row.number: staff.of(row) for row in table.rows}
        self._absences: dict[str, list[WrittenAbsence]] = {}
        self._days_off: dict[str, list[Turn]] = {}
        everyone = {staff.person(row): row for row in (*table.set_aside, *table.rows)}
        self._ids, self._owners = Ids(everyone), owners_of_names(table, everyone if roster else {})
        self._refuse_repeated_rows()
        for turns in filter(None, (staff, roster)):
            for row, absence in turns.absences():
                self._absences.setdefault(self._person(turns, row), []).append(absence)
            for row, off in turns.days_off():
                self._days_off.setdefault(self._person(turns, row), []).append(off)
        if roster and roster.gives_shifts:
            self._take_shifts_of(roster)
        table.leave_out(
            [row for row in table.rows if not self._turns[row.number]],
            f"the roster has no shift for them{self._when}",
        )
        self._take_days_off()
        refuse_too_many(
            "staff types",
            sum(len(self._turns[row.number]) for row in table.rows),
            f"{table.sheet.label}, with one for each shift",
        )

    def shifts_of(self, entry: Entry) -> Iterator[Entry]:
        turns = self._turns[entry.row.number]
        if entry.fields["count"] not in (0, 1) and len({turn.days for turn in turns}) < len(turns):
            cause = "a split shift is for one person, so count must be 1; give each of them a row"
            self._staff.table.faults.add(self._staff.table.where(entry.row, "count"), cause)
        for turn in turns:
            fields = entry.fields | {"unavailable": self._absences.get(entry.id, [])}
            if self._planned.several:
                fields["days"] = turn.days
            if turn.breaks:
                fields["breaks"] = turn.breaks
            where = turn.where if len(turns) > 1 or turn.where != self._staff.table.where(entry.row) else ""
            span = replace(turn.span.or_else(entry.span), has_a_day=turn.days is not None)
            yield replace(entry, span=span, fields=fields, where=where)

    @property
    def _when(self) -> str:
        return f" on {self._planned.in_words}" if self._planned.days else ""

    def _person(self, turns: Turns, row: Row) -> str:
        """Those whom a roster names only on other days, or as off, need not be among the staff."""
        typed = turns.person(row)
        named = self._owners.get(words_of_name(typed), set())
        return self._ids.find(typed) or (min(named) if len(named) == 1 else typed)

    def _refuse_repeated_rows(self) -> None:
        """Those that nothing tells apart as shifts."""
        table, first_rows = self._staff.table, dict[tuple[str, ...], int]()
        columns = [column for column in table.columns if column.startswith(("shift", "days"))]
        for row in (row for row in table.rows if self._staff.person(row) and self._turns[row.number]):
            key = self._staff.person(row), *(as_text(table.cell(row, column)) for column in columns)
            if (first := first_rows.setdefault(key, row.number)) != row.number:
                cause = f"the id {key[0]!r} is already used in row {first}{', with the same hours' * bool(columns)}"
                table.faults.add(table.where(row, "id"), cause + table.advice_on_ids)

    def _take_shifts_of(self, roster: Turns) -> None:
        table, given, breaks = self._staff.table, dict[str, list[Turn]](), Breaks(roster.table)
        numbers = Numbers((), None, None, roster.table.times)
        for row in roster.table.rows:
            own = breaks.fields(row, numbers)["breaks"]
            turns = [turn._replace(breaks=own) for turn in roster.of(row)]
            if (person := self._person(roster, row)) not in self._ids.known and turns:
                cause = f"{person!r} is not in the staff table{suggestion(person, self._ids.known)}"
                roster.table.faults.add(
                    roster.table.where(row, "id"), cause if person else "the name is empty"
                )
            given.setdefault(person, []).extend(turns)
        rows = (*roster.table.rows, *roster.table.set_aside)
        listed = {self._person(roster, row) for row in rows}
        with_hours = {self._person(roster, row) for row in rows if roster.has_hours(row)}
        first_rows: dict[str, int] = {}
        for row in table.rows:
            person = self._staff.person(row)
            if (
                person not in listed
                and table.filled(row, "count")
                and as_text(table.cell(row, "count")) != "1"
            ):
                # People to hire are on no roster.
                self._turns[row.number] = [
                    each for each in self._turns[row.number] if self._planned.meets(each.days)
                ]
                continue
            if (first := first_rows.setdefault(person, row.number)) != row.number:
                cause = f"{person!r} also has row {first}, but the roster gives the shifts; keep one row"
                table.faults.add(table.where(row, "id"), cause)
            if self._staff.has_hours(row):
                with_hours.discard(person)  # an empty row then means the usual ones
            self._turns[row.number] = in_place_of(self._turns[row.number], given.get(person, []))
        roster.refuse_without_hours(
            row for row in roster.table.rows if self._person(roster, row) in with_hours
        )

    def _take_days_off(self) -> None:
        table, planned, rows = self._staff.table, self._planned, dict[str, list[Row]]()
        for row in table.rows:
            person = self._staff.person(row)
            days_off, absences = self._days_off.get(person, []), self._absences.get(person, [])
            # Among several days the model keeps these, and ends the night shift before them at midnight.
            whole = [
                each
                for each in absences
                if each.is_all_day and not (each.days and (planned.several or not planned.days))
            ]
            for off in (*days_off, *(Turn(each.where, each.days) for each in whole)):
                before = self._turns[row.number]
                self._turns[row.number] = [left for turn in before for left in self._without(turn, off)]
                if before and not self._turns[row.number]:
                    rows.setdefault(off.where, []).append(row)
        for where, off_rows in rows.items():
            table.leave_out(off_rows, f"they are off, as {where.removeprefix(f'{table.sheet.label}, ')} says")

    def _without(self, turn: Turn, off: Turn) -> list[Turn]:
        days = self._planned.among(turn.days)
        left = [day for day in days if not includes(off.days, day)]
        if off.days is None or (days and not left):
            return []
        return [turn if left == days else turn._replace(days=tuple(map(str, left)))]
