"""The timetable of a route: when its person leaves, does each job and finishes.

The checker, the reasons, the rota and the report all take their times from here. A route is timed alone: where links
or prices have a say, `linked_timing` first narrows the windows of its jobs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hsats_par.evaluate.labels import Times
from hsats_par.evaluate.paces import at_pace
from hsats_par.evaluate.shortest_day import SteadyWalk
from hsats_par.evaluate.stepwise_day import StepwiseWalk
from hsats_par.evaluate.vehicle_day import VehicleWalk, as_this_vehicle_works
from hsats_par.model.job import Job, Window
from hsats_par.model.problem import Problem
from hsats_par.model.rounding import cut
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import Leg, legs_of
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import Anchor, Past, Resumed, anchor_of, from_now, past_of, time_to_next_job
from hsats_par.replan.promises import is_promised_day, promises

TRAVEL, WAITING, WORK, BREAK, UNAVAILABLE = "Travel", "Waiting", "Work", "Break", "Unavailable"


class Activity(NamedTuple):
    kind: str
    start: float
    end: float
    job: str | None = None


def timed_route(problem: Problem, staff: StaffType, jobs: Sequence[Job], legs: Sequence[Leg] = ()) -> Route:
    """The shortest or earliest valid day, where the problem asks for one and there is one; else each job at once.

    What is past keeps its times, and so does a route of the earlier plan if it can. `legs` replaces the direct travel.
    """
    legs = legs or legs_of(problem, staff, jobs)
    jobs = jobs if staff.pace == 1 else [at_pace(job, staff.pace) for job in jobs]
    jobs = as_this_vehicle_works(problem, staff, jobs) if problem.fleet else jobs
    if past := past_of(problem, staff, [job.id for job in jobs]):
        done = len(past.visits)
        rest = legs[done:] if jobs[done:] or math.isfinite(legs[-1].time) else [Leg(0.0, 0.0)]
        times = _after(problem, past, jobs[done:], [leg.time for leg in rest])
        legs = [Leg(past.travel_time, past.distance), *rest]
    else:
        times = _times(problem, from_now(problem, staff), jobs, [leg.time for leg in legs])
    driven, distance = map(sum, zip(*legs, strict=True))
    salary = staff.salary(times.finish - times.leave, sum(job.duration for job in jobs))
    salary = salary if problem.conventions.cost_rounding == "none" else cut(salary)
    return Route(
        staff.id,
        tuple(times.visits),
        distance,
        salary,
        times.finish,
        times.leave,
        tuple(times.breaks),
        driven,
    )


def rest_of_route(
    problem: Problem, past: Past, jobs: Sequence[Job], travel: Sequence[float]
) -> tuple[StaffType, list[Job], list[float]]:
    """The person, the jobs and the travel of a day that begins, with an anchor, where the past ends."""
    staff = past.rest_of_day
    if jobs:
        travel = [time_to_next_job(problem, past, jobs[0].site), *travel[1:]]
    else:
        staff = replace(staff, shift_end=math.inf)  # they go home, however late it is
    return staff, [anchor_of(problem, past), *jobs], [0.0, *travel]


def promised_on(problem: Problem, staff: StaffType, jobs: Sequence[Job]) -> dict[str, Window]:
    return {
        job.id: window
        for job in jobs
        if (window := promises(problem).get(job.id)) and is_promised_day(problem, job.id, staff)
    }


def _after(problem: Problem, past: Past, jobs: Sequence[Job], travel: Sequence[float]) -> Times:
    rest = _times(problem, *rest_of_route(problem, past, jobs, travel))
    return Times(past.leave, [*past.visits, *rest.visits[1:]], rest.finish, [*past.breaks, *rest.breaks])


def walk_for(problem: Problem, staff: StaffType) -> SteadyWalk | StepwiseWalk:
    if problem.fleet:
        return VehicleWalk(problem, staff)
    return StepwiseWalk(problem, staff) if problem.is_timed_stepwise else SteadyWalk(staff)


def _times(problem: Problem, staff: StaffType, jobs: Sequence[Job], travel: Sequence[float]) -> Times:
    early = problem.conventions.ends_early and not (staff.length_matters or problem.balance)
    if not (early or problem.has_day_rules or problem.earlier):
        return _as_early_as_possible(problem, staff, jobs, travel)
    anchored, walk = isinstance(jobs[0], Anchor), walk_for(problem, staff)
    promised = promised_on(problem, staff, jobs[anchored:])
    best_day = walk.earliest if early and isinstance(walk, SteadyWalk) else walk.shortest
    best = best_day(jobs, travel, promised) if early or problem.has_day_rules else None
    times = best or _as_early_as_possible(problem, staff, jobs, travel)
    if (fixed := _at_earlier_times(problem, jobs[anchored:])) and (
        kept := best_day([*jobs[:anchored], *fixed], travel, {})
    ):
        in_time = not early or kept.finish <= times.finish + TIME_TOLERANCE
        as_good = in_time and kept.finish - kept.leave <= times.finish - times.leave + TIME_TOLERANCE
        if as_good or (problem.earlier and problem.earlier.stands):
            return kept
    return times


def _at_earlier_times(problem: Problem, jobs: Sequence[Job]) -> list[Job] | None:
    """The jobs, each held to its start in the earlier plan; None unless all have one that they still allow."""
    earlier, fixed = problem.earlier, []
    for job in jobs:
        start = earlier.told(job.id) if earlier and job.id in earlier.visits else math.nan
        if not any(opens <= start <= closes + TIME_TOLERANCE for opens, closes in job.start_windows):
            return None
        fixed.append(Job(job.id, earliest=start, latest=start, duration=job.duration))
    return fixed


def _as_early_as_possible(
    problem: Problem, staff: StaffType, jobs: Sequence[Job], travel: Sequence[float]
) -> Times:
    """Even if that is too late, and with no breaks."""
    traffic, visits = problem.traffic, []
    now = sets_out = staff.shift_start
    for job, time in zip(jobs, travel, strict=False):
        arrival = traffic.arrival(sets_out, time)
        opens = next(
            (opens for opens, closes in job.windows if arrival <= closes + TIME_TOLERANCE), job.opens
        )
        start = max(arrival, opens)
        now = start + job.duration
        waits = isinstance(job, Anchor) and problem.is_timed_stepwise  # else the leg holds the time gone
        sets_out = staff.sets_out if waits and isinstance(staff, Resumed) else now + problem.buffer
        visits.append(Visit(job.id, arrival, start, now))
    leave = max(staff.shift_start, traffic.departure(visits[0].start, travel[0]))
    return Times(leave, visits, traffic.arrival(now, travel[-1]), [])


def activities(problem: Problem, route: Route) -> list[Activity]:
    """The day from leaving to finishing, with no gaps. Only work may take no time, and a buffer counts as waiting."""
    staff = problem.staff_by_id[route.staff]
    legs = legs_of(problem, staff, [problem.job_by_id[job] for job in route.jobs])
    past = past_of(problem, staff, route.jobs)
    done, not_before = (past.jobs, past.free) if past else ((), -math.inf)

    def in_order() -> Iterator[Activity]:
        now, buffer = route.leave, 0.0
        for visit, (travel, _) in zip(route.visits, legs, strict=False):
            free = now + buffer if visit.job in done else max(now + buffer, not_before)
            sets_out = max(now, min(free, problem.traffic.departure(visit.arrival, travel)))
            if not any(now < each.end and each.start < sets_out for each in route.breaks):
                yield Activity(WAITING, now, sets_out)
                now = sets_out
            yield from _between_stops(problem, route, now, visit.start, travel)
            yield Activity(WORK, visit.start, visit.end, visit.job)
            now, buffer = visit.end, problem.buffer
        yield from _between_stops(problem, route, now, route.finish, legs[-1].time)

    return [each for each in in_order() if each.kind == WORK or each.end - each.start > 1e-9]


def _between_stops(
    problem: Problem, route: Route, now: float, until: float, travel: float
) -> Iterator[Activity]:
    """People drive as soon as they can, and wait at the far end."""
    staff, traffic = problem.staff_by_id[route.staff], problem.traffic
    pauses = [each for each in route.breaks if now < (each.start + each.end) / 2 < until]
    for pause in [*pauses, BreakTaken(until, until)]:
        stops = min(traffic.arrival(now, travel), pause.start)
        yield Activity(TRAVEL, now, stops)
        yield Activity(WAITING, stops, pause.start)
        yield Activity(
            UNAVAILABLE if staff.is_away(pause.start, pause.end) else BREAK, pause.start, pause.end
        )
        now, travel = pause.end, travel - traffic.driven(now, stops)
