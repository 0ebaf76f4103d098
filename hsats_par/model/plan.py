"""A plan as the checker prices it: routes with their times, what is left out, and the cost."""

from collections.abc import Sequence
from dataclasses import dataclass

# The bare decisions of a plan: for each route, its staff type's id and its jobs' ids in order.
Assignment = Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True)
class Visit:
    job: str
    arrival: float
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """One person's day. They leave at the start of the shift and are done, or home, at `finish`."""

    staff: str
    visits: tuple[Visit, ...]
    distance: float
    salary: float
    finish: float

    @property
    def jobs(self) -> tuple[str, ...]:
        return tuple(visit.job for visit in self.visits)


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    unserved: tuple[str, ...]
    required_unserved: int
    distance: float
    travel_cost: float
    salary: float
    drop_cost: float
    violations: tuple[str, ...] = ()

    @property
    def cost(self) -> float:
        return self.travel_cost + self.salary + self.drop_cost

    @property
    def objective(self) -> tuple[int, float]:
        """Lower is better: first the fewest required jobs unserved, then the cost."""
        return self.required_unserved, self.cost

    @property
    def assignment(self) -> Assignment:
        return [(route.staff, route.jobs) for route in self.routes]
