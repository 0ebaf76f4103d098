"""Finds the table in a sheet: its header, its columns, and which rows are data."""

import logging
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, time
from functools import partial
from typing import Any, TypeVar

from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_many
from hsats_par.readers.reading import LeftOut, Matched
from hsats_par.readers.sheets.columns import (
    FURTHER,
    ID_COLUMNS,
    Meaning,
    columns_of,
    is_filled,
    is_helper,
    minutes_in,
    plain,
    recognise,
)
from hsats_par.readers.sheets.day_headers import day_header
from hsats_par.readers.sheets.header_rows import AS_TYPED, has_days, header_row
from hsats_par.readers.sheets.naming import IGNORE, bare, said_of, units_in
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.sheet import Cell, CellError, Faults, Row, Sheet, as_text, narrow, tidy
from hsats_par.readers.sheets.stray_rows import StrayRows, label_of
from hsats_par.readers.sheets.times import parse_duration, parse_time
from hsats_par.readers.sheets.vocabulary.words import NOTHING
from hsats_par.readers.sheets.zones import in_zone

log = logging.getLogger(__name__)

Value = TypeVar("Value")
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR|UNCALCULATED)")
LINK_COLUMNS = ("after", "together_with", "same_person_as", "picked_up_at")
TEXT_COLUMNS = {
    *ID_COLUMNS,
    *LINK_COLUMNS,
    "skills",
    "helper_skills",
    "assigned_to",
    "returns",
    "end_at",
    "priority",
    "preferred",
    "not_for",
    "days",
    "date",
    "release_date",
    "due_date",
    "place",
    "repeat",
    "shifts",
    "unavailable",
}
ROWS_NAMED = 5
DASHES = {"-", "\N{EN DASH}", "\N{EM DASH}"}


