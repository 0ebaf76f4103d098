"""Absence at a price: for a while, a chain may leave required jobs out.

Between two staff mixes lie plans in which a few jobs fit nowhere. If each of those had to open a route at
once, the chain would never get across.
"""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, kernel, new_record
from hsats_par.search.index_set import IndexSet, add, clear, members, new_index_set, size
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, below, chance

REPRICE_EVERY = 50  # iterations
RISE = 0.08
LOWEST = 0.01  # of a typical salary
FOCUS = 0.3  # the share of perturbations that start at an absent job


class Absence(NamedTuple):
    prices: np.ndarray  # [job]: what the chain pays while it is unserved
    jobs: IndexSet  # the required jobs that were unserved at the last repricing
    terms: Record


def strict_absence(problem: ProblemArrays) -> Absence:
    """The objective's own prices, which never change."""
    prices = problem.jobs["drop_cost"] + problem.jobs["required"] * problem.scales.missing
    terms = new_record([("lenient", np.bool_), ("fall", np.float64)])
    return Absence(prices, new_index_set(len(prices)), terms)


def first_prices(problem: ProblemArrays) -> np.ndarray:
    """A required job's price starts at what a route of its own would cost."""
    jobs, scales = problem.jobs, problem.scales
    return np.where(
        jobs["required"], jobs["solo_cost"].clip(scales.salary, scales.missing), jobs["drop_cost"]
    )


def relax(absence: Absence, prices: np.ndarray) -> None:
    absence.prices[:], absence.terms.lenient = prices, True


@kernel
def reprice(problem: ProblemArrays, plan: PlanArrays, absence: Absence) -> None:
    """Absent jobs get dearer until the plan is whole again; while it is whole, all get cheaper."""
    prices, scales = absence.prices, problem.scales
    clear(absence.jobs)
    for job in range(len(prices)):
        if not problem.jobs[job].required:
            continue
        if plan.nodes[job].route == NONE:
            add(absence.jobs, job)
            prices[job] = min(prices[job] * (1 + RISE), scales.missing)
        elif plan.totals.missing == 0:
            prices[job] = max(prices[job] * (1 - absence.terms.fall), LOWEST * scales.salary)


@kernel
def seed_job(absence: Absence, rng: Rng) -> int:
    if size(absence.jobs) and chance(rng, FOCUS):
        return absence.jobs.items[below(rng, size(absence.jobs))]
    return below(rng, len(absence.prices))


@kernel
def price_of_absent(absence: Absence, jobs: IndexSet, plan: PlanArrays) -> float:
    """Of those among `jobs` that the plan leaves out."""
    total = 0.0
    for job in members(jobs):
        if plan.nodes[job].route == NONE:
            total += absence.prices[job]
    return total
