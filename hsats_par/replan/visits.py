"""Repeating jobs among several days: each visit becomes a job of its own."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, groupby
from typing import Any

from hsats_par.model.job import Job
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.link import Link, LinkError
from hsats_par.model.problem import Problem
from hsats_par.model.repeat import times_a_week, weekdays_of
from hsats_par.model.weekdays import WEEKDAYS, includes, week_of

log = logging.getLogger(__name__)

Dates = tuple[date, date]  # the first and the last on which a visit may be
Visits = dict[str, Dates]  # by what its id ends in


def visits_of(problem: Problem, days: Sequence[date]) -> tuple[list[Job], list[Link]]:
    """All jobs and links of the problem, with each repeating job in the form of its visits."""
    shares = Counter[str]()
    planned = {job.id: dict(_visits(job, days, shares)) for job in problem.jobs if job.repeat}
    count = len(problem.jobs) - len(planned) + sum(map(len, planned.values()))
    refuse_too_many("jobs", count, f"{problem.name}, with each visit of a repeat")
    for share, rows in shares.items():
        log.warning(f"{share} ({rows} {'job' if rows == 1 else 'jobs'})")
    for link in problem.links:
        for name in sorted({link.first, link.second} & planned.keys()):
            raise LinkError(
                f"a link names job {name!r}, which repeats; link the jobs by their own fields", name
            )
    jobs, links = [], list(problem.links)
    for job in problem.jobs:
        if job.id not in planned:
            jobs.append(replace(job, **ties) if planned and (ties := _ties(job, None, planned)) else job)
            continue
        if job.has_begun:
            raise LinkError(
                f"job {job.id!r} repeats, so its status or actual times could be those of any visit; "
                "leave them out, and the visits before --now count as made",
                job.id,
            )
        jobs += [_visit(problem, job, name, planned) for name in planned[job.id]]
        links += _apart(job, planned[job.id])
    return jobs, links


def _visits(job: Job, days: Sequence[date], shares: Counter[str]) -> Iterator[tuple[str, Dates]]:
    assert job.repeat
    days = [day for day in days if job.may_be_on(day) and includes(weekdays_of(job.repeat), day)]
    if not (times := times_a_week(job.repeat)):
        yield from ((str(day), (day, day)) for day in days)
        return
    apart = timedelta(max(job.min_days_between, 1))
    for week, (*within,) in groupby(days, week_of):
        first, last = within[0], within[-1]
        share = min(int(times * len(within) / len(WEEKDAYS) + 0.5), (last - first) // apart + 1)
        if share != times:
            visits = f"{share or 'no'} {'visit' if share < 2 else 'visits'}"
            shares[f"{first} to {last} is only part of a week, so {job.repeat!r} gets {visits} in it"] += 1
        for number in range(share):
            name = f"{week} ({number + 1})" if times > 1 else week
            yield name, (first + number * apart, last - (share - 1 - number) * apart)


def _visit(problem: Problem, job: Job, name: str, planned: Mapping[str, Visits]) -> Job:
    first, last = planned[job.id][name]
    return replace(
        job,
        **_ties(job, name, planned),
        id=f"{job.id} {name}",
        release_date=first,
        due_date=last,
        repeat=None,
        min_days_between=1,
        customer=job.client,
        place=job.site.id if problem.travel else job.place,
        visit_of=job.id,
    )


def _ties(job: Job, name: str | None, planned: Mapping[str, Visits]) -> dict[str, Any]:
    """A link to a repeating job means its visit of the same day, or of the same week and number."""

    def meant(rule: str, other: str) -> str:
        if other not in planned:
            return other
        if name not in planned[other]:
            own = f"its visit {name} has none to match" if name else "this job does not"
            raise LinkError(
                f"job {job.id!r}: {rule} names {other!r}, which repeats, but {own}; give both the same repeat",
                job.id,
                other,
            )
        return f"{other} {name}"

    ties: dict[str, Any] = {
        rule: meant(rule, other)
        for rule in ("together_with", "same_person_as", "picked_up_at")
        if (other := getattr(job, rule))
    }
    return ties | ({"after": tuple(meant("after", other) for other in job.after)} if job.after else {})


def _apart(job: Job, visits: Visits) -> Iterator[Link]:
    """Not only each from the next, since that may be unserved."""
    apart = max(job.min_days_between, 1)
    for (one, (_, last)), (other, (first, _)) in combinations(visits.items(), 2):
        if (first - last).days < apart:
            yield Link(f"{job.id} {one}", f"{job.id} {other}", days=apart, rule="min_days_between")
