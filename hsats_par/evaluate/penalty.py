"""The prices that no one is paid: for changes, unmet preferences, uneven days, new faces, lateness and waiting."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.evaluate.continuity import continuity_price
from hsats_par.evaluate.links import attendances
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR
from hsats_par.replan.changes import moved_jobs
from hsats_par.replan.given import given_job


def penalty(problem: Problem, routes: Sequence[Route]) -> float:
    total = problem.balance and problem.balance * Lengths.of(routes).unevenness
    if problem.preference_cost:
        total += math.fsum(
            min(problem.preference_price(problem.job_by_id[job], each.staff) for each in crew)
            for job, crew in attendances(problem, routes).items()
        )
    if problem.has_links:
        total += (
            start_prices(problem, routes) + problem.worst_late_cost * worst_lateness(problem, routes) / HOUR
        )
    if problem.earlier and problem.earlier.change_cost:
        total += problem.earlier.change_cost * len(moved_jobs(problem, routes))
    return total + continuity_price(problem, routes)


def start_prices(problem: Problem, routes: Sequence[Route]) -> float:
    """For lateness and for waiting. A crew's job starts when all are there."""
    prices = []
    for job_id, crew in attendances(problem, routes).items():
        if (job := problem.job_by_id[job_id]).start_is_priced:
            last = max(crew, key=lambda each: each.start)
            prices.append((job.late_cost or 0.0) and (job.late_cost or 0.0) * job.lateness(last.visit.start))
            waited = last.start - problem.waits_from(given_job(problem, job))
            prices.append(job.wait_cost and job.wait_cost * max(waited, 0.0))
    return math.fsum(filter(math.isfinite, prices)) / HOUR


def worst_lateness(problem: Problem, routes: Sequence[Route]) -> float:
    """Among the jobs that may be late."""
    late = (
        job.lateness(visit.start)
        for route in routes
        for visit in route.visits
        if (job := problem.job_by_id[visit.job]).late_cost is not None
    )
    return max(filter(math.isfinite, late), default=0.0)


class Lengths(NamedTuple):
    """Of the days of those who work, in hours."""

    days: int
    mean: float
    unevenness: float  # for each day, the square of its difference from the mean

    @classmethod
    def of(cls, routes: Sequence[Route]) -> "Lengths":
        hours = [route.length / HOUR for route in routes if math.isfinite(route.length)]
        mean = math.fsum(hours) / max(len(hours), 1)
        return cls(len(hours), mean, math.fsum((each - mean) ** 2 for each in hours))

    def replaced(self, old: Route | None, new: Route) -> "Lengths":
        before, after = old.length / HOUR - self.mean if old else 0.0, new.length / HOUR - self.mean
        days = self.days + (old is None)
        shift = (after - before) / days
        return Lengths(days, self.mean + shift, self.unevenness + after**2 - before**2 - days * shift**2)
