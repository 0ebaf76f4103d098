"""Which rows belong to the day: not those that are hidden or cancelled, or that a setting rules out."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import filterfalse

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.problem import DEPOT
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import IGNORE, is_named
from hsats_par.readers.sheets.sheet import Cell, Row, Sheet, as_text
from hsats_par.readers.sheets.statuses import is_cancelled
from hsats_par.readers.sheets.stray_rows import headings_among, label_of, lone_names
from hsats_par.readers.sheets.table import ROWS_NAMED, Table
from hsats_par.readers.sheets.times import dates_in, in_order
from hsats_par.readers.sheets.vocabulary.words import CANCELLED, NOTHING, YES

log = logging.getLogger(__name__)


def select_rows(jobs: Table, people: Sequence[Table], travel: Sheet | None, options: ReadOptions) -> None:
    """The people's days and statuses are left to the roster."""
    tables = jobs, *people
    for table in tables:
        _leave_out_headings(table, travel)
        if options.hidden_rows != "keep":
            hidden = [row for row in _candidates(table) if row.number in table.sheet.hidden]
            table.leave_out(
                hidden, "the row is hidden or filtered out", ". To plan it, give --hidden-rows keep"
            )
    for (header, wanted), values in options.conditions.items():
        _apply_condition(tables, header, wanted, values)
    if options.day:
        _keep_the_day(jobs, options.day, options.date_order)
    for position, rows in rows_by_word(jobs, is_cancelled, lambda header: plain(header) in CANCELLED):
        jobs.leave_out(rows, *what_they_say(jobs, position, rows))


def _candidates(table: Table) -> list[Row]:
    return [row for row in table.rows if as_text(table.cell(row, "id")).casefold() != DEPOT]


def _leave_out_headings(table: Table, travel: Sheet | None) -> None:
    def is_a_place(row: Row) -> bool:
        return travel is not None and any(label_of(row) in cells[:2] for cells in travel.rows)

    advice = ". If it is none, fill in another of its cells"
    table.leave_out(
        filterfalse(is_a_place, headings_among(table.rows)), "it reads as the heading of a group", advice
    )
    for row in lone_names(table.rows) if table.kind == "staff" else ():
        log.warning(
            f"{table.where(row)}: {label_of(row)[:40]!r} has only a name, and so counts as a person who costs "
            "nothing. If it is a heading, delete it"
        )


def _apply_condition(tables: Sequence[Table], header: str, wanted: bool, values: list[str]) -> None:
    """To each table that has the column and one of the values: `Status=Open` is not meant for the staff."""
    typed = f"--where {header}{'=' if wanted else '!='}{','.join(values)}"
    columns = [
        (table, position)
        for table in tables
        for position, cell in enumerate(table.header.cells)
        if is_named(header, cell, table.kind)
    ]
    if not columns:
        headers = [str(cell) for table in tables for cell in table.header.cells]
        raise InputError(f"{typed}: no table has a column {header!r}{suggestion(header, headers)}")
    keys = {_key(part) for value in values for part in (value, *re.split("[,|]", value))}
    applied = False
    for table, position in columns:
        rows = _candidates(table)
        matches = [_key(row.at(position)) in keys for row in rows]
        if any(matches) or not wanted:
            others = [row for row, match in zip(rows, matches, strict=True) if match != wanted]
            table.leave_out(others, f"it does not meet {typed}", level=logging.INFO)
            applied = True
            # Ruling out one status does not ask for the cancelled or the sick.
            if wanted or position not in table.helpers("status"):
                table.consulted[position] = "--where"
            else:
                table.explained.add(position)
    if not applied:
        table, position = columns[0]
        held = ", ".join(map(repr, list(dict.fromkeys(map(as_text, table.cells_at(position))))[:10]))
        raise InputError(
            f"{typed}: no row of {table.sheet.label} meets it; the column holds {held or 'nothing'}"
        )


def _key(cell: Cell) -> str:
    return " ".join(as_text(cell).casefold().split()).removesuffix(" 00:00")


def _keep_the_day(table: Table, day: date, order: str | None) -> None:
    """A row without a date stays."""
    position = _date_column(table)
    if position is None:
        return
    rows = _candidates(table)
    readings = [dates_in(table.local(row.at(position))) for row in rows]
    others = []
    for row, days in zip(rows, in_order(readings, order), strict=True):
        where, text = f"{table.where(row)}, column {table.header.cells[position]}", as_text(row.at(position))
        if len(days) > 1 and day in days:
            table.faults.add(where, f"{text} could be day first or month first; set --date-order")
        elif days and day not in days:
            others.append(row)
            table.other_days[row.number] = max(days)
        elif not days and position in table.extra_columns() and text.casefold() not in NOTHING:
            table.faults.add(where, f"{text[:40]!r} is not a date; write it as 2026-03-31")
    if len(others) == len(rows):
        seen = sorted({each for days in in_order(readings, order) for each in days})
        raise InputError(
            f"--date: {table.sheet.label} has no row for {day}; it runs from {seen[0]} to {seen[-1]}"
        )
    table.leave_out(others, f"its date is not {day}", level=logging.INFO)
    table.consulted[position] = "date"
    table.depends_on_the_day = True


def _date_column(table: Table) -> int | None:
    """One that is headed so, or else that of the times. Failing both, the jobs' only column of dates."""

    def dated(positions: list[int]) -> list[int]:
        return [each for each in positions if any(map(dates_in, table.cells_at(each)[:20]))]

    times = [table.columns[name] for name in ("earliest", "latest") if name in table.columns]
    unsaid = dated([each for each in table.extra_columns() if each not in table.said])
    # Last comes one that is headed so but holds none, for its cells to be refused.
    headed = [each for each in table.helpers("date") if table.cells_at(each)]
    choices = (
        table.positions_said("date"),
        dated(table.helpers("date")),
        dated(times),
        unsaid * (len(unsaid) == 1),
        headed,
    )
    return next((found[0] for found in choices if found), None)


def rows_by_word(
    table: Table, says: Callable[[Cell], bool], heads: Callable[[Cell], bool]
) -> Iterator[tuple[int, list[Row]]]:
    """For each column, those with `Status: Cancelled`, or with a tick under `Cancelled`."""
    statuses = table.helpers("status")
    for position in (each for each in table.extra_columns() if each not in table.consulted):
        is_ticked = heads(table.header.cells[position]) and position not in table.said
        rows = [
            row
            for row in (_candidates(table) if is_ticked or position in statuses else ())
            if (is_ticked and as_text(row.at(position)).casefold() in YES) or says(row.at(position))
        ]
        if rows:
            table.consulted[position] = "status"
            yield position, rows


def what_they_say(table: Table, position: int, rows: list[Row]) -> tuple[str, str]:
    """Why they are left out, and how to undo that."""
    said = list(dict.fromkeys(repr(as_text(row.at(position))[:40]) for row in rows))
    why = f"its {table.header.cells[position]} is {' or '.join(said[:ROWS_NAMED])}"
    return why, f". To plan it all the same, give {table.flag(position, IGNORE)}"
