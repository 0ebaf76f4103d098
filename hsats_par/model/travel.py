"""Travel between places, one leg at a time."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hsats_par.model.job import Job, Place
from hsats_par.model.problem import EARTH_RADIUS_KM, Problem
from hsats_par.model.rounding import rounded
from hsats_par.model.staff import StaffType


class Leg(NamedTuple):
    time: float
    distance: float


def leg(problem: Problem, origin: Place, destination: Place | None) -> Leg:
    """With no destination, the day ends on the spot."""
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
    return Leg(float(rounded(time, problem.rounding)), float(rounded(distance, problem.rounding)))


def legs_of(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> list[Leg]:
    """The leg to each job, and then the last one of the day."""
    places = [problem.home(staff), *(job.place for job in jobs)]
    return [*(leg(problem, *pair) for pair in pairwise(places)), leg(problem, places[-1], problem.end(staff))]
