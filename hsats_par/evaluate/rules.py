"""The rules that a plan may break, each with its name, its size and a sentence."""

import math
from collections import Counter
from collections.abc import Container, Iterable, Iterator

from hsats_par.evaluate.loads import overloads
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.errors import Spellings
from hsats_par.model.job import Job
from hsats_par.model.plan import Assignment, BrokenRule
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE, load_column
from hsats_par.replan.past import from_now, past_of, pasts

# Of one person: the rule, the job, the amount and the sentence.
_Fault = tuple[str, str | None, float | None, str]


def broken_by_roster(problem: Problem, assignment: Assignment) -> Iterator[BrokenRule]:
    staff_ids, job_ids = Spellings(problem.staff_by_id), Spellings(problem.job_by_id)
    for name, people in Counter(staff for staff, jobs in assignment if jobs).items():
        staff = problem.staff_by_id.get(name)
        if staff is None:
            text = f"{name!r} is not staff{staff_ids.suggestion(name)}"
            yield BrokenRule("unknown_staff", None, name, None, text)
        elif staff.count is not None and people > staff.count:
            text = f"{name!r} has {people} routes, but the count is {staff.count}"
            yield BrokenRule("count", None, name, people - staff.count, text)
    for job, visits in Counter(job for _, jobs in assignment for job in jobs).items():
        if job not in problem.job_by_id:
            text = f"{job!r} is not a job{job_ids.suggestion(job)}"
            yield BrokenRule("unknown_job", job, None, None, text)
        elif visits > 1 and problem.job_by_id[job].people == 1:
            yield BrokenRule("repeated_job", job, None, visits - 1, f"job {job!r} is visited {visits} times")


def changes_to_the_past(problem: Problem, routes: list[Route]) -> Iterator[BrokenRule]:
    begun = (past_of(problem, problem.staff_by_id[route.staff], route.jobs) for route in routes)
    kept = Counter((past.staff.id, past.jobs) for past in begun if past)  # some of a crew may be alike
    for past in pasts(problem).values():
        kept[past.staff.id, past.jobs] -= 1
        if kept[past.staff.id, past.jobs] < 0:
            text = (
                f"the day of {past.staff.id!r} began with {', '.join(past.jobs)}, and the past cannot change"
            )
            yield BrokenRule("past", past.jobs[0], past.staff.id, None, text)


def broken_by_route(problem: Problem, route: Route, spared: Container[str] = ()) -> Iterator[BrokenRule]:
    """Links and crews aside. Others of their crews carry the loads of the `spared` jobs."""
    for rule, job, amount, text in _faults(problem, problem.staff_by_id[route.staff], route, spared):
        yield BrokenRule(rule, job, route.staff, amount, text)


def _faults(problem: Problem, staff: StaffType, route: Route, spared: Container[str]) -> Iterator[_Fault]:
    """What is past breaks no rule, but it counts towards the limits of whoever goes on."""
    past = past_of(problem, staff, route.jobs)
    visits = route.visits[len(past.visits) if past else 0 :]
    if not (jobs := [problem.job_by_id[visit.job] for visit in visits]):
        return
    for job in jobs:
        if not (job.skills <= staff.skills and job.is_open_to(staff)) and job.people == 1:
            yield from unfit_for(job, staff)
    yield from list(_lateness(problem, staff, visits, route)) or _faults_of_the_day(problem, staff, route)
    if not _holds_all_at_once(problem, staff, route):
        yield from _overloads(problem, staff, route, spared)
    yield from _excesses(staff, route)


def unfit_for(job: Job, staff: StaffType) -> Iterator[_Fault]:
    if lacking := job.skills - staff.skills:
        yield "skills", job.id, None, f"{staff.id!r} lacks {' and '.join(sorted(lacking))} for job {job.id!r}"
    if not job.is_open_to(staff):
        yield _why_not_open(job, staff)


def _why_not_open(job: Job, staff: StaffType) -> _Fault:
    if job.ruled_out:
        return "link", job.id, None, f"job {job.id!r} cannot be served: {job.ruled_out}"
    if not job.may_be_on(staff.date):
        return (
            "date",
            job.id,
            None,
            f"job {job.id!r} cannot be done on {staff.date}, but only {days_in_words(job)}",
        )
    barred = f"{staff.person!r}, who is not allowed to serve it"
    if staff.person in job.not_for:
        return "not_for", job.id, None, f"job {job.id!r} is not for {barred}"
    allowed = " or ".join(map(repr, job.assignees or ())) or "no one"
    return "assigned_to", job.id, None, f"job {job.id!r} is assigned to {allowed}, not to {barred}"


def _lateness(problem: Problem, staff: StaffType, visits: Iterable[Visit], route: Route) -> Iterator[_Fault]:
    def overrun(time: float, limit: float) -> str:
        return f"at {show_time(time, problem.clock)}, after {show_time(limit, problem.clock)}"

    for visit in visits:
        job = problem.job_by_id[visit.job]
        if math.isinf(visit.arrival):
            yield (
                "unreachable",
                job.id,
                None,
                f"{staff.id!r} cannot reach job {job.id!r} from the stop before it",
            )
            return
        if visit.start > job.closes + TIME_TOLERANCE:
            text = f"{staff.id!r} starts job {job.id!r} late: {overrun(visit.start, job.closes)}"
            if job.late_cost is not None:
                text += f", when its max_late of {show_duration(job.max_late, problem.clock)} is up"
            yield "late" if job.late_cost is None else "max_late", job.id, visit.start - job.closes, text
    if math.isinf(route.finish):
        goal = "home" if staff.end_at is None else f"to {staff.end_at!r}"
        yield "unreachable", None, None, f"{staff.id!r} cannot get {goal} from job {route.jobs[-1]!r}"
    elif route.finish > staff.shift_end + TIME_TOLERANCE:
        text = f"{staff.id!r} overruns the shift: finishes {overrun(route.finish, staff.shift_end)}"
        yield "shift_end", None, route.finish - staff.shift_end, text


