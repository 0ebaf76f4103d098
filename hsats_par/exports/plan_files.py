"""A plan as a file to hand out: in any of the formats."""

import csv
import io
import json
import logging
import re
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from hsats_par.exports.calendar_files import calendar_files
from hsats_par.exports.geojson import geojson_of
from hsats_par.exports.published import home_care_plan_of, sol_of
from hsats_par.exports.rota import (
    change_rows,
    exact_times,
    headings,
    settings,
    shown,
    totals,
    unserved_rows,
)
from hsats_par.exports.shifts import has_several_shifts, weeks_worked
from hsats_par.exports.timetables import Outing, PersonsDay, persons_days
from hsats_par.exports.user_files import ending_of, refuse_to_write, write_for_user
from hsats_par.exports.vroom import vroom_solution_of
from hsats_par.exports.workbook import workbook_of
from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_FILE_BYTES
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.readers.benchmarks.home_care import came_as_home_care
from hsats_par.readers.benchmarks.home_care_plans import SUFFIX as HOME_CARE_PLAN
from hsats_par.readers.options import ReadOptions
from hsats_par.replan.changes import is_replanned
from hsats_par.results.files import path_to_write

log = logging.getLogger(__name__)

FORMATS = ("xlsx", "csv", "json", "sol", "geojson", "ics", "vroom", "home-care")
# Spreadsheets run a cell that starts like this as a formula, unless an apostrophe comes first.
FORMULA_LIKE = re.compile(r"'*\s*[=+\-@]|[\t\r]")


def export_plan(
    plan: Plan,
    path: Path,
    overwrite: bool,
    form: str | None = None,
    day: date | None = None,
    roads: ReadOptions | None = None,
) -> list[Path]:
    """Returns the files that it wrote. Calendars go into `path` together, and into a folder beside it one by one."""
    path = path_to_write(path, "the file to write")
    if form and form.lower() not in FORMATS:
        raise InputError(f"--format must be one of {', '.join(FORMATS)}, not {form!r}")
    if (form := (form or _form_of(path, plan)).lower()) not in FORMATS:
        raise InputError(
            f"{path}: the name must end in .xlsx, .csv, .json, .sol, .geojson or .ics; "
            "--format may also be vroom or home-care"
        )
    if plan.violations:
        raise InputError(f"this plan breaks a rule, so it cannot be handed out: {plan.violations[0]}")
    if day and form != "ics":
        raise InputError("--date is for calendars")
    if roads and roads.given and not (form == "vroom" and source_of(plan).problem.with_geometry):
        raise InputError("--roads and --profile are for --format vroom, of a problem that has the option g")
    refuse_to_write(path, overwrite, source_of(plan).inputs, [form])
    if form == "ics":
        files, outdated = calendar_files(plan, path, day)
    else:
        writers = {
            "xlsx": workbook_of,
            "csv": _csv_of,
            "json": json_of,
            "sol": sol_of,
            "geojson": geojson_of,
            "vroom": lambda plan: vroom_solution_of(plan, roads),
            "home-care": home_care_plan_of,
        }
        files, outdated = {path: writers[form](plan)}, []
    for each in (*files, *outdated):
        refuse_to_write(each, overwrite, source_of(plan).inputs)
    for each in reversed(files):  # `path` last, as the sign that the others are there
        write_for_user(each, files[each], overwrite)
    for each in outdated:
        each.unlink()
    if form in ("csv", "json") and len(files[path]) > MAX_FILE_BYTES:
        size = f"over {MAX_FILE_BYTES // 10**6} MB"
        log.warning(f"{path} is {size}, so check and --from cannot read it; give them the result folder")
    return list(files)


def _form_of(path: Path, plan: Plan) -> str:
    published = path.name.lower().endswith(HOME_CARE_PLAN) and came_as_home_care(source_of(plan).problem)
    return "home-care" if published else ending_of(path)


def _csv_of(plan: Plan) -> bytes:
    """A row for each visit and break in order, then one with no staff for each unserved job."""
    source = source_of(plan)
    problem = source.problem
    rows = [row for day in persons_days(problem, plan) for row in day.labelled_timetable]
    rows += [{"route": None, "staff": None, **row} for row in unserved_rows(problem, plan)]
    # As text, so that they are not rounded.
    chosen = {name: str(value) for name, value in settings(source).items()}
    rows = [shown(row, problem.clock) | chosen for row in rows]
    firsts = {row["route"]: row for row in reversed(rows)}
    codes = exact_times(plan)
    columns, text = headings(rows + codes), io.StringIO()
    for number, code in enumerate(codes):
        firsts[number] |= code
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(row.get(name)) for name in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def as_csv_text(text: str) -> str:
    return f"'{text}" if FORMULA_LIKE.match(text) else text


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        return as_csv_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{round(value, 2):.15g}"


def json_of(plan: Plan) -> bytes:
    source = source_of(plan)
    problem = source.problem
    entries = {
        outing.number: _route_entry(problem, day, outing)
        for day in persons_days(problem, plan)
        for outing in day.outings
    }
    routes = [entries[number] | code for number, code in enumerate(exact_times(plan))]
    content = {
        "instance": problem.name,
        "run": source.run,
        **settings(source),
        **totals(plan),
        "routes": routes,
        "unserved": [shown(row, problem.clock) for row in unserved_rows(problem, plan)],
    }
    if plan.accepted:
        content["accepted"] = [each.as_json() for each in plan.accepted]
    if weeks := weeks_worked(problem, plan):
        content["hours"] = [each._asdict() for each in weeks]
    if is_replanned(problem):
        content["changes"] = [shown(row, problem.clock) for row in change_rows(problem, plan)]
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _route_entry(problem: Problem, day: PersonsDay, outing: Outing) -> dict[str, Any]:
    route, staff = outing.route, outing.staff
    pauses: dict[str, list[Any]] = {"breaks": []}
    for each in route.breaks_within_day:
        kind = "unavailable" if staff.is_away(each.start, each.end) else "breaks"
        pauses.setdefault(kind, []).append(shown(asdict(each), problem.clock))
    return {
        **day.who,
        **({"shift": staff.shift} if has_several_shifts(problem) else {}),
        **shown({"leave": route.leave, "finish": route.finish}, problem.clock),
        "distance": route.distance,
        "salary": route.salary,
        "visits": [shown(stop, problem.clock) for stop in outing.stops],
        "length": route.length,
        **pauses,
    }
