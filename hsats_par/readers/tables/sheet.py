"""Cells as they were saved, whatever the file format, and the list of what is wrong with them."""

import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from hsats_par.model.errors import InputError

Cell = str | float | int | bool | time | date | datetime | timedelta
MAX_ERRORS_SHOWN = 100
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")


@dataclass(frozen=True)
class Sheet:
    label: str  # how messages name it: the file, and the sheet within a workbook
    rows: list[list[Cell]]
    delimiter: str | None = None  # of a text file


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


def tidy(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    return (cell if cell.isascii() else unicodedata.normalize("NFC", INVISIBLE.sub("", cell))).strip()


def as_text(cell: Cell) -> str:
    """A cell as its author saw it. Spreadsheets store the id 7 as 7.0."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime | time) and not cell.second:
        return cell.isoformat(timespec="minutes").replace("T", " ")
    return str(cell)
