"""Finds the columns of crews, links and lateness, and says so where a header may be the office's own."""

import logging
import re
from collections.abc import Callable, Iterator
from typing import TypeVar

from hsats_par.readers.sheets.columns import minutes_in, plain
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.numbers import Parse, reads_as
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, free_headings
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.links import CURRENCY, LINK_HEADERS, PER
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN, MINUTES_IN_DAYS

log = logging.getLogger(__name__)

Value = TypeVar("Value")
_TIME = "|".join((*MINUTES_IN, *MINUTES_IN_DAYS))
UNIT_AT_THE_END = re.compile(rf"(.+?)(?: (?:in |en )?(?:{CURRENCY}))?(?: (?:{PER}|in|en))?(?: ({_TIME}))?")
BEFORE_THE_UNIT = re.compile(rf"(?:in|en)?(?:{CURRENCY})?(?:{PER})?({_TIME}|)")
REMARKS = ("s", "id", "ids", "jobid", "jobids", "optional")


def headings_of(table: Table, column: str, pattern: str | None = None) -> Iterator[Heading]:
    """Each with its unit of time, if any. Those that `--column` names come first, and then the column's own name."""
    found = []
    for heading in free_headings(table, besides="--where"):
        parts = UNIT_AT_THE_END.fullmatch(heading.words)
        # The last word may only look like a unit, as in `Gap min`.
        whole = plain(heading.text) if heading.unit == "min" and "(" not in heading.text else ""
        if parts and re.fullmatch(pattern or LINK_HEADERS[column], name := parts[1].replace(" ", "")):
            unit = BEFORE_THE_UNIT.fullmatch(heading.unit)
            found.append(heading._replace(words=name, unit=parts[2] or (unit[1] if unit else heading.unit)))
        elif whole and re.fullmatch(pattern or LINK_HEADERS[column], whole):
            found.append(heading._replace(words=whole, unit=""))
    yield from sorted(found, key=lambda each: (each.position not in table.said, each.words != plain(column)))


def minutes_in_a(unit: str) -> float | None:
    return MINUTES_IN_DAYS.get(unit) or minutes_in(unit)


def take(
    table: Table,
    column: str,
    heading: Heading,
    reads: Parse,
    wanted: str,
    lack: str | None = None,
    hint: str = "",
) -> None:
    """Claims it if any cell `reads`. `lack` is what else the rule needs, and the table does not have."""
    cells, said = table.cells_at(heading.position), heading.position in table.said
    if column in table.columns and not said and (heading.words != plain(column) or not cells):
        if cells:
            carry_along(table, heading, f"{table.heading(column)!r} is read as {column}")
    elif heading.unit not in ("", *REMARKS) and not minutes_in_a(heading.unit):
        if cells:
            carry_along(
                table, heading, f"it would be read as {column} without its remark, or with (min) or (h)"
            )
    elif cells and not said and not reads_as(reads, cells):
        carry_along(
            table, heading, f"it would be read if it held {wanted}, not {as_text(cells[0])[:40]!r}{hint}"
        )
    elif cells and lack and "_" not in heading.text:
        carry_along(table, heading, f"it needs {lack}")
    else:
        claim(table, column, heading)
        say_what_is_read(table, column, heading)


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
