"""The plan that a search of hsats-plus starts from."""

from hsats_par.search.parameters import VERY_LARGE, Plus
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.kept import snapshot_of
from hsats_par.search.plus.savings import by_savings
from hsats_par.search.plus.workspace import new_workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.snapshot import Snapshot


def first_plan(problem: ProblemArrays, params: Plus, rng: Rng) -> Snapshot:
    """By insertion. A very large plan never gets hot enough to forget its start, so it begins with savings."""
    start = by_savings(problem) if len(problem.jobs) >= VERY_LARGE and not problem.links else None
    work = new_workspace(problem, params, rng, start, None)
    work.fines.rates.markup = 1 + params.markup
    anneal(work, 0, 0.0, True)
    return snapshot_of(problem, work.best)
