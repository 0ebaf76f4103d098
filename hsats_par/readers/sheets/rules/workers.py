"""What belongs to a person and not to a shift: their pace, and the most hours in their week."""

import re
from typing import Any

from hsats_par.model.limits import MAX_SLOWNESS
from hsats_par.model.staff import HOUR
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import headings_like
from hsats_par.readers.sheets.rules.lengths import parse_length
from hsats_par.readers.sheets.rules.link_columns import read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.rosters import ROSTER_HEADERS
from hsats_par.readers.sheets.vocabulary.words import UNLIMITED

HOURS_IN_A_WEEK = 7 * 24


class Workers:
    def __init__(self, table: Table, several_days: bool) -> None:
        """A contract's `Weekly hours` is taken for a limit only where several days are planned."""
        self._table = table
        for key in ("max_week_hours", "week_hours") if several_days else ("max_week_hours",):
            for heading in headings_like(table, ROSTER_HEADERS[key], units="h|hrs|hours|std|hh?mm"):
                take(table, "max_week_hours", heading._replace(unit=""), _hours, "hours such as 37.5")
        for heading in headings_like(table, ROSTER_HEADERS["pace"], units="x|factor"):
            take(table, "pace", heading._replace(unit=""), _factor, "factors such as 1.25")

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        def hours(cell: Cell) -> float | None:
            if as_text(cell).casefold() in UNLIMITED:
                return None
            if (value := _hours(cell, numbers)) > HOURS_IN_A_WEEK:
                raise CellError(f"{as_text(cell)} is more hours than a week has")
            return value

        def pace(cell: Cell) -> float:
            if not 1 / MAX_SLOWNESS <= (value := _factor(cell, numbers)) <= MAX_SLOWNESS:
                raise CellError(
                    f"a pace is from {1 / MAX_SLOWNESS:g} to {MAX_SLOWNESS}, not {as_text(cell)}; write 1.25 for "
                    "someone whose jobs take a quarter longer"
                )
            return value

        return {
            "max_week_hours": read_cell(self._table, row, "max_week_hours", hours, None),
            "pace": read_cell(self._table, row, "pace", pace, 1.0),
        }


def _hours(cell: Cell, numbers: Numbers) -> float:
    if parts := re.fullmatch(r"(\d{1,3}):([0-5]\d)", as_text(cell)):
        return int(parts[1]) + int(parts[2]) / HOUR
    return parse_length(cell, numbers, HOUR) / HOUR


def _factor(cell: Cell, numbers: Numbers) -> float:
    """`80%` is not one: it may be of the time or of the speed."""
    return numbers.number(cell.strip("xX\u00d7 ") if isinstance(cell, str) else cell)
