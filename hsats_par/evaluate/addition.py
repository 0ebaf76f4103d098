"""What it would cost to add a job to a plan as it stands."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hsats_par.evaluate.checker import travel_cost
from hsats_par.evaluate.continuity import people_seen
from hsats_par.evaluate.linked_addition import Change, LinkedAdditions
from hsats_par.evaluate.open_day import Gap, LongerDay, OpenDay
from hsats_par.evaluate.penalty import Lengths
from hsats_par.evaluate.people import WEEK_TOLERANCE, paid_once_a_day, week_lengths, week_limits
from hsats_par.evaluate.rules import broken_by_route
from hsats_par.evaluate.timetable import timed_route
from hsats_par.model.job import Job, Place
from hsats_par.model.plan import Plan
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.travel import ManyPlaces, in_space
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.changes import broken_promises

# In a plan that serves more jobs than this, a job is tried only beside those that are nearest to it.
MOST_TRIED_EVERYWHERE, NEAREST = 5_000, 100
UNPRICED = -math.inf
ROUNDED_AWAY = 4.0  # the most that an addition gains where each route's costs are whole numbers
GAP = [("day", np.int64), ("position", np.int64), *((name, np.float64) for name in Gap._fields[1:])]


class Opening(NamedTuple):
    """A position that quick tests do not rule out."""

    at_least: float  # of its price
    day: OpenDay
    position: int
    first: float  # the job starts no sooner
    last: float


class Additions:
    """No other job changes its person or its order, and a promise that is kept stays so."""

    def __init__(self, problem: Problem, plan: Plan, exact: bool = False) -> None:
        """If `exact`, linked routes are timed however long that takes, and nothing is `UNPRICED`."""
        self.problem, self._lengths = problem, Lengths.of(plan.routes)
        at_work = Counter(route.staff for route in plan.routes)
        left = (
            (each, math.inf if each.count is None else each.count - at_work[each.id])
            for each in problem.staff
        )
        free = [OpenDay(problem, staff, None, people) for staff, people in left if people > 0]
        routes = paid_once_a_day(problem, plan.routes, 1)
        # In the order of the plan's routes, and then those who are free.
        self.days = days = [OpenDay(problem, problem.staff_by_id[each.staff], each) for each in routes] + free
        self._linked = LinkedAdditions(problem, routes, exact) if problem.has_links else None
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
            qualified = np.array([staff in qualified for staff in self.problem.staff])
        gaps, at_least, _, _ = self._openings(job, qualified)
        best = math.inf
        while len(gaps) and at_least[first := at_least.argmin()] < best:
            day, position = (self._gaps[name][gaps[first]] for name in ("day", "position"))
            change = self.change([job], [self.days[day].with_job(job, position)])
            best, at_least[first] = min(best, change.price), math.inf
        return best if best < math.inf else None

    def openings(self, job: Job, qualified: np.ndarray) -> list[Opening]:
        """For one visit, the most promising first."""
        gaps, *figures = self._openings(job, qualified)
        columns = (
            each.tolist() for each in (self._gaps["day"][gaps], self._gaps["position"][gaps], *figures)
        )
        found = (
            Opening(at_least, self.days[day], position, first, last)
            for day, position, at_least, first, last in zip(*columns, strict=True)
        )
        return sorted(found, key=lambda each: each.at_least)

    def alone(self, longer: LongerDay) -> Route | None:
        """Its timetable as if it had no links; None if even that breaks a rule."""
        route = timed_route(self.problem, longer.day.staff, longer.jobs)
        spared = self._linked.shared if self._linked else ()
        return None if any(broken_by_route(self.problem, route, spared)) else route

    def change(self, jobs: Sequence[Job], days: Sequence[LongerDay]) -> Change:
        """Of adding the jobs, which these days have. Its price is infinite if that breaks a rule or a promise."""
        problem = self.problem
        if (first := self.alone(days[0])) is None:
            return Change(math.inf)
        if self._linked and self._linked.have_a_say(days):
            if (change := self._linked.change(jobs, days)) is None:
                return Change(UNPRICED)
        else:
            old = days[0].day.route
            added = self._cost(first) - (self._cost(old) if old else 0.0)
            uneven = self._lengths.replaced(old, first).unevenness - self._lengths.unevenness
            change = Change(added + problem.balance * uneven, [old] if old else [], [first])
        if self._overruns_a_week(change) or self._breaks_a_promise(change, jobs):
            return Change(math.inf)
        paid = sum(day.staff.cost for day, _ in days if not day.route and self._is_paid(day))
        return change._replace(price=change.price + self._fees(jobs, days) - paid)

    def _gaps_to_try(self, destinations: list[Place | None], hires: int) -> Callable[[Job], np.ndarray]:
        """The last gaps are those of the people who could be hired."""
        problem, everywhere = self.problem, np.arange(len(destinations))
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

    def _openings(self, job: Job, qualified: np.ndarray) -> tuple[np.ndarray, ...]:
        """The gaps that quick tests do not rule out, the least that each could cost, and its first and last start."""
        found, gaps = self._tried(job), self._gaps
        day = gaps["day"][found]
        able = qualified[self._types[day]]
        for name, demand in job.demand.items() if job.people == 1 and job.picked_up_at is None else ():
            able &= demand <= self._room[name][day] + 2 * LOAD_TOLERANCE
        closes, duration = job.closes + 2 * TIME_TOLERANCE, job.duration * self.problem.quickest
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
            last_start = np.minimum(closes, last_start - onward.time)
            fits = np.isfinite(there.time + onward.time) & (start <= last_start)
        further = (there.distance + onward.distance)[fits] - gaps["distance"][found[fits]]
        found, longer = found[fits], longer[fits]
        day = gaps["day"][found]
        # A day that is timed stepwise is not always the shortest, so any change may shorten it.
        saves_time = (longer + duration < 0) | self.problem.is_timed_stepwise
        pay = self._hire[day] - self._hourly_pay[day] * saves_time
        if self._linked:  # others may gain by it too
            pay[saves_time] = -math.inf
        at_least = self._rates[day] * further + self._driving[day] * np.nan_to_num(longer) + pay
        at_least = np.nan_to_num(at_least, nan=-math.inf) - self.problem.balance * self._lengths.unevenness
        at_least -= ROUNDED_AWAY * (self.problem.conventions.cost_rounding != "none")
        if self.problem.fleet:  # its vehicles may have costs of their own for each leg
            at_least[:] = -math.inf
        return found, at_least, start[fits], last_start[fits]

    def _overruns_a_week(self, change: Change) -> bool:
        before, limits = week_lengths(self.problem, change.before), week_limits(self.problem)
        return any(
            self._weeks[week] - before[week] + length > limits[week] + WEEK_TOLERANCE
            for week, length in week_lengths(self.problem, change.after).items()
        )

    def _breaks_a_promise(self, change: Change, added: Sequence[Job]) -> bool:
        broken = broken_promises(self.problem, change.after) - {job.id for job in added}
        return bool(broken and broken - broken_promises(self.problem, change.before))

    def _fees(self, jobs: Sequence[Job], days: Sequence[LongerDay]) -> float:
        """For preferences, changes and new faces."""
        problem, earlier, fees, faces = self.problem, self.problem.earlier, 0.0, dict[str, set[str]]()
        for job in jobs:
            crew = [day.staff for day, own in days if any(each is job for each in own)]
            fees += min(problem.preference_price(job, staff) for staff in crew)
            faces.setdefault(job.client, set()).update(staff.person for staff in crew)
            if earlier and job.id in earlier.crews:
                planned = {earlier.routes[number].staff for number in earlier.crews[job.id]}
                fees += earlier.change_cost * any(staff.id not in planned for staff in crew)
        new = (
            len(people - self._seen[client]) - (not self._seen[client]) for client, people in faces.items()
        )
        return fees + problem.continuity_cost * sum(new)

    def _is_paid(self, day: OpenDay) -> bool:
        """By another shift of the same day."""
        return self.problem.workday_of(day.staff) in self._paid

    def _cost(self, route: Route) -> float:
        return route.salary + travel_cost(self.problem, [route])
