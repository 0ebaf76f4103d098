"""Each person's day: travel, waiting, work and breaks, with each job's windows beneath it, and its links."""

import math
from itertools import count
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.evaluate.timetable import BREAK, TRAVEL, WAITING, WORK
from hsats_par.exports.lateness import allows_lateness, show_lateness
from hsats_par.exports.timetables import PersonsDay
from hsats_par.model.clock import Clock, show_time
from hsats_par.model.job import Window
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.report.link_lines import EDGE, add_links, with_partners_near
from hsats_par.report.off_duty import add_off_duty, add_rush_hours
from hsats_par.report.route_map import job_label
from hsats_par.report.sample import drawn_days
from hsats_par.report.style import ALARM, COLOURS, literal, new_figure

ACTIVITIES = {TRAVEL: COLOURS[1], WAITING: "#D9DEE3", WORK: COLOURS[0], BREAK: COLOURS[2]}
# Windows overlap, so each stop's is drawn a little lower than the last, in the colour of its bar.
LANES = (COLOURS[0], COLOURS[6], COLOURS[4], COLOURS[7])
MOST_TALL_ROWS, MOST_LATE_LABELS = 30, 60


class Bar(NamedTuple):
    row: int
    activity: str
    start: float
    end: float
    text: str
    label: str  # shown on hovering
    colour: str


def timeline(problem: Problem, plan: Plan) -> go.Figure:
    days = with_partners_near(problem, drawn_days(problem, plan))
    opens = min((day.leave for day in days), default=0.0)
    closes = max((day.finish for day in days), default=1.0)
    figure = new_figure(
        110 + len(days) * (60 if len(days) <= MOST_TALL_ROWS else 24),
        barmode="overlay",
        hoverdistance=6,  # or a connector takes the labels of the bars beside it
        legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
        uniformtext={"minsize": 9, "mode": "hide"},
    )
    bars = [bar for row, day in enumerate(days) for bar in _bars(problem, row, day)]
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
            width=2 * EDGE,
            marker={"color": [bar.colour for bar in own] or colour, "line": {"color": "white", "width": 0.5}},
            text=[bar.text for bar in own],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertext=[bar.label for bar in own],
            hoverinfo="text",
        )
    add_off_duty(figure, problem, days, (opens, closes))
    add_rush_hours(figure, problem, (opens, closes))
    for lane in range(len(LANES)):
        _add_windows(figure, problem, days, lane, (opens, closes))
    add_links(figure, problem, days)
    _add_lateness(figure, problem, days, opens)
    headroom = (0.2 if len(days) <= MOST_TALL_ROWS else 0.7) * bool(figure.layout.shapes)  # for their factors
    figure.update_yaxes(
        tickvals=list(range(len(days))),
        ticktext=[literal(day.name[:40]) + " " for day in days],
        range=[len(days) - 0.3, -0.5 - headroom],
        showgrid=False,
    )
    margin = 0.01 * (closes - opens) or 1.0
    return figure.update_xaxes(
        range=[opens - margin, closes + margin], **_clock_ticks(problem.clock, opens, closes)
    )


def _bars(problem: Problem, row: int, day: PersonsDay) -> list[Bar]:
    positions, bars = count(), []
    for kind, start, end, job in (
        each for outing in day.outings for each in outing.activities if each.kind in ACTIVITIES
    ):
        label = f"{kind}: {show_time(start, problem.clock)} to {show_time(end, problem.clock)}"
        text, colour = "", ACTIVITIES[kind]
        if job is not None:
            position = next(positions)
            label = job_label(problem, problem.job_by_id[job], day.stops[position], day.name)
            text, colour = (
                literal(f"{position + 1}. {problem.job_by_id[job].visit_of or job}"),
                LANES[position % len(LANES)],
            )
        bars.append(Bar(row, kind, start, end, text, label, colour))
    return bars


def _add_windows(
    figure: go.Figure, problem: Problem, days: list[PersonsDay], lane: int, shown: Window
) -> None:
    """Each is tied to its bar by a stem, which meets it at the start of the work."""
    points: list[tuple[float | None, float | None, int]] = []
    for row, day in enumerate(days):
        level = _level(row, lane)
        for visit in day.visits[lane :: len(LANES)]:
            for earliest, latest in problem.job_by_id[visit.job].given_windows:
                if (math.isinf(earliest) and math.isinf(latest)) or latest < shown[0] or earliest > shown[1]:
                    continue
                points += [
                    (max(earliest, shown[0]), level, 0),
                    (min(latest, shown[1]), level, 0),
                    (None, None, 0),
                ]
                if earliest - TIME_TOLERANCE <= visit.start <= latest + TIME_TOLERANCE:
                    points += [(visit.start, row + EDGE, 0), (visit.start, level, 5), (None, None, 0)]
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


def _level(row: int, lane: int) -> float:
    return round(row + 0.33 + 0.09 * lane, 2)


def _add_lateness(figure: go.Figure, problem: Problem, days: list[PersonsDay], opens: float) -> None:
    """The window's line goes on, dotted, to a triangle at the start."""
    line: list[tuple[float | None, float | None]] = []
    marks = []
    for row, day in enumerate(days if allows_lateness(problem) else ()):
        for position, visit in enumerate(day.visits):
            if late := (job := problem.job_by_id[visit.job]).lateness(visit.start):
                level, by = _level(row, position % len(LANES)), show_lateness(late, problem.clock)
                line += [(max(job.late_after, opens), level), (visit.start, level)]
                line += [(visit.start, row + EDGE), (None, None)]
                marks.append(
                    (visit.start, level, f"<b>+{by}</b>", f"<b>{literal(job.id)}</b><br>Late by {by}")
                )
    if not marks:
        return
    x, y = map(list, zip(*line, strict=True))
    dotted, shared = {"color": ALARM, "width": 2, "dash": "2px,2px"}, {"legendgroup": "late"}
    figure.add_scatter(x=x, y=y, **shared, mode="lines", line=dotted, hoverinfo="skip", showlegend=False)
    x, y, texts, labels = map(list, zip(*marks, strict=True))
    has_room = len(days) <= MOST_TALL_ROWS and len(marks) <= MOST_LATE_LABELS
    figure.add_scatter(
        x=x,
        y=y,
        **shared,
        mode="markers+text" if has_room else "markers",
        marker={
            "symbol": "triangle-up",
            "size": 11,
            "color": ALARM,
            "line": {"color": "white", "width": 0.7},
        },
        text=texts,
        textposition="middle right",
        textfont={"color": ALARM, "size": 11, "shadow": "auto"},
        hovertext=labels,
        hoverinfo="text",
        name="Late",
        meta="late",
    )


def _clock_ticks(clock: Clock | None, opens: float, closes: float) -> dict[str, object]:
    if clock is None:
        return {}
    most = 6 if clock.origin else 12
    step = next((step for step in (15, 30, 60, 120, 240, 720) if (closes - opens) / step <= most), None)
    step = step or 1440 * math.ceil((closes - opens) / 1440 / most)
    ticks = range(math.ceil(opens / step) * step, math.floor(closes) + 1, step)
    return {"tickvals": list(ticks), "ticktext": [clock.show(tick) for tick in ticks]}