def _faults_of_the_day(problem: Problem, staff: StaffType, route: Route) -> Iterator[_Fault]:
    """Of a route that is on time, if perhaps only by doing without its breaks."""
    if lacks_a_pause(problem, staff, route):
        rule = "break" if staff.own_breaks else "unavailable"
        yield rule, None, None, f"{staff.id!r} has no time for {breaks_in_words(problem, staff)}"
    elif (duty := longest_duty(problem, staff, route)) > staff.break_after + 4 * TIME_TOLERANCE:
        pause, most = (
            show_duration(each, problem.clock) for each in (staff.break_duration, staff.break_after)
        )
        text = f"{staff.id!r} has no time for a break of {pause} after at most {most} (break_after)"
        yield "break_after", None, duty - staff.break_after, text
    elif route.length > staff.max_duration + TIME_TOLERANCE:
        length, most = (show_duration(each, problem.clock) for each in (route.length, staff.max_duration))
        text = f"{staff.id!r} has too long a day: it takes at least {length}, and max_duration is {most}"
        yield "max_duration", None, route.length - staff.max_duration, text


def lacks_a_pause(problem: Problem, staff: StaffType, route: Route) -> bool:
    """A route that has no valid timing is timed without any."""
    if past := past_of(problem, staff, route.jobs):
        return len(route.breaks) < len(past.breaks) + len(past.rest_of_day.pauses)
    return len(route.breaks) < len(staff.pauses) and len(route.breaks) < len(from_now(problem, staff).pauses)


def longest_duty(problem: Problem, staff: StaffType, route: Route) -> float:
    """Without a break that counts under `break_after`; 0 for someone who needs none."""
    if not staff.must_rest:
        return 0.0
    past = past_of(problem, staff, route.jobs)
    since, longest = past.rested if past else route.leave, 0.0
    for each in route.breaks_within_day:
        if each.end > since and each.end - each.start >= staff.break_duration - TIME_TOLERANCE:
            since, longest = each.end, max(longest, each.start - since)
    return max(longest, route.finish - since)


def _holds_all_at_once(problem: Problem, staff: StaffType, route: Route) -> bool:
    """Far quicker to find than the load on each leg."""
    return not problem.has_pickups and all(
        sum(problem.job_by_id[visit.job].demand.get(name, 0.0) for visit in route.visits) <= capacity
        for name, capacity in staff.capacity.items()
    )


def _overloads(problem: Problem, staff: StaffType, route: Route, spared: Container[str]) -> Iterator[_Fault]:
    for name, load, after in overloads(problem, route, spared):
        capacity, rule = staff.capacity[name], load_column("capacity", name)
        what = f"the {load_column('demand', name)}" if after is None else f"after job {after!r} the load"
        figures = f"{what} is {load:.12g}, and the {rule} is {capacity:.12g}"
        yield rule, after, load - capacity, f"{staff.id!r} carries too much: {figures}"


def _excesses(staff: StaffType, route: Route) -> Iterator[_Fault]:
    jobs, who = route.visits, repr(staff.id)
    if staff.max_jobs is not None and len(jobs) > staff.max_jobs:
        text = f"{who} has too many jobs: {len(jobs)}, and max_jobs is {staff.max_jobs}"
        yield "max_jobs", None, len(jobs) - staff.max_jobs, text
    if staff.max_distance + LOAD_TOLERANCE < route.distance < math.inf:
        text = f"{who} travels too far: {route.distance:.8g}, and max_distance is {staff.max_distance:.8g}"
        yield "max_distance", None, route.distance - staff.max_distance, text
    if staff.max_travel_time + TIME_TOLERANCE < route.travel_time < math.inf:
        text = f"{who} travels too long: {route.travel_time:.8g}, and the most is {staff.max_travel_time:.8g}"
        yield "max_travel_time", None, route.travel_time - staff.max_travel_time, text


def days_in_words(job: Job) -> str:
    if job.release_date == job.due_date:
        return f"on {job.due_date}"
    bounds = ("from", job.release_date), ("until", job.due_date)
    return " ".join(f"{word} {day}" for word, day in bounds if day)


def breaks_in_words(problem: Problem, staff: StaffType) -> str:
    clock = problem.clock
    return " and ".join(
        [
            *(
                f"the break of {show_duration(each.duration, clock)} that starts from "
                f"{show_time(each.earliest, clock)} to {show_time(each.latest, clock)}"
                for each in staff.breaks
            ),
            *(
                f"the absence from {show_time(each.earliest, clock)} to "
                f"{show_time(each.earliest + each.duration, clock)}"
                for each in staff.absences
            ),
        ]
    )
