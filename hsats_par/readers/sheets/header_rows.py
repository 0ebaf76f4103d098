"""Which row of a sheet is its header."""

from collections.abc import Mapping
from types import MappingProxyType

from hsats_par.readers.sheets.columns import plain, recognise
from hsats_par.readers.sheets.day_headers import day_header
from hsats_par.readers.sheets.naming import bare, said_of
from hsats_par.readers.sheets.sheet import Cell, Sheet

HEADER_SEARCH_ROWS = 50
AS_TYPED: Mapping[str, str] = MappingProxyType({})


def header_row(sheet: Sheet, kind: str, columns: Mapping[str, str] = AS_TYPED) -> int | None:
    """The index of the row that names the most columns: titles and remarks may come before it."""
    counts = [len(columns_named(row[:200], kind, columns)) for row in sheet.rows[:HEADER_SEARCH_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def columns_named(cells: list[Cell], kind: str, columns: Mapping[str, str]) -> set[str]:
    said = said_of(cells, kind, columns)
    # Single letters that mean a column in some language are more often ids or ticks.
    typed = (cell for position, cell in enumerate(cells) if _has_letters(cell) and position not in said)
    meanings = filter(None, (recognise(cell, kind) for cell in typed if plain(cell) != "n"))
    days = ["days"] * (kind == "staff" and has_days(cells))
    return {*map(bare, said.values()), *(meaning.column for meaning in meanings), *days}


def has_days(cells: list[Cell]) -> bool:
    return sum(bool(day_header(cell)) for cell in cells) > 1


def _has_letters(cell: Cell) -> bool:
    return isinstance(cell, str) and any(map(str.isalpha, cell))
