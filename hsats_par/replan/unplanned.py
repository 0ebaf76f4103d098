"""Jobs that have begun, although the earlier plan does not have them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.job import DONE, Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.travel import leg
from hsats_par.replan.held import within
from hsats_par.replan.past import setting_out
from hsats_par.replan.replay import finite


def with_what_was_not_planned(problem: Problem) -> tuple[Problem, list[str]]:
    """Such a job belongs to its assignees' routes. The others are left out, as no plan can say who was where."""
    earlier = problem.earlier
    assert earlier and earlier.now is not None
    routes, left_out = list(earlier.routes), dict[str, Job]()
    for job in (job for job in problem.jobs if job.has_begun and job.id not in earlier.visits):
        if not (people := _people_at(problem, job)):
            left_out[job.id] = job
        visit = Visit(job.id, earlier.now, earlier.now, earlier.now + job.duration)
        for name in people:
            theirs = (
                at for at, route in enumerate(routes) if route.staff == name and job.id not in route.jobs
            )
            index = next(theirs, len(routes))
            old = routes[index] if index < len(routes) else _day_begun_for(problem, name, job, visit)
            routes[index : index + 1] = [replace(old, visits=(*old.visits, visit))]
    jobs = tuple(
        _without(problem, job, left_out, earlier.now) for job in problem.jobs if job.id not in left_out
    )
    links = tuple(link for link in problem.links if left_out.keys().isdisjoint((link.first, link.second)))
    return replace(problem, jobs=jobs, links=links, earlier=replace(earlier, routes=tuple(routes))), [
        *left_out
    ]


def _people_at(problem: Problem, job: Job) -> list[str]:
    names = list(job.assignees or ())
    if len(names) > job.people or not all(name in problem.staff_by_id for name in names):
        return []
    if len(names) == 1:
        count = problem.staff_by_id[names[0]].count
        return names * (job.people if count is None else min(job.people, count or 1))
    return names


def _day_begun_for(problem: Problem, name: str, job: Job, visit: Visit) -> Route:
    """Of someone who had no route. They have taken their breaks as early as they could."""
    staff = problem.staff_by_id[name]
    breaks = tuple(BreakTaken(each.earliest, each.earliest + each.duration) for each in staff.pauses)
    travel = finite(leg(problem, problem.home(staff), job.site).time)
    leave = setting_out(problem, visit.start, travel, [each for each in breaks if each.end <= visit.start])
    return Route(staff.id, (), 0.0, 0.0, visit.end, leave, breaks)


def _without(problem: Problem, job: Job, left_out: Mapping[str, Job], now: float) -> Job:
    """With its gaps to those jobs as its window. Any other link to them needs to know their people."""
    for rule in ("together_with", "same_person_as", "picked_up_at"):
        if (other := getattr(job, rule)) in left_out:
            if not job.has_begun:
                raise _unknown_person(job, rule, other)
            job = replace(job, **dict[str, Any]({rule: None}))
    if not (done := [name for name in job.after if name in left_out]):
        return job
    ends = [_end(left_out[name], now) for name in done]
    first, last = max(ends) + job.min_gap, min(ends) + job.max_gap
    after = tuple(name for name in job.after if name not in left_out)
    job = replace(job, after=after) if after else replace(job, after=(), min_gap=0.0, max_gap=math.inf)
    if job.has_begun or (first <= now and math.isinf(last)):
        return job
    if problem.days:  # a window would hold on each of them
        raise _unknown_person(job, "after", done[0])
    return within(job, first if first > now else -math.inf, last)


def _end(job: Job, now: float) -> float:
    if job.actual_end is not None:
        return job.actual_end
    end = (now if job.actual_start is None else job.actual_start) + job.duration
    return min(end, now) if job.status == DONE else max(end, now)


def _unknown_person(job: Job, rule: str, other: str) -> InputError:
    return InputError(
        f"job {job.id!r} has {other!r} as its {rule}. That job has begun, but the plan does not say with whom. "
        f"Add it to that person's route in the rota, or empty {rule}"
    )
