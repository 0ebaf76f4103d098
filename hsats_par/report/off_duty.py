"""What lies behind the timeline's bars: absences, the time between two shifts, and rush hours."""

import math
from itertools import pairwise

import plotly.graph_objects as go

from hsats_par.evaluate.timetable import UNAVAILABLE
from hsats_par.exports.timetables import AT_HOME, PersonsDay
from hsats_par.model.clock import DAY, show_time
from hsats_par.model.job import Window
from hsats_par.model.problem import Problem
from hsats_par.report.link_lines import EDGE
from hsats_par.report.style import MUTED

AWAY = "#616E7C"
HATCHING = {"shape": "/", "size": 6, "solidity": 0.25, "fgcolor": AWAY, "bgcolor": "white"}
RUSH, RUSH_TEXT = "rgba(230, 159, 0, 0.13)", "#7A5200"
MOST_RUSH_DAYS = 14

Span = tuple[int, float, float]  # a row, and its times


def add_off_duty(figure: go.Figure, problem: Problem, days: list[PersonsDay], shown: Window) -> None:
    """Also an absence before someone leaves or after they finish, since it may be the reason."""
    away = [
        (row, each.earliest, each.earliest + each.duration)
        for row, day in enumerate(days)
        for outing in day.outings
        for each in outing.staff.absences
        if each.earliest < shown[1] and shown[0] < each.earliest + each.duration
    ]
    between = [
        (row, one.route.finish, other.route.leave)
        for row, day in enumerate(days)
        for one, other in pairwise(day.outings)
    ]
    if between:
        points = [
            (time, row) for row, start, end in between for time in (start, (start + end) / 2, end, None)
        ]
        figure.add_scatter(
            name=AT_HOME,
            x=[time for time, _ in points],
            y=[row for _, row in points],
            mode="lines",
            line={"color": MUTED, "width": 2, "dash": "2px,3px"},
            hovertext=[_label(problem, AT_HOME, each) for each in between for _ in range(4)],
            hoverinfo="text",
        )
    if away:
        figure.add_bar(
            name=UNAVAILABLE,
            orientation="h",
            y=[row for row, _, _ in away],
            base=[start for _, start, _ in away],
            x=[end - start for _, start, end in away],
            width=2 * EDGE,
            marker={"color": "white", "line": {"color": AWAY, "width": 0.7}, "pattern": HATCHING},
            hovertext=[_label(problem, UNAVAILABLE, each) for each in away],
            hoverinfo="text",
        )


def _label(problem: Problem, name: str, span: Span) -> str:
    return f"{name}: {show_time(span[1], problem.clock)} to {show_time(span[2], problem.clock)}"


def add_rush_hours(figure: go.Figure, problem: Problem, shown: Window) -> None:
    first = math.floor(shown[0] / DAY) - 1
    midnights = [DAY * day for day in range(first, min(math.ceil(shown[1] / DAY), first + MOST_RUSH_DAYS))]
    spans = [
        (max(midnight + each.start, shown[0]), min(midnight + each.end, shown[1]), each.factor)
        for midnight in midnights
        for each in problem.rush_hours
    ]
    for number, (start, end, factor) in enumerate(
        each for each in spans if each[0] < each[1] and each[2] > 1
    ):
        figure.add_shape(
            type="rect",
            x0=start,
            x1=end,
            yref="paper",
            y0=0,
            y1=1,
            fillcolor=RUSH,
            line_width=0,
            layer="below",
            label={
                "text": f"\N{MULTIPLICATION SIGN}{factor:g}",
                "textposition": "top center",
                "font": {"size": 11, "color": RUSH_TEXT},
                "padding": 1,
            },
            name="Rush hour",
            legendgroup="rush",
            showlegend=not number,
        )
