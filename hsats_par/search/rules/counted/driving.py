"""How far and how long someone drives."""

from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.search.rules.counted.tally import Tally


def distance(problem: Problem, types: list[StaffType]) -> Iterator[Tally]:
    yield Tally(per_distance=1.0, limit=[staff.max_distance for staff in types])


def travel_time(problem: Problem, types: list[StaffType]) -> Iterator[Tally]:
    limit, rate = [staff.max_travel_time for staff in types], [staff.driving_cost / HOUR for staff in types]
    yield Tally(per_travel_time=1.0, limit=limit, rate=rate)
