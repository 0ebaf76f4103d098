"""A person's limits and pay: the longest day, the most jobs and distance, and rates by the hour and the km."""

import logging
import re
from collections.abc import Callable
from itertools import product
from typing import Any

from hsats_par.readers.sheets.columns import minutes_in, words_of
from hsats_par.readers.sheets.numbers import Numbers, Parse
from hsats_par.readers.sheets.rules.claims import carry_along, claim_if_it_reads, headings_like
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import parse_duration
from hsats_par.readers.sheets.vocabulary.rules import HEADERS
from hsats_par.readers.sheets.vocabulary.units import KM_IN
from hsats_par.readers.sheets.vocabulary.words import UNLIMITED

log = logging.getLogger(__name__)

TIME_UNITS = "(in)?(h|hrs?|hours?|std|m|mins?|minutes?|hh?mm)|(per)?day|daily|"
MONEY_UNITS = "(eur|gbp|usd|chf)?((per)?(h|hr|hour|km))?"
PER_HOUR = r"\s*(/|per |p/?|an? )\s*(h|hr|hour|std|u|uur)\.?$"
WAY = "|".join(KM_IN)
IN_WAY = re.compile(rf"(?<![^\W\d])\s*(?:/|per |an? )?\s*({WAY})\.?$", re.IGNORECASE)
# The power of the distance in each: a limit is in km, and a price is per km.
BY_DISTANCE = {"max_distance": 1, "cost_per_distance": -1}
MULTIPLE = re.compile(
    r"[x\u00d7]\s*(?P<before>[\d.,]+)|(?P<after>[\d.,]+)\s*(?P<sign>[x\u00d7%])", re.IGNORECASE
)
LARGEST_FACTOR = 3
# The header's key: its column, and its unit if the header says so itself.
LENGTHS = {
    "max_duration": ("max_duration", ""),
    "max_hours": ("max_duration", "h"),
    "overtime_after": ("overtime_after", ""),
    "regular_hours": ("overtime_after", "h"),
}


def _amount_without(suffix: str) -> Parse:
    def parse(cell: Cell, numbers: Numbers) -> float:
        return numbers.amount(
            re.sub(suffix, "", cell, flags=re.IGNORECASE) if isinstance(cell, str) else cell
        )

    return parse


def _whole(cell: Cell, numbers: Numbers) -> int:
    if not (value := numbers.amount(cell)).is_integer():
        raise CellError(f"{as_text(cell)!r} is not a whole number")
    return int(value)


AMOUNTS: dict[str, tuple[Parse, str]] = {
    "max_jobs": (_whole, "(per)?day|"),
    "max_distance": (_amount_without(IN_WAY.pattern), f"(in)?({WAY})?((per)?day)?"),
    "hourly_cost": (_amount_without(PER_HOUR), MONEY_UNITS),
    "cost_per_distance": (_amount_without(IN_WAY.pattern), f"{MONEY_UNITS}((per)?({WAY}))?"),
    "overtime_cost": (_amount_without(PER_HOUR), MONEY_UNITS),
}


def _has_a_digit(cell: Cell, numbers: Numbers) -> bool | None:
    """Loosely, so that a column whose only number is a bad one is refused, and not passed over."""
    return bool(re.match(r"\W*x?\s*\d", as_text(cell))) or None


