"""The columns of a person's breaks: one cell for a break, or a column for each of its times."""

import re
from typing import Any, NamedTuple

from hsats_par.readers.sheets.columns import minutes_in
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.rules.break_times import FORMS, WrittenBreak, parse_breaks
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, free_headings, headings_like
from hsats_par.readers.sheets.rules.link_columns import take
from hsats_par.readers.sheets.rules.terms import TIME_UNITS, refuse_bare_hours
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import parse_duration, parse_time
from hsats_par.readers.sheets.vocabulary.rosters import ROSTER_HEADERS
from hsats_par.readers.sheets.vocabulary.rules import BREAK_NAME, BREAK_PARTS
from hsats_par.readers.sheets.vocabulary.words import NO, UNLIMITED, YES

_PARTS = "|".join(f"(?P<{part}>{pattern})" for part, pattern in BREAK_PARTS.items())
HEADER = re.compile(rf"(?P<name>(?:{BREAK_NAME})\d?)(?:{_PARTS})")
TIMES_IN_HEADER = re.compile(rf"(?P<name>(?:{BREAK_NAME}) ?\d?)[\s:(]+(?P<times>\d[^)]*)\)?", re.IGNORECASE)
IN_ORDER = re.compile(r"break\d?")


class BreakAt(NamedTuple):
    where: str
    written: WrittenBreak


