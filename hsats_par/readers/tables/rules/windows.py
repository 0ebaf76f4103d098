"""A job's windows, from one cell."""

from typing import Any

from hsats_par.readers.tables.numbers import Numbers
from hsats_par.readers.tables.rules.claims import claim_if_it_reads, headings_like
from hsats_par.readers.tables.rules.headers import HEADERS
from hsats_par.readers.tables.rules.spans import parse_stretches
from hsats_par.readers.tables.table import Row, Table
from hsats_par.readers.tables.timeline import Span, Stamp


class Windows:
    def __init__(self, table: Table) -> None:
        self._table = table
        for heading in headings_like(table, HEADERS["windows"], units="s|hhmm|24h|min|optional"):
            claim_if_it_reads(table, "windows", heading, parse_stretches, "times such as 08:00-10:00")

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        where = self._table.where(row, "windows")
        stretches: list[Any] = self._table.read(
            row, "windows", lambda cell: parse_stretches(cell, numbers), []
        )
        return {
            "windows": [
                Span(*(time and Stamp(where, time, time.value) for time in each)) for each in stretches
            ]
        }
