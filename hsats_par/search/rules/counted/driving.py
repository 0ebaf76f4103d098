"""How far and how long someone drives."""

from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR
from hsats_par.search.rules.counted.tally import Tally


def distance(problem: Problem) -> Iterator[Tally]:
    yield Tally(per_distance=1.0, limit=lambda staff: staff.max_distance)


def travel_time(problem: Problem) -> Iterator[Tally]:
    yield Tally(
        per_travel_time=1.0,
        limit=lambda staff: staff.max_travel_time,
        rate=lambda staff: staff.driving_cost / HOUR,
    )
