"""The least that the rules add to a position, quickly enough for the loops that sift positions."""

import numpy as np

from hsats_par.search.compiled import Record, larger, smaller, with_rules
from hsats_par.search.problem_arrays import ProblemArrays

# Of the first tally: a job's, the most that a route may have before that is too much for anyone, and its fine.
Load = tuple[float, float, float]


def _no_load(problem: ProblemArrays, job: int, fine: float) -> Load:
    return 0.0, 0.0, 0.0


@with_rules(otherwise=_no_load)
def weighed_load(problem: ProblemArrays, job: int, fine: float) -> Load:
    rules = problem.rules
    if not rules.demand.shape[1] or rules.in_use.pickups:
        return 0.0, 0.0, 0.0
    return rules.demand[job, 0], rules.tallies[0].most - rules.demand[job, 0], fine * rules.tallies[0].weight


def _no_overload(problem: ProblemArrays, loads: np.ndarray, route: int, load: Load) -> float:
    return 0.0


@with_rules(otherwise=_no_overload)
def least_overload(problem: ProblemArrays, loads: np.ndarray, route: int, load: Load) -> float:
    """A quick part of the `surcharge`. The route may be NONE."""
    demand, most, fine = load
    return fine * smaller(larger(loads[max(route, 0), 0] - most, 0.0), demand) if demand else 0.0


def _unpaid(problem: ProblemArrays, job: int) -> float:
    return 0.0


@with_rules(otherwise=_unpaid)
def usual_pay(problem: ProblemArrays, job: int) -> float:
    """For the job's own duration. Only a position that fills a wait is spared it."""
    return problem.rules.in_use.least_hourly * problem.jobs[job].duration


def _untimed(problem: ProblemArrays, route: Record, longer: float, duration: float, fine: float) -> float:
    return -0.0  # the one number whose addition the compiler may leave out


@with_rules(otherwise=_untimed)
def least_time_cost(
    problem: ProblemArrays, route: Record, longer: float, duration: float, fine: float
) -> float:
    """Of a longer drive and one more job in a route: at the lowest rates, and with the fine for too long a day."""
    in_use, beyond = problem.rules.in_use, larger(longer + duration - route.idle, 0.0)
    too_long = larger(beyond - larger(in_use.longest - route.length, 0.0), 0.0)
    return in_use.least_driving * longer + in_use.least_hourly * beyond + fine * too_long
