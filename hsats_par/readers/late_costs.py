"""`--late-cost` and `--worst-late-cost`, for a problem of any origin."""

import logging
import math
from dataclasses import replace

from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem

log = logging.getLogger(__name__)


def with_late_cost(problem: Problem, cost: float) -> Problem:
    """For the jobs that have none."""
    setting = f"late_cost={cost:.15g}"
    for recorded in problem.read_with:
        if recorded == setting:
            return problem
        if recorded.startswith("late_cost="):
            raise InputError(
                f"--late-cost: the jobs of {problem.name} already have theirs, from --late-cost "
                f"{recorded.partition('=')[2]}; for another, name the file that they were read from"
            )
    if all(math.isinf(job.late_after) for job in problem.jobs):
        log.warning("--late-cost has no effect: no job has a latest start")
    jobs = (replace(job, late_cost=cost) if job.late_cost is None else job for job in problem.jobs)
    return replace(problem, jobs=tuple(jobs), read_with=(*problem.read_with, setting))


def warn_if_none_may_be_late(problem: Problem) -> None:
    if not any(job.closes > job.late_after for job in problem.jobs):
        log.warning(
            "--worst-late-cost has no effect: no job may be late, since only a late cost permits that"
        )
