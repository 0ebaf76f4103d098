"""Reads an exported plan back, perhaps after someone has edited it."""

import json
import logging
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.readers.tables.columns import plain
from hsats_par.readers.tables.csv_files import parse_csv
from hsats_par.readers.tables.numbers import Numbers
from hsats_par.readers.tables.sheet import Cell, CellError, Faults, Sheet, as_text, tidy
from hsats_par.readers.tables.table import Table
from hsats_par.readers.tables.workbooks import SUFFIXES, read_workbook
from hsats_par.readers.text import read_text

log = logging.getLogger(__name__)

SETTINGS = ("draw", "speed", "cost_per_distance")
OUR_COLUMNS = {"arrival", "start", "reason", "position", "route"}
VISIT_COLUMNS = ("arrival", "position", "reason")
GUARD = re.compile(r"^'(?='*\s*[=+\-@])")  # the apostrophe that kept a CSV cell from being a formula


@dataclass
class WrittenPlan:
    routes: list[tuple[str, list[str]]] = field(default_factory=list)
    unserved: set[str] = field(default_factory=set)  # jobs that it says are left out
    draw: int | None = None
    pricing: dict[str, Any] = field(default_factory=dict)  # its speed and cost per distance
    read_with: str = ""
    has_overview: bool = False
    # For what stands in the job column: where, and whether its row has a visit's other cells.
    rows: dict[str, tuple[str, bool]] = field(default_factory=dict)

    def note(self, setting: str, value: float) -> None:
        if setting == "draw":
            self.draw = int(value)
        else:
            self.pricing[setting] = value


def read_plan(path: Path, encoding: str | None) -> WrittenPlan:
    if path.suffix.lower() == ".json":
        return _from_json(read_text(path, encoding), str(path))
    plan, faults = WrittenPlan(), Faults()
    if path.suffix.lower() in SUFFIXES:
        sheets = list(read_workbook(path, lambda _: True)[0].values())
    else:
        sheets = [parse_csv(read_text(path, encoding), str(path), "plan")]
    is_rota = any("staff" in _facts(sheet)[1] for sheet in sheets)
    readable = [_read_sheet(sheet, plan, faults, is_rota) for sheet in sheets]
    if not any(readable):
        raise InputError(f"{path}: not a plan: there is no job column")
    faults.raise_any()
    return plan


def _facts(sheet: Sheet) -> tuple[int, dict[str, str]]:
    """The index of the header row, and the labelled cells above it."""
    top = next((index for index, row in enumerate(sheet.rows) if _is_header(row)), len(sheet.rows))
    return top, {plain(row[0]): as_text(tidy(row[1])) for row in sheet.rows[:top] if len(row) > 1}


def _read_sheet(sheet: Sheet, plan: WrittenPlan, faults: Faults, is_rota: bool) -> bool:
    """Jobs are visited in the order of the rows, unless there is a `position` column."""
    top, facts = _facts(sheet)
    plan.has_overview |= "instance" in facts
    plan.read_with = facts.get("readwith", plan.read_with)
    number = Numbers([], None, ".").number
    for setting in SETTINGS:
        with suppress(KeyError, CellError):
            plan.note(setting, number(facts[plain(setting)]))
    if top == len(sheet.rows):
        return False
    names = list(map(plain, sheet.rows[top]))
    if is_rota and not facts.get("staff") and not OUR_COLUMNS & {*names}:
        log.warning(f"{sheet.label}: read as notes, since it is no one's timetable")
        return False
    # Blank rows in place of the facts keep the rows' numbers.
    table = Table(Sheet(sheet.label, [[]] * top + sheet.rows[top:], sheet.delimiter), "plan", faults)
    if (
        "staff" not in table.columns
        and not facts.get("staff")
        and "reason" not in map(plain, table.header.cells)
    ):
        faults.add(
            sheet.label, "whose jobs are these? Write staff in A1 and the id in B1, or add a staff column"
        )

    def text(cell: Cell) -> str:
        return GUARD.sub("", as_text(cell)) if sheet.delimiter else as_text(cell)

    routes: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for row in table.rows:
        job, staff = table.read(row, "job", text, ""), table.read(row, "staff", text, facts.get("staff", ""))
        plan.read_with = table.read(row, "read_with", text, plan.read_with)
        for setting in SETTINGS:
            if (value := table.read(row, setting, number, None)) is not None:
                plan.note(setting, value)
        is_visit = any(row.at(index) != "" for index, name in enumerate(names) if name in VISIT_COLUMNS)
        plan.rows.setdefault(job, (table.where(row), is_visit))
        if not job and not is_visit:
            log.warning(f"{table.where(row)}: read as a note, since it names no job")
        elif not job:
            faults.add(table.where(row, "job"), "the job is empty; give its id, or delete the row")
        elif not staff:
            plan.unserved.add(job)
        else:
            if "position" in table.columns and not table.filled(row, "position"):
                faults.add(table.where(row, "position"), "the position is empty")
            only = [route for owner, route in routes if owner == staff][:1] or [""]
            route = table.read(row, "route", as_text, only[0])
            routes.setdefault((staff, route), []).append((table.read(row, "position", number, 0.0), job))
    for (staff, _), stops in routes.items():
        plan.routes.append((staff, [job for _, job in sorted(stops, key=lambda stop: stop[0])]))
    return True


def _is_header(row: list[Cell]) -> bool:
    names = list(map(plain, row[:50]))
    # Not the fact that a person is called Job.
    return "job" in names and not (names[:2] == ["staff", "job"] and row[1] != "job" and not any(names[2:]))


def _from_json(text: str, file: str) -> WrittenPlan:
    def job_of(entry: object) -> str:
        return str(entry["job"] if isinstance(entry, dict) else entry)

    try:
        content = json.loads(text)
        routes = [
            (str(route["staff"]), list(map(job_of, list.copy(route["visits"]))))
            for route in content["routes"]
        ]
        plan = WrittenPlan(routes, set(map(job_of, content.get("unserved", []))))
        plan.has_overview = "instance" in content
        plan.read_with = str(content.get("read_with", ""))
        for setting in SETTINGS:
            if content.get(setting) is not None:
                plan.note(setting, content[setting] + 0)
        return plan
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        shape = '{"routes": [{"staff": ..., "visits": [{"job": ...}]}]}'
        raise InputError(f"{file}: not a plan of the form {shape} ({error!r})") from None
