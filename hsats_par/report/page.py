"""The report: one HTML file that holds everything, and fetches nothing."""

import json
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from hsats_par.analysis.caveats import caveats
from hsats_par.exports.rota import PersonsDay, persons_days, unserved_rows
from hsats_par.exports.user_files import write_for_user
from hsats_par.model.clock import show_time
from hsats_par.model.reasons import IMPOSSIBLE
from hsats_par.model.timetable import TRAVEL, WORK
from hsats_par.paper.published import CREDIT, published_mean
from hsats_par.report.figures import Figures
from hsats_par.report.route_map import can_be_mapped
from hsats_par.results.folder import REPORT, is_our_report
from hsats_par.results.result import Result, Solution, key_of

# Plans are shown while their jobs total at most this, which keeps the file small enough to mail.
MOST_JOBS = 3_000


def write_report(result: Result, path: Path | None, instance: str | None, overwrite: bool) -> Path:
    path = path or result.folder / REPORT
    write_for_user(path, _render(result, instance).encode(), overwrite or is_our_report(path))
    return path


def _render(result: Result, instance: str | None) -> str:
    subjects = result.subjects()
    if instance is not None:
        name = result.instance_named(instance)
        subjects = [subject for subject in subjects if subject[0] == name]
    plans: list[dict[str, Any]] = []
    jobs = 0
    for name, skills in subjects:
        jobs += result.manifest.inputs[name].jobs
        if jobs <= MOST_JOBS or not plans:
            plans.append(
                _plan_section(Figures(result, name, skills=skills), not result.manifest.is_of_another_solver)
            )
    setups = {setup.key: setup for setup in result.manifest.setups}
    summary = [
        row | {"paper": published_mean(setups[key_of(row)], result.manifest.inputs[row["instance"]])}
        for row in result.summary.to_pylist()
    ]
    names = list(result.manifest.inputs)
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["time"] = show_time
    environment.filters["shown"] = lambda value, form=",.2f": "n/a" if value is None else format(value, form)
    resources = files("hsats_par.report")
    return environment.from_string((resources / "page.html.jinja").read_text(encoding="utf-8")).render(
        title=", ".join(names) if len(names) <= 3 else f"{len(names)} instances",
        manifest=result.manifest,
        caveats=[caveat.replace(str(result.folder), result.folder.name) for caveat in caveats(result)],
        summary=summary,
        credit=CREDIT,
        spread=_data(Figures(result).spread()) if result.runs.num_rows > 1 else None,
        plans=plans,
        plans_left_out=len(subjects) - len(plans),
        impossible=IMPOSSIBLE,
        css=(resources / "page.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )


def _plan_section(figures: Figures, searched: bool) -> dict[str, Any]:
    solution = figures.solution
    problem, plan = solution.problem, solution.plan
    days = persons_days(problem, plan)
    return {
        "solution": solution,
        "days": days,
        "roster": _roster(solution, days),
        "unserved": unserved_rows(problem, plan),
        "map": _data(figures.route_map()) if can_be_mapped(problem) else None,
        "timeline": _data(figures.timeline()) if days else None,
        "cost_split": _data(figures.cost_split()),
        "convergence": _data(figures.convergence()) if solution.finished and searched else None,
    }


def _roster(solution: Solution, days: list[PersonsDay]) -> list[dict[str, Any]]:
    rows = []
    for name in dict.fromkeys(day.route.staff for day in days):
        staff, own = (
            solution.problem.staff_by_id[name],
            [day for day in days if day.route.staff == name],
        )
        work, travel = sum(day.time_for(WORK) for day in own), sum(day.time_for(TRAVEL) for day in own)
        shift = staff.shift_end - staff.shift_start
        # With no end to the shift, the time away from home stands in for it.
        paid = len(own) * shift if shift < float("inf") else sum(day.route.length for day in own)
        shares = {"work": work / paid if paid else None, "busy": (work + travel) / paid if paid else None}
        sums = {"jobs": sum(len(day.stops) for day in own), "salary": sum(day.route.salary for day in own)}
        rows.append({"staff": staff, "people": len(own), **sums, **shares})
    return rows


def _data(figure: go.Figure) -> Any:
    """Plain JSON values, with floats no longer than a screen can use."""
    return json.loads(figure.to_json(), parse_float=lambda text: round(float(text), 6))