class Terms:
    def __init__(self, table: Table, km_in_a_distance: float | None) -> None:
        """`km_in_a_distance` is the plan's unit, if it is known."""
        self._table, self._km, self._told = table, km_in_a_distance, set[str]()
        for key, (column, unit) in LENGTHS.items():
            for heading in headings_like(table, HEADERS[key], TIME_UNITS):
                known = heading.unit if minutes_in(heading.unit) else unit
                claim_if_it_reads(
                    table, column, heading._replace(unit=known), _has_a_digit, "lengths such as 8 h"
                )
        for column, (_, units) in {**AMOUNTS, "overtime_rate": (None, MONEY_UNITS)}.items():
            for heading in headings_like(table, HEADERS[column], units):
                if column.startswith("overtime") and "overtime_after" not in table.columns:
                    if table.cells_at(heading.position):
                        carry_along(
                            table, heading, "it needs a column overtime_after, the length of a normal day"
                        )
                else:
                    claim_if_it_reads(table, column, heading, _has_a_digit, "numbers")
        if any(table.filled(row, "overtime_rate") for row in table.rows):
            log.warning(
                f"{table.where(table.header, 'overtime_rate')}: read as all that an hour of overtime costs, or as "
                "a multiple of the hourly rate; for an amount on top of that rate, name the column overtime_cost"
            )

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        def read(column: str, parse: Callable[[Cell], Any]) -> None:
            limit = column.startswith("max") or column == "overtime_after"
            if not (limit and as_text(self._table.cell(row, column)).casefold() in UNLIMITED):
                fields[column] = self._table.read(row, column, parse, None)

        fields: dict[str, Any] = {}
        for column in ("max_duration", "overtime_after"):
            read(column, lambda cell, column=column: self._length(cell, numbers, column))  # type: ignore[misc]
        for column, (parse, _) in AMOUNTS.items():
            read(column, lambda cell, parse=parse: parse(cell, numbers))  # type: ignore[misc]
        for column, power in BY_DISTANCE.items():
            if fields.get(column):
                fields[column] *= self._plans_units_in_one(row, column) ** power
        read("overtime_rate", lambda cell: _overtime_on_top(cell, numbers, fields["hourly_cost"] or 0.0))
        if (on_top := fields.pop("overtime_rate")) is not None:
            if fields["overtime_cost"] not in (None, on_top):
                self._table.faults.add(
                    self._table.where(row, "overtime_rate"), "overtime_cost says otherwise"
                )
            fields["overtime_cost"] = on_top
        return {name: value for name, value in fields.items() if value is not None}

    def refuse_unclear_lengths(self) -> None:
        refuse_bare_hours(self._table, "max_duration", "overtime_after")

    def _plans_units_in_one(self, row: Row, column: str) -> float:
        """Of those that the cell names, or else its header."""
        table = self._table
        own = IN_WAY.search(as_text(table.cell(row, column)))
        header = words_of(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.names[table.columns[column]])).split()
        unit = own[1].lower() if own else next((word for word in reversed(header) if word in KM_IN), None)
        if unit is None or KM_IN[unit] == (self._km or 1.0):
            return 1.0
        if column not in self._told:
            self._told.add(column)
            outcome = (
                f"converted from {unit} to the unit of the plan's distances"
                if self._km
                else f"the plan's distances name no unit, so they are taken to be in {unit} too"
            )
            log.warning(f"{table.where(row, column)}: {outcome}")
        return KM_IN[unit] / (self._km or KM_IN[unit])

    def _length(self, cell: Cell, numbers: Numbers, column: str) -> float:
        return parse_duration(cell, numbers, self._table.minutes_per_unit(column))


def refuse_bare_hours(table: Table, *columns: str) -> None:
    """For a day with clock times, where a bare 8 would be eight minutes."""
    for row, column in product(table.rows, columns):
        text = as_text(table.cell(row, column))
        if not table.units.get(column) and re.fullmatch(r"([1-9]|1\d|2[0-4])([.,]\d+)?", text):
            table.faults.add(table.where(row, column), f"{text} is ambiguous; write {text} h or {text} min")


def _overtime_on_top(cell: Cell, numbers: Numbers, hourly: float) -> float:
    if multiple := MULTIPLE.fullmatch(as_text(cell)):
        if not hourly:
            raise CellError(f"{as_text(cell)!r} is a multiple of the hourly rate, and there is none")
        rate = (
            hourly
            * numbers.amount(multiple["before"] or multiple["after"])
            / (100 if multiple["sign"] == "%" else 1)
        )
    elif 1 <= (rate := _amount_without(PER_HOUR)(cell, numbers)) <= LARGEST_FACTOR < hourly:
        rate *= hourly
    if rate < hourly:
        raise CellError(
            f"{as_text(cell)!r} is less than the hourly rate; for an amount on top, name the column overtime_cost"
        )
    return rate - hourly
