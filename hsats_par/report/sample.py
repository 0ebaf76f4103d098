"""What is drawn of a plan that is too large for a browser to draw whole."""

import math
from collections.abc import Sequence
from typing import TypeVar

from hsats_par.exports.timetables import PersonsDay, persons_days
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem

MOST_DRAWN_WHOLE = 5_000  # jobs of a problem
JOBS_IN_DETAIL, DOTS = 1_000, 10_000  # of a larger one

Item = TypeVar("Item")


def drawn_days(problem: Problem, plan: Plan) -> list[PersonsDay]:
    """Routes at even steps through the plan. Among several days, `plan` is that of one, which gets its share."""
    routes, room = range(len(plan.routes)), _share(problem, JOBS_IN_DETAIL)
    step = max(math.ceil(sum(len(route.visits) for route in plan.routes) / room), 1)
    chosen, room = set(), 2 * room  # those at the steps may be longer than the others
    for number in routes[::step]:
        if (jobs := len(plan.routes[number].visits)) <= room:
            chosen.add(number)
            room -= jobs
    return persons_days(problem, plan, chosen)


def drawn_unserved(problem: Problem, plan: Plan) -> list[str]:
    """Each kind by itself, so that a few required jobs are not lost among many optional ones."""
    kinds = (
        [job for job in plan.unserved if problem.job_by_id[job].required == kind] for kind in (True, False)
    )
    return [job for jobs in kinds for job in thinned(problem, jobs, JOBS_IN_DETAIL)]


def thinned(problem: Problem, items: Sequence[Item], most: int) -> Sequence[Item]:
    return items[:: max(math.ceil(len(items) / _share(problem, most)), 1)]


def _share(problem: Problem, most: int) -> float:
    return math.inf if len(problem.jobs) <= MOST_DRAWN_WHOLE else most / max(len(problem.days), 1)
