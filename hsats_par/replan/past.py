"""What has happened by now: the earlier plan up to here, as the jobs' own records correct it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from hsats_par.model.crew import seat_id
from hsats_par.model.earlier import Settled
from hsats_par.model.job import Job, Place
from hsats_par.model.pauses import Absence, Break
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import BreakTaken, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg, legs_of
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.course import replays
from hsats_par.replan.replay import Replay, finite, length_of, own_breaks_among


class Anchor(Job):
    """A job of no duration that ties the rest of a day to the time and place at which it begins."""


@dataclass(frozen=True, kw_only=True)
class Resumed(StaffType):
    """Someone who is out, from their anchor on."""

    sets_out: float
    rested: float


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
    buffer: float = 0.0
    rested: float = -math.inf  # when their last break under `break_after` ended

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
    def sets_out(self) -> float:
        """For another job, at the earliest."""
        return max(self.free, self.visits[-1].end + self.buffer)

    @cached_property
    def rest_of_day(self) -> Resumed:
        """The person as they are from `ready` on: with the hours and the breaks that are left."""
        staff, worked = self.staff, self.ready - self.leave
        breaks, free = [], self.sets_out
        for each in staff.own_breaks[len(own_breaks_among(staff, self.breaks)) :]:
            # One whose time has passed is taken at once.
            breaks.append(Break(max(each.earliest, free), max(each.latest, free), each.duration))
            free = breaks[-1].earliest + each.duration
        left: dict[str, Any] = {
            "shift_start": self.ready,
            "shift_end": max(min(staff.shift_end, self.leave + staff.max_duration), self.ready),
            "max_duration": math.inf,
            "overtime_after": max(staff.overtime_after - worked, 0.0),
            "breaks": tuple(breaks),
            "unavailable": tuple(
                Absence(max(gone.start, self.sets_out), gone.end)
                for gone in staff.unavailable
                if gone.end > self.sets_out
            ),
        }
        kept = {each.name: getattr(staff, each.name) for each in fields(StaffType)}
        return Resumed(**(kept | left), sets_out=self.sets_out, rested=self.rested)

    def is_home_in_time(self, trip: float) -> bool:
        """With no further job. A break that can wait until they are home does not delay them."""
        rest, arrival = self.rest_of_day, self.ready + trip
        for pause in rest.pauses:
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


def anchor_of(problem: Problem, past: Past) -> Anchor:
    last = problem.job_by_id[past.jobs[-1]]
    return Anchor(last.id, last.location, place=last.site.id, earliest=past.ready, latest=past.ready)


def time_to_next_job(problem: Problem, past: Past, job: Place) -> float:
    """Whoever has set out for home gets the time to turn round, or to go on from there."""
    last, end = problem.job_by_id[past.jobs[-1]].site, problem.end(past.staff)
    direct = leg(problem, last, job).time
    if past.homeward is None:
        return direct
    back, ahead = way_home(problem, past)
    from_home = ahead + leg(problem, end, job).time if end else 0.0
    return time_gone(problem, past) + max(direct, min(back + direct, from_home))


def time_gone(problem: Problem, past: Past) -> float:
    """Since `ready`, as far as it counts as part of the next leg. A day that is timed stepwise waits instead."""
    return 0.0 if problem.is_timed_stepwise else past.free - past.ready


def way_home(problem: Problem, past: Past) -> tuple[float, float]:
    """Of someone who is homeward: how much of that trip lies behind them, and how much ahead."""
    trip = leg(problem, problem.job_by_id[past.jobs[-1]].site, problem.end(past.staff)).time
    behind = min(problem.traffic.driven(past.ready, past.free), trip)
    return behind, trip - behind


def setting_out(problem: Problem, arrival: float, travel: float, breaks: Sequence[BreakTaken]) -> float:
    """The last moment to leave, with those of these breaks that then fall on the way."""
    for pause in reversed(breaks):
        if problem.traffic.departure(arrival, travel) < pause.end - TIME_TOLERANCE:
            arrival, travel = pause.start, travel - max(problem.traffic.driven(pause.end, arrival), 0.0)
    return problem.traffic.departure(arrival, travel)


@once_a_problem
def pasts(problem: Problem) -> dict[str, Past]:
    """By their first jobs. Where a crew began with one, the others have its name as a seat does."""
    found: dict[str, Past] = {}
    for alike in (alike for own in _by_first_job(problem).values() for alike in own):
        for past in alike:
            first = past.jobs[0]
            found[seat_id(first, past.number) if first in found else first] = replace(
                alike[0], number=past.number
            )
    return found


@once_a_problem
def past_visits(problem: Problem) -> dict[str, dict[int, tuple[Past, Visit]]]:
    """By job, and by the number of the route."""
    found: dict[str, dict[int, tuple[Past, Visit]]] = {}
    for past in pasts(problem).values():
        for visit in past.visits:
            found.setdefault(visit.job, {})[past.number] = past, visit
    return found


def past_of(problem: Problem, staff: StaffType, jobs: Sequence[str]) -> Past | None:
    """The one that this route begins with."""
    for alike in _by_first_job(problem).get((staff.id, jobs[0]), ()):
        if tuple(jobs[: len(done := alike[0].jobs)]) == done:
            gone_home = (past for past in alike if past.homeward is not None and len(jobs) == len(done))
            return next(gone_home, alike[0])
    return None


@once_a_problem
def _by_first_job(problem: Problem) -> dict[tuple[str, str], list[list[Past]]]:
    """And by staff type, with the longest first.

    No route can tell apart people of one type who have done all their jobs as a crew. So they stand in one list,
    and whoever of them goes on does so as the first: the one who is the most free.
    """
    alike: dict[tuple[str, tuple[str, ...]], list[Past]] = {}
    for past in (_past(problem, day) for day in replays(problem) if day.visits):
        alike.setdefault((past.staff.id, past.jobs), []).append(past)
    found: dict[tuple[str, str], list[list[Past]]] = {}
    for (staff, jobs), own in alike.items():
        own.sort(key=lambda past: (past.homeward is not None, past.free, -len(past.breaks)))
        found.setdefault((staff, jobs[0]), []).append(own)
    return {key: sorted(own, key=lambda each: -len(each[0].visits)) for key, own in found.items()}


def _past(problem: Problem, day: Replay) -> Past:
    route, visits, known = day.route, list(day.visits), problem.job_by_id
    ready, free = day.idle()
    day.take_breaks_until_now()
    homeward = None
    finished = visits[-1].job == route.jobs[-1] and len(visits) == sum(job in known for job in route.jobs)
    if ready < free or (finished and free < day.now):
        on_the_way = [each for each in day.breaks if free <= each.start < route.finish - TIME_TOLERANCE]
        homeward = min(ready + length_of(on_the_way), max(day.clock, day.now))
    legs = legs_of(problem, day.staff, [known[visit.job] for visit in visits])
    first, leave = visits[0], route.leave
    waited = first.job == route.jobs[0] and not day.has_record(first.job)  # for a job of someone else's
    if first.start != route.visits[0].start and not waited:
        before = [each for each in day.breaks if each.end <= first.start + TIME_TOLERANCE]
        leave = setting_out(problem, first.start, finite(legs[0].time), before)
        visits[0] = replace(first, arrival=first.start)
    free = max(day.clock, day.now)
    rests = (
        each.end for each in day.breaks if length_of([each]) >= day.staff.break_duration - TIME_TOLERANCE
    )
    # A break that is overdue is taken at once, and one has been had by whoever is long home.
    rested = max(leave, *rests, max(free, visits[-1].end + problem.buffer) - day.staff.break_after)
    if (
        homeward is not None
        and problem.traffic.arrival(homeward, legs[-1].time) + day.staff.break_duration <= free
    ):
        rested = free
    return Past(
        day.number,
        day.staff,
        leave,
        tuple(visits),
        tuple(day.breaks),
        math.fsum(finite(each.distance) for each in legs[:-1]),
        math.fsum(finite(each.time) for each in legs[:-1]),
        free,
        homeward,
        tuple(day.due_starts),
        problem.buffer,
        rested,
    )
