"""Everything that a chain of hsats-plus works on during an epoch."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.plus.harvest import Harvest
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng


class Workspace(NamedTuple):
    problem: ProblemArrays
    params: Record
    rng: Rng
    trial: PlanArrays
    current: PlanArrays
    best: PlanArrays
    harvest: Harvest
    keys: np.ndarray  # to sort jobs by
    found: np.ndarray  # for `find_positions`
