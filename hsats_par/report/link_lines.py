"""The timeline's connectors between linked visits."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.exports import ties
from hsats_par.exports.rota import PersonsDay
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.route import Visit
from hsats_par.report.style import INK, literal

MOST_OF_A_KIND = 60  # more would hide the bars
EDGE = 0.25  # of a bar, from the middle of its row
ARCH, ARCH_STEPS = 0.17, 8


class Kind(NamedTuple):
    name: str
    dash: str
    symbol: str


KINDS = {
    ties.CREW: Kind("Crew", "solid", "circle"),
    ties.TOGETHER: Kind("Start together", "solid", "square-open"),
    ties.AFTER: Kind("One after the other", "6px,3px", "arrow"),
    ties.PICKUP: Kind("Picked up, then delivered", "solid", "arrow"),
    ties.SAME_PERSON: Kind("Same person", "2px,2px", "diamond"),
    ties.OTHER: Kind("Other link", "2px,2px", "x-thin-open"),
}


class Stop(NamedTuple):
    row: int
    visit: Visit


class Point(NamedTuple):
    x: float | None
    y: float | None
    marked: bool = False


class Connector(NamedTuple):
    points: list[Point]
    label: str


def add_links(figure: go.Figure, problem: Problem, days: list[PersonsDay]) -> None:
    """Between the visits that are drawn. Each kind has its own line and mark, so that none needs a colour."""
    found: dict[str, list[Connector]] = {kind: [] for kind in KINDS}
    for name, connector in _connectors(problem, days):
        found[name].append(connector)
    for kind, connectors in ((KINDS[name], each) for name, each in found.items() if each):
        drawn = connectors[:: math.ceil(len(connectors) / MOST_OF_A_KIND)]
        points = [point for each in drawn for point in (*each.points, Point(None, None))]
        style = {
            "mode": "lines+markers",
            "line": {"color": INK, "width": 1.2, "dash": kind.dash},
            "legendgroup": kind.name,
        }
        is_arrow = kind.symbol == "arrow"
        size, mark = 9 if is_arrow else 7, {"symbol": kind.symbol, "color": INK, "opacity": 1}
        outline = {"color": "white", "width": 1.5 if "open" in kind.symbol else 0.7}
        figure.add_scatter(
            x=[point.x for point in points],
            y=[point.y for point in points],
            **style,
            marker=mark
            | {"size": [size * point.marked for point in points], "line": outline}
            | ({"angleref": "previous"} if is_arrow else {}),
            hovertext=[each.label for each in drawn for _ in range(len(each.points) + 1)],
            hoverinfo="text",
            showlegend=False,
            meta="links",
        )
        share = f" ({len(drawn)} of {len(connectors):,} drawn)" * (len(drawn) < len(connectors))
        mark |= {"size": size, "line": outline} | ({"symbol": "triangle-right"} if is_arrow else {})
        figure.add_scatter(x=[None], y=[None], **style, marker=mark, name=kind.name + share)
        figure.update_layout(hoverdistance=6)  # or a connector takes the labels of the bars beside it


def _connectors(problem: Problem, days: list[PersonsDay]) -> Iterator[tuple[str, Connector]]:
    stops: dict[str, list[Stop]] = {}
    for row, day in enumerate(days if problem.has_links else ()):
        for visit in day.route.visits:
            stops.setdefault(visit.job, []).append(Stop(row, visit))
    for job, crew in stops.items():
        if crew[1:]:
            names = " and ".join(days[each.row].name for each in crew)
            yield ties.CREW, Connector(_upright(crew), _label(ties.CREW, f"{job}: {names}"))
    for kind, link in ties.kinds_in(problem):
        pairs = [(one, other) for one in stops.get(link.first, ()) for other in stops.get(link.second, ())]
        if not pairs:
            continue
        # Of crews, the two members whose rows are nearest.
        one, other = min(pairs, key=lambda pair: abs(pair[0].row - pair[1].row))
        if days[one.row].who.get("date") != days[other.row].who.get("date"):
            continue
        if kind == ties.TOGETHER:
            points = _upright(sorted([one, other], key=lambda each: each.row))
        else:
            points = _path(problem, kind, link, one, other)
        yield kind, Connector(points, _label(kind, _in_words(problem, kind, link)))


def _upright(stops: list[Stop]) -> list[Point]:
    """From the top down, with a mark on each bar and a point to hover on between each two rows."""
    points = []
    for upper, lower in pairwise(stops):
        points.append(Point(upper.visit.start, upper.row, True))
        points += [Point(upper.visit.start, row + 0.5) for row in range(upper.row, lower.row)]
    return [*points, Point(stops[-1].visit.start, stops[-1].row, True)]


def _path(problem: Problem, kind: str, link: Link, one: Stop, other: Stop) -> list[Point]:
    """An arch over one row, or a straight line between the facing edges of two."""
    since, until = one.visit.start, other.visit.start
    if kind == ties.AFTER and ties.counts_from_end(problem, link):
        since = one.visit.end
    if one.row == other.row:
        since, until = ((each.visit.start + each.visit.end) / 2 for each in (one, other))
        turns = [math.pi * step / ARCH_STEPS for step in range(ARCH_STEPS + 1)]
        line = [
            (since + (until - since) * (1 - math.cos(turn)) / 2, one.row - EDGE - ARCH * math.sin(turn))
            for turn in turns
        ]
    else:
        edge, rows = math.copysign(EDGE, other.row - one.row), abs(other.row - one.row)
        top, bottom = one.row + edge, other.row - edge
        shares = [0, *((row + 0.5 - EDGE) / (rows - 2 * EDGE) for row in range(rows)), 1]
        line = [(since + (until - since) * share, top + (bottom - top) * share) for share in shares]
    marked = {len(line) - 1} if KINDS[kind].symbol == "arrow" else {0, len(line) - 1}
    return [Point(round(x, 2), round(y, 3), index in marked) for index, (x, y) in enumerate(line)]


def _in_words(problem: Problem, kind: str, link: Link) -> str:
    if kind == ties.AFTER:
        verb = "ended" if ties.counts_from_end(problem, link) else "started"
        gap = ties.gap_in_words(problem, link)
        return f"{link.second} waits until {link.first} has {verb}" + f" ({gap})" * bool(gap)
    if kind == ties.PICKUP:
        return f"At {link.first}, for {link.second}"
    return f"{link.first} and {link.second}"


def _label(kind: str, text: str) -> str:
    return f"<b>{KINDS[kind].name}</b><br>{literal(text)}"
