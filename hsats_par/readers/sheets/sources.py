"""Where the tables come from: a folder of files, a workbook, or a file for each."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from hsats_par.model.errors import InputError, nearest
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.columns import is_helper, plain
from hsats_par.readers.sheets.csv_files import parse_csv
from hsats_par.readers.sheets.header_rows import columns_named, header_row
from hsats_par.readers.sheets.naming import TABLES
from hsats_par.readers.sheets.sheet import Sheet
from hsats_par.readers.sheets.unit_names import without_unit
from hsats_par.readers.sheets.vocabulary.headers import TABLE_NAMES
from hsats_par.readers.sheets.workbooks import SUFFIXES, read_workbook
from hsats_par.readers.text import read_texts

log = logging.getLogger(__name__)

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
# How surely a sheet or a file is a table: by --sheet, by its name, or by one like it.
SAID, NAMED, ALIKE = range(3)


def table_files(folder: Path, options: ReadOptions) -> dict[str, Path]:
    """`jobs.csv` and the others, in any case. Each may also be a workbook of its own."""
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in TEXT_SUFFIXES + SUFFIXES)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    stems = {path.name: path.stem for path in files}

    def as_roster(name: str) -> Sheet:
        return sheets_of_files({"roster": folder / name}, options)["roster"]

    found = _by_table(stems, options, str(folder), "file", as_roster)
    return {table: folder / name for table, name in found.items()}


def sheets_of_files(files: Mapping[str, Path], options: ReadOptions) -> dict[str, Sheet]:
    texts = {table: path for table, path in files.items() if path.suffix.lower() not in SUFFIXES}
    contents = read_texts(list(texts.values()), options.encoding)
    sheets = {
        table: parse_csv(text, str(path), table)
        for (table, path), text in zip(texts.items(), contents, strict=True)
    }
    return {
        table: _named(sheets.get(table) or _only_sheet(path, table, options), path.stem)
        for table, path in files.items()
    }


def sheets_of_workbook(path: Path, options: ReadOptions) -> dict[str, Sheet]:
    def kind_of(name: str) -> str:
        return _meant(name, options)[1]

    # Sheets that only may be meant are read last, and only if need be: they could be of any length.
    sheets, others = read_workbook(
        path, lambda name: _meant(name, options)[0] <= NAMED and bool(kind_of(name)), kind_of
    )
    # A template may come with an empty travel sheet or roster.
    names = [
        name
        for name in (*sheets, *others)
        if name in others or kind_of(name) not in ("travel", "roster") or len(sheets[name].rows) > 1
    ]

    def as_roster(name: str) -> Sheet:
        return sheets.get(name) or read_workbook(path, name.__eq__, kind_of)[0][name]

    found = _by_table({name: name for name in names}, options, str(path), "sheet", as_roster)
    if unread := set(found.values()) - sheets.keys():
        sheets |= read_workbook(path, unread.__contains__, kind_of)[0]
    return {
        table: _named(sheets[name], name)
        for table, name in found.items()
        if table != "travel" or len(sheets[name].rows) > 1
    }


def is_table_name(stem: str) -> bool:
    return any(plain(stem) in (table, *TABLE_NAMES[table].split()) for table in TABLES if table != "roster")


def _named(sheet: Sheet, name: str) -> Sheet:
    return replace(sheet, names=(*sheet.names, name))


def _only_sheet(path: Path, table: str, options: ReadOptions) -> Sheet:
    """The sheet of that name, beside which others may be of any length, or else the only one in use."""

    def wanted(rank: int | None, name: str) -> bool:
        return rank is None or _meant(name, options) == (rank, table)

    for rank in (SAID, NAMED, ALIKE, None):
        sheets, others = read_workbook(path, partial(wanted, rank), lambda _: table)
        if len(filled := [_named(sheet, name) for name, sheet in sheets.items() if sheet.rows]) == 1:
            for name in (name for name in others if _meant(name, options)[1] == "travel" != table):
                log.warning(
                    f"{path}: the sheet {name!r} counts as the travel table only with --travel {path}"
                )
            for name in (
                name for name in others if table == "staff" and _meant(name, options)[1] == "roster"
            ):
                log.warning(
                    f"{path}: the sheet {name!r} is not read. A roster counts as a file in the folder of the tables, "
                    "or as a sheet of the one workbook that holds them all"
                )
            return filled[0]
    example = f'--sheet "{next(iter(sheets), "Name")}={table}"'
    raise InputError(f"{path}: expected one sheet, or one named {table}; choose one, as in {example}")


def _meant(stem: str, options: ReadOptions) -> tuple[int, str]:
    """How surely, and which table; none is ""."""
    for name, table in options.sheet_meanings.items():
        if plain(stem) in (plain(name), plain(Path(name).stem)):
            return SAID, table if table in TABLES else ""
    if plain(stem) in TABLES:
        return NAMED, plain(stem)
    if without_unit(stem) in ("travel", *TABLE_NAMES["travel"].split()):
        return ALIKE, "travel"
    return ALIKE, next((table for table in TABLES if plain(stem) in TABLE_NAMES[table].split()), "")


def _is_a_roster(read: Callable[[], Sheet], rank: int, options: ReadOptions) -> bool:
    """A plan that was exported may have such a name too. One that is called roster is refused later, if it is none."""
    try:
        sheet = read()
    except InputError:
        return rank == NAMED
    top = header_row(sheet, "staff", options.column_meanings)
    header = sheet.rows[top][:200] if top is not None else []
    if {"staff", "job"} <= {*map(plain, header)}:
        return False
    named = columns_named(header, "staff", options.column_meanings)
    has_hours = "shift_start" in named or any(is_helper(cell, "shift") for cell in header)
    return rank == NAMED or "days" in named or ("id" in named and has_hours)


def _by_table(
    stems: dict[str, str], options: ReadOptions, where: str, kind: str, as_roster: Callable[[str], Sheet]
) -> dict[str, str]:
    """Which of the names is each table."""
    meant = {name: _meant(stem, options) for name, stem in stems.items()}
    has_staff = any(table == "staff" for _, table in meant.values())
    for name, (rank, table) in meant.items():
        if table == "roster" and rank != SAID and not _is_a_roster(partial(as_roster, name), rank, options):
            meant[name] = rank, ""
        elif table == "roster" and not has_staff:
            meant[name] = rank, "staff"
    found: dict[str, str] = {}
    for table in TABLES:
        rivals = sorted((rank, name) for name, (rank, each) in meant.items() if each == table)
        if len(rivals) > 1 and rivals[0][0] == rivals[1][0]:
            both, flag = f"both {rivals[0][1]!r} and {rivals[1][1]!r}", f'--sheet "{rivals[1][1]}=ignore"'
            raise InputError(f"{where}: {both} could be the {table} table; remove one, or give {flag}")
        if rivals:
            found[table] = rivals[0][1]
            if rivals[0][0] == ALIKE:
                level = logging.WARNING if table in ("travel", "roster") else logging.INFO
                log.log(level, f"{where}: the {kind} {found[table]!r} is read as the {table} table")
    for name, table in options.sheet_meanings.items():
        if table == "roster" and not has_staff:
            continue
        if kind == "sheet" and table in TABLES and meant.get(found.get(table, ""), (NAMED,))[0] != SAID:
            raise InputError(f"--sheet: {where} has no sheet {name!r}, only {', '.join(map(repr, stems))}")
    others = [name for name in stems if name not in found.values() and meant[name] != (SAID, "")]
    for table in ("jobs", "staff"):
        if table not in found:
            alike = nearest(table, others)
            hint = f"rename {alike!r}?" if alike else f"found: {', '.join(map(repr, stems)) or 'none'}"
            flag = f'--sheet "{alike or next(iter(others), "Name")}={table}", or --{table} FILE'
            raise InputError(
                f"{where}: there is no {kind} named {table}{'.csv' * (kind == 'file')} ({hint}). Name it with {flag}"
            )
    if others:
        # A misnamed travel table would silently give way to straight lines.
        flag = "" if "travel" in found else f'. For a travel table, give --sheet "{others[0]}=travel"'
        log.log(
            logging.WARNING if flag else logging.INFO,
            f"{where}: ignored {', '.join(map(repr, others))}; only jobs, staff, roster and travel are read{flag}",
        )
    return found
