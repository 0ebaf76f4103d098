"""A locked job as a plain one: assigned to its people, with its start as its window, and never worth dropping."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from hsats_par.model.clock import show_time
from hsats_par.model.decisions import PERSON, TIME, Lock, joined
from hsats_par.model.earlier import Earlier
from hsats_par.model.job import HIGHEST_PRIORITY, Job
from hsats_par.model.problem import Problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.days import person_and_date


def locks_in(problem: Problem, earlier: Earlier, own: Mapping[str, str]) -> dict[str, Lock]:
    """Of the jobs that the plan serves, and that their `locked` or the plan's `own` locks hold."""
    locks = {}
    for job in problem.jobs:
        if not ((kind := joined(job.locked, own.get(job.id))) and job.id in earlier.crews):
            continue
        crew = [person_and_date(problem, earlier.routes[each].staff) for each in earlier.crews[job.id]]
        people = sorted({person for person, _ in crew if person in problem.people and person})
        day = next((day for day in problem.days if str(day) == crew[0][1]), None)
        # A delay may have taken it out of its window, and is no reason to turn back.
        is_settled = job.id in earlier.settled or (earlier.now is not None and job.has_begun)
        start = None if kind == PERSON or is_settled else earlier.told(job.id)
        locks[job.id] = Lock(() if kind == TIME else tuple(people), day, start, own.get(job.id))
    return locks


def held(problem: Problem, job: Job, lock: Lock, priority: int) -> Job:
    """No one may serve it if the lock is against its own rules."""
    changes: dict[str, Any] = {
        "locked": joined(job.locked, lock.own),
        "drop_cost": None,
        "priority": priority,
    }
    if people := tuple(person for person in lock.people if person in problem.people):
        changes["assigned_to"] = people
    if lock.date:
        changes |= {"release_date": lock.date, "due_date": lock.date}
    if lock.start is not None:
        changes |= {"earliest": lock.start, "latest": lock.start, "windows": ()}
        if job.late_cost is not None:
            changes |= {"max_late": 0.0, "late_from": job.late_after}
    if conflict(problem, job, lock):
        changes["assigned_to"] = ()
    return replace(job, **changes)


def above_all_others(problem: Problem, locks: Mapping[str, Lock]) -> int:
    """The priority that outweighs all jobs without a lock together."""
    others = sum(job.priority for job in problem.jobs if job.required and job.id not in locks)
    return others + 1 + HIGHEST_PRIORITY * sum(job.picked_up_at is not None for job in problem.jobs)


def conflict(problem: Problem, job: Job, lock: Lock) -> str | None:
    """Why the job's own rules do not allow what the lock holds it to."""
    slack = 2 * TIME_TOLERANCE
    if lock.start is not None and not any(
        opens - slack <= lock.start <= closes + slack for opens, closes in job.start_windows
    ):
        return "that is outside its window"
    if not job.may_be_on(lock.date):
        return "that is none of its dates"
    if outsiders(problem, job, lock.people):
        return f"it is assigned to {' or '.join(map(repr, job.assignees or ())) or 'no one'}"
    return None


def outsiders(problem: Problem, job: Job, people: tuple[str, ...]) -> list[str]:
    """Those of a crew whom `assigned_to` does not allow. If it names too few, anyone may help one of them."""
    if (named := job.assignees) is None:
        return []
    counts = (problem.people[name].count for name in named)
    enough = sum(math.inf if count is None else count for count in counts) >= job.people
    others = [person for person in people if person not in named]
    return others if enough else others[: len(others) == len(people)]


def lock_in_words(problem: Problem, lock: Lock) -> str:
    """As in `locked to 'Ann' at 10:30`."""
    parts = ["locked"]
    parts += [f"to {' and '.join(map(repr, lock.people))}"] if lock.people else []
    parts += [f"on {lock.date}"] if lock.date else []
    parts += [] if lock.start is None else [f"at {show_time(lock.start, problem.clock)}"]
    return " ".join(parts)
