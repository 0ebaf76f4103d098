"""The jobs' customers. They are read from the planner's own column, and only where a continuity cost counts them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import bare, said_of
from hsats_par.readers.sheets.sheet import Cell
from hsats_par.readers.sheets.vocabulary.rosters import CUSTOMER_HEADERS
from hsats_par.readers.sheets.vocabulary.words import NOTHING


def customer_column(header: Sequence[Cell], columns: Mapping[str, str]) -> int | None:
    said = said_of(header, "jobs", columns)
    found = [position for position, meaning in said.items() if bare(meaning) == "customer"]
    for pattern in CUSTOMER_HEADERS:
        found += [
            at for at, cell in enumerate(header) if at not in said and re.fullmatch(pattern, plain(cell))
        ]
    return next(iter(found), None)


def with_customers(problem: Problem, options: ReadOptions) -> Problem:
    """Also for the problem of a result folder that was solved without that cost. Case and spaces do not matter."""
    if not options.continuity_cost:
        return problem
    settings = (
        each.removeprefix("column=").rpartition("=")
        for each in problem.read_with
        if each.startswith("column=")
    )
    column_among = cache(
        partial(customer_column, columns={name.strip(): meaning for name, _, meaning in settings})
    )
    spellings: dict[str, str] = {}

    def with_customer(job: Job) -> Job:
        if job.customer not in (None, job.visit_of) or (position := column_among(tuple(job.extra))) is None:
            return job
        if (typed := [*job.extra.values()][position]).casefold() in NOTHING:
            return job
        return replace(job, customer=spellings.setdefault(" ".join(typed.casefold().split()), typed))

    jobs = tuple(map(with_customer, problem.jobs))
    return problem if jobs == problem.jobs else replace(problem, jobs=jobs)