class Breaks:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._in_header: dict[str, str] = {}  # of `Lunch 12:00-13:00`, whose cells are ticks or lengths
        groups: dict[str, list[tuple[str, Heading]]] = {}
        for heading in free_headings(table):
            timed = TIMES_IN_HEADER.fullmatch(" ".join(heading.text.split()))
            if timed and reads_as(parse_breaks, [timed["times"]]):
                self._in_header[heading.text] = timed["times"]
                groups[heading.text] = [("tick", heading)]
            elif parts := HEADER.fullmatch(heading.words.replace(" ", "")):
                part = next(part for part in BREAK_PARTS if parts[part] is not None)
                if (
                    part == "span"
                    and heading.unit not in ("hhmm", "time", "24h")
                    and minutes_in(heading.unit)
                ):
                    part = "duration"
                groups.setdefault(parts["name"].removesuffix("1"), []).append((part, heading))
        self._rest = self._claim_rests(groups)
        self._names = sorted(name for name, columns in groups.items() if self._claim(name, columns))
        self.in_order = all(map(IN_ORDER.fullmatch, self._names))  # otherwise they are taken by their times

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        breaks = [each for name in self._names for each in self._read(row, name, numbers)]
        return {"breaks": breaks} | (
            self._rests(row, numbers) if "break_after" in self._table.columns else {}
        )

    def refuse_unclear_lengths(self) -> None:
        refuse_bare_hours(self._table, "break_after")

    def _claim_rests(self, groups: dict[str, list[tuple[str, Heading]]]) -> str | None:
        """The name of the break whose duration `break_after` has. Without times, that break is no other."""
        table = self._table
        lengths = [
            (name, heading)
            for name, columns in groups.items()
            for part, heading in columns
            if part == "duration" or (len(columns) == 1 and _holds_lengths(table.cells_at(heading.position)))
        ]
        for heading in headings_like(table, ROSTER_HEADERS["break_after"], TIME_UNITS):
            lack = None if lengths else "a column break_duration, the length of each break"
            take(table, "break_after", heading._replace(unit=""), _length, "lengths such as 4 h", lack)
            if table.columns.get("break_after") == heading.position:
                table.units["break_after"] = heading.unit if minutes_in(heading.unit) else ""
        if "break_after" not in table.columns or not lengths:
            return None
        name, heading = min(lengths, key=lambda each: each[0] != "break")
        claim(table, "break_duration", heading)
        if len(groups[name]) == 1:
            del groups[name]
        return name

    def _rests(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        table, errors = self._table, len(self._table.faults.messages)

        def read(column: str) -> float | None:
            if as_text(table.cell(row, column)).casefold() in UNLIMITED | NO:
                return None
            return table.read(
                row, column, lambda cell: _length(cell, numbers, table.minutes_per_unit(column)), None
            )

        after, duration = read("break_after"), read("break_duration")
        if after and duration:
            return {"break_after": after, "break_duration": duration}
        if len(table.faults.messages) == errors and after:
            table.faults.add(
                table.where(row, "break_after"), "it needs a break_duration, the length of each break"
            )
        elif len(table.faults.messages) == errors and duration and self._rest not in self._names:
            cause = "it needs a break_after, the longest time without a break; for no break, clear the cell"
            table.faults.add(table.where(row, "break_duration"), cause)
        return {}

    def _claim(self, name: str, columns: list[tuple[str, Heading]]) -> bool:
        forms = {
            "span": lambda cell, numbers: parse_breaks(cell, numbers, 1.0 if len(columns) > 1 else None),
            "tick": lambda cell, numbers: self._ticked(name, cell, numbers),
            "duration": lambda cell, numbers: None,
        }
        cells = [(part, self._table.cells_at(heading.position)) for part, heading in columns]
        timed = any(
            reads_as(forms.get(part, parse_time), filled, self._table.times) for part, filled in cells
        )
        # A start by itself is no break, and may be the office's own note.
        whole = len(columns) > 1 or columns[0][0] in ("span", "tick") or "_" in columns[0][1].text
        read = (timed and whole) or not any(filled for _, filled in cells)
        for part, heading in columns:
            if read:
                claim(self._table, f"{name} {part}", heading)
            else:
                carry_along(
                    self._table, heading, f"a break needs its times and its length; {FORMS}, or give --break"
                )
        return read

    def _ticked(self, name: str, cell: Cell, numbers: Numbers) -> list[WrittenBreak]:
        if (word := as_text(cell).casefold()) in NO:
            return []
        length = None if word in YES else parse_duration(cell, numbers, 1.0)
        return parse_breaks(self._in_header[name], numbers, length)

    def _read(self, row: Row, name: str, numbers: Numbers) -> list[BreakAt]:
        table, errors = self._table, len(self._table.faults.messages)
        filled = [part for part in ("tick", *BREAK_PARTS) if table.filled(row, f"{name} {part}")]

        def read(part: str, parse: Any) -> Any:
            return table.read(row, f"{name} {part}", lambda cell: parse(cell, numbers), None)

        unit = table.minutes_per_unit(f"{name} duration")
        duration = read("duration", lambda cell, numbers: parse_duration(cell, numbers, unit))
        if not filled or duration == 0 or as_text(table.cell(row, f"{name} span")).casefold() in NO:
            return []
        if name == self._rest and filled == ["duration"] and table.filled(row, "break_after"):
            return []
        where = table.where(row, f"{name} {filled[0]}")
        if "tick" in filled or "span" in filled:
            written = read("tick", lambda cell, numbers: self._ticked(name, cell, numbers)) or read(
                "span", lambda cell, numbers: parse_breaks(cell, numbers, duration)
            )
            return [BreakAt(where, each) for each in written or []]
        times = {part: read(part, parse_time) for part in ("earliest", "latest", "start", "end")}
        try:
            return [BreakAt(where, _from_times(duration, **times))]
        except CellError as error:
            if len(table.faults.messages) == errors:
                table.faults.add(where, error)
            return []


def _length(cell: Cell, numbers: Numbers, minutes_per_unit: float = 1.0) -> float:
    return parse_duration(cell, numbers, minutes_per_unit)


def _holds_lengths(cells: list[Cell]) -> bool:
    return reads_as(_length, cells) and not reads_as(parse_breaks, cells)


def _from_times(duration: float | None, earliest: Any, latest: Any, start: Any, end: Any) -> WrittenBreak:
    if start and end:
        return WrittenBreak(start, end, duration, ends_within=True)
    if duration is not None and (start or (earliest and latest)):
        return WrittenBreak(start or earliest, latest or start, duration)
    raise CellError(
        "a break needs its earliest start, its latest start and its duration, or its start and its end"
    )
