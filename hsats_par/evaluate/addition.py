"""What it would cost to add a job to a plan as it stands."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from hsats_par.evaluate.checker import travel_cost
from hsats_par.evaluate.continuity import people_seen
from hsats_par.evaluate.linked_addition import Change, LinkedAdditions
from hsats_par.evaluate.penalty import Lengths
from hsats_par.evaluate.people import WEEK_TOLERANCE, paid_once_a_day, week_lengths, week_limits
from hsats_par.evaluate.rules import broken_by_route
from hsats_par.evaluate.timetable import timed_route
from hsats_par.model.job import Job, Place
from hsats_par.model.plan import Plan
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.travel import Leg, ManyPlaces, in_space, leg, legs_of
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import past_of

# In a plan that serves more jobs than this, a job is tried only beside those that are nearest to it.
MOST_TRIED_EVERYWHERE, NEAREST = 5_000, 100
UNPRICED = -math.inf
# A leg on which a job could be served. `ready` and `due` know no breaks, and take a job's windows as one.
GAP = [
    ("day", np.int64),
    ("position", np.int64),
    ("ready", np.float64),  # when it can begin
    ("due", np.float64),  # when it must end
    ("time", np.float64),
    ("distance", np.float64),
]


class Additions:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._lengths = problem, Lengths.of(plan.routes)
        at_work = Counter(route.staff for route in plan.routes)
        free = [staff for staff in problem.staff if staff.count is None or at_work[staff.id] < staff.count]
        routes = paid_once_a_day(problem, plan.routes, 1)
        days = [_Day(problem, problem.staff_by_id[route.staff], route) for route in routes]
        self._days = days = days + [_Day(problem, staff, None) for staff in free]
        self._linked = LinkedAdditions(problem, routes) if problem.has_links else None
        gaps = np.array([(number, *gap) for number, day in enumerate(days) for gap in day.gaps()], GAP)
        self._gaps = {name: gaps[name].copy() for name, _ in GAP}
        stops = [days[day].stops[at : at + 2] for day, at in zip(gaps["day"], gaps["position"], strict=True)]
        self._origins, self._destinations = (
            ManyPlaces(problem, [each[end] for each in stops]) for end in (0, 1)
        )
        self._tried = self._gaps_to_try([each[1] for each in stops], len(free))
        numbers = {staff.id: number for number, staff in enumerate(problem.staff)}
        self._types = np.array([numbers[day.staff.id] for day in days], np.int64)
        self._room = {name: np.array([day.room(name) for day in days]) for name in problem.loads}
        self._rates = np.array([problem.rate(day.staff) for day in days])
        self._driving = np.array([day.staff.driving_cost / HOUR for day in days])
        self._weeks, self._seen = week_lengths(problem, routes), people_seen(problem, routes)
        self._paid = {problem.workday_of(day.staff) for day in days if day.route} & problem.split_days
        self._hire = np.array([0.0 if day.route or self._is_paid(day) else day.staff.cost for day in days])
        self._hourly_pay = np.array([day.route.salary - day.staff.cost if day.route else 0.0 for day in days])

    def cheapest(self, job: Job, qualified: Sequence[StaffType] | np.ndarray) -> float | None:
        """The least that the job would add, in a route or in a new one; None if it fits nowhere.

        It is `UNPRICED` if it cannot be added as one visit, or if timing the linked routes would take too long.
        `qualified` are staff types, or a mask over the problem's.
        """
        if self._linked and not self._linked.is_one_visit(job):
            return UNPRICED
        if not isinstance(qualified, np.ndarray):
            qualified = np.array([staff in qualified for staff in self._problem.staff])
        gaps, at_least = self._openings(job, qualified)
        best = math.inf
        while len(gaps) and at_least[first := at_least.argmin()] < best:
            day, position = (self._gaps[name][gaps[first]] for name in ("day", "position"))
            best, at_least[first] = min(best, self._price(job, self._days[day], position)), math.inf
        return best if best < math.inf else None

    def _gaps_to_try(self, destinations: list[Place | None], hires: int) -> Callable[[Job], np.ndarray]:
        """The last gaps are those of the people who could be hired."""
        problem, everywhere = self._problem, np.arange(len(destinations))
        to_a_job = np.flatnonzero(np.diff(self._gaps["day"]) == 0)
        if problem.travel or len(to_a_job) <= MOST_TRIED_EVERYWHERE:
            return lambda _: everywhere
        from scipy.spatial import KDTree  # slow to import, and seldom needed

        places = (destinations[gap] for gap in to_a_job)
        tree = KDTree(in_space(problem, [place and place.location for place in places]))

        def near(job: Job) -> np.ndarray:
            before = to_a_job[tree.query(in_space(problem, [job.location])[0], NEAREST)[1]]
            return np.concatenate([before, before + 1, everywhere[len(everywhere) - hires :]])

        return near

    def _openings(self, job: Job, qualified: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gaps that quick tests do not rule out, and the least that each could cost."""
        found, gaps = self._tried(job), self._gaps
        day = gaps["day"][found]
        able = qualified[self._types[day]]
        for name, demand in job.demand.items():
            able &= demand <= self._room[name][day] + 2 * LOAD_TOLERANCE
        closes, duration = job.closes + 2 * TIME_TOLERANCE, job.duration * self._problem.quickest
        last_start = gaps["due"][found] - (duration - 2 * TIME_TOLERANCE)
        able &= np.maximum(gaps["ready"][found], job.opens) <= np.minimum(closes, last_start)
        found, last_start = found[able], last_start[able]
        there, onward = (
            self._origins.legs_to(job.site, found),
            self._destinations.legs_from(job.site, found),
        )
        with np.errstate(invalid="ignore"):  # of legs that cannot be driven
            longer = there.time + onward.time - gaps["time"][found]
            start = np.maximum(gaps["ready"][found] + there.time, job.opens)
            fits = np.isfinite(there.time + onward.time) & (
                start <= np.minimum(closes, last_start - onward.time)
            )
        further = (there.distance + onward.distance)[fits] - gaps["distance"][found[fits]]
        found, longer = found[fits], longer[fits]
        day = gaps["day"][found]
        saves_time = longer + duration < 0
        pay = self._hire[day] - self._hourly_pay[day] * saves_time
        if self._linked:  # others may gain by it too
            pay[saves_time] = -math.inf
        at_least = self._rates[day] * further + self._driving[day] * np.nan_to_num(longer) + pay
        return found, np.nan_to_num(
            at_least, nan=-math.inf
        ) - self._problem.balance * self._lengths.unevenness

    def _price(self, job: Job, day: "_Day", position: int) -> float:
        problem, longer = self._problem, day.with_job(job, position)
        if any(broken_by_route(problem, longer, self._linked.shared if self._linked else ())):
            return math.inf
        if self._linked and self._linked.have_a_say(day.route, job):
            if (change := self._linked.change(day.route, longer, job)) is None:
                return UNPRICED
        else:
            added = self._cost(longer) - (self._cost(day.route) if day.route else 0.0)
            uneven = self._lengths.replaced(day.route, longer).unevenness - self._lengths.unevenness
            change = Change(added + problem.balance * uneven, [day.route] if day.route else [], [longer])
        before, limits = week_lengths(problem, change.before), week_limits(problem)
        for week, length in week_lengths(problem, change.after).items():
            if self._weeks[week] - before[week] + length > limits[week] + WEEK_TOLERANCE:
                return math.inf
        seen = self._seen[job.client]
        new_face = problem.continuity_cost * bool(seen and day.staff.person not in seen)
        paid = day.staff.cost * (not day.route and self._is_paid(day))
        return change.price + problem.preference_price(job, day.staff) + new_face - paid

    def _is_paid(self, day: "_Day") -> bool:
        """By another shift of the same day."""
        return self._problem.workday_of(day.staff) in self._paid

    def _cost(self, route: Route) -> float:
        return route.salary + travel_cost(self._problem, [route])


