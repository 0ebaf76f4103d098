"""The plan that a new one starts from, and the terms on which it may change."""

from dataclasses import dataclass
from functools import cached_property

from hsats_par.model.route import Route, Visit


@dataclass(frozen=True)
class Earlier:
    """Its routes may name jobs that have since been cancelled, and people who have gone."""

    routes: tuple[Route, ...]
    unserved: tuple[str, ...] = ()
    now: float | None = None  # among several days, from the first one's midnight
    promise: float | None = None
    change_cost: float = 0.0
    stands: bool = False  # the day has not changed, so neither does the plan

    @cached_property
    def visits(self) -> dict[str, tuple[int, Visit]]:
        """For each job, the number of its route, and its visit."""
        return {
            visit.job: (number, visit) for number, route in enumerate(self.routes) for visit in route.visits
        }
