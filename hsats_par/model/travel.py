"""Travel between places: one leg at a time, or many at once."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hsats_par.model.job import Job, Place
from hsats_par.model.problem import EARTH_RADIUS_KM, Problem
from hsats_par.model.rounding import rounded
from hsats_par.model.staff import StaffType
from hsats_par.model.values import Point


class Leg(NamedTuple):
    time: float
    distance: float


def leg(problem: Problem, origin: Place, destination: Place | None) -> Leg:
    """With no destination, the day ends on the spot. With a fleet, this is the least for any vehicle."""
    if destination is None:
        return Leg(0.0, 0.0)
    if table := problem.travel:
        pair = table.index[origin.id], table.index[destination.id]
        return Leg(float(table.time[pair]), float(table.distance[pair]))
    assert origin.location and destination.location
    if not problem.geographic:
        distance = math.dist(origin.location, destination.location)
        return _rounded(problem, distance, distance)
    lat1, lon1, lat2, lon2 = map(math.radians, origin.location + destination.location)
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    distance = 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1.0)))
    return _rounded(problem, distance * 60 / problem.speed, distance)


def _rounded(problem: Problem, time: float, distance: float) -> Leg:
    if problem.rounding == "none":
        return Leg(time, distance)
    return Leg(float(rounded(time, problem.rounding)), float(rounded(distance, problem.rounding)))


def legs_of(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> list[Leg]:
    """The leg to each job, and then the last one of the day."""
    if problem.fleet:
        vehicle, pairs = problem.fleet.vehicles[staff.id], rows_of_legs(problem, staff, jobs)
        profile = problem.fleet.profiles[vehicle.profile]
        return [
            Leg(vehicle.slowness * float(profile.time[pair]), float(profile.distance[pair])) for pair in pairs
        ]
    places = [problem.home(staff), *(job.site for job in jobs)]
    return [*(leg(problem, *pair) for pair in pairwise(places)), leg(problem, places[-1], problem.end(staff))]


def rows_of_legs(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> list[tuple[int, int]]:
    """In the travel table. An open route ends where it is."""
    assert problem.travel
    places = [problem.home(staff), *(job.site for job in jobs)]
    return list(
        pairwise(problem.travel.index[each.id] for each in (*places, problem.end(staff) or places[-1]))
    )


class Legs(NamedTuple):
    time: np.ndarray
    distance: np.ndarray


def legs_between(problem: Problem, origin: np.ndarray, points: np.ndarray) -> Legs:
    """`leg` without a travel table, for rows of coordinates. `origin` is one pair of them, or as many."""
    if not problem.geographic:
        distance = np.sqrt((points[..., 0] - origin[..., 0]) ** 2 + (points[..., 1] - origin[..., 1]) ** 2)
        distance = rounded(distance, problem.rounding)
        return Legs(distance, distance)
    half_chords = np.sin(np.radians(np.abs(points - origin)) / 2) ** 2
    narrowing = np.cos(np.radians(origin[..., 0])) * np.cos(np.radians(points[..., 0]))
    haversine = np.minimum(half_chords[..., 0] + narrowing * half_chords[..., 1], 1.0)
    distance = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return Legs(rounded(distance * 60 / problem.speed, problem.rounding), rounded(distance, problem.rounding))


def in_space(problem: Problem, locations: Sequence[Point | None]) -> np.ndarray:
    """Points whose straight distances are in the order of the legs', for finding what is near."""
    points = np.array(locations, np.float64).reshape(-1, 2)
    if not problem.geographic:
        return points
    (cos_lat, cos_lon), (sin_lat, sin_lon) = np.cos(angles := np.radians(points.T)), np.sin(angles)
    return np.array([cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]).T.copy()


class ManyPlaces:
    """The legs between one place and some of these. None is the end of an open route, which is no way off."""

    def __init__(self, problem: Problem, places: Sequence[Place | None]) -> None:
        self._problem, table = problem, problem.travel
        self._nowhere = np.array([place is None for place in places], np.bool_)
        if table:
            self._where = np.array([table.index[place.id] if place else 0 for place in places], np.int64)
        else:
            self._where = np.array([place.location if place else (0.0, 0.0) for place in places]).reshape(
                -1, 2
            )

    def legs_to(self, place: Place, which: np.ndarray) -> Legs:
        return self._legs(place, which, outward=False)

    def legs_from(self, place: Place, which: np.ndarray) -> Legs:
        return self._legs(place, which, outward=True)

    def _legs(self, place: Place, which: np.ndarray, outward: bool) -> Legs:
        where = self._where.take(which, axis=0)
        if table := self._problem.travel:
            pairs = (table.index[place.id], where) if outward else (where, table.index[place.id])
            legs = Legs(table.time[pairs], table.distance[pairs])
        else:
            legs = legs_between(self._problem, np.array(place.location), where)
        nowhere = self._nowhere[which]
        legs.time[nowhere] = legs.distance[nowhere] = 0.0
        return legs
