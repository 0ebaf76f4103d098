"""What a map of a plan shows besides its stops: the routes along the roads, and the streets around them."""

from dataclasses import dataclass, field
from hashlib import sha256

import numpy as np

from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.values import Point


@dataclass(frozen=True)
class MapShapes:
    """Lines are pairs of floats, packed. It is stored, so fields may be added but not renamed."""

    streets: list[bytes] = field(default_factory=list)  # by rank, the main ones first; NaN ends each way
    shapes: dict[str, bytes] = field(default_factory=dict)  # by the `key_of` a route

    def line(self, problem: Problem, route: Route) -> list[Point]:
        """Straight from stop to stop, for a route that has no shape."""
        if (shape := self.shapes.get(key_of(problem, route))) is None:
            return stops_of(problem, route)
        return [(lat, lon) for lat, lon in unpacked(shape).tolist()]


def stops_of(problem: Problem, route: Route) -> list[Point]:
    staff = problem.staff_by_id[route.staff]
    places = problem.home(staff), *(problem.job_by_id[job].site for job in route.jobs), problem.end(staff)
    return [place.location for place in places if place and place.location]


def road_profile(problem: Problem, route: Route) -> str | None:
    if fleet := problem.fleet:
        return fleet.profiles[fleet.vehicles[route.staff].profile].on_roads
    return problem.roads.profile if problem.roads else None


def key_of(problem: Problem, route: Route) -> str:
    """The vehicles of a fleet may take different ways between the same stops."""
    profile = road_profile(problem, route) if problem.fleet else None
    return sha256(np.array(stops_of(problem, route)).tobytes()).hexdigest()[:24] + (profile or "")


def unpacked(line: bytes) -> np.ndarray:
    return np.frombuffer(line).reshape(-1, 2)
