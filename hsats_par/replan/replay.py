"""One route of the earlier plan, followed until now, as the jobs' records and the other routes correct it."""

import math
from bisect import bisect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from hsats_par.model.crew import may_take, seats
from hsats_par.model.job import DONE, Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg
from hsats_par.model.values import TIME_TOLERANCE

SAME_LENGTH = 1.01  # of a break in a rota, which shows whole minutes


class Stage(Enum):
    """How far someone has got with a visit."""

    BEGUN = auto()
    PRESSED = auto()  # they have set out, and would be late if they did so only now
    EARLY = auto()  # they have set out, and will have to wait there
    AHEAD = auto()


@dataclass
class Holds:
    """What the other routes mean for each. Among several days, times count from the first one's midnight."""

    floors: dict[str, float] = field(default_factory=dict)  # the earliest starts that delays leave
    begun_at: dict[str, float] = field(default_factory=dict)  # by the record of a job that starts with it
    stopped: set[str] = field(default_factory=set)  # jobs that cannot have begun, whatever was planned
    doubtful: set[str] = field(default_factory=set)  # no one goes on to these, whose links have changed


def has_set_out(_: str, stage: Stage) -> bool:
    return stage is not Stage.AHEAD


class Replay:
    """Of the visits that have not begun, it takes those that `follows` says."""

    def __init__(
        self, problem: Problem, number: int, holds: Holds, follows: Callable[[str, Stage], bool] = has_set_out
    ) -> None:
        assert problem.earlier
        self._problem, self._holds, self._follows = problem, holds, follows
        self.number, self.route = number, problem.earlier.routes[number]
        self.staff = problem.staff_by_id[self.route.staff]
        self.now, self.midnight = problem.now_for(self.staff), problem.midnight_of(self.staff)
        self.visits: list[Visit] = []
        self.stages: list[Stage] = []
        self.due_starts: list[float] = []
        self.breaks: list[BreakTaken] = []
        self.clock, self._delayed = -math.inf, False
        self._settled = problem.earlier.settled_on(number)
        kept_as_planned = self.staff.must_rest or self.staff.absences
        self._due = list(
            self.route.breaks if kept_as_planned else own_breaks_among(self.staff, self.route.breaks)
        )
        self._follow_route()

    def has_record(self, job: str) -> bool:
        return self._problem.job_by_id[job].has_begun or job in self._holds.begun_at

    def idle(self) -> tuple[float, float]:
        """`ready` and `free` after the last visit so far, as they were when the earlier plan was made."""
        settled = self._settled.get(self.visits[-1].job) if self.visits else None
        ready, free = (settled and settled.idle) or (-math.inf, -math.inf)
        return max(ready, self.clock), max(free, self.clock)

    def take_breaks_until_now(self) -> None:
        while self._due and max(self._due[0].start, self.clock) < self.now:
            self._take_break()

    def as_recorded(self, planned: Visit, not_before: float = -math.inf) -> Visit:
        """What the record leaves open comes from the plan and the job's duration."""
        job, now = self._problem.job_by_id[planned.job], self.now
        if job.id in self._holds.begun_at:
            begun = max(self._holds.begun_at[job.id] - self.midnight, not_before)
            return Visit(job.id, min(planned.arrival, begun), begun, begun + planned.end - planned.start)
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
            start = planned.start if planned.start < end else end - self._duration(job)
        if start is None:
            start = min(
                planned.start, now - self._duration(job) * (job.status == DONE and planned.start >= now)
            )
        if job.actual_start is None:
            start = max(start, min(not_before, now, math.inf if job.actual_end is None else job.actual_end))
        if end is None:
            end = (
                min(start + self._duration(job), now)
                if job.status == DONE
                else max(start + self._duration(job), now)
            )
        return Visit(job.id, min(planned.arrival, start), start, max(start, end))

    def still_goes(self, planned: Visit) -> bool:
        """Not if the job has been moved to another time or person, or if this person has fallen ill."""
        problem, staff = self._problem, self.staff
        allowed = any(may_take(seat, staff) for seat in seats(problem, problem.job_by_id[planned.job])[:2])
        return staff.works and allowed and self.fits(planned, self._due_start(planned))

    def fits(self, planned: Visit, start: float) -> bool:
        windows, slack = self._problem.job_by_id[planned.job].start_windows, 2 * TIME_TOLERANCE
        in_a_window = any(opens - slack <= start <= closes + slack for opens, closes in windows)
        end = start + planned.end - planned.start
        return in_a_window and end <= self.staff.shift_end + slack and not self.staff.is_away(start, end)

    def _follow_route(self) -> None:
        route = self.route
        ends = (route.leave, *(visit.end for visit in route.visits))
        ahead = [
            (visit, end) for visit, end in zip(route.visits, ends, strict=False) if self._is_on(visit.job)
        ]
        ahead.sort(key=lambda each: self.as_recorded(each[0]).start)
        recorded = [self.as_recorded(each).start for each, _ in ahead[::-1] if self.has_record(each.job)]
        stopped = False
        for planned, planned_departure in ahead:
            if self.has_record(planned.job):
                recorded.pop()
                self._follow_record(planned)
            elif not stopped:
                next_recorded = recorded[-1] if recorded else math.inf
                stopped = not self._follow_plan(planned, planned_departure, next_recorded)

    def _is_on(self, job_id: str) -> bool:
        """One that is ruled out was passed over like one that is cancelled, unless it is known to have begun."""
        job = self._problem.job_by_id.get(job_id)
        return job is not None and (not job.ruled_out or self.has_record(job_id) or job_id in self._settled)

    def _follow_record(self, planned: Visit) -> None:
        # It cannot have begun before the last job was over.
        job = self._problem.job_by_id[planned.job]
        arrival = self._arrival(job, self.clock) if self._delayed else self.clock
        visit = self.as_recorded(planned, not_before=max(arrival, self._floor(job)))
        if not job.has_begun and visit.start >= self.now and not self.still_goes(planned):
            return
        while (
            self._due and max(self._due[0].start, self.clock) + length_of(self._due[:1]) <= visit.start + 1e-9
        ):
            self._take_break()
        visit = replace(visit, arrival=min(max(visit.arrival, self.clock), visit.start))
        self._add(visit, planned, Stage.BEGUN)

    def _follow_plan(self, planned: Visit, planned_departure: float, next_recorded: float) -> bool:
        """Whether it has taken the visit, so that it may take the next too."""
        job = self._problem.job_by_id[planned.job]
        pauses = [each for each in self._due if each.end <= planned.start + TIME_TOLERANCE]
        arrival = self._arrival(job, self.clock) + length_of(pauses) if self._delayed else -math.inf
        visit, start = planned, max(planned.start, arrival, self._floor(job))
        if self._delayed or start > planned.start:
            visit = Visit(job.id, max(planned.arrival, arrival), start, start + planned.end - planned.start)
        if visit.start >= next_recorded or job.id in self._holds.stopped:
            return False
        stage = self._stage(planned, visit.start, planned_departure, pauses)
        if stage is not Stage.BEGUN:
            goes = self._follows(job.id, stage) and job.id not in self._holds.doubtful
            if not (goes and self.still_goes(planned)):
                return False
            visit = replace(visit, end=visit.start + self._duration(job))
        for _ in pauses:
            self._take_break()
        self._add(replace(visit, end=min(visit.end, next_recorded)), planned, stage)
        return True

    def _stage(
        self, planned: Visit, start: float, planned_departure: float, pauses: list[BreakTaken]
    ) -> Stage:
        if start < self.now:
            return Stage.BEGUN
        if self._sets_out(planned, planned_departure, pauses) > self.now - TIME_TOLERANCE:
            return Stage.AHEAD
        ready, free = self.idle()
        resting = sum(max(each.end - max(each.start, self.now), 0.0) for each in pauses)
        arrival = self._arrival(self._problem.job_by_id[planned.job], self.now + resting)
        return Stage.PRESSED if ready < free or arrival > start else Stage.EARLY

    def _sets_out(self, planned: Visit, planned_departure: float, pauses: list[BreakTaken]) -> float:
        if planned.job in self._settled:  # they had already, or someone was waiting for them
            return self.clock
        ready, free = self.idle()
        if ready < free:  # they turn round at once, or straight after a break
            for each in pauses:
                free = max(free, each.end) if each.start <= free + TIME_TOLERANCE else free
            return free
        planned_departure = max(planned_departure, free) if free > self.clock else planned_departure
        on_the_road = [each for each in pauses if planned_departure + 1e-9 < each.start < planned.arrival]
        driving = self._travel(self._problem.job_by_id[planned.job])
        traffic = self._problem.traffic
        driving += sum(traffic.driven(each.start, each.end) for each in on_the_road)
        latest = traffic.departure(planned.arrival, driving)
        return max(self.clock, planned_departure, latest)

    def _due_start(self, planned: Visit) -> float:
        """A delay that the earlier plan had already put up with is no reason to turn back."""
        settled = self._settled.get(planned.job)
        return settled.due if settled and not self.fits(planned, planned.start) else planned.start

    def _floor(self, job: Job) -> float:
        return self._holds.floors.get(job.id, -math.inf) - self.midnight

    def _duration(self, job: Job) -> float:
        """At the pace of the slowest whom the earlier plan has there."""
        problem, earlier = self._problem, self._problem.earlier
        assert earlier
        crew = (problem.staff_by_id.get(earlier.routes[number].staff) for number in earlier.crews[job.id])
        return job.duration * max(each.pace for each in crew if each)

    def _arrival(self, job: Job, free: float) -> float:
        if self.visits and self._problem.buffer:
            free = max(free, self.visits[-1].end + self._problem.buffer)
        return self._problem.traffic.arrival(free, self._travel(job))

    def _travel(self, job: Job) -> float:
        problem = self._problem
        place = problem.job_by_id[self.visits[-1].job].site if self.visits else problem.home(self.staff)
        return finite(leg(problem, place, job.site).time)

    def _take_break(self) -> None:
        planned = self._due.pop(0)
        late = self.clock > planned.start + TIME_TOLERANCE
        is_absence = self.staff.is_away(planned.start, planned.end)  # which is over when it was to be
        end = max(planned.end, self.clock) if is_absence else self.clock + length_of([planned])
        self.breaks.append(BreakTaken(self.clock, end) if late else planned)
        self.clock = self.breaks[-1].end

    def _add(self, visit: Visit, planned: Visit, stage: Stage) -> None:
        # Records that contradict each other may come out of order, which the next plan would find otherwise.
        position = bisect(self.visits, visit.start, key=lambda each: each.start)
        self.visits.insert(position, visit)
        self.stages.insert(position, stage)
        self.due_starts.insert(position, self._due_start(planned))
        self.clock, self._delayed = max(self.clock, visit.end), visit.end > planned.end + TIME_TOLERANCE


def own_breaks_among(staff: StaffType, taken: Sequence[BreakTaken]) -> Sequence[BreakTaken]:
    """Those that stand for the person's `own_breaks`, and are no absence or rest."""
    due, found = staff.own_breaks, list[BreakTaken]()
    for each in (each for each in taken if not staff.is_away(each.start, each.end)):
        for pause in due[len(found) : len(found) + 1]:
            same_length = abs(length_of([each]) - pause.duration) < SAME_LENGTH
            found += [each] * (same_length and each.start > pause.earliest - SAME_LENGTH)
    is_plain = not (staff.must_rest or staff.absences)
    # A break that has been changed since the earlier plan has still been had.
    return taken[: len(due)] if is_plain and len(found) < min(len(due), len(taken)) else found


def length_of(pauses: Iterable[BreakTaken]) -> float:
    return sum(each.end - each.start for each in pauses)


def finite(value: float) -> float:
    """A leg that has been driven was not impossible, whatever today's table says."""
    return value if math.isfinite(value) else 0.0
