"""Links, crews, pickups and the prices of starts, in the plain terms of a remainder."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import NamedTuple

from hsats_par.model.cargo import cargo
from hsats_par.model.job import Job
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR
from hsats_par.replan.held import Hold, holds


class StartTerms(NamedTuple):
    """Of one job. Rates are for each unit of time, and moments count from the first day's midnight."""

    late_after: float = math.inf  # on its own day's clock
    late_rate: float = 0.0
    waits_from: float = 0.0
    wait_rate: float = 0.0
    not_before: float = -math.inf  # these two come from links to the past
    not_after: float = math.inf


def start_terms(problem: Problem, job: Job) -> StartTerms:
    late_after = math.inf if job.late_cost is None else job.late_after
    hold = (problem.days and holds(problem).get(job.id)) or Hold()
    return StartTerms(
        late_after,
        (job.late_cost or 0.0) / HOUR,
        problem.waits_from(job),
        job.wait_cost / HOUR,
        hold.not_before,
        hold.not_after,
    )


def unlinked(problem: Problem, seat: Job) -> Job:
    """With its windows as far as they are allowed, and with the demand that is loaded before setting out."""
    return replace(
        seat,
        **{name: getattr(Job, name) for name in _LINK_FIELDS},
        earliest=-math.inf,
        latest=math.inf,
        windows=seat.start_windows,
        demand=cargo(problem, seat).loaded,
        pickup={},
    )


def links_between(problem: Problem, crews: Mapping[str, Sequence[str]]) -> Iterator[Link]:
    """`crews` has the seats that are left to fill, by job. Whoever has the first stands for the crew."""
    for crew in crews.values():
        for one, other in combinations(crew, 2):
            yield Link(one, other, least=0, most=0, by="different", needs="both", rule="people")
    for link in problem.all_links:
        pairs = list(product(crews.get(link.first, ()), crews.get(link.second, ())))
        for first, second in pairs if link.by == "different" else pairs[:1]:
            yield replace(link, first=first, second=second, days=link.days * bool(problem.days))


_LINK_FIELDS = (
    "people",
    "helper_skills",
    "together_with",
    "after",
    "min_gap",
    "max_gap",
    "same_person_as",
    "picked_up_at",
    "late_cost",
    "late_from",
    "max_late",
    "wait_cost",
)
