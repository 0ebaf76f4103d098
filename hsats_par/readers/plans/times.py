"""A rota's routes, as far as they can keep to the times of its rows."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

from hsats_par.evaluate.linked_timing import timed_together
from hsats_par.model.earlier import Earlier, Settled
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.readers.plans.linked_starts import floors
from hsats_par.readers.plans.row_breaks import RowBreaks, absences_of
from hsats_par.readers.plans.row_times import RowTimes, plain_number
from hsats_par.readers.plans.written import Stop, WrittenPlan
from hsats_par.replan.past import setting_out

MOST_DELAYS = 50  # in a row, from link to link. Routes that wait for each other would go on for ever


class Times(RowTimes):
    """Its routes keep the jobs and people that the problem no longer has."""

    def __init__(self, written: WrittenPlan, problem: Problem) -> None:
        super().__init__(written, problem)
        self._breaks = RowBreaks((each.route for each in self.exact), self._rounding)
        now = self._time_or_number(written.planned_at)
        self._now = None if now is None else self._exactly(now, [each.now for each in self.exact])

    def earlier(self) -> Earlier:
        """Its `now` is when the rota was made."""
        routes, settled, starts = self._routes(), [], dict[str, float]()
        for route, stops in zip(routes, self._stops, strict=True):
            settled.append(self._settled(route, stops))
            starts |= {
                stop.job: start
                for stop, visit in zip(stops, route.visits, strict=True)
                if (start := self._start(stop)) is not None and not self._is_near(start, visit.start)
            }
        unserved = tuple(sorted(self._written.unserved))
        return Earlier(tuple(routes), unserved, self._now, written=starts).with_settled(settled)

    def is_unedited(self, earlier: Earlier) -> bool:
        """Known to be so: it has the exact times of all its routes, and its rows agree."""
        exact = {each.route for each in self.exact}  # two of a crew may have just the same day
        return bool(exact) and len(earlier.routes) == self.exact[0].routes and exact == {*earlier.routes}

    @cached_property
    def _stops(self) -> list[list[Stop]]:
        return [self._in_order(stops) for stops, _ in self._days]

    def _in_order(self, stops: list[Stop]) -> list[Stop]:
        """That of the rows if they have been moved, for then their times are stale; else that of the times."""
        starts, arrivals, last = [], [], -math.inf
        for stop in stops:
            start, visit = self._start(stop), self._exported_visit(stop)
            starts.append(last := last if start is None else start)
            if (arrival := visit.start if visit else self.time(stop.times.arrival)) is not None:
                arrivals.append(arrival)
        if any(one > other for one, other in pairwise(arrivals)):
            return stops
        return [stops[index] for index in sorted(range(len(stops)), key=starts.__getitem__)]

    def _routes(self) -> list[Route]:
        """An edit that delays a job also delays its crew, and the jobs that wait for it."""
        as_written = [self._route(number, {}) for number in range(len(self._days))]
        routes, delays = as_written, dict[str, float]()
        for _ in range(MOST_DELAYS if self._problem.has_links else 0):
            starts = self._by_job(
                (stop, visit.start, visit.end)
                for route, stops in zip(routes, self._stops, strict=True)
                for stop, visit in zip(stops, route.visits, strict=True)
            )
            if not (further := floors(self._problem, starts)):
                return routes
            delays |= further
            routes = [
                route if further.keys().isdisjoint(route.jobs) else self._route(number, delays)
                for number, route in enumerate(routes)
            ]
        return as_written

    def _timed_today(self, numbers: Iterable[int]) -> dict[int, Route]:
        problem, days = self._problem, {}
        for number in numbers:
            stops = self._stops[number]
            jobs = [problem.job_by_id[stop.job] for stop in stops if stop.job in problem.job_by_id]
            if jobs and (staff := problem.staff_by_id.get(stops[0].staff)):
                days[number] = staff, jobs
        return dict(zip(days, timed_together(problem, list(days.values()))[0], strict=True))

    @cached_property
    def _all_timed_today(self) -> dict[int, Route]:
        return self._timed_today(range(len(self._days)))

    def _route(self, number: int, delays: Mapping[str, float]) -> Route:
        """As it was exported, or as it would be timed today, if its rows agree with that."""
        problem, stops, pauses = self._problem, self._stops[number], self._days[number][1]
        staff, exported = problem.staff_by_id.get(stops[0].staff), self._exported.get(stops[0])
        midnight = problem.midnight_of(staff) if staff else 0.0
        held = {stop.job: delays[stop.job] - midnight for stop in stops if stop.job in delays}
        spans = [(self.time(each.times.start), self.time(each.times.end)) for each in pauses]
        taken = sorted((start, end) for start, end in spans if start is not None and end is not None)
        if exported and not held and self._agrees(exported.exact.route, stops, taken):
            return exported.exact.route
        today = (self._all_timed_today if problem.has_links else self._timed_today([number])).get(number)
        valid = today and staff and not held and len(today.breaks) >= len(staff.pauses)
        if today and valid and self._now is None and self._agrees(today, stops, taken):
            return today
        likely = {visit.job: visit.start for visit in today.visits} if today else {}
        return self._as_written(stops, taken, likely, held)

    def _agrees(self, route: Route, stops: list[Stop], taken: list[tuple[float, float]]) -> bool:
        if (route.staff, route.jobs) != (stops[0].staff, tuple(stop.job for stop in stops)):
            return False
        return all(
            written is None or self._is_near(written, exact)
            for stop, visit in zip(stops, route.visits, strict=True)
            for written, exact in ((self._start(stop), visit.start), (self.time(stop.times.end), visit.end))
        ) and all(any(self._is_near(start, each.start) for each in route.breaks) for start, _ in taken)

    def _as_written(
        self,
        stops: list[Stop],
        taken: list[tuple[float, float]],
        today: dict[str, float],
        held: dict[str, float],
    ) -> Route:
        problem, name = self._problem, stops[0].staff
        staff = problem.staff_by_id.get(name)
        places = [
            problem.home(staff) if staff else None,
            *(job.site if (job := problem.job_by_id.get(stop.job)) else None for stop in stops),
            problem.end(staff) if staff else None,
        ]
        times = (leg(problem, one, other).time if one and other else 0.0 for one, other in pairwise(places))
        travel = [time if math.isfinite(time) else 0.0 for time in times]
        staff, visits = staff or StaffType(name), list[Visit]()
        for stop, time in zip(stops, travel, strict=False):
            visit = self._visit(stop, visits[-1] if visits else None, time, staff, today.get(stop.job))
            if stop.times.fixed_start == "" and (start := held.get(stop.job, -math.inf)) > visit.start:
                visit = Visit(stop.job, visit.arrival, start, start + visit.end - visit.start)
            visits.append(visit)
        finish = self._arrival(staff, visits[-1].end, travel[-1])
        finish += sum(end - start for start, end in taken if start >= visits[-1].end - self._rounding)
        written = [BreakTaken(*span) for span in taken]
        pauses = sorted([*written, *absences_of(staff)], key=lambda each: each.start)
        before = [each for each in pauses if each.end <= visits[0].start + self._rounding]
        leave = setting_out(problem, visits[0].start, travel[0], before)
        breaks = self._breaks.of_day(staff, written, (leave, finish), visits)
        return Route(name, tuple(visits), 0.0, 0.0, finish, leave, breaks)

    def _visit(
        self, stop: Stop, before: Visit | None, travel: float, staff: StaffType, today: float | None
    ) -> Visit:
        """No sooner than its person can be there, unless it is past or nothing before it has been edited."""
        job, ready = (
            self._problem.job_by_id.get(stop.job, Job("?")),
            before.end if before else staff.shift_start,
        )
        arrival, start, end = self.time(stop.times.arrival), self._start(stop), self.time(stop.times.end)
        exported = self._exported.get(stop)
        unedited = exported and start == exported.visit.start
        if exported and unedited and (exported.exact.route.staff, exported.before) == (staff.id, before):
            was = exported.visit
            end = was.end if end is None else self._exactly(end, [was.end])
            return Visit(stop.job, was.arrival, was.start, max(was.start, end))
        sets_out = ready + self._problem.buffer * bool(before)
        direct = self._problem.traffic.arrival(sets_out, travel)
        pauses = (0, *(each.duration for each in staff.breaks), *[staff.break_duration] * staff.must_rest)
        arrivals = [
            self._arrival(staff, each, travel) + pause
            for each in (sets_out, max(sets_out, self._now or sets_out))
            for pause in pauses
        ]
        fixed = self._time_or_number(stop.times.fixed_start)
        if start is None or (fixed is None and start < direct - 2 * self._rounding):
            arrival, start, end = None, self._soonest(staff, stop, max(arrivals[0], job.opens)), None
        elif not unedited and start != plain_number(stop.times.fixed_start):
            start = self._exactly(start, [*(opens for opens, _ in job.start_windows), *arrivals, today])
        end = self._end(stop, start, is_void=end is None)
        arrival = arrivals[0] if arrival is None else self._exactly(arrival, [*arrivals[::-1], start])
        return Visit(stop.job, min(max(arrival, ready), start), start, max(start, end))

    def _arrival(self, staff: StaffType, sets_out: float, travel: float) -> float:
        """The drive stops for an absence."""
        traffic = self._problem.traffic
        for gone in absences_of(staff):
            if sets_out < gone.end and gone.start < traffic.arrival(sets_out, travel) - TIME_TOLERANCE:
                sets_out, travel = gone.end, travel - max(traffic.driven(sets_out, gone.start), 0.0)
        return traffic.arrival(sets_out, travel)

    def _soonest(self, staff: StaffType, stop: Stop, start: float) -> float:
        for gone in absences_of(staff):
            if start < gone.end and gone.start < self._end(stop, start, is_void=True) - TIME_TOLERANCE:
                start = gone.end
        return start

    def _settled(self, route: Route, stops: list[Stop]) -> dict[str, Settled]:
        """Those with a `fixed_start`. Where the rota has no exact times, its rows tell what they can."""
        fixed = [stop.job for stop in stops if stop.times.fixed_start != ""]
        settled, is_fixed = {}, set(fixed)
        for stop, visit, following in zip(stops, route.visits, (*route.visits[1:], None), strict=True):
            if visit.job not in is_fixed:
                continue
            exported = self._exported.get(stop)
            if exported and visit.job in exported.exact.settled and exported.visit.start == visit.start:
                settled[visit.job] = exported.exact.settled[visit.job]
            elif job := self._problem.job_by_id.get(visit.job):
                idle = self._idle(route, visit, following) if visit.job == fixed[-1] else None
                settled[visit.job] = Settled(min(visit.start, job.closes), idle)
        return settled

    def _idle(self, route: Route, last: Visit, following: Visit | None) -> tuple[float, float] | None:
        """Whoever takes longer to their next job than the direct way does has turned round."""
        problem, staff = self._problem, self._problem.staff_by_id.get(route.staff)
        if self._now is None or not (staff and following and following.job in problem.job_by_id):
            return None
        now = self._now - problem.midnight_of(staff)
        direct = leg(problem, *(problem.job_by_id[each.job].site for each in (last, following))).time
        pauses = [each for each in route.breaks if each.start < following.arrival]
        turned = setting_out(self._problem, following.arrival, direct, pauses) > now + self._rounding
        return (last.end, now) if turned and last.end < now else None
