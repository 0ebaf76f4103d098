"""The plan that a new one starts from, and the terms on which it may change."""

from collections import ChainMap, Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from hsats_par.model.decisions import Breach, Lock
from hsats_par.model.job import Job
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType


@dataclass(frozen=True)
class Settled:
    """Of a visit that was past or under way when its plan was made: what the times alone do not tell."""

    due: float  # its start before any delay
    # If its person had been idle since: `ready` and `free` of their `Past`.
    idle: tuple[float, float] | None = None


@dataclass(frozen=True)
class Earlier:
    """Its routes may name jobs that have since been cancelled, and people who have gone."""

    routes: tuple[Route, ...]
    unserved: tuple[str, ...] = ()
    now: float | None = None  # among several days, from the first one's midnight
    promise: float | None = None
    change_cost: float = 0.0
    stands: bool = False  # the day has not changed, so neither does the plan
    settled: dict[str, Settled] = field(default_factory=dict, hash=False)
    # The starts that an edited rota gives, where its routes cannot keep to them.
    written: dict[str, float] = field(default_factory=dict, hash=False)
    # For each route, if the plan has a settled job in several: its people have gone their own ways since.
    settled_apart: tuple[dict[str, Settled], ...] = field(default=(), hash=False)
    # By customer, the people whom it sends there. Only a continuity cost needs them.
    seen: dict[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    locks: dict[str, Lock] = field(default_factory=dict, hash=False)
    accepted: tuple[Breach, ...] = ()
    # The jobs and staff that those two have altered: each as it was given, and as it is in force.
    altered_jobs: tuple[tuple[Job, Job], ...] = ()
    altered_staff: tuple[tuple[StaffType, StaffType], ...] = ()
    moved: str | None = None  # the job that `move` took elsewhere. All else `stands`, as far as it can

    def with_settled(self, by_route: Sequence[Mapping[str, Settled]]) -> "Earlier":
        people = Counter(job for own in by_route for job in own)
        apart = tuple({job: each for job, each in own.items() if people[job] > 1} for own in by_route)
        settled = {job: each for own in by_route for job, each in own.items()}
        return replace(self, settled=settled, settled_apart=apart if any(apart) else ())

    def settled_on(self, number: int) -> Mapping[str, Settled]:
        return ChainMap(*self.settled_apart[number : number + 1], self.settled)

    def told(self, job: str) -> float:
        """The start that its customer expects."""
        return self.written.get(job, self.visits[job][1].start)

    @cached_property
    def visits(self) -> dict[str, tuple[int, Visit]]:
        """For each job, the number of its route, and its visit. Of a crew, the one who starts last."""
        return {job: max(crew.items(), key=lambda each: each[1].start) for job, crew in self.crews.items()}

    @cached_property
    def crews(self) -> dict[str, dict[int, Visit]]:
        """For each job, its visits by the numbers of their routes."""
        found: dict[str, dict[int, Visit]] = {}
        for number, route in enumerate(self.routes):
            for visit in route.visits:
                found.setdefault(visit.job, {})[number] = visit
        return found
