"""The operators price travel and test time windows. Under route rules, a move is then tried on a spare plan."""

import numpy as np

from hsats_par.search.compiled import with_rules
from hsats_par.search.copying import commit, copy_plan, roll_back
from hsats_par.search.hsats.workspace import Workspace
from hsats_par.search.moves.operators import apply
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import refresh
from hsats_par.search.timing import breaks_a_rule


@with_rules()
def prepare_rehearsals(problem: ProblemArrays, work: Workspace) -> None:
    copy_plan(problem, work.trial, work.spare)


def _as_priced(
    problem: ProblemArrays, work: Workspace, operator: int, i: int, j: int, change: float
) -> float:
    return change


@with_rules(otherwise=_as_priced)
def rehearsed(problem: ProblemArrays, work: Workspace, operator: int, i: int, j: int, change: float) -> float:
    """A move's change in the objective, with that in pay; infinite if it breaks a rule."""
    plan, spare = work.trial, work.spare
    commit(problem, plan, spare)
    apply(problem, spare, operator, i, j)
    for route in (plan.nodes[i].route, plan.nodes[j].route):
        if route != NONE:
            refresh(problem, spare, route)
            if breaks_a_rule(spare, route):
                change = np.inf
    change += work.progress.salary_weight * (spare.totals.salary - plan.totals.salary)
    roll_back(problem, spare, plan)
    return change
