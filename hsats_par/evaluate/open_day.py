"""A route, or a person without one, as something that a job could be added to."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import Leg, legs_of
from hsats_par.replan.past import past_of


class Gap(NamedTuple):
    """A leg on which a job could be served. `ready` and `due` know no breaks, and take a job's windows as one."""

    position: int
    ready: float  # when it can begin
    due: float  # when it must end
    time: float
    distance: float


class OpenDay:
    def __init__(self, problem: Problem, staff: StaffType, route: Route | None, people: float = 1) -> None:
        """Without a route, it stands for all the `people` of its type who are free."""
        self.staff, self.route, self.people = staff, route, people
        self.jobs = [problem.job_by_id[job] for job in route.jobs] if route else []
        self._legs = legs_of(problem, staff, self.jobs) if route else [Leg(0.0, 0.0)]
        self.stops = [problem.home(staff), *(job.site for job in self.jobs), problem.end(staff)]
        self._past = past_of(problem, staff, route.jobs) if route else None
        self.done = len(self._past.jobs) if self._past else 0

    def room(self, load: str) -> float:
        """On setting out, if others carry the loads of crews."""
        loaded = (job for job in self.jobs if job.people == 1 and job.picked_up_at is None)
        return self.staff.capacity.get(load, math.inf) - sum(job.demand.get(load, 0.0) for job in loaded)

    def gaps(self) -> Iterator[Gap]:
        past, ready, due = self._past, [self.staff.shift_start], [self.staff.shift_end]
        for position, (job, there) in enumerate(zip(self.jobs, self._legs, strict=False)):
            end = max(ready[-1] + there.time, job.opens) + job.duration * self.staff.pace
            ready.append(past.ready if past and position < self.done else end)
        for job, onward in zip(reversed(self.jobs), reversed(self._legs), strict=False):
            due.append(min(job.closes, due[-1] - onward.time - job.duration * self.staff.pace))
        for position in range(self.done, len(ready)):
            yield Gap(position, ready[position], due[-1 - position], *self._legs[position])

    def with_job(self, job: Job, position: int) -> "LongerDay":
        return LongerDay(self, [*self.jobs[:position], job, *self.jobs[position:]])


class LongerDay(NamedTuple):
    day: OpenDay
    jobs: list[Job]  # its own and the new ones, in order
