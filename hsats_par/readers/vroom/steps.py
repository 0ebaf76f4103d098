"""The vehicles' `steps`, as a plan to start from."""

import logging

from hsats_par.evaluate.checker import check
from hsats_par.model.earlier import Earlier
from hsats_par.model.problem import Problem
from hsats_par.readers.vroom.entries import LARGEST_ID, Entry
from hsats_par.readers.vroom.tasks import KINDS, task_name

log = logging.getLogger(__name__)


def warm_start(problem: Problem, vehicles: list[Entry]) -> Earlier | None:
    routes, seen = [], set()
    for entry, staff in zip(vehicles, problem.staff, strict=True):
        jobs = []
        for step in entry.children("steps"):
            kind, number = step.get("type", str), step.whole("id", most=LARGEST_ID)
            if kind in ("start", "end", "break"):
                continue
            if kind not in KINDS or (job := task_name(kind, number)) not in problem.job_by_id or job in seen:
                raise step.error(
                    "a step is the start, the end, a break, or else a pickup, a delivery or a job of this file "
                    "that no other step has"
                )
            jobs.append(job)
            seen.add(job)
        routes.append((staff.id, jobs))
    if not seen:
        return None
    plan = check(problem, routes)
    for violation in plan.violations[:1]:
        log.warning(f"{problem.name}: the steps break a rule, so the search will change them: {violation}")
    return Earlier(plan.routes)
