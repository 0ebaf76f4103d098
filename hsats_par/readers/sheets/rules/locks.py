"""The column `locked`, of the jobs and of a rota."""

from typing import Any

from hsats_par.model.decisions import BOTH, PERSON, TIME
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import headings_like
from hsats_par.readers.sheets.rules.link_columns import read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.words import NO, NOTHING, YES

COLUMN = "locked"
WORDS = f"{PERSON}, {TIME} or {BOTH}"


class Locks:
    def __init__(self, table: Table) -> None:
        self._table = table
        for heading in headings_like(table, COLUMN):
            cells = table.cells_at(heading.position)
            # Nothing but `no` is a column of this rule too, but not `no` among other things.
            is_unused = all(as_text(cell).casefold() in NO | NOTHING for cell in cells)
            take(table, COLUMN, heading, lambda cell, _: is_unused or lock_in(cell), WORDS)  # noqa: B023

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        return {COLUMN: read_cell(self._table, row, COLUMN, lock_in, None)}


def lock_in(cell: Cell) -> str | None:
    word = as_text(cell).strip().casefold()
    if word in (PERSON, TIME):
        return word
    if word not in YES | NO | NOTHING | {"both"}:
        raise CellError(f"{as_text(cell)[:40]!r} is not {WORDS}")
    return None if word in NO | NOTHING else BOTH
