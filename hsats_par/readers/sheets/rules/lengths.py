"""Gaps and limits on lateness, which unlike the duration of a job may run to days."""

import math
import re
from datetime import timedelta

from hsats_par.model.clock import DAY
from hsats_par.model.limits import LIMITS
from hsats_par.readers.sheets.columns import is_clock_unit
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.link_columns import headings_of, minutes_in_a, read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import ISO_DURATION, parse_duration
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN_DAYS
from hsats_par.readers.sheets.vocabulary.words import UNLIMITED

DAYS_FIRST = re.compile(r"(\d[\d.,]*) ?([^\W\d_]+)\.?,? ?(.*)")


def take_lengths(table: Table, column: str, lack: str | None) -> None:
    for heading in headings_of(table, column):
        take(table, column, heading, _signed_length, "lengths of time such as 30 min or 2 h", lack)


def read_length(table: Table, row: Row, column: str, numbers: Numbers) -> float:
    """An empty cell is no limit."""
    no_limit, unit = 0.0 if column == "min_gap" else math.inf, table.units.get(column, "")

    def parse(cell: Cell) -> float:
        if (text := as_text(cell)).casefold() in UNLIMITED:
            return no_limit
        if is_clock_unit(unit) and re.fullmatch(r"[1-8]([.,]\d+)?", text):
            raise CellError(f"{text} is not h:mm; write it as 2:00 or 0:02")
        return parse_length(cell, numbers, minutes_in_a(unit) or 1.0)

    return read_cell(table, row, column, parse, no_limit)


def parse_length(cell: Cell, numbers: Numbers, minutes_per_unit: float) -> float:
    """A duration, or `2 days`, or `1d 4h`."""
    if isinstance(cell, str) and (parts := ISO_DURATION.fullmatch(cell)):
        return DAY * int(parts[1] or 0) + 60 * int(parts[2]) + int(parts[3]) + float(parts[4]) / 60
    if isinstance(cell, timedelta) and 0 < cell.days < LIMITS["days"]:
        return round(cell.total_seconds()) / 60
    parts = DAYS_FIRST.fullmatch(cell.casefold().replace("í", "i")) if isinstance(cell, str) else None
    if not parts or parts[2] not in MINUTES_IN_DAYS:
        return parse_duration(cell, numbers, minutes_per_unit)
    if parts[3].isdigit():
        raise CellError(f"{cell!r} is ambiguous; write {parts[3]} h or {parts[3]} min")
    rest = parse_duration(parts[3], numbers, 1.0) if parts[3] else 0.0
    return numbers.amount(parts[1]) * MINUTES_IN_DAYS[parts[2]] + rest


def _signed_length(cell: Cell, numbers: Numbers) -> float:
    """A column whose only length is negative, or an ambiguous `45:00`, is refused and not passed over."""
    text = as_text(cell).lstrip("-")
    if re.fullmatch(r"\d+:\d\d", text):
        return 1.0
    return parse_length(cell if text == as_text(cell) else text, numbers, 1.0)
