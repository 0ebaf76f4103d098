"""Finds the table in a sheet: its header, its columns, and which rows are data."""

import logging
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.limits import refuse_too_many
from hsats_par.readers.tables.columns import columns_of, minutes_in, plain, recognise
from hsats_par.readers.tables.numbers import Numbers
from hsats_par.readers.tables.sheet import MAX_HEADING, Cell, CellError, Faults, Sheet, as_text, tidy

log = logging.getLogger(__name__)

Value = TypeVar("Value")
HEADER_SEARCH_ROWS = 50
TOTAL = re.compile(r"\b(sub)?total[se]?\b|^(sum|summe|gesamt|totaal|average)\b", re.IGNORECASE)
FOOTER = re.compile(
    r"^(printed|exported|generated|created|updated|prepared|notes?|source|page \d)\b|: ", re.IGNORECASE
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR|UNCALCULATED)")
ID_COLUMNS = {"id", "from", "to", "job", "staff"}
NOTHING = {"", "-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "none", "null"}


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as the spreadsheet shows it
    cells: list[Cell]


class Table:
    """Reading a bad cell records a fault and gives the default, so that one pass finds every error."""

    def __init__(self, sheet: Sheet, kind: str, faults: Faults) -> None:
        self.sheet, self.kind, self.faults = sheet, kind, faults
        top = header_row(sheet, kind)
        if top is None:
            expected = ", ".join(columns_of(kind))
            raise InputError(f"{sheet.label}: no header row; expected columns such as {expected}")
        self.header = Row(top + 1, [as_text(tidy(cell)) for cell in sheet.rows[top]])
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self.explained: set[int] = set()  # extra columns that have had a warning of their own
        self._sums: dict[tuple[int, str], tuple[int, float]] = {}  # rows added so far, and their sum
        self._match_columns()
        self._refuse_strange_units()
        self.rows = self._data_rows()

    def where(self, row: Row, column: str | None = None) -> str:
        heading = f", column {self.header.cells[self.columns[column]]}" if column in self.columns else ""
        return f"{self.sheet.label}, row {row.number}{heading}"

    def cell(self, row: Row, column: str) -> Cell:
        index = self.columns.get(column, len(row.cells))
        return row.cells[index] if index < len(row.cells) else ""

    def filled(self, row: Row, column: str) -> bool:
        cell = self.cell(row, column)
        if column in ID_COLUMNS or not isinstance(cell, str):
            return cell != ""
        return cell.casefold() not in NOTHING

    def read(self, row: Row, column: str, parse: Callable[[Cell], Value], default: Value) -> Value:
        if not self.filled(row, column):
            return default
        cell = self.cell(row, column)
        try:
            if isinstance(cell, str) and SPREADSHEET_ERROR.fullmatch(cell):
                raise CellError(f"the cell shows the error {cell}; recalculate or correct it, and save")
            return parse(cell)
        except CellError as error:
            self.faults.add(self.where(row, column), error)
            return default

    def minutes_per_unit(self, column: str) -> float:
        return minutes_in(self.units.get(column, "")) or 1.0

    def extras(self, row: Row) -> dict[str, str]:
        """The planner's own columns, such as address and phone."""
        extras: dict[str, str] = {}
        for index in self.extra_columns():
            heading = str(self.header.cells[index]) or f"column {index + 1}"
            heading = f"{heading} ({index + 1})" if heading in extras else heading
            text = as_text(row.cells[index]) if index < len(row.cells) else ""
            if text or self.header.cells[index]:
                extras[heading] = text
        return extras

    def note_ignored_columns(self) -> None:
        absent = [column for column in columns_of(self.kind) if column not in self.columns]
        names = []
        for index in sorted(set(self.extra_columns()) - self.explained):
            if heading := str(self.header.cells[index]):
                names.append(f"{heading!r}{suggestion(heading, absent)}")
            elif any(row.cells[index : index + 1] not in ([], [""]) for row in self.rows):
                names.append(f"column {index + 1}, which has no header")
        if names:
            log.warning(f"{self.sheet.label}: ignored for planning: {', '.join(names)}")

    def extra_columns(self) -> list[int]:
        return [index for index in range(len(self.header.cells)) if index not in self.columns.values()]

    def _match_columns(self) -> None:
        found = [
            (known, index)
            for index, cell in enumerate(self.header.cells)
            if (known := _heading(cell, self.kind))
        ]
        ranks: dict[str, int] = {}
        for (column, rank, unit), index in sorted(found):
            if column not in ranks:
                self.columns[column], self.units[column], ranks[column] = index, unit, rank
            elif rank == ranks[column]:
                both = f"{self.header.cells[self.columns[column]]!r} and {self.header.cells[index]!r}"
                self.faults.add(self.where(self.header), f"the columns {both} both mean {column}; rename one")

    def _refuse_strange_units(self) -> None:
        for column, unit in self.units.items():
            if column in ("duration", "time") and unit and minutes_in(unit) is None:
                self.faults.add(
                    self.where(self.header, column), "the unit is not known; use (min), (h) or (s)"
                )
            if column == "cost" and re.search("hour|hr|km|mile|job|week|month|year|^(per)?h$", unit):
                self.faults.add(
                    self.where(self.header, column), "a cost is for the whole of one person's shift"
                )

    def _data_rows(self) -> list[Row]:
        header = [plain(cell) for cell in self.header.cells]
        rows: list[Row] = []
        apart = False  # whether an empty or total row lies just above
        for number, cells in enumerate(self.sheet.rows[self.header.number :], start=self.header.number + 1):
            if not cells:
                apart = True
                continue
            row = Row(number, list(map(tidy, cells)))
            filled = [cell for cell in row.cells if cell != ""]
            if not filled or (filled[0] in self.header.cells and list(map(plain, row.cells)) == header):
                apart = True
            elif self._is_total(row, filled, rows) or self._is_remark(row, filled, apart):
                log.warning(
                    f"{self.where(row)}: skipped, as a total or a remark: {as_text(filled[0])[:40]!r}"
                )
                apart = True
            elif any(cell != "" for cell in row.cells[len(header) :]):
                cause = "more cells than the header has; put quotes around text with a comma or semicolon"
                self.faults.add(self.where(row), cause)
            else:
                rows.append(row)
                self._refuse_too_many(len(rows))
                apart = False
        return rows

    def _refuse_too_many(self, rows: int) -> None:
        """As soon as it is clear, and not after reading a million rows. The depot has a row among the jobs."""
        what, count = {"jobs": ("jobs", rows - 1), "staff": ("staff types", rows)}.get(self.kind, ("", 0))
        if what:
            refuse_too_many(what, count, self.sheet.label)

    def _is_total(self, row: Row, filled: list[Cell], above: list[Row]) -> bool:
        if self.kind == "plan" or self.filled(row, "skills"):
            return False
        if isinstance(filled[0], str) and TOTAL.search(filled[0]):
            # A customer may be called Total; then the row has a place, and not the sum of those above.
            axis = "x" if "x" in self.columns else "lat"
            return not self.filled(row, axis) or self._sums_up(self.columns[axis], row, above)
        unlabelled = "id" in self.columns and not self.filled(row, "id")
        return unlabelled and all(
            self._sums_up(index, row, above) for index, cell in enumerate(row.cells) if cell != ""
        )

    def _is_remark(self, row: Row, filled: list[Cell], apart: bool) -> bool:
        text = as_text(filled[0])
        if re.match(r"# +[^\d\s]", text):  # a comment, and not the id "# 12"
            return self.cell(row, "id") in ("", text)
        sentence = FOOTER.search(text) or len(text.split()) > (2 if apart else 4)
        return len(filled) == 1 and len(self.columns) > 1 and bool(sentence)

    def _sums_up(self, column: int, row: Row, above: list[Row]) -> bool:
        """With either decimal mark, since the table's own is not known before its rows are."""
        for mark in ".,":
            numbers = Numbers((), None, mark)
            # The sums are kept, or a table whose ids are all missing would be added up once for each row.
            count, total = self._sums.get((column, mark), (0, 0.0))
            total += sum(_value(numbers, each, column) for each in above[count:])
            self._sums[column, mark] = len(above), total
            if len(above) > 1 and abs(total - _value(numbers, row, column)) < 0.01:
                return True
        return False


def _value(numbers: Numbers, row: Row, column: int) -> float:
    """0 for an empty cell, and NaN for one that is no number."""
    with suppress(CellError):
        return numbers.unbounded((row.cells[column] if column < len(row.cells) else "") or 0)
    return math.nan


def _heading(cell: Cell, kind: str) -> tuple[str, int, str] | None:
    text = as_text(tidy(cell))
    return recognise(text, kind) if len(text) <= MAX_HEADING else None


def header_row(sheet: Sheet, kind: str) -> int | None:
    """The index of the row that names the most columns: titles and remarks may come before it."""
    counts = [
        len({known[0] for cell in row[:200] if cell != "" and (known := _heading(cell, kind))})
        for row in sheet.rows[:HEADER_SEARCH_ROWS]
    ]
    return counts.index(max(counts)) if any(counts) else None
