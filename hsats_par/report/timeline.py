"""Each person's day: travel, waiting, work and breaks, with each job's windows beneath it."""

import math
from dataclasses import replace
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.evaluate.timetable import BREAK, TRAVEL, WAITING, WORK
from hsats_par.exports.rota import PersonsDay
from hsats_par.model.clock import Clock, show_time
from hsats_par.model.job import Window
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.report.route_map import job_label
from hsats_par.report.sample import drawn_days
from hsats_par.report.style import COLOURS, literal, new_figure

ACTIVITIES = {TRAVEL: COLOURS[1], WAITING: "#D9DEE3", WORK: COLOURS[0], BREAK: COLOURS[2]}
# Windows overlap, so each stop's is drawn a little lower than the last, in the colour of its bar.
LANES = (COLOURS[0], COLOURS[6], COLOURS[4], COLOURS[7])


class Bar(NamedTuple):
    row: int
    activity: str
    start: float
    end: float
    text: str
    label: str  # shown on hovering
    colour: str


def timeline(problem: Problem, plan: Plan) -> go.Figure:
    days = [replace(day, number=row) for row, day in enumerate(drawn_days(problem, plan))]
    opens = min((day.route.leave for day in days), default=0.0)
    closes = max((day.route.finish for day in days), default=1.0)
    figure = new_figure(
        110 + len(days) * (60 if len(days) <= 30 else 24),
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
            marker={"color": [bar.colour for bar in own] or colour, "line": {"color": "white", "width": 0.5}},
            text=[bar.text for bar in own],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[bar.label for bar in own],
            hoverinfo="text",
        )
    for lane in range(len(LANES)):
        _add_windows(figure, problem, days, lane, (opens, closes))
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
    visits, bars = enumerate(day.route.visits), []
    for kind, start, end, job in day.activities:
        label = f"{kind}: {show_time(start, problem.clock)} to {show_time(end, problem.clock)}"
        text, colour = "", ACTIVITIES[kind]
        if job is not None:
            position, visit = next(visits)
            label = job_label(problem, problem.job_by_id[job], visit, day.name)
            text, colour = literal(f"{position + 1}. {job}"), LANES[position % len(LANES)]
        bars.append(Bar(day.number, kind, start, end, text, label, colour))
    return bars


def _add_windows(
    figure: go.Figure, problem: Problem, days: list[PersonsDay], lane: int, shown: Window
) -> None:
    """Each is tied to its bar by a stem, which meets it at the start of the work."""
    points: list[tuple[float | None, float | None, int]] = []
    for day in days:
        level = round(day.number + 0.33 + 0.09 * lane, 2)
        for visit in day.route.visits[lane :: len(LANES)]:
            for earliest, latest in problem.job_by_id[visit.job].start_windows:
                if (math.isinf(earliest) and math.isinf(latest)) or latest < shown[0] or earliest > shown[1]:
                    continue
                points += [
                    (max(earliest, shown[0]), level, 0),
                    (min(latest, shown[1]), level, 0),
                    (None, None, 0),
                ]
                if earliest - TIME_TOLERANCE <= visit.start <= latest + TIME_TOLERANCE:
                    points += [(visit.start, day.number + 0.25, 0), (visit.start, level, 5), (None, None, 0)]
    if points:
        x, y, sizes = map(list, zip(*points, strict=True))
        figure.add_scatter(
            x=x,
            y=y,
            mode="lines+markers",
            line={"color": LANES[lane], "width": 1.5},
            marker={"size": sizes, "opacity": 1, "line": {"width": 0}},
            name="Window for the start",
            legendgroup="windows",
            showlegend=lane == 0,
            hoverinfo="skip",
        )


def _clock_ticks(clock: Clock | None, opens: float, closes: float) -> dict[str, object]:
    if clock is None:
        return {}
    most = 6 if clock.origin else 12
    step = next((step for step in (15, 30, 60, 120, 240, 720) if (closes - opens) / step <= most), None)
    step = step or 1440 * math.ceil((closes - opens) / 1440 / most)
    ticks = range(math.ceil(opens / step) * step, math.floor(closes) + 1, step)
    return {"tickvals": list(ticks), "ticktext": [clock.show(tick) for tick in ticks]}
