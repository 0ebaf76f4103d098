"""A planner's sheets to start from: a day of trades, or a week of home care."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hsats_par.exports.care_week import Row, care_week
from hsats_par.exports.user_files import write_for_user
from hsats_par.exports.workbook import Book
from hsats_par.model.clock import Clock
from hsats_par.model.errors import InputError
from hsats_par.readers.benchmarks.bundled import data_folder
from hsats_par.results.files import path_to_write

TIMES = ("earliest", "latest", "shift_start", "shift_end", "break_earliest", "break_latest")
SMALL_CARE_WEEK = {"customers": 25, "people": 7, "seed": 4}  # a seed that has slack on every day


def write_example_day(folder: Path) -> Path:
    """Writes jobs.csv, staff.csv and the same as day.xlsx, whose path it returns."""
    files = {table: data_folder() / "example" / f"{table}.csv" for table in ("jobs", "staff")}
    tables = {
        table: list(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
        for table, file in files.items()
    }
    return write_tables(tables, folder, "day.xlsx")


def write_example_week(folder: Path) -> Path:
    """Likewise, with week.xlsx."""
    return write_tables(care_week(**SMALL_CARE_WEEK), folder, "week.xlsx")


def write_tables(tables: Mapping[str, list[Row]], folder: Path, workbook: str) -> Path:
    """As a CSV file each, and as the sheets of a workbook, whose path it returns."""
    folder = path_to_write(folder, "--example")
    book, files = Book(Clock()), {}
    for table, rows in tables.items():
        files[f"{table}.csv"] = _as_csv(rows)
        book.add_sheet(table, {}, [{name: _typed(name, text) for name, text in row.items()} for row in rows])
    files[workbook] = book.content()
    for name in files:
        if (folder / name).exists():
            raise InputError(f"{folder / name} exists; choose another folder for the example")
    for name, content in files.items():
        write_for_user(folder / name, content, overwrite=False)
    return folder / workbook


def _as_csv(rows: list[Row]) -> bytes:
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _typed(column: str, text: str) -> Any:
    if text and column in TIMES:
        return 60 * int(text[:2]) + int(text[3:])
    try:
        return float(text)
    except ValueError:
        return text
