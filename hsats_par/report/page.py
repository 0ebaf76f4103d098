"""The report: one HTML file that holds everything, and fetches nothing."""

import json
import os
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from hsats_par.analysis.audience import abridged, compares_algorithms, is_for_a_planner, plain_headings
from hsats_par.analysis.caveats import caveats
from hsats_par.analysis.savings import bound_in_words, savings_by_setup
from hsats_par.analysis.workload import day_in_words
from hsats_par.evaluate.reasons import IMPOSSIBLE
from hsats_par.exports.customers import customer_texts
from hsats_par.exports.lateness import allows_lateness, late_visits, show_lateness
from hsats_par.exports.people_in_words import show_hours
from hsats_par.exports.rota import Row, address_of, change_in_words, unserved_rows
from hsats_par.exports.ties import Ties, notes_of
from hsats_par.exports.timetables import IN_WORDS
from hsats_par.exports.user_files import write_for_user
from hsats_par.model.clock import show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.paper.published import CREDIT, published_mean
from hsats_par.readers.reading import Reading
from hsats_par.replan.changes import changes, is_replanned
from hsats_par.report.figures import Figures, on_date
from hsats_par.report.people import people_of
from hsats_par.report.route_map import can_be_mapped, route_map
from hsats_par.report.sample import drawn_days, drawn_unserved
from hsats_par.report.timeline import timeline
from hsats_par.results.folder import REPORT, is_our_report
from hsats_par.results.manifest import Manifest
from hsats_par.results.result import Result, key_of

# Plans are shown while their jobs total at most this, which keeps the file small enough to mail.
MOST_JOBS = 3_000
MOST_LATE_ROWS = 10


def write_report(result: Result, path: Path | None, instance: str | None, overwrite: bool) -> Path:
    path = path or result.folder / REPORT
    write_for_user(
        path,
        _render(result, instance).encode(),
        overwrite or is_our_report(path),
        result.manifest.input_marks,
        ["html"],
    )
    return path


def _render(result: Result, instance: str | None) -> str:
    subjects, planner = result.subjects(), is_for_a_planner(result)
    if instance is not None:
        name = result.instance_named(instance)
        subjects = [subject for subject in subjects if subject[0] == name]
    plans: list[dict[str, Any]] = []
    jobs = 0
    for name, skills in subjects:
        jobs += result.manifest.inputs[name].jobs
        if jobs <= MOST_JOBS or not plans:
            figures = Figures(result, name, skills=skills)
            bound = [sentence.replace("`", "") for sentence in bound_in_words(result, figures.solution)]
            plans.append(_plan_section(figures, result.manifest, planner) | {"bound": bound})
    setups = {setup.key: setup for setup in result.manifest.setups}
    savings = savings_by_setup(result)
    summary = [
        row
        | {"saving": savings.get(key_of(row))}
        | {"paper": published_mean(setups[key_of(row)], result.manifest.inputs[row["instance"]])}
        for row in result.summary.to_pylist()
    ]
    names = list(result.manifest.inputs)
    resources = files("hsats_par.report")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (resources / name).read_text(encoding="utf-8")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["time"] = show_time
    environment.filters["lateness"] = show_lateness
    environment.filters["hours"] = show_hours
    environment.globals |= {
        "notes_of": notes_of,
        "customer_texts": customer_texts,
        "in_words": IN_WORDS,
    }
    environment.filters["shown"] = lambda value, form=",.2f": "n/a" if value is None else format(value, form)
    return environment.get_template("page.html.jinja").render(
        title=", ".join(names) if len(names) <= 3 else f"{len(names)} {'days' if planner else 'instances'}",
        manifest=result.manifest,
        caveats=[caveat.replace(str(result.folder), result.folder.name) for caveat in caveats(result)],
        summary=summary,
        credit=CREDIT,
        spread=_data(Figures(result).spread()) if result.runs.num_rows > 1 else None,
        plans=plans,
        plans_left_out=len(subjects) - len(plans),
        is_a_day=len(subjects) == len(plans) == 1 and planner,
        planner=planner,
        headings=plain_headings(result) if planner else {},
        shows_algorithm=not planner or compares_algorithms(result.manifest),
        css=(resources / "page.css").read_text(encoding="utf-8"),
        plotly=get_plotlyjs(),
    )


