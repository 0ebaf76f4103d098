"""How many jobs someone has, and how long they take."""

import math
from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.search.rules.counted.tally import Tally


def number_of_jobs(problem: Problem, types: list[StaffType]) -> Iterator[Tally]:
    yield Tally(
        per_job=1.0, limit=[math.inf if staff.max_jobs is None else staff.max_jobs for staff in types]
    )


def working_time(problem: Problem, types: list[StaffType]) -> Iterator[Tally]:
    yield Tally(
        per_job=[job.duration for job in problem.jobs], rate=[staff.working_cost / HOUR for staff in types]
    )
