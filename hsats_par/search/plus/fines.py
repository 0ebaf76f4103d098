"""Rules at a price: for a while, a chain may leave required jobs out, be late, or overload a van.

Between two good plans often lie only plans that break a rule. Each price rises while its rule is broken and falls
while it is kept, so the chain stays close to the border. Only a valid plan can become its best.
"""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, kernel, new_record
from hsats_par.search.index_set import IndexSet, add, clear, members, new_index_set, size
from hsats_par.search.plan_arrays import NONE, PlanArrays, penalty
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng, below, chance

REPRICE_EVERY = 50  # iterations; fewer in a problem of fewer than 100 jobs
RISE = 0.08
LOWEST = 0.01  # of a typical salary and leg
FOCUS = 0.3  # the share of perturbations that start at an absent job
FORBIDDING = 1e30
RATES = [
    ("late", np.float64),  # for each unit of time
    ("over", np.float64),  # for each typical demand
    ("adaptive", np.bool_),
    ("whole", np.bool_),
    ("absence_fall", np.float64),
    ("overrun_fall", np.float64),
    ("rise", np.float64),
    ("absence_rise", np.float64),
]


class Fines(NamedTuple):
    absence: np.ndarray  # [job]: what the chain pays while it is unserved
    absent: IndexSet  # the required jobs that were unserved at the last repricing
    rates: Record


def strict_fines(problem: ProblemArrays) -> Fines:
    """The objective's own prices, which never change."""
    absence = problem.jobs["drop_cost"] + problem.jobs["required"] * problem.scales.missing
    return Fines(absence, new_index_set(len(absence)), new_record(RATES, late=FORBIDDING, over=FORBIDDING))


def first_prices(problem: ProblemArrays, first) -> np.ndarray:
    """For each job's absence, what a route of its own would cost; then those of lateness and overload."""
    jobs, scales = problem.jobs, problem.scales
    unit = scales.salary + scales.leg or 1.0
    absence = np.where(jobs["required"], jobs["solo_cost"].clip(unit, scales.missing), jobs["drop_cost"])
    return np.append(absence, (first * unit / scales.time, first * unit))


def prices_of(fines: Fines) -> np.ndarray:
    return np.append(fines.absence, (fines.rates.late, fines.rates.over))


def relax(fines: Fines, prices: np.ndarray, absence: bool, overruns: bool) -> None:
    fines.rates.adaptive = True
    if absence:
        fines.absence[:] = prices[:-2]
    if overruns:
        fines.rates.late, fines.rates.over = prices[-2:]


@kernel
def reprice(problem: ProblemArrays, plan: PlanArrays, fines: Fines, params: Record) -> None:
    rates, totals = fines.rates, plan.totals
    lowest = LOWEST * (problem.scales.salary + problem.scales.leg) + problem.scales.epsilon
    rates.late = _adapted(
        rates.late, totals.late_routes, rates.overrun_fall, lowest / problem.scales.time, rates.rise
    )
    rates.over = _adapted(rates.over, totals.over_routes, rates.overrun_fall, lowest, rates.rise)
    clear(fines.absent)
    for job in range(len(fines.absence)):
        if not problem.jobs[job].required:
            continue
        if plan.nodes[job].route == NONE:
            add(fines.absent, job)
            fines.absence[job] = min(fines.absence[job] * (1 + rates.absence_rise), penalty(problem, job))
        elif totals.missing == 0:
            fines.absence[job] = max(fines.absence[job] * (1 - rates.absence_fall), lowest)


@kernel
def _adapted(price: float, routes: int, fall: float, lowest: float, rise: float) -> float:
    return min(price * (1 + rise), FORBIDDING) if routes else max(price * (1 - fall), lowest)


@kernel
def seed_job(fines: Fines, rng: Rng) -> int:
    if size(fines.absent) and chance(rng, FOCUS):
        return fines.absent.items[below(rng, size(fines.absent))]
    return below(rng, len(fines.absence))


@kernel
def added_fines(fines: Fines, new: PlanArrays, old: PlanArrays) -> float:
    """For lateness and overload."""
    rates = fines.rates
    return rates.late * (new.totals.late - old.totals.late) + rates.over * (new.totals.over - old.totals.over)


@kernel
def price_of_absent(fines: Fines, jobs: IndexSet, plan: PlanArrays) -> float:
    """Of those among `jobs` that the plan leaves out."""
    total = 0.0
    for job in members(jobs):
        if plan.nodes[job].route == NONE:
            total += fines.absence[job]
    return total
