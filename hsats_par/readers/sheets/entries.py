"""The rows of the jobs and staff tables, read cell by cell."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from hsats_par.model.errors import suggestion
from hsats_par.model.limits import LIMITS
from hsats_par.model.problem import DEPOT, Point
from hsats_par.readers.sheets.columns import is_clock_unit
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import RuleReader
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import TEXT_COLUMNS, Table
from hsats_par.readers.sheets.timeline import Span, Stamp
from hsats_par.readers.sheets.times import UTC, Time, parse_duration, parse_time
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.views import read_hhmm_columns
from hsats_par.readers.sheets.vocabulary.words import NO, NOTHING, UNLIMITED, YES
from hsats_par.readers.sheets.zones import in_zone


@dataclass(frozen=True, slots=True)
class Entry:
    """A job, the depot or a staff type, before its times are settled."""

    row: Row
    id: str
    location: Point | None
    span: Span
    fields: dict[str, Any]
    where: str = ""  # of a shift that is not all of its row


class EntryReader:
    def __init__(self, table: Table, rules: Sequence[RuleReader], decimal: str | None) -> None:
        self.table, self._rules = table, rules
        numeric = table.columns.keys() - TEXT_COLUMNS - {"lat", "lon"}  # those are often pasted from a map
        self.numbers = Numbers(
            (table.cell(row, column) for row in table.rows for column in numeric),
            table.sheet.delimiter,
            decimal,
            table.times,
        )
        read_hhmm_columns(table)
        self.axes = self._axes()
        self._coordinates: dict[str, Callable[[Cell], float]] = {
            axis: partial(self.numbers.degrees, limit=limit) for axis, limit in (("lat", 90), ("lon", 180))
        }
        self._first_rows: dict[str, int] = {}
        self._people = 0

    def job(self, row: Row) -> Entry:
        read: Callable[..., Any] = partial(self.table.read, row)
        fields = {
            "duration": self.table.read_alike(row, "duration", self._duration, self.numbers, 0.0),
            "skills": read("skills", skills_in, frozenset()),
            "drop_cost": read("drop_cost", self.numbers.amount, None),
            **self._shared_fields(row),
        }
        return Entry(row, self._id(row), self._location(row), self._span(row, "earliest", "latest"), fields)

    def staff(self, row: Row) -> Entry:
        read: Callable[..., Any] = partial(self.table.read, row)
        fields = {
            "skills": read("skills", skills_in, frozenset()),
            "cost": read("cost", self.numbers.amount, 0.0),
            "count": read("count", self._count, 1),
            "returns": read("returns", _yes_or_no, True),
            **self._shared_fields(row),
        }
        entry = Entry(
            row, self._id(row), self._location(row), self._span(row, "shift_start", "shift_end"), fields
        )
        if entry.id == DEPOT:
            self.table.faults.add(self.table.where(row, "id"), "the depot belongs in the jobs table")
        return entry

    def has_coordinates(self, row: Row) -> bool:
        return any(self.table.filled(row, axis) for axis in self.axes)

    def _shared_fields(self, row: Row) -> dict[str, Any]:
        fields: dict[str, Any] = {"extra": self.table.extras(row)}
        for rule in self._rules:
            fields |= rule.fields(row, self.numbers)
        return fields

    def _axes(self) -> tuple[str, ...]:
        """The pair of coordinate columns that is in use, if any."""
        table, where = self.table, self.table.where(self.table.header)
        pairs = [
            pair
            for pair in (("x", "y"), ("lat", "lon"))
            if any(table.filled(row, axis) for row in table.rows for axis in pair)
        ]
        if len(pairs) > 1:
            table.faults.add(
                where, f"there are both x, y and lat, lon; remove one pair, or give {self._without('x', 'y')}"
            )
        for absent in (axis for pair in pairs for axis in pair if axis not in table.columns):
            hint = suggestion(absent, map(str, table.header.cells))
            table.faults.add(
                where, f'there is no {absent} column{hint}; name it with --column "Header={absent}"'
            )
        return pairs[0] if pairs else ()

    def _without(self, *columns: str) -> str:
        table = self.table
        return " ".join(
            table.flag(table.columns[each], "ignore") for each in columns if each in table.columns
        )

    def _id(self, row: Row) -> str:
        name = self.table.read(row, "id", place_id, "")
        if not name and not self.table.filled(row, "id"):
            self.table.faults.add(self.table.where(row, "id"), "the id is empty; give one, or delete the row")
        elif (
            name and self.table.kind == "jobs" and self._first_rows.setdefault(name, row.number) != row.number
        ):
            self.table.faults.add(
                self.table.where(row, "id"),
                f"the id {name!r} is already used in row {self._first_rows[name]}{self.table.advice_on_ids}",
            )
        return name

    def _location(self, row: Row) -> Point | None:
        table, values = self.table, []
        for axis in self.axes:
            value = table.read(row, axis, self._coordinates.get(axis, self.numbers.number), None)
            if value is None and not self.has_coordinates(row):
                return None
            if value is None and axis in table.columns and not table.filled(row, axis):
                table.faults.add(table.where(row, axis), "the coordinate is missing")
            values.append(0.0 if value is None else value)
        return (values[0], values[1]) if values else None

    def _span(self, row: Row, start: str, end: str) -> Span:
        return Span(
            stamp_in(self.table, row, start, self.numbers), stamp_in(self.table, row, end, self.numbers)
        )

    def _duration(self, cell: Cell, numbers: Numbers) -> float:
        table = self.table
        if is_clock_unit(table.units["duration"]) and re.fullmatch(r"[1-8]([.,]\d+)?", as_text(cell)):
            hours = table.flag(table.columns["duration"], "duration (h)")
            raise CellError(
                f"{as_text(cell)} is not h:mm; write it as 2:00 or 0:02, or give {hours} if it is in hours"
            )
        return parse_duration(cell, numbers, table.minutes_per_unit("duration"))

    def _count(self, cell: Cell) -> int | None:
        if as_text(cell).casefold() in UNLIMITED:
            return None
        if as_text(cell).isalpha() or not (count := self.numbers.amount(cell)).is_integer():
            raise CellError(f"{as_text(cell)!r} is not a whole number or 'unlimited'")
        self._people += int(count)
        if self._people > LIMITS["vehicles"]:
            self._people -= int(count)
            raise CellError(
                f"this makes more vehicles than the limit of {LIMITS['vehicles']:,}; write 'unlimited'"
            )
        return int(count)


def stamp_in(table: Table, row: Row, column: str, numbers: Numbers) -> Stamp | None:
    if (time := table.read_alike(row, column, _time_or_none, numbers, None)) is None:
        return None
    return stamp_at(table, row, column, time)


def stamp_at(table: Table, row: Row, column: str, time: Time) -> Stamp:
    if table.units.get(column) in ("utc", "gmt") and not time.zone:
        time = replace(time, zone=UTC)
    try:
        time = in_zone(time, table.zone, table.date_order)
    except CellError as error:
        table.faults.add(table.where(row, column), error)
    unit = table.minutes_per_unit(column) if time.plain else 1.0
    return Stamp(table.where(row, column), time, time.value * unit)


def _time_or_none(cell: Cell, numbers: Numbers) -> Time | None:
    return None if as_text(cell).casefold() in UNLIMITED else parse_time(cell, numbers)


def skills_in(cell: Cell) -> frozenset[str]:
    return _skills_in_text(as_text(cell))


@lru_cache(1 << 10)
def _skills_in_text(typed: str) -> frozenset[str]:
    text = unicodedata.normalize("NFKC", typed).casefold()
    return frozenset(" ".join(skill.split()).rstrip(".") for skill in re.split(r"[;,|\n]", text)) - NOTHING


def _yes_or_no(cell: Cell) -> bool:
    word = as_text(cell).casefold()
    if word not in YES | NO:
        raise CellError(f"{as_text(cell)!r} is not yes or no")
    return word in YES
