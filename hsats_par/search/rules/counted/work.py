"""How many jobs someone has, and how long they take."""

from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR
from hsats_par.search.rules.counted.tally import Tally


def number_of_jobs(problem: Problem) -> Iterator[Tally]:
    yield Tally(per_job=lambda _: 1.0, limit=lambda staff: staff.max_jobs)


def working_time(problem: Problem) -> Iterator[Tally]:
    yield Tally(per_job=lambda job: job.duration, rate=lambda staff: staff.working_cost * staff.pace / HOUR)
