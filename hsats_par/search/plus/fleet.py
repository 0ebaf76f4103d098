"""Where one person costs far more than all the travel, their number comes first.

The search then dismisses someone, and tries to fit that person's jobs in, for as long as that succeeds. The rest of
the budget shortens the routes of those who remain (Christiaens and Vanden Berghe, 2020).
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hsats_par.search.copying import save
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import Plus
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.fines import allow_absence
from hsats_par.search.plus.kept import snapshot_of
from hsats_par.search.plus.workspace import Workspace, new_workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.snapshot import Snapshot

FAR_MORE = 5  # times all other costs of a plan
SLICE = 200  # iterations between two looks at whether all jobs are in
PATIENCE = 0.2  # of the budget, on top of as much again as the last dismissal took to reach
# In legs. At higher prices the jobs get in no sooner, and leave routes that no later search can shorten.
FIRST_ABSENCE, ABSENCE_STEP, TEMPERATURE = 5.0, 0.7, 2.0


class Dismissal(NamedTuple):
    current: Snapshot  # it may lack jobs
    best: Snapshot
    prices: np.ndarray
    until: float  # the share of the budget at which the search stops trying


def people_come_first(problem: ProblemArrays, best: Snapshot) -> bool:
    salaries, scales = problem.staff["salary"], problem.scales
    alike = salaries.min() == salaries.max() and not scales.optional and scales.leg > 0
    return bool(
        alike and not best.missing and salaries[0] > FAR_MORE * (best.cost - best.people * salaries[0])
    )


def with_people(problem: ProblemArrays, people: int) -> ProblemArrays:
    """So many and no more. Their salaries are as good as paid, and no measure for any price."""
    scales = problem.scales.copy()
    scales.most_people, scales.salary = people, 0.0
    return problem._replace(scales=scales)


def last_try(params: Plus, best: Snapshot, progress: float) -> float:
    return min(2 * progress + PATIENCE, params.dismissing) if best.people > 1 else 0.0


def dismiss(problem: ProblemArrays, params: Plus, rng: Rng, state: Dismissal, pacer: Pacer) -> Dismissal:
    (current, best, prices, until), work = state, None
    for iterations, progress in pacer.slices(SLICE):
        if work is None:
            if current.people >= best.people:
                current, prices = (
                    _without_a_route(best),
                    np.full_like(prices, FIRST_ABSENCE * problem.scales.leg),
                )
            work = _one_person_short(problem, params, rng, Dismissal(current, best, prices, until))
        anneal(work, iterations, TEMPERATURE * problem.scales.leg, False)
        if work.best.worth.kept:
            current = best = snapshot_of(problem, work.best)
            work, until = None, last_try(params, best, progress)
    if work:
        current, prices = save(work.current), np.append(work.fines.absence, prices[-2:])
    return Dismissal(current, best, prices, until)


def _one_person_short(problem: ProblemArrays, params: Plus, rng: Rng, state: Dismissal) -> Workspace:
    fewer = with_people(problem, max(state.best.people - 1, 1))
    work = new_workspace(fewer, replace(params, pool_gap=0), rng, state.current, state.best)
    anneal(work, 0, 0.0, True)
    allow_absence(work.fines, state.prices, urgent=False)
    rates = work.fines.rates
    rates.absence_rise, rates.absence_step = 0.0, ABSENCE_STEP * problem.scales.leg
    rates.route = -problem.staff["salary"][0]
    return work


def _without_a_route(plan: Snapshot) -> Snapshot:
    """The one with the fewest jobs."""
    route = np.cumsum(plan.packed < 0) - 1
    return replace(plan, routes=plan.packed[route != np.bincount(route).argmin()].tobytes())
