"""Finds the columns of crews, links and lateness, and says so where a header may be the office's own."""

import logging
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from hsats_par.readers.sheets.columns import is_clock_unit, plain, words_of
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.numbers import Parse, reads_as
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, free_headings
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.links import CURRENCY, LINK_HEADERS, PER, REMARKS
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN, MINUTES_IN_DAYS

log = logging.getLogger(__name__)

Value = TypeVar("Value")
_TIME = "|".join((*MINUTES_IN, *MINUTES_IN_DAYS))
UNIT_AT_THE_END = re.compile(rf"(.+?)(?: (?:in |en )?(?:{CURRENCY}))?(?: (?:{PER}|in|en))?(?: ({_TIME}))?")
BEFORE_THE_UNIT = re.compile(rf"(?:in|en)?(?:{CURRENCY})?(?:{PER})?({_TIME}|)")
TIMED = ("min_gap", "max_gap", "max_late", "late_cost", "wait_cost")


def headings_of(table: Table, column: str, pattern: str | None = None) -> list[Heading]:
    """Those that `--column` names come first, and then the column's own name."""
    found = []
    for heading in free_headings(table, besides="--where"):
        for words, unit in _readings(heading, column in TIMED):
            if re.fullmatch(pattern or LINK_HEADERS[column], name := words.replace(" ", "")):
                found.append(heading._replace(words=name, unit=unit))
                break
    return sorted(found, key=lambda each: (each.position not in table.said, each.words != plain(column)))


def _readings(heading: Heading, timed: bool) -> Iterator[tuple[str, str]]:
    """The name and the unit. Only a length or a price has one: `After hours` is not `after`."""
    unit = BEFORE_THE_UNIT.fullmatch(heading.unit) if timed else None
    remark = unit[1] if unit else "" if re.fullmatch(REMARKS, heading.unit) else heading.unit
    if timed and (parts := UNIT_AT_THE_END.fullmatch(heading.words)):
        yield parts[1], parts[2] or remark
    yield heading.words, remark
    yield words_of(heading.text), ""  # the last word may only look like a unit, as in `Gap min`


def minutes_in_a(unit: str) -> float | None:
    return MINUTES_IN_DAYS.get(unit) or MINUTES_IN.get(unit)


def take(
    table: Table, column: str, heading: Heading, reads: Parse, wanted: str, lack: str | None = None
) -> None:
    """Claims it if any cell `reads`. `lack` is what else the rule needs, and the table does not have."""
    cells, said = table.cells_at(heading.position), heading.position in table.said
    is_length = column in TIMED and not column.endswith("cost")
    known_unit = (column in TIMED and minutes_in_a(heading.unit)) or (
        is_length and is_clock_unit(heading.unit)
    )
    if column in table.columns and not said and (heading.words != plain(column) or not cells):
        why = f"{table.heading(column)!r} is read as {column}"
    elif heading.unit and not known_unit:
        why = f"it would be read as {column} without its remark{', or with (min) or (h)' * (column in TIMED)}"
    elif cells and not said and not reads_as(reads, cells):
        why = f"it would be read as {column} if it held {wanted}, not {as_text(cells[0])[:40]!r}"
    elif cells and lack and "_" not in heading.text:
        why = f"to be read as {column}, it needs {lack}"
    else:
        claim(table, column, heading)
        say_what_is_read(table, column, heading)
        return
    if cells:
        carry_along(table, heading, why)


def say_what_is_read(table: Table, column: str, heading: Heading) -> None:
    if heading.text != column and heading.position not in table.said and table.cells_at(heading.position):
        log.log(
            logging.INFO if plain(heading.words) == plain(column) else logging.WARNING,
            f"{table.sheet.label}: the column {heading.text!r} is read as {column}. "
            f"If it means something else, give {table.flag(heading.position, IGNORE)}",
        )


def read_cell(table: Table, row: Row, column: str, parse: Callable[[Cell], Value], default: Value) -> Value:
    """A fault also tells the way out for a column that was never meant as the rule."""

    def advised(cell: Cell) -> Value:
        try:
            return parse(cell)
        except CellError as error:
            raise CellError(f"{error}{unless_own(table, column)}") from None

    return table.read(row, column, advised, default)


def unless_own(table: Table, column: str) -> str:
    position = table.columns[column]
    return f". If the column means something else, give {table.flag(position, IGNORE)}" * (
        position not in table.said
    )
