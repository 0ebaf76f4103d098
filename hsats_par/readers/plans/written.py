"""Reads an exported plan back, perhaps after someone has edited it."""

import json
import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hsats_par.model.errors import InputError
from hsats_par.model.plan import Assignment
from hsats_par.readers.benchmarks.home_care_plans import is_home_care_plan, parse_home_care_plan
from hsats_par.readers.plans.exact import COLUMN, ExactRoute, routes_in
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.csv_files import parse_csv
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.sheet import Cell, CellError, Faults, Row, Sheet, as_text, tidy
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import dates_in
from hsats_par.readers.sheets.workbooks import SUFFIXES, read_workbook
from hsats_par.readers.text import read_text
from hsats_par.readers.vroom.solution import is_solution, parse_solution

log = logging.getLogger(__name__)

SETTINGS = ("draw", "speed", "cost_per_distance")
BREAK_LABEL, AWAY_LABEL, HOME_LABEL = "(break)", "(unavailable)", "(home)"  # these stand in the job column
LABELS = (BREAK_LABEL, AWAY_LABEL, HOME_LABEL)
OUR_COLUMNS = {"arrival", "start", "reason", "position", "route"}
VISIT_COLUMNS = ("arrival", "position", "reason")
GUARD = re.compile(r"^'(?='*\s*[=+\-@])")  # the apostrophe that kept a CSV cell from being a formula


class WrittenTimes(NamedTuple):
    arrival: Cell = ""
    start: Cell = ""
    end: Cell = ""
    fixed_start: Cell = ""  # of a visit that was past or under way when the plan was made


class Stop(NamedTuple):
    """A row of someone's timetable."""

    staff: str
    job: str
    times: WrittenTimes
    part: str | int  # of the file, such as a sheet; no route lies in two
    route: str = ""
    where: str = ""
    person: str = ""  # as it is written, without the date
    customer: str = ""
    locked: str = ""


@dataclass
class WrittenPlan:
    stops: list[Stop] = field(default_factory=list)
    unserved: set[str] = field(default_factory=set)  # jobs that it says are left out
    draw: int | None = None
    pricing: dict[str, Any] = field(default_factory=dict)  # its speed and cost per distance
    read_with: str = ""
    has_overview: bool = False
    # For what stands in the job column: where, and whether its row has a visit's other cells.
    rows: dict[str, tuple[str, bool]] = field(default_factory=dict)
    costs: list[float] = field(default_factory=list)  # of the parts, in a layout where staff may share an id
    planned_at: Cell = ""
    exact: list[ExactRoute] = field(default_factory=list)
    people: dict[str, int] = field(default_factory=dict)  # of the jobs that it says were for a crew
    names_shifts: bool = False  # as a result folder does; a rota names people

    def note(self, setting: str, value: float) -> None:
        if setting == "draw":
            self.draw = int(value)
        else:
            self.pricing[setting] = value

    def note_crew(self, job: str, people: Cell) -> None:
        if re.fullmatch(r"[2-9]", text := as_text(people)):
            self.people[job] = int(text)

    @property
    def rows_of_routes(self) -> list[list[Stop]]:
        """A row that names no route belongs to its person's first."""
        named = {(stop.part, stop.staff): stop.route for stop in reversed(self.stops) if stop.route}
        routes: dict[tuple[object, ...], list[Stop]] = {}
        for stop in self.stops:
            owner = stop.part, stop.staff
            routes.setdefault((*owner, stop.route or named.get(owner)), []).append(stop)
        return list(routes.values())

    @property
    def routes(self) -> list[tuple[str, list[str]]]:
        return [
            (rows[0].staff, [row.job for row in rows if row.job != BREAK_LABEL])
            for rows in self.rows_of_routes
        ]


def untimed_stops(routes: Assignment) -> list[Stop]:
    return [
        Stop(staff, job, WrittenTimes(), part) for part, (staff, jobs) in enumerate(routes) for job in jobs
    ]


def read_plan(path: Path, encoding: str | None) -> WrittenPlan:
    if path.suffix.lower() == ".json":
        return plan_from_json(read_text(path, encoding), str(path))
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
    plan.exact = routes_in((cell for sheet in sheets for row in sheet.rows for cell in row), str(path))
    return plan


def _facts(sheet: Sheet) -> tuple[int, dict[str, str]]:
    """The index of the header row, and the labelled cells above it."""
    top = next((index for index, row in enumerate(sheet.rows) if _is_header(row)), len(sheet.rows))
    return top, {plain(row[0]): as_text(tidy(row[1])) for row in sheet.rows[:top] if len(row) > 1}