def _plan_section(figures: Figures, manifest: Manifest, planner: bool) -> dict[str, Any]:
    solution = figures.solution
    problem, plan = solution.problem, solution.plan
    changed = changes(problem, plan.routes)
    return {
        "solution": solution,
        "dates": _by_date(problem, plan),
        **people_of(problem, plan),
        "is_replanned": is_replanned(problem),
        "changes": [
            (
                *change_in_words(problem, each),
                address_of(job) if (job := problem.job_by_id.get(each.job)) else "",
            )
            for each in abridged(changed)
        ],
        "all_changes": len(changed),
        "unserved": _unserved(problem, plan),
        "late": _late(problem, plan) if allows_lateness(problem) else None,
        "day_in_words": day_in_words(problem),
        "reading": _without_folders(manifest.inputs[problem.name].reading),
        "cost_split": _data(figures.cost_split()),
        "convergence": _data(figures.convergence())
        if solution.finished and not (planner or manifest.is_of_another_solver)
        else None,
    }


def _by_date(problem: Problem, plan: Plan) -> list[dict[str, Any]]:
    """For one day, a single entry without a date."""
    entries = []
    for date in problem.days or (None,):
        shown = on_date(problem, plan, date)
        days = drawn_days(problem, shown)
        entries.append(
            {
                "date": date,
                "days": days,
                "shows_links": bool(problem.all_links) or any(job.people > 1 for job in problem.jobs),
                "shows_late": allows_lateness(problem),
                "routes": len(shown.routes),
                "routes_drawn": sum(len(day.outings) for day in days),
                "some_unserved": len(drawn_unserved(problem, shown)) < len(shown.unserved),
                "map": _data(route_map(problem, shown)) if can_be_mapped(problem) else None,
                "timeline": _data(timeline(problem, shown)) if days else None,
            }
        )
    return entries


def _unserved(problem: Problem, plan: Plan) -> list[Row]:
    """The required ones first."""
    jobs = sorted(plan.unserved, key=lambda job: not problem.job_by_id[job].required)
    return [
        row
        | {"address": address_of(problem.job_by_id[row["job"]]), "impossible": row["reason"] in IMPOSSIBLE}
        for row in unserved_rows(problem, plan, abridged(jobs))
    ]


def _late(problem: Problem, plan: Plan) -> dict[str, Any]:
    late, ties = late_visits(problem, plan), Ties(problem, plan)
    rows = [
        each._asdict()
        | {
            "who": ties.who(each.job.id),
            "date": problem.staff_by_id[plan.routes[each.route].staff].date,
            "address": address_of(each.job),
        }
        for each in late[:MOST_LATE_ROWS]
    ]
    return {"count": len(late), "rows": rows}


def _without_folders(reading: Reading | None) -> Reading | None:
    """The report is passed on, so it names the files but not where they are."""
    if reading is None:
        return None
    notes, tables = reading.notes, []
    for table in reading.tables:
        if folder := os.path.dirname(table.source.partition(", sheet ")[0]):  # noqa: PTH120 (Path would tidy it)
            notes = [note.replace(folder + os.sep, "").replace(f"{folder}: ", "") for note in notes]
        tables.append(replace(table, source=table.source.removeprefix(folder + os.sep)))
    return Reading(tables, notes)


def _data(figure: go.Figure) -> Any:
    """Plain JSON values, with floats no longer than a screen can use."""
    return json.loads(figure.to_json(), parse_float=lambda text: round(float(text), 6))
