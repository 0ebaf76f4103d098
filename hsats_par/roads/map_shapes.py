"""Gets a plan's shapes from OSRM, and the streets around it from the map file."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from hsats_par.model.map_shapes import MapShapes, key_of, road_profile, stops_of
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.roads.in_process import InProcess
from hsats_par.roads.map_file import MapFile
from hsats_par.roads.router import Router
from hsats_par.roads.streets import MAIN, MINOR, PATH, Streets, streets_of
from hsats_par.roads.tables import router_for

MOST_POINTS = 150_000  # of the streets, which keeps a report small enough to mail
MARGINS = 0.15, 0.9  # of latitude and longitude: a map is wider than it is high


def map_shapes_of(problem: Problem, routes: Iterable[Route]) -> MapShapes:
    """A server is asked only if this very command named it."""
    assert problem.roads
    source, digest = problem.road_source, problem.roads.map
    if not (source or digest):
        return MapShapes()

    @cache
    def on(profile: str) -> tuple[Router, MapFile | None]:
        if source:
            return router_for(source, profile)
        return InProcess(prepared := MapFile(str(digest), None), profile), prepared

    lines, map_file = {}, on(problem.roads.profile)[1]
    for key, route in {key_of(problem, route): route for route in routes}.items():
        if len(stops := stops_of(problem, route)) > 1:
            lines[key] = np.array(on(road_profile(problem, route))[0].shape(stops))
    shown = np.concatenate([[job.location for job in problem.jobs], *lines.values()])
    streets = _around(streets_of(map_file), shown) if map_file else []
    return MapShapes(streets, {key: line.tobytes() for key, line in lines.items()})


def _around(streets: Streets, shown: np.ndarray) -> list[bytes]:
    """Lesser ranks are left out where there would be too many."""
    margin = np.array(MARGINS) * np.ptp(shown, axis=0).max() + 0.003
    inside = (
        (streets.middles >= shown.min(axis=0) - margin) & (streets.middles <= shown.max(axis=0) + margin)
    ).all(axis=1)
    ways, lines, room = [streets.ways[index] for index in np.flatnonzero(inside)], [], MOST_POINTS
    for rank in (MAIN, MINOR, PATH):
        own = [way.points for way in ways if way.rank == rank]
        stride = -(-sum(map(len, own)) // MOST_POINTS) or 1
        pieces = [piece for points in own for piece in (points[:-1:stride], points[-1:], [(np.nan, np.nan)])]
        if rank > MAIN and sum(map(len, pieces)) > room:
            break
        room -= sum(map(len, pieces))
        lines.append(np.concatenate(pieces).tobytes() if pieces else b"")
    return lines