class Table:
    """Reading a bad cell records a fault and gives the default, so that one pass finds every error."""

    def __init__(
        self, sheet: Sheet, kind: str, faults: Faults, columns: Mapping[str, str] = AS_TYPED
    ) -> None:
        """`columns` says what some headers mean."""
        self.sheet, self.kind, self.faults = sheet, kind, faults
        top = header_row(sheet, kind, columns)
        if top is None:
            expected = f"expected columns such as {', '.join(columns_of(kind))}"
            flag = f'. Say what yours mean, as in --column "Your header={columns_of(kind)[0]}"' * (
                kind != "plan"
            )
            raise InputError(f"{sheet.label}: no header row; {expected}{flag}")
        self.header = Row(top + 1, [as_text(tidy(cell)) for cell in sheet.rows[top]])
        self.said = said_of(self.header.cells, kind, columns)
        self.names = [
            self.said.get(position, narrow(str(cell))) for position, cell in enumerate(self.header.cells)
        ]
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self.views: dict[str, Callable[[Row], Cell]] = {}  # for columns that are not read as they stand
        self.explained = set(self.positions_said(IGNORE))  # extra columns that need no routine warning
        self.consulted: dict[int, str] = {}  # extra columns that have a say all the same, and which
        self.times: str | None = None  # how a number stands for a time of day
        self.date_order: str | None = None
        self.zone: str | None = None  # into which times with an offset are put
        self.carried: set[int] = set()  # columns that are read, and stay the planner's own as well
        self.examples: dict[
            int, tuple[Row, str]
        ] = {}  # what a cell means, where no one field of the model tells
        self.depends_on_the_day = False
        self._parsed: dict[tuple[str, Cell], Any] = {}
        self.left_out: list[LeftOut] = []
        self.set_aside: list[Row] = []  # the jobs or people among those
        self.other_days: dict[int, date] = {}  # by row, for those that are left out for their date
        self.matched: list[Matched] = []
        first = self.header.number + self._take_units()
        self._match_columns(first)
        if kind == "staff" and "id" not in self.columns and has_days(self.header.cells):
            self._take_the_corner_as_id()
        self._refuse_strange_units()
        self.rows = self._data_rows(first)

    def where(self, row: Row, column: str | None = None) -> str:
        heading = (
            f", column {self.heading(column) or self.columns[column] + 1}" if column in self.columns else ""
        )
        return f"{self.sheet.label}, row {row.number}{heading}"

    def heading(self, column: str) -> str:
        return str(self.header.cells[self.columns[column]])

    def flag(self, position: int, meaning: str) -> str:
        """What to type to say that a column means this."""
        return f'--column "{self.header.cells[position]}={meaning}"'

    @property
    def advice_on_ids(self) -> str:
        sure = plain(self.heading("id")) == "id" or self.columns["id"] in self.said
        return "" if sure else '. For another column of ids, give --column "Header=id"'

    def local(self, cell: Cell) -> Cell:
        """Its date, if it is a time with an offset: in the planned zone, that may be another."""
        with suppress(CellError):
            if self.zone and (written := parse_time(cell, Numbers((), None, None))).zone:
                day, *others = {*in_zone(written, self.zone, self.date_order).dates.values()}
                return cell if others else day
        return cell

    def cell(self, row: Row, column: str) -> Cell:
        if view := self.views.get(column):
            return view(row)
        position = self.columns.get(column)
        return "" if position is None or position >= len(row.cells) else row.cells[position]

    def filled(self, row: Row, column: str) -> bool:
        return is_filled(self.cell(row, column), column)

    def cells_at(self, position: int) -> list[Cell]:
        """Those that are filled."""
        cells = (row.at(position) for row in self.rows)
        return [cell for cell in cells if as_text(cell).casefold() not in NOTHING]

    def read(self, row: Row, column: str, parse: Callable[[Cell], Value], default: Value) -> Value:
        if (cell := self.cell(row, column)) == "" or not is_filled(cell, column):
            return default
        try:
            if isinstance(cell, str) and SPREADSHEET_ERROR.fullmatch(cell):
                raise CellError(f"the cell shows the error {cell}; recalculate or correct it, and save")
            return parse(cell)
        except CellError as error:
            self.faults.add(self.where(row, column), error)
            return default

    def read_alike(
        self, row: Row, column: str, parse: Callable[[Cell, Numbers], Value], numbers: Numbers, default: Value
    ) -> Value:
        """`read` for a column whose cells repeat, as times do: each is parsed once, unless it is at fault."""
        if (key := (column, self.cell(row, column))) in self._parsed:
            return self._parsed[key]
        value = self.read(row, column, lambda cell: parse(cell, numbers), default)
        if value is not default and isinstance(key[1], str | time):  # equal numbers may be shown differently
            self._parsed[key] = value
        return value

    def minutes_per_unit(self, column: str) -> float:
        return minutes_in(self.units.get(column, "")) or 1.0

    def extras(self, row: Row) -> dict[str, str]:
        """The planner's own columns, such as address and phone."""
        extras: dict[str, str] = {}
        for index in sorted({*self.extra_columns(), *self.carried}):
            heading = str(self.header.cells[index]) or f"column {index + 1}"
            heading = f"{heading} ({index + 1})" if heading in extras else heading
            if (text := as_text(row.at(index))) or self.header.cells[index]:
                extras[heading] = text
        return extras

    def extra_columns(self) -> list[int]:
        taken = set(self.columns.values())
        return [index for index in range(len(self.header.cells)) if index not in taken]

    def positions_said(self, meaning: str) -> list[int]:
        return [position for position, said in self.said.items() if bare(said) == meaning]

    def helpers(self, helper: str) -> list[int]:
        """The extra columns that are said to be this, or else those that are headed so."""
        unsaid = [position for position in self.extra_columns() if position not in self.said]
        return self.positions_said(helper) or [each for each in unsaid if is_helper(self.names[each], helper)]

    def leave_out(
        self, rows: Iterable[Row], why: str, advice: str = "", level: int = logging.WARNING
    ) -> None:
        found = [LeftOut(row.number, as_text(self.cell(row, "id")) or label_of(row), why) for row in rows]
        if not found:
            return
        numbers = {each.row for each in found}
        self.set_aside += [row for row in self.rows if row.number in numbers]
        self.rows = [row for row in self.rows if row.number not in numbers]
        self.left_out += found
        named = ", ".join(f"{each.name[:40]!r} (row {each.row})" for each in found[:ROWS_NAMED])
        more = f" and {len(found) - ROWS_NAMED:,} more" * (len(found) > ROWS_NAMED)
        log.log(level, f"{self.sheet.label}: left out {named}{more}: {why}{advice}")

    def _take_units(self) -> int:
        """From a row of them under the header. Returns how many rows that was."""
        below = self.sheet.rows[self.header.number : self.header.number + 1]
        if self.kind == "plan" or not below or (units := units_in(below[0])) is None:
            return 0
        for position, unit in units.items():
            if position < len(self.names) and "(" not in self.names[position]:
                self.names[position] += f" ({unit})"
        self.left_out.append(LeftOut(self.header.number + 1, "", "it gives the units"))
        return 1

    def _match_columns(self, first: int) -> None:
        found = [
            (meaning._replace(rank=-1) if position in self.said else meaning, position)
            for position, name in enumerate(self.names)
            if (meaning := recognise(name, self.kind)) and self._fits(meaning, position, first)
        ]
        ranks: dict[str, int] = {}
        for (column, rank, unit), position in sorted(found):
            if column not in ranks:
                self.columns[column], self.units[column], ranks[column] = position, unit, rank
            elif rank == ranks[column] < 2 * FURTHER:
                both = f"{self.heading(column)!r} and {self.header.cells[position]!r}"
                advice = f"rename one, or give {self.flag(position, IGNORE)}"
                self.faults.add(self.where(self.header), f"the columns {both} both mean {column}; {advice}")

    def _take_the_corner_as_id(self) -> None:
        """A grid often has no header above its names, or its title there."""
        first = next(position for position, cell in enumerate(self.header.cells) if day_header(cell))
        for position in [each for each in self.extra_columns() if each < first and each not in self.said][:1]:
            self.columns["id"], self.units["id"] = position, ""

    def _fits(self, meaning: Meaning, position: int, first: int) -> bool:
        """A rarer header may be the office's own, as `Service: boiler` or `Breite: 60 cm` is."""
        if position in self.said:
            return bare(self.said[position]) == meaning.column
        if meaning.rank < 2 * FURTHER or meaning.column in TEXT_COLUMNS:
            return True
        if meaning.column in ("lat", "lon") and any(plain(name) == "x" for name in self.names):
            return False
        cells = [tidy(row[position]) for row in self.sheet.rows[first : first + 200] if position < len(row)]
        return reads_as(partial(_any_number_or_time, meaning.column), cells)

    def _refuse_strange_units(self) -> None:
        for column, unit in self.units.items():
            where = self.where(self.header, column)
            if column in ("duration", "time") and unit and minutes_in(unit) is None:
                flag = self.flag(self.columns[column], f"{column} (h)")
                self.faults.add(where, f"the unit is not known; use (min), (h) or (s), or give {flag}")
            if column == "cost" and re.search("hour|hr|km|mile|job|week|month|year|^(per)?h$", unit):
                flag = self.flag(self.columns[column], IGNORE)
                self.faults.add(
                    where, f"a cost is for the whole of one person's shift; convert it, or give {flag}"
                )

    def _data_rows(self, first: int) -> list[Row]:
        header, stray = [plain(cell) for cell in self.header.cells], StrayRows(self.kind, self.columns)
        rows: list[Row] = []
        people: set[Cell] = set()
        apart = False
        for number, cells in enumerate(self.sheet.rows[first:], start=first + 1):
            if not cells:
                apart = True
                continue
            row = Row(number, list(map(tidy, cells)))
            filled = [cell for cell in row.cells if cell != ""]
            if set(filled) <= DASHES or (
                filled[0] in self.header.cells and list(map(plain, row.cells)) == header
            ):
                apart = True
            elif stray.is_stray(row, filled, rows, apart):
                log.warning(f"{self.where(row)}: skipped, as a total or a remark: {label_of(row)[:40]!r}")
                self.left_out.append(LeftOut(number, label_of(row)[:40], "it is a total or a remark"))
                apart = True
            elif any(cell != "" for cell in row.cells[len(header) :]):
                cause = "more cells than the header has; put quotes around text with a comma or semicolon"
                self.faults.add(self.where(row), cause)
            else:
                rows.append(row)
                people.add(self.cell(row, "id") if self.kind == "staff" else "")
                self._refuse_too_many(len(rows), len(people))
                apart = False
        return rows

    def _refuse_too_many(self, rows: int, people: int) -> None:
        """As soon as it is clear, and not after reading a million rows. The depot has a row among the jobs."""
        what, count = {"jobs": ("jobs", rows - 1), "staff": ("staff types", people)}.get(self.kind, ("", 0))
        if what:
            refuse_too_many(what, count, self.sheet.label)


def _any_number_or_time(column: str, cell: Cell, numbers: Numbers) -> object:
    if column in ("lat", "lon"):
        return numbers.degrees(cell, 180)
    if column in ("duration", "time"):
        return parse_duration(cell, numbers, 1.0)
    is_time = column in ("earliest", "latest", "shift_start", "shift_end")
    # 0830 is refused later, by name.
    return parse_time(cell, numbers) if is_time and not as_text(cell).isdigit() else numbers.unbounded(cell)
