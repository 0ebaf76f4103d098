"""Takes a column for a rule only if its cells read as that rule.

An office's own column may have the same header (`Break: yes`, `Demand: high`), and is then carried along.
"""

import logging
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from hsats_par.readers.sheets.columns import plain, words_of
from hsats_par.readers.sheets.numbers import Numbers, Parse, reads_as
from hsats_par.readers.sheets.sheet import MAX_HEADING, Row, as_text
from hsats_par.readers.sheets.table import Table

log = logging.getLogger(__name__)


class RuleReader(Protocol):
    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        """Of a `Job` or a `StaffType`."""


class Heading(NamedTuple):
    position: int
    text: str
    words: str  # without a remark in brackets at the end
    unit: str  # that remark


def free_headings(table: Table, besides: str = "") -> Iterator[Heading]:
    """`besides` is a use that leaves a column free all the same."""
    in_use = {position for position, use in table.consulted.items() if use != besides}
    for position in sorted(set(table.extra_columns()) - in_use):
        if 0 < len(text := table.names[position]) <= MAX_HEADING:
            parts = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]\W*", text, re.DOTALL) or re.fullmatch(
                r"(.+?)[\s_]+(?:in )?(h|hrs|min|mins|minutes|kg)", text, re.DOTALL | re.IGNORECASE
            )
            name, unit = parts.groups() if parts else (text, "")
            yield Heading(position, text, words_of(name), plain(unit))


def headings_like(table: Table, pattern: str, units: str = "") -> list[Heading]:
    """`units` is a pattern for the remarks that leave the header's meaning as it is."""
    return [
        heading
        for heading in free_headings(table)
        if re.fullmatch(pattern, words_of(heading.text).replace(" ", ""))
        or (re.fullmatch(pattern, heading.words.replace(" ", "")) and re.fullmatch(units, heading.unit))
    ]


def numbered_headings(table: Table) -> Iterator[tuple[int, str, Heading]]:
    """Such as `Window 2 start` and `Second shift`: the number, and the header without it."""
    for heading in free_headings(table):
        text = re.sub(r"(?i)^(second|zweite[rs]?|deuxi[eè]me|segund[oa]|tweede)[ _]", "2 ", heading.text)
        if parts := re.fullmatch(r"(\D*)([1-9]\d?)(?:st|nd|rd|th)?(\D*)", text):
            yield int(parts[2]), f"{parts[1]}{parts[3]}".replace("()", "").strip(" _.#"), heading


def claim(table: Table, column: str, heading: Heading) -> None:
    if column in table.columns:
        both = f"{table.header.cells[table.columns[column]]!r} and {heading.text!r}"
        table.faults.add(
            table.where(table.header),
            f"the columns {both} both mean {column}; rename one, or give {table.flag(heading.position, 'ignore')}",
        )
    table.columns[column], table.units[column] = heading.position, heading.unit


def carry_along(table: Table, heading: Heading, why: str) -> None:
    table.explained.add(heading.position)
    if heading.position in table.said:
        where = f"{table.where(table.header)}, column {table.header.cells[heading.position]}"
        table.faults.add(where, f"it cannot be read as {heading.text}: {why}")
        return
    log.warning(
        f"{table.sheet.label}: the column {heading.text!r} is carried along, but ignored for planning: {why}"
    )


def claim_if_it_reads(table: Table, column: str, heading: Heading, parse: Parse, wanted: str) -> None:
    cells = table.cells_at(heading.position)
    if reads_as(parse, cells, table.times) or not (cells or column in table.columns):
        claim(table, column, heading)
    elif cells:
        carry_along(table, heading, f"it would be read if it held {wanted}, not {as_text(cells[0])[:40]!r}")
