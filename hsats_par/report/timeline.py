"""Each person's day: travel, waiting and work, with each job's window beneath it."""

import math
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.exports.rota import Timetable, timetables
from hsats_par.model.clock import Clock, show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.report.route_map import job_label
from hsats_par.report.style import COLOURS, INK, literal, new_figure

ACTIVITIES = {"Travel": COLOURS[1], "Waiting": "#D9DEE3", "Work": COLOURS[0]}
WINDOW_LANES = 4  # windows overlap, so successive ones are drawn a little lower


class Bar(NamedTuple):
    row: int
    activity: str
    start: float
    end: float
    text: str
    label: str  # shown on hovering


def timeline(problem: Problem, plan: Plan) -> go.Figure:
    tables = timetables(problem, plan)
    opens = min((table.leave for table in tables), default=0.0)
    closes = max((table.route.finish for table in tables), default=1.0)
    figure = new_figure(
        110 + len(tables) * (52 if len(tables) <= 30 else 24),
        barmode="overlay",
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        uniformtext={"minsize": 9, "mode": "hide"},
    )
    bars = [bar for table in tables for bar in _bars(problem, table)]
    for activity, colour in ACTIVITIES.items():
        own = [bar for bar in bars if bar.activity == activity]
        figure.add_bar(
            name=activity,
            orientation="h",
            y=[bar.row for bar in own],
            base=[bar.start for bar in own],
            x=[bar.end - bar.start for bar in own],
            width=0.5,
            marker={"color": colour, "line": {"color": "white", "width": 0.5}},
            text=[bar.text for bar in own],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[bar.label for bar in own],
            hoverinfo="text",
        )
    x: list[float | None] = []
    y: list[float | None] = []
    for row, table in enumerate(tables):
        for position, job in enumerate(problem.job_by_id[job] for job in table.route.jobs):
            if math.isfinite(job.earliest) or math.isfinite(job.latest):
                x += [max(job.earliest, opens), min(job.latest, closes), None]
                y += [round(row + 0.32 + 0.08 * (position % WINDOW_LANES), 2)] * 2 + [None]
    line = {"color": INK, "width": 1}
    figure.add_scatter(
        x=x, y=y, mode="lines", line=line, opacity=0.55, name="Window for the start", hoverinfo="skip"
    )
    figure.update_yaxes(
        tickvals=list(range(len(tables))),
        ticktext=[literal(table.name[:40]) + " " for table in tables],
        range=[len(tables) - 0.3, -0.5],
        showgrid=False,
    )
    margin = 0.01 * (closes - opens) or 1.0
    return figure.update_xaxes(
        range=[opens - margin, closes + margin], **_clock_ticks(problem.clock, opens, closes)
    )


def _bars(problem: Problem, table: Timetable) -> list[Bar]:
    idle, bars, now = [], [], table.leave
    for visit, stop in zip(table.route.visits, table.stops, strict=True):
        idle += [("Travel", now, stop["arrival"]), ("Waiting", stop["arrival"], visit.start)]
        label = job_label(problem, problem.job_by_id[visit.job], visit, table.name)
        bars.append(Bar(table.number, "Work", visit.start, visit.end, literal(visit.job), label))
        now = visit.end
    for activity, start, end in (*idle, ("Travel", now, table.route.finish)):
        if end > start:
            span = f"{show_time(start, problem.clock)} to {show_time(end, problem.clock)}"
            bars.append(Bar(table.number, activity, start, end, "", f"{activity}: {span}"))
    return bars


def _clock_ticks(clock: Clock | None, opens: float, closes: float) -> dict[str, object]:
    if clock is None:
        return {}
    most = 6 if clock.origin else 12
    step = next((step for step in (15, 30, 60, 120, 240, 720) if (closes - opens) / step <= most), None)
    step = step or 1440 * math.ceil((closes - opens) / 1440 / most)
    ticks = range(math.ceil(opens / step) * step, math.floor(closes) + 1, step)
    return {"tickvals": list(ticks), "ticktext": [clock.show(tick) for tick in ticks]}
