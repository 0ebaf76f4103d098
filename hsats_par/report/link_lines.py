"""The timeline's connectors between linked visits."""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import plotly.graph_objects as go

from hsats_par.exports import ties
from hsats_par.exports.timetables import PersonsDay
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.route import Visit
from hsats_par.report.style import INK, literal

MOST_OF_A_KIND = 60  # more would hide the bars
EDGE = 0.25  # of a bar, from the middle of its row
ARCH, ARCH_STEPS = 0.12, 8


class Kind(NamedTuple):
    name: str
    dash: str
    symbol: str
    is_hollow: bool = False


KINDS = {
    ties.CREW: Kind("Crew", "solid", "circle"),
    ties.TOGETHER: Kind("Start together", "solid", "square", is_hollow=True),
    ties.AFTER: Kind("One after the other", "6px,3px", "arrow"),
    ties.PICKUP: Kind("Picked up, then delivered", "solid", "arrow"),
    ties.SAME_PERSON: Kind("Same person", "2px,2px", "diamond"),
    ties.OTHER: Kind("Other link", "2px,2px", "diamond", is_hollow=True),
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


def with_partners_near(problem: Problem, days: list[PersonsDay]) -> list[PersonsDay]:
    """In an order that keeps the connectors short. Those who are linked to no one come last, as they were."""
    stops = _stops(problem, days)
    ends = [(crew[0], other) for crew in stops.values() for other in crew[1:]]
    ends += [(one, other) for _, _, one, other in _linked(problem, days, stops)]
    if not (pairs := sorted({(one.row, other.row) for one, other in ends if one.row != other.row})):
        return days
    from scipy.sparse import csr_array  # slow to import, and seldom needed
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    graph = csr_array(([1] * len(pairs), tuple(zip(*pairs, strict=True))), (len(days), len(days)))
    linked = {row for pair in pairs for row in pair}
    rows = [row for row in reverse_cuthill_mckee(graph)[::-1] if row in linked]
    rows += [row for row in range(len(days)) if row not in linked]
    return sorted((days[row] for row in rows), key=lambda day: day.who.get("date", ""))


def add_links(figure: go.Figure, problem: Problem, days: list[PersonsDay]) -> None:
    """Between the visits that are drawn. Each kind has its own line and mark, so that none needs a colour."""
    found: dict[str, list[Connector]] = {kind: [] for kind in KINDS}
    for kind, connector in _connectors(problem, days):
        found[kind].append(connector)
    for layer in zip(*(_layers(KINDS[kind], each) for kind, each in found.items() if each), strict=True):
        figure.add_traces(layer)


def _layers(kind: Kind, connectors: list[Connector]) -> list[go.Scatter]:
    """A halo for where they cross dark bars, the connectors, and their entry in the legend."""
    drawn = connectors[:: math.ceil(len(connectors) / MOST_OF_A_KIND)]
    points = [point for each in drawn for point in (*each.points, Point(None, None))]
    path = {"x": [point.x for point in points], "y": [point.y for point in points]}
    shared = {"legendgroup": kind.name, "showlegend": False}
    halo = {"color": "rgba(255, 255, 255, 0.75)", "width": 3.5}
    style = {"mode": "lines+markers", "line": {"color": INK, "width": 1.2, "dash": kind.dash}}
    fill, outline = ("white", INK) if kind.is_hollow else (INK, "white")
    size, mark = (
        8,
        {"symbol": kind.symbol, "color": fill, "opacity": 1, "line": {"color": outline, "width": 1}},
    )
    on_line, in_legend = dict[str, str](), dict[str, str]()
    if kind.symbol == "arrow":
        size, on_line, in_legend = 11, {"angleref": "previous"}, {"symbol": "triangle-right"}
    lines = go.Scatter(
        **path,
        **shared,
        **style,
        marker={**mark, **on_line, "size": [size * point.marked for point in points]},
        hovertext=[each.label for each in drawn for _ in range(len(each.points) + 1)],
        hoverinfo="text",
        meta="links",
    )
    name = kind.name + f" ({len(drawn)} of {len(connectors):,} drawn)" * (len(drawn) < len(connectors))
    marker = {**mark, **in_legend, "size": size}
    entry = go.Scatter(x=[None], y=[None], **style, marker=marker, name=name, legendgroup=kind.name)
    return [go.Scatter(**path, **shared, mode="lines", line=halo, hoverinfo="skip"), lines, entry]


def _stops(problem: Problem, days: list[PersonsDay]) -> dict[str, list[Stop]]:
    stops: dict[str, list[Stop]] = {}
    for row, day in enumerate(days if problem.has_links else ()):
        for visit in day.visits:
            stops.setdefault(visit.job, []).append(Stop(row, visit))
    return stops


def _linked(
    problem: Problem, days: list[PersonsDay], stops: dict[str, list[Stop]]
) -> Iterator[tuple[str, Link, Stop, Stop]]:
    """Within a day. Of crews, the two members whose rows are nearest."""
    for kind, link in ties.kinds_in(problem):
        if pairs := list(product(stops.get(link.first, ()), stops.get(link.second, ()))):
            one, other = min(pairs, key=lambda pair: abs(pair[0].row - pair[1].row))
            if days[one.row].who.get("date") == days[other.row].who.get("date"):
                yield kind, link, one, other


def _connectors(problem: Problem, days: list[PersonsDay]) -> Iterator[tuple[str, Connector]]:
    stops = _stops(problem, days)
    for job, crew in stops.items():
        if crew[1:]:
            names = ties.listed([days[each.row].name for each in crew])
            yield ties.CREW, Connector(_upright(crew), _label(ties.CREW, f"{job}: {names}"))
    for kind, link, one, other in _linked(problem, days, stops):
        if kind == ties.TOGETHER:
            points = _upright(sorted([one, other], key=lambda each: each.row))
        else:
            points = _path(problem, kind, link, one, other)
        yield kind, Connector(points, _label(kind, _in_words(problem, kind, link)))


def _upright(stops: list[Stop]) -> list[Point]:
    """From the top down, with a mark at each bar's corner and a point to hover on between each two rows."""
    points = []
    for upper, lower in pairwise(stops):
        points.append(Point(upper.visit.start, upper.row - EDGE, True))
        points += [Point(upper.visit.start, row + 0.5) for row in range(upper.row, lower.row)]
    return [*points, Point(stops[-1].visit.start, stops[-1].row - EDGE, True)]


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
