"""Says of a table what became of each column, with an example as typed and as understood."""

import math
import re
from collections.abc import Mapping

from hsats_par.model.clock import Clock, show_duration, show_time
from hsats_par.model.job import Job
from hsats_par.model.pauses import Absence
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.reading import ColumnRead, TableRead
from hsats_par.readers.sheets.addresses import PARTS as ADDRESS_PARTS
from hsats_par.readers.sheets.rules.lateness import PRICES
from hsats_par.readers.sheets.sheet import Row, Sheet, as_text
from hsats_par.readers.sheets.table import LINK_COLUMNS, Table
from hsats_par.readers.sheets.views import TIME_COLUMNS
from hsats_par.readers.sheets.vocabulary.rules import PRIORITY_WORDS
from hsats_par.readers.sheets.vocabulary.words import NOTHING

LENGTHS = (
    "duration",
    "max_duration",
    "overtime_after",
    "time",
    "min_gap",
    "max_gap",
    "max_late",
    "break_after",
    "break_duration",
)
USES = {
    "--where": "chooses rows",
    "date": "chooses rows",
    "status": "chooses rows",
    "available": "chooses rows",
    "actual_start": "tells the past",
    "actual_end": "tells the past",
}


def account_of(table: Table, problem: Problem, staff: Mapping[int, StaffType] | None = None) -> TableRead:
    """`staff` holds the first shift of each row."""
    meanings: dict[int, list[str]] = {}
    for column, position in table.columns.items():
        meanings.setdefault(position, []).append(re.sub(r"^(shifts|days|unavailable) \d+", r"\1", column))
    for position, use in table.consulted.items():
        if position not in meanings or use == "duration":
            meanings[position] = [use]
    entries = staff if staff is not None else _jobs_by_row(table, problem)
    columns = [
        _column(table, position, meanings[position], entries, problem)
        for position in sorted(meanings)
        if meanings[position] != ["another day"]
    ]
    unused = [str(table.header.cells[each]) for each in table.extra_columns() if each not in meanings]
    left_out = sorted(table.left_out, key=lambda each: each.row)
    numbers = {as_text(table.cell(row, "id")): row.number for row in table.rows if table.kind == "jobs"}
    return TableRead(
        table.kind,
        table.sheet.label,
        len(table.rows),
        columns,
        list(filter(None, unused)),
        left_out,
        numbers,
        table.matched,
    )


def account_of_square(sheet: Sheet, problem: Problem) -> TableRead:
    places = len(problem.travel.ids) if problem.travel else 0
    return TableRead("travel", sheet.label, places, [ColumnRead("each place", "time", "", "", "")], [], [])


def _jobs_by_row(table: Table, problem: Problem) -> Mapping[int, Job]:
    jobs = ((row, problem.job_by_id.get(as_text(table.cell(row, "id")))) for row in table.rows)
    return {row.number: job for row, job in jobs if job} if table.kind == "jobs" else {}


def _column(
    table: Table, position: int, meanings: list[str], entries: Mapping[int, Job | StaffType], problem: Problem
) -> ColumnRead:
    header, unit = str(table.header.cells[position]), _unit(table, meanings[0], problem)
    places = Ids(problem.travel.ids if problem.travel else ())
    if position in table.examples:
        row, understood = table.examples[position]
        return ColumnRead(
            header, " and ".join(meanings), unit, as_text(row.at(position))[:60], understood[:80]
        )
    for row in table.rows:
        if (typed := as_text(row.at(position))).casefold() in NOTHING:
            continue
        if table.kind == "travel":
            values = [_travel_value(table, row, meanings[0], places, problem)]
        elif entry := entries.get(row.number):
            values = [_value(entry, meaning, problem) for meaning in meanings]
        else:
            continue
        if all(values):
            return ColumnRead(header, " and ".join(meanings), unit, typed[:60], ", ".join(values)[:80])
    return ColumnRead(header, " and ".join(meanings), unit, "", "")


