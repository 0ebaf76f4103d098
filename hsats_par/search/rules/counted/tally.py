"""What a rule that counts has to say."""

from collections.abc import Sequence
from dataclasses import dataclass

Numbers = float | Sequence[float]  # one for all, or one for each


@dataclass(frozen=True, kw_only=True)
class Tally:
    """It counts `per_job` from the route's start, and adds each job's `change` on the way.

    The highest count, with what the legs add, is held against each staff type's `limit` and paid at its `rate`.
    """

    per_job: Numbers = 0.0
    change: Numbers = 0.0
    per_distance: float = 0.0
    per_travel_time: float = 0.0
    limit: Numbers = float("inf")
    rate: Numbers = 0.0
