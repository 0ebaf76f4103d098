"""The columns that say when someone is unavailable."""

import re

from hsats_par.model.weekdays import Days
from hsats_par.readers.sheets.calendar import date_order_of
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.roster.absence_times import FORMS, MOST, AbsenceParser, WrittenAbsence
from hsats_par.readers.sheets.rules.claims import carry_along, claim, headings_like
from hsats_par.readers.sheets.sheet import Cell, Row, as_text
from hsats_par.readers.sheets.statuses import is_off, is_plainly_off
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.ticks import are_ticks
from hsats_par.readers.sheets.times import dates_in
from hsats_par.readers.sheets.vocabulary.rosters import ROSTER_HEADERS


class Absences:
    """A column of nothing but ticks or words such as `sick` is left to be read as a status."""

    def __init__(self, table: Table) -> None:
        self._table, self._columns = table, list[str]()
        for heading in headings_like(table, ROSTER_HEADERS["unavailable"], units="s|dates?|optional"):
            cells = [cell for cell in table.cells_at(heading.position) if not are_ticks([cell])]
            cells = [cell for cell in cells if not is_plainly_off(cell)]
            if heading.position in table.said or any(_names_a_time(cell, table.times) for cell in cells):
                self._columns.append("unavailable" + f" {len(self._columns) + 1}" * bool(self._columns))
                claim(table, self._columns[-1], heading)
            elif cells and heading.text == "unavailable" and not any(map(is_off, cells)):
                carry_along(
                    table, heading, f"{as_text(cells[0])[:40]!r} is no day or time; to have it read, {FORMS}"
                )
        cells = [table.cell(row, column) for row in table.rows for column in self._columns]
        self._order = table.date_order or date_order_of(cells)

    def of(self, row: Row, days: Days) -> list[WrittenAbsence]:
        """One that names no day is on the `days` of its row."""
        table, found = self._table, list[WrittenAbsence]()
        for column in self._columns:
            found += table.read(row, column, self.parser(table.where(row, column)).__call__, [])
        table.depends_on_the_day |= any(each.days for each in found)
        return [each if each.days else each._replace(days=days, of_the_shift=True) for each in found]

    def parser(self, where: str) -> AbsenceParser:
        return AbsenceParser(where, Numbers((), None, ".", self._table.times), self._order, self._table.zone)


def _names_a_time(cell: Cell, times: str | None) -> bool:
    """Any part of the cell will do, so that the others are refused and not passed over."""
    parse = AbsenceParser("", Numbers((), None, ".", times), None, "UTC")
    pieces: list[Cell] = [*re.split(r"[;|\n]", as_text(cell))[:MOST]]
    has_a_date = re.search(r"\d[-./]\d\d?[-./]\d|\d:\d\d", as_text(cell)) or dates_in(cell)
    return bool(has_a_date) or reads_as(lambda piece, _: parse(piece), pieces)
