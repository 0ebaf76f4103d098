"""Crews, links and the prices of starts, in words that a planner can hold against what they meant."""

import math
from collections.abc import Iterator

from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem


def rules_in_words(problem: Problem) -> list[str]:
    """A line for each job that has any. Those with nothing but a price come last, since all may have one."""
    lines = []
    for job in problem.jobs:
        ties = [*_crew(job), *_links(job, problem), *_pickups(job)]
        if rules := [*ties, *_prices(job, problem)]:
            lines.append((not ties, f"- {job.id}: {'; '.join(rules)}"))
    return [line for _, line in sorted(lines, key=lambda each: each[0])]


def _crew(job: Job) -> Iterator[str]:
    if job.people == 1:
        return
    own, helpers = (" and ".join(sorted(each or ())) for each in (job.skills, job.helper_skills))
    if job.helper_skills in (None, job.skills):
        yield f"{job.people} people{f', each with {own}' * bool(own)}"
    else:
        others = "the other" if job.people == 2 else "the others"
        yield f"{job.people} people, one with {own or 'any skills'} and {others} with {helpers or 'any skills'}"


def _links(job: Job, problem: Problem) -> Iterator[str]:
    if job.together_with is not None:
        yield f"starts together with {job.together_with}"
    if job.after:
        least, most = (show_duration(gap, problem.clock) for gap in (job.min_gap, job.max_gap))
        limits = [f"at least {least} "] * bool(job.min_gap) + [f"at most {most} "] * (job.max_gap < math.inf)
        yield f"starts {'and '.join(limits)}after the end of {' and of '.join(job.after)}"
    if job.same_person_as is not None:
        yield f"by the same person as {job.same_person_as}"
    if job.picked_up_at is not None:
        yield f"its demand is picked up at {job.picked_up_at}"


def _pickups(job: Job) -> Iterator[str]:
    if amounts := [f"{amount:g} {name}".strip() for name, amount in job.pickup.items()]:
        yield f"a pickup of {' and '.join(amounts)}"


def _prices(job: Job, problem: Problem) -> Iterator[str]:
    if job.closes > job.late_after:
        limit = f"up to {show_duration(job.max_late, problem.clock)} " if job.max_late < math.inf else ""
        yield f"may start {limit}after {show_time(job.late_after, problem.clock)}, at {job.late_cost:g} an hour"
    if job.wait_cost:
        since = show_time(problem.waits_from(job), problem.clock)
        yield f"waiting costs {job.wait_cost:g} an hour from {since}"
