"""Everything that a chain of hsats-plus works on during an epoch."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, record_of
from hsats_par.search.copying import load
from hsats_par.search.parameters import Plus
from hsats_par.search.plan_arrays import PlanArrays, empty_plan
from hsats_par.search.plus.absence import Absence, strict_absence
from hsats_par.search.plus.harvest import Harvest, empty_harvest
from hsats_par.search.positions import room_for_positions
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.snapshot import Snapshot


class Workspace(NamedTuple):
    problem: ProblemArrays
    params: Record
    rng: Rng
    trial: PlanArrays
    current: PlanArrays
    best: PlanArrays
    absence: Absence
    harvest: Harvest
    keys: np.ndarray  # to sort jobs by
    found: np.ndarray  # for `find_positions`


def new_workspace(
    problem: ProblemArrays, params: Plus, rng: Rng, start: Snapshot | None, best: Snapshot | None
) -> Workspace:
    trial, best_plan = empty_plan(problem), empty_plan(problem)
    for snapshot, plan in ((start, trial), (best, best_plan)):
        if snapshot:
            load(problem, snapshot, plan)
    return Workspace(
        problem=problem,
        params=record_of(params),
        rng=rng,
        trial=trial,
        current=empty_plan(problem),
        best=best_plan,
        absence=strict_absence(problem),
        harvest=empty_harvest(),
        keys=np.zeros(len(problem.jobs)),
        found=room_for_positions(problem, trial),
    )
