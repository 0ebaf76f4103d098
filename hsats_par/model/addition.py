"""What it would cost to add a job to a plan as it stands."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hsats_par.model.checker import route_violations
from hsats_par.model.plan import Plan, Route
from hsats_par.model.problem import TIME_TOLERANCE, Job, Problem, StaffType
from hsats_par.model.timetable import timed_route
from hsats_par.model.travel import Leg, leg, legs_of


class Additions:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._at_work = problem, Counter(route.staff for route in plan.routes)
        self._routes: dict[str, list[tuple[Route | None, list[Job], list[Leg]]]] = {}
        for route in plan.routes:
            jobs = [problem.job_by_id[job] for job in route.jobs]
            legs = legs_of(problem, problem.staff_by_id[route.staff], jobs)
            self._routes.setdefault(route.staff, []).append((route, jobs, legs))

    def cheapest(self, job: Job, qualified: Sequence[StaffType]) -> float | None:
        """The least that the job would add, in any route or in a new one; None if it fits nowhere."""
        return min((price for staff in qualified for price in self._prices(job, staff)), default=None)

    def _prices(self, job: Job, staff: StaffType) -> Iterator[float]:
        problem, routes = self._problem, self._routes.get(staff.id, [])
        if staff.count is None or self._at_work[staff.id] < staff.count:
            routes = [*routes, (None, [], [])]
        for before, jobs, legs in routes:
            places = [problem.home(staff), *(each.place for each in jobs)]
            for position, (origin, onward) in enumerate(
                zip(places, [*places[1:], problem.end(staff)], strict=True)
            ):
                detour = leg(problem, origin, job.place), leg(problem, job.place, onward)
                if position < len(jobs) and _plainly_too_late(job, detour[1], jobs[position]):
                    continue
                if position and _plainly_too_late(jobs[position - 1], detour[0], job):
                    continue
                longer = [*jobs[:position], job, *jobs[position:]]
                after = timed_route(
                    problem, staff, longer, [*legs[:position], *detour, *legs[position + 1 :]]
                )
                if not any(route_violations(problem, after)):
                    yield self._cost(after) - (self._cost(before) if before else 0.0)

    def _cost(self, route: Route) -> float:
        return route.salary + route.distance * self._problem.cost_per_distance


def _plainly_too_late(first: Job, between: Leg, second: Job) -> bool:
    return first.earliest + first.duration + between.time > second.latest + TIME_TOLERANCE
