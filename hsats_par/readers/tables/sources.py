"""Where the three tables come from: a folder of files, a workbook, or DataFrames."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError, nearest
from hsats_par.readers.tables.columns import plain
from hsats_par.readers.tables.csv_files import parse_csv
from hsats_par.readers.tables.sheet import Cell, Sheet, gather_rows
from hsats_par.readers.tables.workbooks import SUFFIXES, read_workbook
from hsats_par.readers.text import read_texts

log = logging.getLogger(__name__)

TABLES = ("jobs", "staff", "travel")
TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
FRAME_ROWS_AT_ONCE = 10_000


def table_files(folder: Path) -> dict[str, Path]:
    """`jobs.csv` and the others, in any case. Each may also be a workbook of its own."""
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in TEXT_SUFFIXES + SUFFIXES)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    found = _by_table([path.name for path in files], [path.stem for path in files], str(folder), "file")
    return {table: folder / name for table, name in found.items()}


def sheets_of_folder(folder: Path, encoding: str | None) -> dict[str, Sheet]:
    files = table_files(folder)
    texts = {table: path for table, path in files.items() if path.suffix.lower() in TEXT_SUFFIXES}
    sheets = {
        table: parse_csv(text, str(path), table)
        for (table, path), text in zip(texts.items(), read_texts(list(texts.values()), encoding), strict=True)
    }
    for table in files.keys() - texts.keys():
        sheets[table] = _only_sheet(files[table], table)
    return sheets


def _only_sheet(path: Path, table: str) -> Sheet:
    """The sheet of that name, beside which others may be of any length, or else the only one in use."""
    for wanted in (lambda name: plain(name) == table, lambda _: True):
        sheets = read_workbook(path, wanted, lambda _: table)[0]
        filled = {name: sheet for name, sheet in sheets.items() if sheet.rows}
        for name, sheet in filled.items():
            if len(filled) == 1 or plain(name) == table:
                return sheet
    raise InputError(f"{path}: expected one sheet, or one named {table}")


def sheets_of_workbook(path: Path) -> dict[str, Sheet]:
    sheets, others = read_workbook(path, lambda name: plain(name) in TABLES, plain)
    names = [*sheets, *others]
    found = _by_table(names, names, str(path), "sheet")
    # A template may come with an empty travel sheet.
    return {
        table: sheets[name]
        for table, name in found.items()
        if table != "travel" or len(sheets[name].rows) > 1
    }


def sheets_of_frames(frames: Mapping[str, Any]) -> dict[str, Sheet]:
    import pandas as pd

    sheets = {}
    for table, frame in frames.items():
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{table} must be a pandas DataFrame, not {type(frame).__name__}")
        square = table == "travel" and set(map(str, frame.index)) == set(map(str, frame.columns))
        if square or any(frame.index.names):
            frame = frame.reset_index(drop=all(name in frame.columns for name in frame.index.names))
        elif (
            "id" not in map(plain, frame.columns)
            and table != "travel"
            and frame.index.inferred_type == "string"
        ):
            frame = frame.reset_index(names="id")
        label = f"the {table} table"
        sheets[table] = Sheet(label, gather_rows(_frame_rows(frame), table, label))
    return sheets


def _frame_rows(frame: Any) -> Iterator[list[Cell]]:
    yield list(map(_cell, frame.columns))
    for start in range(0, len(frame), FRAME_ROWS_AT_ONCE):
        part = frame.iloc[start : start + FRAME_ROWS_AT_ONCE]
        for row in part.astype(object).where(part.notna(), "").to_numpy().tolist():
            yield list(map(_cell, row))


def _cell(value: Any) -> Cell:
    if hasattr(value, "tolist"):  # NumPy's scalars and arrays
        value = value.tolist()
    if isinstance(value, list | tuple | set | frozenset):
        return ";".join(sorted(map(str, value)))
    if isinstance(value, float) and abs(value) == float("inf"):
        return "" if value < 0 else "inf"
    return value if isinstance(value, Cell) else str(value)


def _by_table(names: list[str], stems: Iterable[str], where: str, kind: str) -> dict[str, str]:
    found: dict[str, str] = {}
    others = {}
    for name, stem in zip(names, stems, strict=True):
        if (table := plain(stem)) in found:
            raise InputError(
                f"{where}: both {found[table]!r} and {name!r} could be the {table} table; remove one"
            )
        if table in TABLES:
            found[table] = name
        else:
            others[stem] = name
    for table in TABLES:
        alike = None if table in found else nearest(table, others)
        if table != "travel" and table not in found:
            hint = (
                f"rename {others[alike]!r}?" if alike else f"found: {', '.join(map(repr, names)) or 'none'}"
            )
            raise InputError(f"{where}: there is no {kind} named {table}{'.csv' * (kind == 'file')} ({hint})")
    if others and "travel" not in found:
        # A misnamed travel table would silently give way to straight lines.
        log.warning(
            f"{where}: ignored {', '.join(map(repr, others.values()))}; only jobs, staff and travel are read"
        )
    return found
