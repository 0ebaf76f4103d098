"""The rows that say that someone is off: by a status, by a tick, or in place of their hours."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.roster.hours import NO_HOURS, SHIFT, says_off
from hsats_par.readers.sheets.selection import rows_by_word, what_they_say
from hsats_par.readers.sheets.sheet import Cell, Row, as_text
from hsats_par.readers.sheets.statuses import heads_absences, is_at_work, is_off
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.words import FREE, NO, NOTHING, OFF, YES


class OffRows(NamedTuple):
    rows: list[Row]
    why: str
    advice: str


def rows_that_are_off(table: Table) -> list[OffRows]:
    found = [
        OffRows(rows, *what_they_say(table, position, rows))
        for position, rows in rows_by_word(table, is_off, heads_absences)
    ]
    return [*found, *_unavailable(table), _without_hours(table)]


def refuse_unknown_statuses(table: Table) -> None:
    """A column that is filled throughout, and never with a status, is the office's own: `Status: Married`."""
    everyone = [*table.rows, *table.set_aside]
    for position in table.helpers("status"):
        if position not in table.extra_columns() or table.consulted.get(position, "status") != "status":
            continue
        heading, cells = table.header.cells[position], {row.at(position) for row in everyone}
        marks_exceptions = "" in cells and plain(heading) == "status"
        if not (
            position in table.said
            or marks_exceptions
            or any(is_off(each) or is_at_work(each) for each in cells)
        ):
            continue
        for row in (row for row in table.rows if not _is_at_work(row.at(position), heading)):
            typed = as_text(row.at(position))[:40]
            table.faults.add(
                f"{table.where(row)}, column {heading}",
                f"the status {typed!r} is not known. If they work, write working. If they do not, write off, "
                f'or give --where "{heading}!={typed}"',
            )


def _is_at_work(cell: Cell, heading: Cell) -> bool:
    word = as_text(cell).casefold()
    return (
        word in NOTHING or is_at_work(cell) or word in (NO if heads_absences(heading) else YES - {"x"} | FREE)
    )


def _unavailable(table: Table) -> Iterator[OffRows]:
    for position in table.helpers("available"):
        cells = [as_text(cell).casefold() for cell in table.cells_at(position)]
        clear = all(cell in YES | NO or is_off(cell) or is_at_work(cell) for cell in cells)
        if cells and clear and table.consulted.get(position, "status") == "status":
            rows = [
                row
                for row in table.rows
                if as_text(cell := row.at(position)).casefold() in NO or is_off(cell)
            ]
            table.consulted[position] = "available"
            advice = f". To plan them all the same, give {table.flag(position, IGNORE)}"
            yield OffRows(rows, f"their {table.header.cells[position]} says no", advice)


def _without_hours(table: Table) -> OffRows:
    columns = [column for column in (*SHIFT, "shifts") if column in table.columns]
    hours = {row.number: [table.cell(row, column) for column in columns] for row in table.rows}
    # Beside the hours, there may be the name of the shift: `Early`, or `Off`.
    names = {*table.helpers("shift")} - {*table.helpers("status"), *table.columns.values()}
    anyone_has_hours = any(re.search(r"\d", as_text(cell)) for cells in hours.values() for cell in cells)

    def has_none(cells: list[Cell]) -> bool:
        dashes = bool(cells) and all(cell != "" and as_text(cell).casefold() in NO_HOURS for cell in cells)
        return any(map(says_off, cells)) or (dashes and anyone_has_hours)

    rows = [
        row
        for row in table.rows
        if has_none(hours[row.number]) or any(is_off(row.at(each), OFF) for each in names)
    ]
    return OffRows(rows, "their shift says that they are off", ". For the usual hours, leave the cells empty")
