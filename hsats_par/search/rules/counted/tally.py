"""What a rule that counts has to say."""

from collections.abc import Callable
from dataclasses import dataclass

from hsats_par.model.job import Job
from hsats_par.model.staff import StaffType


@dataclass(frozen=True, kw_only=True)
class Tally:
    """It counts `per_job` from the route's start, and adds each job's `change` on the way.

    The highest count, with what the legs add, is held against each staff type's `limit` and paid at its `rate`.
    """

    per_job: Callable[[Job], float] = lambda _: 0.0
    change: Callable[[Job], float] = lambda _: 0.0
    per_distance: float = 0.0
    per_travel_time: float = 0.0
    limit: Callable[[StaffType], float | None] = lambda _: None
    rate: Callable[[StaffType], float] = lambda _: 0.0
    counts_the_past: bool = True  # False if the limits of a remainder allow for it already
