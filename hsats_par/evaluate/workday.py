"""A route whose times depend on links or prices: what it allows, and its timetable with some starts held."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from hsats_par.evaluate.labels import Walk, earliest_starts
from hsats_par.evaluate.paces import Paced
from hsats_par.evaluate.rules import lacks_a_pause, longest_duty
from hsats_par.evaluate.timetable import promised_on, rest_of_route, timed_route, walk_for
from hsats_par.model.job import Job, Window
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import legs_of
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import from_now, past_of
from hsats_par.replan.promises import kept_on
from hsats_par.replan.replay import own_breaks_among

Starts = dict[str, float]  # by job; among several days, from the first one's midnight


class Workday:
    """`person`, `stops` and `travel` are what is left to time: after a past, they begin with an anchor."""

    def __init__(self, problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> None:
        self._problem, self.staff, self.jobs = problem, staff, jobs
        self.midnight, self._legs = problem.midnight_of(staff), legs_of(problem, staff, jobs)
        self.past = past_of(problem, staff, [job.id for job in jobs])
        self._done = done = len(self.past.visits) if self.past else 0
        self.ahead, travel = jobs[done:], [leg.time for leg in self._legs[done:]]
        self.person, self.stops, self.travel = (
            rest_of_route(problem, self.past, self.ahead, travel)
            if self.past
            else (from_now(problem, staff), list(jobs), travel)
        )
        self.positions = {job.id: at for at, job in enumerate(self.ahead, start=bool(self.past))}
        self.linked: list[str] = []  # the jobs ahead that others wait for, or that wait

    @cached_property
    def priced(self) -> list[str]:
        return [job.id for job in self.ahead if job.start_is_priced]

    @cached_property
    def promised(self) -> dict[str, Window]:
        return promised_on(self._problem, self.staff, self.ahead)

    @cached_property
    def alone(self) -> Route:
        return timed_route(self._problem, self.staff, self.jobs, self._legs)

    @cached_property
    def can_be_valid(self) -> bool:
        return self.is_valid(self.alone)

    @cached_property
    def told(self) -> Starts:
        """In the earlier plan."""
        if (earlier := self._problem.earlier) is None:
            return {}
        return {
            job.id: earlier.told(job.id) + self.midnight for job in self.ahead if job.id in earlier.visits
        }

    def earliest(self, floors: Mapping[str, float], in_turn: bool = False) -> Starts | None:
        """Of the jobs that are linked or priced. If the route is late even alone, its limits are not heeded.

        One job may need a break to come after it, and the next before it. `in_turn`, the first has its way, and
        linked jobs come before those that only have a price.
        """
        held = list(dict.fromkeys(self.positions[job] for job in self.linked + self.priced))
        stops = list(self.stops)
        local = {position: floors.get(stops[position].id, -math.inf) - self.midnight for position in held}
        walk: Walk[Any] = walk_for(self._problem, self.person)
        find = (
            partial(earliest_starts, walk)
            if self.can_be_valid
            else partial(_at_once, self._problem, self.person)
        )
        if (starts := find(stops, self.travel, local)) is None:
            return None
        for position in held[:-1] if in_turn and self.can_be_valid else ():
            stops[position] = _narrowed(stops[position], starts[position], starts[position])
            starts = find(stops, self.travel, local) or starts
        return {stops[position].id: start + self.midnight for position, start in starts.items()}

    def held_to(self, starts: Mapping[str, float]) -> Route:
        """Linked jobs start just then. The others that have a price start at no greater one."""
        linked, windows = set(self.linked), {}
        for job in (job for job in self.ahead if job.id in starts):
            start = starts[job.id] - self.midnight
            if job.id in linked:
                windows[job.id] = start, start
            elif self.can_be_valid:
                free = self._problem.waits_from(job) - self.midnight if job.wait_cost else math.inf
                windows[job.id] = -math.inf, max(start, min(free, job.late_after))
        return self._within(windows)

    def could_not_gain(self, route: Route, least: Mapping[str, float]) -> bool:
        """Whether no timing with later starts than these pays less, or keeps more promises."""
        if not (self.staff.hourly_cost or self.staff.overtime_cost or self.promised):
            return True
        free = self._within({job: (start - self.midnight, math.inf) for job, start in least.items()})
        kept, most = (len(kept_on(self._problem, each, self._done)) for each in (route, free))
        return kept >= most and route.salary <= free.salary + 1e-9

    def keeps(self, route: Route, starts: Mapping[str, float]) -> bool:
        actual = self.starts_on(route)
        return self.is_valid(route) and all(
            abs(actual[job] - starts[job]) <= 2 * TIME_TOLERANCE for job in self.linked
        )

    def gaps(self, route: Route | None) -> list[float]:
        """The least time from each stop to the next, fixed breaks aside. A valid `route` tells what slows its legs."""
        problem, last = self._problem, len(self.travel) - 1
        if not problem.is_timed_stepwise:
            return self.travel
        least = [time + problem.buffer * (bool(self.past) < at < last) for at, time in enumerate(self.travel)]
        if route is None:
            return least
        visits, first = route.visits[self._done :], self.person.shift_start if self.past else route.leave
        ends, starts = (
            [first, *(each.end for each in visits)],
            [*(each.start for each in visits), route.finish],
        )
        fixed, taken = own_breaks_among(self.staff, route.breaks), [0.0] * bool(self.past)
        for at, (end, start) in enumerate(zip(ends, starts, strict=True), start=bool(self.past)):
            sets_out = end + least[at] - self.travel[at]
            rests = sum(
                end <= (each.start + each.end) / 2 <= start
                for each in route.breaks
                if each not in fixed and not self.staff.is_away(each.start, each.end)
            )
            gap = problem.traffic.arrival(sets_out, self.travel[at]) - end + rests * self.staff.break_duration
            taken.append(max(min(gap, start - end), least[at]))
        return taken

    def starts_on(self, route: Route) -> Starts:
        return {visit.job: visit.start + self.midnight for visit in route.visits[self._done :]}

    def is_valid(self, route: Route) -> bool:
        staff, visits, slack = self.staff, route.visits[self._done :], 4 * TIME_TOLERANCE
        return (
            math.isfinite(route.finish)
            and route.finish <= staff.shift_end + TIME_TOLERANCE
            and route.length <= staff.max_duration + TIME_TOLERANCE
            and not lacks_a_pause(self._problem, staff, route)
            and longest_duty(self._problem, staff, route) <= staff.break_after + slack
            and all(
                any(
                    opens - slack <= at.start <= closes + TIME_TOLERANCE
                    for opens, closes in job.start_windows
                )
                for job, at in zip(self.ahead, visits, strict=True)
            )
        )

    def _within(self, windows: Mapping[str, Window]) -> Route:
        ahead = [_narrowed(job, *windows[job.id]) if job.id in windows else job for job in self.ahead]
        return timed_route(self._problem, self.staff, [*self.jobs[: self._done], *ahead], self._legs)


def _narrowed(job: Job, first: float, last: float) -> Job:
    cut = [(max(opens, first), min(closes, last)) for opens, closes in job.start_windows]
    windows = [window for window in cut if window[0] <= window[1]] if first < last else []
    moment = first if math.isfinite(first) else last
    return Paced(
        job.id,
        job.location,
        place=job.place,
        duration=job.duration,
        windows=tuple(windows) or ((moment, moment),),
    )


def _at_once(
    problem: Problem,
    staff: StaffType,
    jobs: Sequence[Job],
    travel: Sequence[float],
    floors: Mapping[int, float],
) -> dict[int, float]:
    now, starts = staff.shift_start, {}
    for position, (job, time) in enumerate(zip(jobs, travel, strict=False)):
        now = max(problem.traffic.arrival(now, time), floors.get(position, -math.inf))
        now = max(now, next((opens for opens, closes in job.start_windows if now <= closes), now))
        if position in floors and math.isfinite(now):
            starts[position] = now
        now += job.duration + problem.buffer
    return starts