class _Day:
    """A route, or a person without one."""

    def __init__(self, problem: Problem, staff: StaffType, route: Route | None) -> None:
        self._problem, self.staff, self.route = problem, staff, route
        self._jobs = [problem.job_by_id[job] for job in route.jobs] if route else []
        self._legs = legs_of(problem, staff, self._jobs) if route else [Leg(0.0, 0.0)]
        self.stops = [problem.home(staff), *(job.site for job in self._jobs), problem.end(staff)]

    def room(self, load: str) -> float:
        """On setting out, if others carry the loads of crews."""
        loaded = (job for job in self._jobs if job.people == 1 and job.picked_up_at is None)
        return self.staff.capacity.get(load, math.inf) - sum(job.demand.get(load, 0.0) for job in loaded)

    def gaps(self) -> Iterator[tuple[int, float, float, float, float]]:
        """As `GAP`, without the day."""
        past = past_of(self._problem, self.staff, self.route.jobs) if self.route else None
        done, ready, due = len(past.jobs) if past else 0, [self.staff.shift_start], [self.staff.shift_end]
        for position, (job, there) in enumerate(zip(self._jobs, self._legs, strict=False)):
            end = max(ready[-1] + there.time, job.opens) + job.duration * self.staff.pace
            ready.append(past.ready if past and position < done else end)
        for job, onward in zip(reversed(self._jobs), reversed(self._legs), strict=False):
            due.append(min(job.closes, due[-1] - onward.time - job.duration * self.staff.pace))
        for position in range(done, len(ready)):
            yield position, ready[position], due[-1 - position], *self._legs[position]

    def with_job(self, job: Job, position: int) -> Route:
        problem, (origin, destination) = self._problem, self.stops[position : position + 2]
        assert origin
        detour = leg(problem, origin, job.site), leg(problem, job.site, destination)
        jobs = [*self._jobs[:position], job, *self._jobs[position:]]
        return timed_route(
            problem, self.staff, jobs, [*self._legs[:position], *detour, *self._legs[position + 1 :]]
        )
