"""The prices of a job's start: for being late, and for waiting."""

import math
import re
from functools import partial
from typing import Any

from hsats_par.model.problem import DEPOT
from hsats_par.model.staff import HOUR
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.lengths import read_length, take_lengths
from hsats_par.readers.sheets.rules.link_columns import headings_of, minutes_in_a, read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.vocabulary.links import LATE_FEE, PER

PRICES = ("late_cost", "wait_cost")
RATE = re.compile(rf"(.*?\d.*?) ?(?:p?/| (?:{PER}) |p(?=h$)) ?([^\W\d_]+)\.?", re.IGNORECASE)
NEEDS_A_COST = (
    "a late cost, since only that permits lateness; give one in a column late_cost, or with --late-cost"
)


class Lateness:
    def __init__(self, table: Table, late_cost: float | None) -> None:
        """`late_cost` is for the jobs that have none."""
        self._table, self._default = table, late_cost
        fees = [heading for heading in headings_of(table, "late_cost", LATE_FEE) if heading.unit]
        for column in PRICES:
            for heading in [*headings_of(table, column), *fees * (column == "late_cost")]:
                take(table, column, heading, _signed_price, "amounts for each hour")
        priced = late_cost is not None or "late_cost" in table.columns
        take_lengths(table, "max_late", None if priced else NEEDS_A_COST)
        self._is_read = not table.columns.keys().isdisjoint((*PRICES, "max_late"))

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        table = self._table
        if not self._is_read or place_id(table.cell(row, "id")) == DEPOT:
            return {}
        late_cost = read_cell(
            table, row, "late_cost", partial(self._price, "late_cost", numbers), self._default
        )
        max_late = read_length(table, row, "max_late", numbers)
        if late_cost is None and 0 < max_late < math.inf and not table.filled(row, "late_cost"):
            table.faults.add(table.where(row, "max_late"), f"max_late needs {NEEDS_A_COST}")
        return {
            "late_cost": late_cost,
            "max_late": math.inf if late_cost is None else max_late,
            "wait_cost": read_cell(table, row, "wait_cost", partial(self._price, "wait_cost", numbers), 0.0),
        }

    def _price(self, column: str, numbers: Numbers, cell: Cell) -> float:
        """For an hour. The cell's own unit counts before the header's."""
        amount, minutes = _split(cell)
        per = minutes or minutes_in_a(self._table.units[column]) or HOUR
        return numbers.amount(amount) * (HOUR / per)


def _split(cell: Cell) -> tuple[Cell, float | None]:
    """The amount and the minutes of `€30/h` or `0.50 per minute`."""
    if not (isinstance(cell, str) and (parts := RATE.fullmatch(cell[:60]))):
        return cell, None
    if not (minutes := minutes_in_a(plain(parts[2]))):
        raise CellError(f"{cell!r} is not an amount for each hour")
    return parts[1], minutes


def _signed_price(cell: Cell, numbers: Numbers) -> float:
    return numbers.number(_split(cell)[0])