def _unit(table: Table, column: str, problem: Problem) -> str:
    stated = table.units.get(column, "")
    real = problem.clock or problem.geographic
    if column in (*TIME_COLUMNS, "shifts") or column.startswith("windows"):
        return "time of day" if problem.clock else stated or "min" * bool(real)
    if column in LENGTHS or column.endswith(" duration"):
        return stated or "min" * bool(real)
    if column == "max_week_hours":
        return "h"
    return "degrees" if column in ("lat", "lon") else stated


def _value(entry: Job | StaffType, column: str, problem: Problem) -> str:
    def at(time: float) -> str:
        return show_time(time, problem.clock) if abs(time) != float("inf") else "any time"

    if column in ADDRESS_PARTS:
        location = entry.location if isinstance(entry, Job) else entry.home
        return f"{location[0]:.6f}, {location[1]:.6f}" if location else ""
    if column == "date" and isinstance(entry, Job) and entry.due_date:
        return str(entry.due_date)
    if column == "shifts" and isinstance(entry, StaffType):
        return "" if problem.clock else f"{at(entry.shift_start)} to {at(entry.shift_end)}"
    if column == "unavailable" and isinstance(entry, StaffType):
        return "; ".join(absence_in_words(each, problem.clock) for each in entry.unavailable)
    if column == "days" and not getattr(entry, column):
        return "kept"
    if column in ("place", "customer", "repeat") and not getattr(entry, column):
        return ""
    if column in USES:
        return "kept"
    if column in ("x", "y", "lat", "lon"):
        location = entry.location if isinstance(entry, Job) else entry.home
        return f"{location[column in ('y', 'lon')]:.8g}" if location else ""
    if isinstance(entry, Job) and column.startswith("windows"):
        return " or ".join(f"{at(opens)} to {at(closes)}" for opens, closes in entry.given_windows)
    if load := re.fullmatch(r"(demand|pickup|capacity)_?(.*)", column):
        return f"{getattr(entry, load[1]).get(load[2], 0):g}"
    if isinstance(entry, StaffType) and " " in column:  # a part of a break
        length = lambda each: show_duration(each.duration, problem.clock)  # noqa: E731
        return "; ".join(
            f"{length(each)}, starting {at(each.earliest)} to {at(each.latest)}" for each in entry.breaks
        )
    value = getattr(entry, {"overtime_rate": "overtime_cost"}.get(column, column))
    if column in TIME_COLUMNS:
        return at(value)
    if column == "priority":  # by the first of its words, if it has any
        return next((word for word, level in PRIORITY_WORDS.items() if level == value), str(value))
    if column in PRICES:
        return "" if value is None else f"{value:.10g} an hour"
    if column == "helper_skills" and not value:
        return "" if value is None else "any"
    if column in LINK_COLUMNS and not value:
        return ""
    if column in LENGTHS:
        return show_duration(value, problem.clock) if value < float("inf") else "no limit"
    return _in_words(value, {"assigned_to": "anyone", "end_at": "home"}.get(column, "no limit"))


def absence_in_words(absence: Absence, clock: Clock | None) -> str:
    start, end = (
        show_time(time, clock) if math.isfinite(time) else "" for time in (absence.start, absence.end)
    )
    times = (
        f"{start} to {end}"
        if start and end
        else f"from {start}"
        if start
        else f"until {end}"
        if end
        else "all day"
    )
    days = absence.days or ()
    named = f"{days[0]} and {len(days) - 1} more days" if len(days) > 3 else ", ".join(days)
    return f"{named} {times}".strip()


def _in_words(value: object, absent: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, frozenset | tuple):
        return ", ".join(sorted(value)) or "none"
    return absent if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _travel_value(table: Table, row: Row, column: str, places: Ids, problem: Problem) -> str:
    origin, destination = (places.find(as_text(table.cell(row, end))) for end in ("from", "to"))
    if not (problem.travel and origin and destination) or origin == destination:
        return ""
    pair = problem.travel.index[origin], problem.travel.index[destination]
    if (time := problem.travel.time[pair]) == float("inf"):
        return ""
    values = {"from": origin, "to": destination, "distance": f"{problem.travel.distance[pair]:g}"}
    return values.get(column) or show_duration(time, problem.clock)
