"""Each person's day: travel, waiting, work and breaks, with each job's windows beneath it."""

import math
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.exports.rota import PersonsDay, persons_days
from hsats_par.model.clock import Clock, show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.timetable import BREAK, TRAVEL, WAITING, WORK
from hsats_par.report.route_map import job_label
from hsats_par.report.style import COLOURS, INK, literal, new_figure

ACTIVITIES = {TRAVEL: COLOURS[1], WAITING: "#D9DEE3", WORK: COLOURS[0], BREAK: COLOURS[2]}
WINDOW_LANES = 4  # windows overlap, so successive ones are drawn a little lower


class Bar(NamedTuple):
    row: int
    activity: str
    start: float
    end: float
    text: str
    label: str  # shown on hovering


def timeline(problem: Problem, plan: Plan) -> go.Figure:
    days = persons_days(problem, plan)
    opens = min((day.route.leave for day in days), default=0.0)
    closes = max((day.route.finish for day in days), default=1.0)
    figure = new_figure(
        110 + len(days) * (52 if len(days) <= 30 else 24),
        barmode="overlay",
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        uniformtext={"minsize": 9, "mode": "hide"},
    )
    bars = [bar for day in days for bar in _bars(problem, day)]
    for activity, colour in ACTIVITIES.items():
        own = [bar for bar in bars if bar.activity == activity]
        if activity == BREAK and not own:
            continue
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
    for row, day in enumerate(days):
        for position, job in enumerate(problem.job_by_id[job] for job in day.route.jobs):
            for earliest, latest in job.start_windows:
                if (math.isinf(earliest) and math.isinf(latest)) or latest < opens or earliest > closes:
                    continue
                x += [max(earliest, opens), min(latest, closes), None]
                y += [round(row + 0.32 + 0.08 * (position % WINDOW_LANES), 2)] * 2 + [None]
    line = {"color": INK, "width": 1}
    figure.add_scatter(
        x=x, y=y, mode="lines", line=line, opacity=0.55, name="Window for the start", hoverinfo="skip"
    )
    figure.update_yaxes(
        tickvals=list(range(len(days))),
        ticktext=[literal(day.name[:40]) + " " for day in days],
        range=[len(days) - 0.3, -0.5],
        showgrid=False,
    )
    margin = 0.01 * (closes - opens) or 1.0
    return figure.update_xaxes(
        range=[opens - margin, closes + margin], **_clock_ticks(problem.clock, opens, closes)
    )


def _bars(problem: Problem, day: PersonsDay) -> list[Bar]:
    visits, bars = iter(day.route.visits), []
    for kind, start, end, job in day.activities:
        label = f"{kind}: {show_time(start, problem.clock)} to {show_time(end, problem.clock)}"
        if job is not None:
            label = job_label(problem, problem.job_by_id[job], next(visits), day.name)
        bars.append(Bar(day.number, kind, start, end, literal(job or ""), label))
    return bars


def _clock_ticks(clock: Clock | None, opens: float, closes: float) -> dict[str, object]:
    if clock is None:
        return {}
    most = 6 if clock.origin else 12
    step = next((step for step in (15, 30, 60, 120, 240, 720) if (closes - opens) / step <= most), None)
    step = step or 1440 * math.ceil((closes - opens) / 1440 / most)
    ticks = range(math.ceil(opens / step) * step, math.floor(closes) + 1, step)
    return {"tickvals": list(ticks), "ticktext": [clock.show(tick) for tick in ticks]}
