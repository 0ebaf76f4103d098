"""VROOM's option `g`: each route's way along the roads as a polyline, and with it the distances."""

import logging
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from hsats_par.model.errors import InputError, SolveError
from hsats_par.model.map_shapes import MapShapes, key_of, road_profile
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.rounding import whole
from hsats_par.model.values import Point
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.travel import OTHER_NAMES, are_degrees
from hsats_par.readers.vroom.vehicles import vehicles_by_staff
from hsats_par.roads.router import PROFILES, Router

log = logging.getLogger(__name__)

Json = dict[str, Any]


def refuse_without_roads(roads: object) -> None:
    """To VROOM's clients this is a fault of the routing, and not of their input."""
    if not roads:
        raise SolveError("the option g (geometry) needs --roads, with a map file or your OSRM server")


def add_geometry_of(plan: Plan, answer: Json, options: ReadOptions) -> None:
    """From the roads that are given, or those that it was solved on, or the shapes in its result folder."""
    problem = source_of(plan).problem
    assert problem.echo
    if roads := options.roads or problem.road_source:
        vehicles = vehicles_by_staff(problem.echo)
        profiles = [
            options.profile or road_profile(problem, route) or profile_of(vehicles[route.staff])
            for route in plan.routes
        ]
        add_geometry(answer, profiles, str(roads))
    elif kept := _kept_shapes(plan):
        for route, shown in zip(plan.routes, answer["routes"], strict=True):
            shown["geometry"] = polyline(kept.line(problem, route))
    else:
        log.warning(
            f"{problem.name} asks for geometry (the option g), which is left out. To draw it, give export "
            "--roads with a map file or your OSRM server"
        )


def _kept_shapes(plan: Plan) -> MapShapes | None:
    """A result folder has those of its best runs, and the cache may still have its map."""
    from hsats_par.roads.map_shapes import map_shapes_of

    problem, kept = source_of(plan).problem, source_of(plan).map_shapes
    needed = {key_of(problem, route) for route in plan.routes}
    if problem.roads and not needed <= kept.shapes.keys():
        with suppress(InputError, SolveError):
            kept = map_shapes_of(problem, plan.routes)
    return kept if needed <= kept.shapes.keys() else None


def add_geometry(answer: Json, profiles: Sequence[str], roads: str) -> None:
    """`profiles` are those of the answer's routes, and `roads` is a map file or a server."""
    from hsats_par.roads.tables import router_for

    began, summary = time.perf_counter(), answer["summary"]
    by_profile: dict[str, list[Json]] = {}
    for route, profile in zip(answer["routes"], profiles, strict=True):
        by_profile.setdefault(profile, []).append(route)
    for profile, routes in by_profile.items():
        router, _ = router_for(roads, profile)
        if "distance" not in summary:
            _add_distances(routes, router)
        for route in routes:
            route["geometry"] = polyline(router.shape([point for _, point in _stops(route)]))
    summary["distance"] = sum(route["distance"] for route in answer["routes"])
    summary["computing_times"]["routing"] = round(1000 * (time.perf_counter() - began))


def polyline(points: Iterable[Point]) -> str:
    """In Google's encoding, with five decimals."""
    scaled = np.floor(np.array([(0, 0), *points]) * 1e5 + 0.5).astype(np.int64)
    letters = []
    for change in np.diff(scaled, axis=0).ravel().tolist():
        rest = ~(change << 1) if change < 0 else change << 1
        while rest >= 32:
            letters.append(chr(63 + (32 | rest & 31)))
            rest >>= 5
        letters.append(chr(63 + rest))
    return "".join(letters)


def profile_of(vehicle: Json) -> str:
    given = vehicle.get("profile", "car")
    if (profile := OTHER_NAMES.get(given, given)) not in PROFILES:
        raise InputError(
            f"vehicle {vehicle['id']}: for the geometry, the roads have no profile {given!r:.60}; "
            f"give --profile {' or '.join(PROFILES)}"
        )
    return profile


def _stops(route: Json) -> list[tuple[str, Point]]:
    """Of all steps but the breaks, what they are called and where they are."""
    stops = []
    for step in (step for step in route["steps"] if step["type"] != "break"):
        name = (
            f"{step['type']} {step['id']}"
            if "id" in step
            else f"{step['type']} of vehicle {route['vehicle']}"
        )
        if "location" not in step or not are_degrees(point := (step["location"][1], step["location"][0])):
            raise InputError(f"{name}: for the option g (geometry), each place needs its [lon, lat]")
        stops.append((name, point))
    return stops


def _add_distances(routes: list[Json], router: Router) -> None:
    from hsats_par.roads.tables import road_travel

    # An open end has the place of a task, which is the one to name.
    every = sorted(
        (stop for route in routes for stop in _stops(route)), key=lambda stop: "vehicle" not in stop[0]
    )
    names = {point: name for name, point in every}
    places = {f"{point[1]}, {point[0]}": point for point in names}
    _, metres = road_travel(router, places, lambda place: names[places[place]])
    rows = {point: row for row, point in enumerate(places.values())}
    for route in routes:
        legs = [metres[rows[here], rows[there]] for (_, here), (_, there) in pairwise(_stops(route))]
        if np.isinf(legs).any():
            raise SolveError(f"the roads have no route through the steps of vehicle {route['vehicle']}")
        covered, steps = np.cumsum([0, *map(whole, legs)]), route["steps"]
        stops = [index for index, step in enumerate(steps) if step["type"] != "break"]
        for leg, (first, last) in enumerate(pairwise(stops)):
            driven = [step["duration"] for step in steps[first : last + 1]]
            shares = np.interp(driven, [driven[0], driven[-1]], covered[leg : leg + 2])
            for step, share in zip(steps[first : last + 1], [covered[leg], *shares[1:]], strict=True):
                step["distance"] = int(whole(share))
        route["distance"] = steps[-1]["distance"]
