"""What has happened by now: the earlier plan up to here, as the jobs' own records correct it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hsats_par.model.earlier import Settled
from hsats_par.model.job import DONE, Job, Place
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.staff import Break, StaffType
from hsats_par.model.travel import leg, legs_of
from hsats_par.model.values import TIME_TOLERANCE


@dataclass(frozen=True)
class Past:
    """The part of a route that cannot change any more. It includes the job that its person is under way to."""

    number: int  # of the route in the earlier plan
    staff: StaffType
    leave: float
    visits: tuple[Visit, ...]
    breaks: tuple[BreakTaken, ...]
    distance: float
    travel_time: float
    free: float  # when the person can set out for another job
    homeward: float | None  # if they had no other job: when they set out for home, were it without a break
    due: tuple[float, ...]  # each visit's start before any delay

    @property
    def settled(self) -> dict[str, Settled]:
        """What the next plan must be told, to find this past again."""
        settled = {job: Settled(due) for job, due in zip(self.jobs, self.due, strict=True)}
        if self.free > self.visits[-1].end:
            settled[self.jobs[-1]] = Settled(self.due[-1], (self.ready, self.free))
        return settled

    @property
    def jobs(self) -> tuple[str, ...]:
        return tuple(visit.job for visit in self.visits)

    @property
    def ready(self) -> float:
        """When the rest of the day begins, at the place of the last job."""
        return self.free if self.homeward is None else self.homeward

    @property
    def rest_of_day(self) -> StaffType:
        """The person as they are from `ready` on: with the hours and the breaks that are left."""
        staff, worked = self.staff, self.ready - self.leave
        breaks, free = [], self.free
        for each in staff.break_starts[len(self.breaks) :]:
            # One whose time has passed is taken at once.
            breaks.append(Break(max(each.earliest, free), max(each.latest, free), each.duration))
            free = breaks[-1].earliest + each.duration
        return replace(
            staff,
            shift_start=self.ready,
            shift_end=max(min(staff.shift_end, self.leave + staff.max_duration), self.ready),
            max_duration=math.inf,
            overtime_after=max(staff.overtime_after - worked, 0.0),
            breaks=tuple(breaks),
        )

    def is_home_in_time(self, trip: float) -> bool:
        """With no further job. A break that can wait until they are home does not delay them."""
        rest, arrival = self.rest_of_day, self.ready + trip
        for pause in rest.break_starts:
            if arrival <= pause.latest + TIME_TOLERANCE:
                break
            arrival += pause.duration
        return arrival <= rest.shift_end + TIME_TOLERANCE


def from_now(problem: Problem, staff: StaffType) -> StaffType:
    """Someone who has not left yet."""
    now = problem.now_for(staff)
    return (
        staff
        if now <= staff.shift_start
        else replace(staff, shift_start=now, shift_end=max(staff.shift_end, now))
    )


def anchor_of(problem: Problem, past: Past) -> Job:
    """A job of no duration that ties the rest of a day to the time and place at which it begins."""
    return Job(*problem.job_by_id[past.jobs[-1]].place, earliest=past.ready, latest=past.ready)


def time_to_next_job(problem: Problem, past: Past, job: Place) -> float:
    """From `past.ready`. Whoever has set out for home gets the time to turn round, or to go on from there."""
    last, end = problem.job_by_id[past.jobs[-1]].place, problem.end(past.staff)
    direct = leg(problem, last, job).time
    if past.homeward is None:
        return direct
    back, ahead = way_home(problem, past)
    from_home = ahead + leg(problem, end, job).time if end else 0.0
    return past.free - past.ready + max(direct, min(back + direct, from_home))


def way_home(problem: Problem, past: Past) -> tuple[float, float]:
    """Of someone who is homeward: how much of that trip lies behind them, and how much ahead."""
    trip = leg(problem, problem.job_by_id[past.jobs[-1]].place, problem.end(past.staff)).time
    behind = min(past.free - past.ready, trip)
    return behind, trip - behind


def setting_out(arrival: float, travel: float, breaks: Sequence[BreakTaken]) -> float:
    """The last moment to leave, with those of these breaks that then fall on the way."""
    for pause in reversed(breaks):
        if arrival - travel < pause.end - TIME_TOLERANCE:
            arrival, travel = pause.start, travel - max(arrival - pause.end, 0.0)
    return arrival - travel


@once_a_problem
def pasts(problem: Problem) -> dict[str, Past]:
    """By their first jobs."""
    if problem.earlier is None or problem.earlier.now is None:
        return {}
    found = (
        _Day(problem, number, route).past()
        for number, route in enumerate(problem.earlier.routes)
        if route.staff in problem.staff_by_id
    )
    return {past.jobs[0]: past for past in found if past}


def past_of(problem: Problem, staff: StaffType, jobs: Sequence[str]) -> Past | None:
    """The one that this route begins with."""
    past = pasts(problem).get(jobs[0])
    return past if past and past.staff.id == staff.id and tuple(jobs[: len(past.jobs)]) == past.jobs else None


class _Day:
    """Follows one route of the earlier plan until now."""

    def __init__(self, problem: Problem, number: int, route: Route) -> None:
        self._problem, self._number, self._route = problem, number, route
        self._staff = problem.staff_by_id[route.staff]
        self._now = problem.now_for(self._staff)
        self._settled = problem.earlier.settled if problem.earlier else {}
        self._visits: list[Visit] = []
        self._due_starts: list[float] = []
        self._taken: list[BreakTaken] = []
        self._due = list(route.breaks[: len(self._staff.breaks)])
        self._clock, self._delayed = -math.inf, False

    def past(self) -> Past | None:
        route, known = self._route, self._problem.job_by_id
        ends = (route.leave, *(visit.end for visit in route.visits))
        ahead = [(visit, end) for visit, end in zip(route.visits, ends, strict=False) if visit.job in known]
        ahead.sort(key=lambda each: self._as_recorded(each[0]).start)
        stopped = False
        for position, (planned, planned_departure) in enumerate(ahead):
            if known[planned.job].has_begun:
                self._follow_record(planned)
            elif not stopped:
                later = [
                    self._as_recorded(each).start for each, _ in ahead[position:] if known[each.job].has_begun
                ]
                stopped = not self._follow_plan(planned, planned_departure, min(later, default=math.inf))
        if not self._visits:
            return None
        ready, free = self._idle()
        while self._due and max(self._due[0].start, self._clock) < self._now:
            self._take_break()
        homeward = None
        finished = self._visits[-1].job == route.jobs[-1] and len(self._visits) == len(ahead)
        if ready < free or (finished and free < self._now):
            on_the_way = [each for each in self._taken if free <= each.start < route.finish - TIME_TOLERANCE]
            homeward = min(ready + sum(map(_length, on_the_way)), max(self._clock, self._now))
        legs = legs_of(self._problem, self._staff, [known[visit.job] for visit in self._visits])
        first, leave = self._visits[0], route.leave
        if first.start != route.visits[0].start:
            before = [each for each in self._taken if each.end <= first.start + TIME_TOLERANCE]
            leave = setting_out(first.start, _finite(legs[0].time), before)
            self._visits[0] = replace(first, arrival=first.start)
        return Past(
            self._number,
            self._staff,
            leave,
            tuple(self._visits),
            tuple(self._taken),
            math.fsum(_finite(each.distance) for each in legs[:-1]),
            math.fsum(_finite(each.time) for each in legs[:-1]),
            max(self._clock, self._now),
            homeward,
            tuple(self._due_starts),
        )

    def _idle(self) -> tuple[float, float]:
        """`ready` and `free` after the last visit so far, as they were when the earlier plan was made."""
        settled = self._settled.get(self._visits[-1].job) if self._visits else None
        ready, free = (settled and settled.idle) or (-math.inf, -math.inf)
        return max(ready, self._clock), max(free, self._clock)

    def _as_recorded(self, planned: Visit, not_before: float = -math.inf) -> Visit:
        """What the record leaves open comes from the plan and the job's duration."""
        job, now = self._problem.job_by_id[planned.job], self._now
        if not job.has_begun:
            return planned
        start, end = job.actual_start, job.actual_end
        if (
            job.id in self._settled
            and start in (None, planned.start)
            and planned.start <= min(now, end or now)
        ):
            start = planned.start  # as the earlier plan took the record
            end = min(planned.end, now) if end is None and job.status == DONE else end
        if start is None and end is not None:
            start = planned.start if planned.start < end else end - job.duration
        if start is None:
            start = min(planned.start, now - job.duration * (job.status == DONE and planned.start >= now))
        if job.actual_start is None:
            start = max(start, min(not_before, now, math.inf if job.actual_end is None else job.actual_end))
        if end is None:
            end = min(start + job.duration, now) if job.status == DONE else max(start + job.duration, now)
        return Visit(job.id, min(planned.arrival, start), start, max(start, end))

    def _follow_record(self, planned: Visit) -> None:
        # It cannot have begun before the last job was over.
        travel = self._travel(self._problem.job_by_id[planned.job]) if self._delayed else 0.0
        visit = self._as_recorded(planned, not_before=self._clock + travel)
        while (
            self._due and max(self._due[0].start, self._clock) + _length(self._due[0]) <= visit.start + 1e-9
        ):
            self._take_break()
        self._add(replace(visit, arrival=min(max(visit.arrival, self._clock), visit.start)), planned)

    def _follow_plan(self, planned: Visit, planned_departure: float, next_recorded: float) -> bool:
        """Whether the visit has started, so that the next may have too."""
        job = self._problem.job_by_id[planned.job]
        travel, visit = self._travel(job), planned
        pauses = [each for each in self._due if each.end <= planned.start + TIME_TOLERANCE]
        if self._delayed:
            arrival = self._clock + travel + sum(map(_length, pauses))
            start = max(planned.start, arrival)
            visit = Visit(job.id, max(planned.arrival, arrival), start, start + planned.end - planned.start)
        if visit.start >= next_recorded:
            return False
        started = visit.start < self._now
        if not started:
            if self._sets_out(planned, planned_departure, pauses) > self._now - TIME_TOLERANCE:
                return False
            if not self._still_goes(job, planned):
                return False
            visit = replace(visit, end=visit.start + job.duration)
        for _ in pauses:
            self._take_break()
        self._add(replace(visit, end=min(visit.end, next_recorded)), planned)
        return started

    def _sets_out(self, planned: Visit, planned_departure: float, pauses: list[BreakTaken]) -> float:
        if planned.job in self._settled:  # they had already
            return self._clock
        ready, free = self._idle()
        if ready < free:  # they turn round at once, or straight after a break
            for each in pauses:
                free = max(free, each.end) if each.start <= free + TIME_TOLERANCE else free
            return free
        planned_departure = max(planned_departure, free) if free > self._clock else planned_departure
        on_the_road = [each for each in pauses if planned_departure + 1e-9 < each.start < planned.arrival]
        driving = self._travel(self._problem.job_by_id[planned.job])
        return max(self._clock, planned_departure, planned.arrival - driving - sum(map(_length, on_the_road)))

    def _still_goes(self, job: Job, planned: Visit) -> bool:
        """Not if the job has been moved to another time or person, or if this person has fallen ill."""
        staff = self._staff
        allowed = staff.works and job.skills <= staff.skills and job.is_open_to(staff)
        return allowed and self._fits(planned, self._due_start(planned))

    def _due_start(self, planned: Visit) -> float:
        """A delay that the earlier plan had already put up with is no reason to turn back."""
        settled = self._settled.get(planned.job)
        return settled.due if settled and not self._fits(planned, planned.start) else planned.start

    def _fits(self, planned: Visit, start: float) -> bool:
        windows, slack = self._problem.job_by_id[planned.job].start_windows, 2 * TIME_TOLERANCE
        in_a_window = any(opens - slack <= start <= closes + slack for opens, closes in windows)
        return in_a_window and start + planned.end - planned.start <= self._staff.shift_end + slack

    def _travel(self, job: Job) -> float:
        problem = self._problem
        place = problem.job_by_id[self._visits[-1].job].place if self._visits else problem.home(self._staff)
        return _finite(leg(problem, place, job.place).time)

    def _take_break(self) -> None:
        planned = self._due.pop(0)
        late = self._clock > planned.start + TIME_TOLERANCE
        self._taken.append(BreakTaken(self._clock, self._clock + _length(planned)) if late else planned)
        self._clock = self._taken[-1].end

    def _add(self, visit: Visit, planned: Visit) -> None:
        self._visits.append(visit)
        self._due_starts.append(self._due_start(planned))
        self._clock, self._delayed = max(self._clock, visit.end), visit.end > planned.end + TIME_TOLERANCE


def _length(pause: BreakTaken) -> float:
    return pause.end - pause.start


def _finite(value: float) -> float:
    """A leg that has been driven was not impossible, whatever today's table says."""
    return value if math.isfinite(value) else 0.0
