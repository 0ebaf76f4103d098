"""Cells as they were saved, whatever the file format, and the list of what is wrong with them."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many

Cell = str | float | int | bool | time | date | datetime | timedelta
MAX_ERRORS_SHOWN = 100
MAX_HEADING = 200  # a longer text names no column, and trying it takes more than linear time
MAX_CELLS = (
    26_000_000  # a square travel table for 5,000 jobs and their homes, or 260 columns for the most jobs
)
MAX_BLANK_ROWS = 1_100_000  # a spreadsheet may save all of its 1,048,576 rows
# What each table's rows count against. A travel table may list any places, so its file's size limits it.
COUNTED_AS = {"jobs": "jobs", "plan": "jobs", "staff": "staff types", "roster": "rows of a roster"}
# Room for titles, remarks, subtotals, repeated headers and a plan's breaks.
ROWS_PER_ENTRY = {"jobs": 2.1, "plan": 4, "staff": 4, "roster": 1}
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
NO_BREAK_SPACE = re.compile("[\u00a0\u2007\u202f]")


@dataclass(frozen=True)
class Sheet:
    label: str  # how messages name it: the file, and the sheet within a workbook
    rows: list[list[Cell]]
    delimiter: str | None = None  # of a text file
    hidden: frozenset[int] = frozenset()  # the numbers of rows
    names: tuple[str, ...] = ()  # its own, and that of a file which holds no other table


@dataclass(frozen=True, slots=True)
class Row:
    number: int  # as the spreadsheet shows it
    cells: list[Cell]

    def at(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


class Shown(float):
    """A number that its format shows as more than that."""

    text: str
    is_time = False  # and far too large for one


class CellError(ValueError):
    """What is wrong with a cell. Whoever catches it knows where the cell is."""


@dataclass
class Faults:
    """Collects errors, so that a planner sees all of them at once."""

    messages: dict[str, None] = field(default_factory=dict)

    def add(self, where: str, cause: object) -> None:
        # The depot's window is checked once for each shift that it stands in for.
        self.messages[f"{where}: {cause}"] = None

    def raise_any(self) -> None:
        count = len(self.messages)
        if count == 1:
            raise InputError(next(iter(self.messages)))
        if count:
            lines = [f"{count:,} errors:", *list(self.messages)[:MAX_ERRORS_SHOWN]]
            if count > MAX_ERRORS_SHOWN:
                lines.append(f"and {count - MAX_ERRORS_SHOWN:,} more")
            raise InputError("\n  ".join(lines))


def refuse_too_long(kind: str, filled_rows: int, where: str) -> None:
    """A loose limit that spares reading the rest of a sheet. `Table` applies the exact one."""
    if (what := COUNTED_AS.get(kind)) and filled_rows > ROWS_PER_ENTRY[kind] * LIMITS[what]:
        refuse_too_many(what, filled_rows, where)


def gather_rows(source: Iterable[list[Cell]], kind: str, where: str) -> list[list[Cell]]:
    """Takes rows until one is past a limit. Blank ones stay, so that rows keep their numbers."""
    rows: list[list[Cell]] = []
    blank: list[Cell] = []
    filled = cells = 0
    for row in source:
        if row.count("") == len(row) or (tidy(row[0]) == "" and all(tidy(cell) == "" for cell in row)):
            rows.append(blank)
            if len(rows) - filled > MAX_BLANK_ROWS + filled:  # a long table may be double-spaced
                raise InputError(f"{where}: more blank rows than the limit of {MAX_BLANK_ROWS:,}")
            continue
        rows.append(row)
        filled += 1
        if kind in COUNTED_AS:
            refuse_too_long(kind, filled, where)
            if (cells := cells + len(row)) > MAX_CELLS:
                raise InputError(f"{where}: more cells than the limit of {MAX_CELLS:,}")
    return rows


def tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", NO_BREAK_SPACE.sub(" ", INVISIBLE.sub("", cell)))
    return cell.strip()


def narrow(text: str) -> str:
    """With plain digits and brackets in place of the full-width ones of East Asian keyboards."""
    return text if text.isascii() else text.translate(FULL_WIDTH)


def as_text(cell: Cell) -> str:
    """A cell as its author saw it. Spreadsheets store the id 7 as 7.0."""
    if type(cell) is str:
        return cell
    if isinstance(cell, Shown):
        return cell.text
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime | time) and not cell.second:
        return cell.isoformat(timespec="minutes").replace("T", " ")
    return str(cell)
