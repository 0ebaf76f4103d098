"""One epoch of any algorithm. Only the kernels of the one in use are imported."""

from dataclasses import replace

from hsats_par.search.copying import load, save
from hsats_par.search.epoch_data import ChainState, Epoch
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import LocalSearch, Parameters, Plus
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.route_pool import RoutePool
from hsats_par.search.snapshot import Snapshot, best_of


def run_epoch(
    problem: ProblemArrays, params: Parameters, epoch: Epoch, pacer: Pacer
) -> tuple[ChainState, RoutePool]:
    """The chain's new state, and the good routes that it met."""
    if isinstance(params, Plus):
        from hsats_par.search.plus import chain as plus

        return plus.run_epoch(problem, params, epoch, pacer)
    from hsats_par.search.hsats import chain as hsats

    assert isinstance(params, LocalSearch)
    return hsats.run_epoch(problem, params, epoch, pacer)


def restarted(problem: ProblemArrays, state: ChainState, elite: Snapshot) -> ChainState:
    """The chain, moved to an elite. One from another draw is re-staffed and priced anew."""
    plan = priced(problem, elite)
    return replace(state, current=plan, best=best_of(state.best, plan), stage_best=None)


def priced(problem: ProblemArrays, snapshot: Snapshot) -> Snapshot:
    plan = empty_plan(problem)
    load(problem, snapshot, plan)
    return save(plan)
