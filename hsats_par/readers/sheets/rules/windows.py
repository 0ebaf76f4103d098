"""A job's windows: from one cell, or from numbered columns such as `Window 2 start`."""

import logging
import re
from itertools import product
from typing import Any

from hsats_par.readers.sheets.columns import plain, recognise
from hsats_par.readers.sheets.entries import stamp_at, stamp_in
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.rules.claims import (
    Heading,
    carry_along,
    claim,
    claim_if_it_reads,
    headings_like,
    numbered_headings,
)
from hsats_par.readers.sheets.rules.spans import parse_stretches
from hsats_par.readers.sheets.sheet import Row
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.timeline import Span
from hsats_par.readers.sheets.times import parse_time
from hsats_par.readers.sheets.vocabulary.rules import HEADERS
from hsats_par.readers.sheets.vocabulary.words import AFTERNOON, MORNING

log = logging.getLogger(__name__)

ENDS = ("earliest", "latest")


class Windows:
    def __init__(self, table: Table) -> None:
        self._table = table
        for heading in headings_like(table, HEADERS["windows"], units="s|hhmm|24h|min|optional"):
            half_days = {*map(plain, table.cells_at(heading.position))} & (MORNING | AFTERNOON)
            if half_days and any(table.filled(row, "latest") for row in table.rows[1:]):
                carry_along(table, heading, f"{table.heading('latest')} gives the times more exactly")
                continue
            claim_if_it_reads(table, "windows", heading, parse_stretches, "times such as 08:00-10:00")
            if half_days:
                log.warning(
                    f"{table.where(table.header, 'windows')}: a morning is read as a start by 12:00, and an "
                    "afternoon as a start from 12:00"
                )
        self._cells, self._pairs = ["windows"], list[str]()
        self._claim_numbered()

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        table, windows = self._table, list[Span]()
        if not (self._pairs or "windows" in table.columns):
            return {"windows": ()}
        for column in self._cells:
            stretches: list[Any] = table.read_alike(row, column, parse_stretches, numbers, [])
            windows += [
                Span(*(time and stamp_at(table, row, column, time) for time in each)) for each in stretches
            ]
        pairs = (
            Span(*(stamp_in(table, row, f"{name} {end}", numbers) for end in ENDS)) for name in self._pairs
        )
        return {"windows": windows + [span for span in pairs if span.stamps]}

    def _claim_numbered(self) -> None:
        table = self._table
        pairs: dict[str, dict[str, Heading]] = {}
        for number, header, heading in list(numbered_headings(table)):
            name, cells = f"windows {number}", table.cells_at(heading.position)
            if re.fullmatch(HEADERS["windows"], plain(header)):
                if reads_as(parse_stretches, cells, table.times):
                    claim(table, name, heading)
                    self._cells.append(name)
            elif (end := self._end_meant(header)) and (not cells or reads_as(parse_time, cells, table.times)):
                pairs.setdefault(name, {})[end] = heading
        self._pairs = [name for name, pair in pairs.items() if len(pair) == 2]
        for name, end in product(self._pairs, ENDS):
            claim(table, f"{name} {end}", pairs[name][end])
        if self._pairs or self._cells[1:]:
            # The plain pair is then one window among others, and no longer bounds them all.
            for end in set(ENDS) & table.columns.keys():
                table.columns[f"windows {end}"] = table.columns.pop(end)
                table.units[f"windows {end}"] = table.units.pop(end)
            self._pairs.insert(0, "windows")

    def _end_meant(self, header: str) -> str | None:
        """By its own words, or by those of the first window's header."""
        for end in set(ENDS) & self._table.columns.keys():
            if plain(self._table.heading(end)).replace("1", "") == plain(header):
                return end
        meaning = recognise(header, "jobs")
        return meaning.column if meaning and meaning.column in ENDS else None
