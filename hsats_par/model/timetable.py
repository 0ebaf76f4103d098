"""The timetable of a route: when its person leaves, does each job and finishes.

The checker, the reasons, the rota and the report all take their times from here.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hsats_par.model.job import Job
from hsats_par.model.plan import BreakTaken, Route, Visit
from hsats_par.model.problem import TIME_TOLERANCE, Problem
from hsats_par.model.shortest_day import Timing, shortest_day
from hsats_par.model.staff import Break, StaffType
from hsats_par.model.travel import Leg, legs_of

TRAVEL, WAITING, WORK, BREAK = "Travel", "Waiting", "Work", "Break"


class Activity(NamedTuple):
    kind: str
    start: float
    end: float
    job: str | None = None


class _Times(NamedTuple):
    leave: float
    visits: list[Visit]
    finish: float
    breaks: list[BreakTaken]


def timed_route(problem: Problem, staff: StaffType, jobs: Sequence[Job], legs: Sequence[Leg] = ()) -> Route:
    """With day rules, the shortest valid day. Without them, or if there is none, each job as early as it can be.

    `legs` replaces the direct travel.
    """
    legs = legs or legs_of(problem, staff, jobs)
    travel = [leg.time for leg in legs]
    timing = shortest_day(staff, jobs, travel) if problem.has_day_rules else None
    times = _as_timed(staff, jobs, travel, timing) if timing else _as_early_as_possible(staff, jobs, travel)
    distance, salary = sum(leg.distance for leg in legs), staff.salary(times.finish - times.leave)
    return Route(
        staff.id, tuple(times.visits), distance, salary, times.finish, times.leave, tuple(times.breaks)
    )


def _as_early_as_possible(staff: StaffType, jobs: Sequence[Job], travel: Sequence[float]) -> _Times:
    """Even if that is too late, and with no breaks."""
    now, visits = staff.shift_start, []
    for job, time in zip(jobs, travel, strict=False):
        arrival = now + time
        opens = next(
            (opens for opens, closes in job.windows if arrival <= closes + TIME_TOLERANCE), job.opens
        )
        start = max(arrival, opens)
        now = start + job.duration
        visits.append(Visit(job.id, arrival, start, now))
    return _Times(max(staff.shift_start, visits[0].start - travel[0]), visits, now + travel[-1], [])


def _as_timed(staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], timing: Timing) -> _Times:
    due, now, visits = staff.break_starts, timing.leave, []
    breaks = [_taken(each, each.earliest) for each in due[: timing.choices[0].breaks]]
    for job, time, choice in zip([*jobs, None], travel, timing.choices[1:], strict=True):
        arrival, on_leg = _leg_with_breaks(now, time, due[len(breaks) : choice.breaks])
        breaks += on_leg
        now = max([arrival, choice.opens, *(each.end for each in on_leg)])
        if job:
            visits.append(Visit(job.id, arrival, now, now + job.duration))
            now += job.duration
    for each in due[len(breaks) :]:
        breaks.append(_taken(each, max([now, each.earliest, *(before.end for before in breaks)])))
    return _Times(timing.leave, visits, now, breaks)


def _leg_with_breaks(now: float, time: float, due: Sequence[Break]) -> tuple[float, list[BreakTaken]]:
    """The arrival, and the breaks: each on arrival if that is in time, else before driving, else on the road."""
    arrival, breaks = now + time, []
    for each in due:
        start = max(each.earliest, arrival if now < arrival <= each.latest + TIME_TOLERANCE else now)
        breaks.append(_taken(each, start))
        now = start + each.duration
        if start < arrival:
            arrival += each.duration
    return arrival, breaks


def _taken(due: Break, start: float) -> BreakTaken:
    return BreakTaken(start, start + due.duration)


def activities(problem: Problem, route: Route) -> list[Activity]:
    """The day from leaving to finishing, with no gaps. Only work may take no time."""
    legs = legs_of(problem, problem.staff_by_id[route.staff], [problem.job_by_id[job] for job in route.jobs])

    def in_order() -> Iterator[Activity]:
        now = route.leave
        for visit, (travel, _) in zip(route.visits, legs, strict=False):
            yield from _between_stops(now, visit.start, travel, route.breaks)
            yield Activity(WORK, visit.start, visit.end, visit.job)
            now = visit.end
        yield from _between_stops(now, route.finish, legs[-1].time, route.breaks)

    return [each for each in in_order() if each.kind == WORK or each.end - each.start > 1e-9]


def _between_stops(
    now: float, until: float, travel: float, breaks: Sequence[BreakTaken]
) -> Iterator[Activity]:
    """People drive as soon as they can, and wait at the far end."""
    pauses = [each for each in breaks if now < (each.start + each.end) / 2 < until]
    for pause in [*pauses, BreakTaken(until, until)]:
        driven = min(travel, pause.start - now)
        yield Activity(TRAVEL, now, now + driven)
        yield Activity(WAITING, now + driven, pause.start)
        yield Activity(BREAK, pause.start, pause.end)
        now, travel = pause.end, travel - driven
