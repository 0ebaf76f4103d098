"""Rules at a price: for a while, a chain may leave required jobs out, be late, or overload a van.

Between two good plans often lie only plans that break a rule. Each price rises while its rule is broken and falls
while it is kept, so the chain stays close to the border. Only a valid plan can become its best.
"""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, new_record
from hsats_par.search.index_set import IndexSet, members, remove_at, size
from hsats_par.search.plan_arrays import NONE, PlanArrays, penalty
from hsats_par.search.plus.seeds import Seeds
from hsats_par.search.problem_arrays import ProblemArrays

REPRICE_EVERY = 50  # iterations; fewer in a problem of fewer than 100 jobs
# The shares by which prices rise, and how many times faster they do until every required job has been served.
ABSENCE_RISE, OVERRUN_RISE, URGENCY = 0.08, 0.02, 4.5
FIRST, LOWEST = 10, 0.01  # times a typical salary and leg
FORBIDDING = 1e30
RATES = [
    ("late", np.float64),  # for each unit of time
    ("over", np.float64),  # for each typical demand
    ("route", np.float64),  # for each route, on top of its salary; it may be negative
    ("markup", np.float64),  # times the drop costs
    ("absence_rise", np.float64),
    ("absence_step", np.float64),  # is added, where a rise would multiply
    ("absence_fall", np.float64),
    ("overrun_rise", np.float64),
    ("overrun_fall", np.float64),  # as a share of the rise
]


class Fines(NamedTuple):
    absence: np.ndarray  # [job]: what the chain pays while it is unserved
    rates: Record


def strict_fines(problem: ProblemArrays) -> Fines:
    """The objective's own prices, which never change."""
    absence = problem.jobs["drop_cost"] + problem.jobs["required"] * problem.scales.missing
    return Fines(absence, new_record(RATES, markup=1.0, late=FORBIDDING, over=FORBIDDING))


def first_prices(problem: ProblemArrays) -> np.ndarray:
    """For each job's absence, what a route of its own would cost; then those of lateness and overload."""
    jobs, scales = problem.jobs, problem.scales
    unit = scales.salary + scales.leg or 1.0
    # Where promises may be broken, breaking any other rule must not be the cheap way out.
    unit += problem.rules.in_use.promise if problem.rules else 0.0
    absence = np.where(jobs["required"], jobs["solo_cost"].clip(unit, scales.missing), jobs["drop_cost"])
    return np.append(absence, (FIRST * unit / scales.time, FIRST * unit))


def prices_of(fines: Fines, former: np.ndarray) -> np.ndarray:
    """Those that were not relaxed stay as they formerly were."""
    rates = fines.rates
    overruns = (rates.late, rates.over) if rates.overrun_rise else former[-2:]
    return np.append(fines.absence if rates.absence_rise else former[:-2], overruns)


def allow_absence(fines: Fines, prices: np.ndarray, urgent: bool) -> None:
    fines.absence[:] = prices[:-2]
    fines.rates.absence_rise = ABSENCE_RISE * (URGENCY if urgent else 1)


def allow_overruns(fines: Fines, prices: np.ndarray, urgent: bool) -> None:
    fines.rates.late, fines.rates.over = prices[-2:]
    fines.rates.overrun_rise = OVERRUN_RISE * (URGENCY if urgent else 1)


@kernel
def reprice(problem: ProblemArrays, plan: PlanArrays, fines: Fines, seeds: Seeds) -> None:
    rates, totals = fines.rates, plan.totals
    lowest = LOWEST * (problem.scales.salary + problem.scales.leg) + problem.scales.epsilon
    rates.late = _adapted(rates.late, totals.late_routes, rates, lowest / problem.scales.time)
    rates.over = _adapted(rates.over, totals.over_routes, rates, lowest)
    for position in range(size(seeds.absent) - 1, -1, -1):
        job = seeds.absent.items[position]
        if plan.nodes[job].route == NONE:
            fines.absence[job] = min(
                fines.absence[job] * (1 + rates.absence_rise) + rates.absence_step, penalty(problem, job)
            )
        else:
            remove_at(seeds.absent, position)
    for job in range(
        len(fines.absence) if rates.absence_rise and rates.absence_fall and not totals.missing else 0
    ):
        if problem.jobs[job].required:
            fines.absence[job] = max(fines.absence[job] * (1 - rates.absence_fall), lowest)


@kernel
def _adapted(price: float, offending_routes: int, rates: Record, lowest: float) -> float:
    if offending_routes:
        return min(price * (1 + rates.overrun_rise), FORBIDDING)
    return max(price * (1 - rates.overrun_fall * rates.overrun_rise), lowest)


@kernel
def added_fines(fines: Fines, new: PlanArrays, old: PlanArrays) -> float:
    """For lateness and overload."""
    rates = fines.rates
    return rates.late * (new.totals.late - old.totals.late) + rates.over * (new.totals.over - old.totals.over)


@inlined
def absence_price(problem: ProblemArrays, fines: Fines, job: int) -> float:
    return fines.absence[job] * (1.0 if problem.jobs[job].required else fines.rates.markup)


@kernel
def price_of_absent(problem: ProblemArrays, fines: Fines, jobs: IndexSet, plan: PlanArrays) -> float:
    """Of those among `jobs` that the plan leaves out."""
    total = 0.0
    for job in members(jobs):
        if plan.nodes[job].route == NONE:
            total += absence_price(problem, fines, job)
    return total
