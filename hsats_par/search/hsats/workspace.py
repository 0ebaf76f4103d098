"""Everything that a chain of HSATS works on during an epoch."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, Records, kernel
from hsats_par.search.index_set import IndexSet
from hsats_par.search.plan_arrays import PlanArrays, cost
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng

# What outlasts an epoch, besides the plans.
PROGRESS = [
    ("iteration", np.int64),
    ("step", np.int64),  # the paper's iter: iterations into the present path optimisation
    ("no_impr", np.int64),
    ("temperature", np.float64),
    ("salary_weight", np.float64),  # 0 for f, the path length; 1 for f1, with salaries
]


class Workspace(NamedTuple):
    problem: ProblemArrays
    params: Record
    rng: Rng
    progress: Record
    trial: PlanArrays  # S'
    current: PlanArrays  # S, local_best
    stage_best: PlanArrays  # Best, of the present path optimisation
    best: PlanArrays
    spare: PlanArrays  # to try moves on, under route rules
    tabu: Records
    settled_until: np.ndarray  # [job]: the iteration from which 2RE may change its path again
    empty_paths: IndexSet
    awake: IndexSet  # jobs next to a change, which IPP has yet to look at
    reversal: np.ndarray
    keys: np.ndarray
    found: np.ndarray


@kernel
def objective(work: Workspace, plan: PlanArrays) -> float:
    """The paper's f or f1, whichever is in force, plus the price of the jobs left out."""
    ignored = (1 - work.progress.salary_weight) * plan.totals.salary
    return cost(plan) - ignored + work.problem.scales.missing * plan.totals.missing
