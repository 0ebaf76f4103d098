"""A plan as a file to hand out: a workbook, CSV, JSON or a VRPLIB solution."""

import csv
import io
import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

from hsats_par.exports.rota import (
    TIME_COLUMNS,
    Row,
    change_rows,
    headings,
    persons_days,
    settings,
    totals,
    unserved_rows,
)
from hsats_par.exports.user_files import write_for_user
from hsats_par.exports.workbook import workbook_of
from hsats_par.model.clock import Clock
from hsats_par.model.errors import InputError
from hsats_par.model.numbering import numbering_of
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.route import Route

# Spreadsheets run a cell that starts like this as a formula, unless an apostrophe comes first.
FORMULA_LIKE = re.compile(r"'*\s*[=+\-@]|[\t\r]")


def export_plan(plan: Plan, path: Path, overwrite: bool) -> None:
    writers = {".xlsx": workbook_of, ".csv": _csv_of, ".json": _json_of, ".sol": _sol_of}
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: the name must end in .xlsx, .csv, .json or .sol")
    if plan.violations:
        raise InputError(f"this plan breaks a rule, so it cannot be handed out: {plan.violations[0]}")
    write_for_user(path, writers[path.suffix.lower()](plan), overwrite, source_of(plan).inputs)


def _csv_of(plan: Plan) -> bytes:
    """A row for each visit and break in order, then one with no staff for each unserved job."""
    source = source_of(plan)
    problem = source.problem
    rows = [
        {"route": day.number, **day.who, **stop}
        for day in persons_days(problem, plan)
        for stop in day.stops_and_breaks
    ]
    rows += [{"route": None, "staff": None, **row} for row in unserved_rows(problem, plan)]
    # As text, so that they are not rounded.
    rows = [row | {name: str(value) for name, value in settings(source).items()} for row in rows]
    columns, text = headings(rows), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, columns))
    writer.writerows([_csv_cell(_shown(row, problem.clock).get(name)) for name in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA_LIKE.match(value) else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{round(value, 2):.15g}"


def _json_of(plan: Plan) -> bytes:
    source = source_of(plan)
    problem = source.problem
    routes = [
        {
            **day.who,
            **_shown({"leave": day.route.leave, "finish": day.route.finish}, problem.clock),
            "distance": day.route.distance,
            "salary": day.route.salary,
            "visits": [_shown(stop, problem.clock) for stop in day.stops],
            "length": day.route.length,
            "breaks": [_shown(asdict(each), problem.clock) for each in day.route.breaks_within_day],
        }
        for day in persons_days(problem, plan)
    ]
    content = {
        "instance": problem.name,
        "run": source.run,
        **settings(source),
        **totals(plan),
        "routes": routes,
        "unserved": [_shown(row, problem.clock) for row in unserved_rows(problem, plan)],
    }
    if problem.earlier:
        content["changes"] = [_shown(row, problem.clock) for row in change_rows(problem, plan)]
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _sol_of(plan: Plan) -> bytes:
    """Route k is vehicle k, so in a mixed fleet the unused vehicles have empty routes."""
    numbering = numbering_of(source_of(plan).problem)
    waiting: dict[str, list[Route]] = {}
    for route in reversed(plan.routes):
        waiting.setdefault(route.staff, []).append(route)
    lines = []
    for number, staff in enumerate(numbering.vehicles or [route.staff for route in plan.routes], start=1):
        jobs = waiting[staff].pop().jobs if waiting.get(staff) else ()
        lines.append(" ".join([f"Route #{number}:", *(str(numbering.jobs[job]) for job in jobs)]))
    return "\n".join([*lines, f"Cost: {round(plan.cost, 6):.15g}", ""]).encode()


def _shown(row: Row, clock: Clock | None) -> Row:
    if clock is None:
        return row
    return {
        name: clock.show(value) if name in TIME_COLUMNS and value is not None else value
        for name, value in row.items()
    }