def _read_sheet(sheet: Sheet, plan: WrittenPlan, faults: Faults, is_rota: bool) -> bool:
    """Jobs are visited in the order of the rows, unless there is a `position` column."""
    if (
        sheet.rows
        and "maxweekhours" in map(plain, sheet.rows[0][:4])
        and "job" not in map(plain, sheet.rows[0])
    ):
        return False  # the weeks' hours, in which a person may be called anything
    top, facts = _facts(sheet)
    plan.has_overview |= "instance" in facts
    plan.read_with = facts.get("readwith", plan.read_with)
    for fact in sheet.rows[:top]:
        if len(fact) > 1 and plain(fact[0]) == "plannedat":
            plan.planned_at = tidy(fact[1])
    numbers = Numbers([], None, ".")
    number = numbers.number
    for setting in SETTINGS:
        with suppress(KeyError, CellError):
            plan.note(setting, number(facts[plain(setting)]))
    if top == len(sheet.rows):
        return False
    names = list(map(plain, sheet.rows[top]))
    if {"change", "fromstaff", "tostaff"} <= {*names}:
        return False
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

    def cell(row: Row, name: str) -> Cell:
        return row.at(positions[name]) if name in positions else ""

    # Without `meets`, a column of people is the planner's own.
    read = (
        "planned_at",
        "date",
        "customer",
        "locked",
        *WrittenTimes._fields,
        *["people"] * ("meets" in names),
    )
    positions = {name: names.index(plain(name)) for name in read if plain(name) in names}

    stops: list[tuple[float, Stop]] = []
    for row in table.rows:
        job, staff = table.read(row, "job", text, ""), table.read(row, "staff", text, facts.get("staff", ""))
        plan.read_with = table.read(row, "read_with", text, plan.read_with)
        if cell(row, "planned_at") != "":
            plan.planned_at = cell(row, "planned_at")
        for setting in SETTINGS:
            if (value := table.read_alike(row, setting, _number, numbers, None)) is not None:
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
            plan.note_crew(job, cell(row, "people"))
            owner = _on_date(staff, cell(row, "date") if "days=" in plan.read_with else "")
            times = WrittenTimes(*(cell(row, name) for name in WrittenTimes._fields))
            route, customer = table.read(row, "route", as_text, ""), text(cell(row, "customer"))
            locked = as_text(cell(row, "locked"))
            stop = Stop(owner, job, times, sheet.label, route, table.where(row), staff, customer, locked)
            stops.append((table.read(row, "position", number, 0.0), stop))
    plan.stops += [stop for _, stop in sorted(stops, key=lambda each: each[0])]
    return True


def _number(cell: Cell, numbers: Numbers) -> float:
    return numbers.number(cell)


def _on_date(staff: str, day: Cell) -> str:
    """Among several days, each person is a staff type on each. A spreadsheet may have saved the date its own way."""
    days = sorted({*dates_in(day).values()}) if day != "" else []
    return f"{staff} {' or '.join(map(str, days))}" if days else staff


def _is_header(row: list[Cell]) -> bool:
    names = list(map(plain, row[:50]))
    # Not the fact that a person is called Job.
    return "job" in names and not (names[:2] == ["staff", "job"] and row[1] != "job" and not any(names[2:]))


def plan_from_json(text: str, file: str) -> WrittenPlan:
    def job_of(entry: object) -> str:
        return str(entry["job"] if isinstance(entry, dict) else entry)

    def cells_of(entry: object, names: Iterable[str]) -> list[Cell]:
        cells = (entry.get(name) if isinstance(entry, dict) else None for name in names)
        return [cell if isinstance(cell, str | float | int) else "" for cell in cells]

    if is_home_care_plan(text):
        return WrittenPlan(untimed_stops(parse_home_care_plan(text, file)), has_overview=True)
    try:
        content = json.loads(text)
        if is_solution(content):
            routes, unserved, costs = parse_solution(content)
            return WrittenPlan(untimed_stops(routes), unserved, has_overview=True, costs=costs)
        plan = WrittenPlan(unserved=set(map(job_of, content.get("unserved", []))))
        for part, route in enumerate(content["routes"]):
            staff = _on_date(str(route["staff"]), route.get("date") or "")
            entries = [(job_of(visit), visit) for visit in list.copy(route["visits"])]
            for job, entry in entries + [(BREAK_LABEL, each) for each in route.get("breaks", [])]:
                if isinstance(entry, dict) and "meets" in entry:
                    plan.note_crew(job, *cells_of(entry, ["people"]))
                times = WrittenTimes(*cells_of(entry, WrittenTimes._fields))
                keys = [key for key in entry if plain(key) == "customer"] if isinstance(entry, dict) else []
                who = str(route["staff"]), "".join(map(as_text, cells_of(entry, keys[:1])))
                locked = as_text(*cells_of(entry, ["locked"]))
                plan.stops.append(Stop(staff, job, times, part, "", f"{file}, routes[{part}]", *who, locked))
        plan.exact = routes_in((route.get(COLUMN) for route in content["routes"]), file)
        (plan.planned_at,) = cells_of(content, ["planned_at"])
        plan.has_overview = "instance" in content
        plan.read_with = str(content.get("read_with", ""))
        for setting in SETTINGS:
            if content.get(setting) is not None:
                plan.note(setting, content[setting] + 0)
        return plan
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        shape = '{"routes": [{"staff": ..., "visits": [{"job": ...}]}]}'
        raise InputError(f"{file}: not a plan of the form {shape} ({error!r})") from None
