"""A person's several rows: what is written in one of them holds for the others."""

import logging
from collections.abc import Iterator

from hsats_par.readers.sheets.addresses import address_columns
from hsats_par.readers.sheets.sheet import Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.travel import place_id

log = logging.getLogger(__name__)

HOME = ("x", "y", "lat", "lon", "place")
PERSONAL = ("cost", "pace", "max_week_hours")
OF_A_SHIFT = (
    "id",
    "shift",
    "days",
    "unavailable",
)  # how those columns begin; and the breaks, which have a space


def fill_from_other_rows(table: Table) -> None:
    """Rows that are left out count as sources, since the first is often of another day. Columns must be claimed."""
    people: dict[str, list[Row]] = {}
    for row in sorted((*table.rows, *table.set_aside), key=lambda row: row.number):
        people.setdefault(place_id(table.cell(row, "id")), []).append(row)
    groups, others, told = list(_personal(table)), list(_terms(table)), set[str]()
    for row in (row for row in table.rows if len(people[place_id(table.cell(row, "id"))]) > 1):
        own = people[place_id(table.cell(row, "id"))]
        for positions in groups:
            _copy(next((each for each in own if _has(each, positions)), row), row, positions)
        # Where other rows have a limit or a rate too, an empty cell may be meant as none.
        for positions in (
            each for each in others if [own[0]] == [one for one in own if _has(one, each)] != [row]
        ):
            told.add(repr(table.header.cells[positions[0]]))
            for each in own[1:]:
                _copy(own[0], each, positions)
    if told:
        log.warning(
            f"{table.sheet.label}: where only a person's first row fills {', '.join(sorted(told))}, that is read "
            "for their other rows too. If it differs by shift, fill it in each"
        )


def _personal(table: Table) -> Iterator[list[int]]:
    """The positions that are taken from one row together."""
    ticks = [position for position, use in table.consulted.items() if use == "skills"]
    yield [*_positions(table, "skills"), *ticks]
    yield [*_positions(table, *HOME), *address_columns(table).values()]
    yield from (_positions(table, column) for column in PERSONAL)


def _terms(table: Table) -> Iterator[list[int]]:
    for column, position in table.columns.items():
        if column == "break_after":
            yield _positions(table, column, "break_duration")
        elif not (
            column in (*HOME, *PERSONAL, "skills", "break_duration")
            or column.startswith(OF_A_SHIFT)
            or " " in column
        ):
            yield [position]


def _positions(table: Table, *columns: str) -> list[int]:
    return [table.columns[column] for column in columns if column in table.columns]


def _has(row: Row, positions: list[int]) -> bool:
    return any(as_text(row.at(position)) for position in positions)


def _copy(source: Row, row: Row, positions: list[int]) -> None:
    for position in positions if not _has(row, positions) else ():
        row.cells.extend([""] * (position + 1 - len(row.cells)))
        row.cells[position] = source.at(position)
