"""An epoch of hsats-plus: on the whole problem, or region by region."""

from dataclasses import replace

import numpy as np

from hsats_par.search.compiled import record_of
from hsats_par.search.copying import load, save
from hsats_par.search.epoch_data import ChainState, Epoch, Piece, reassembled
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import Plus
from hsats_par.search.plan_arrays import empty_plan
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.harvest import empty_harvest, gathered
from hsats_par.search.plus.regions import cut, region_count, region_problem
from hsats_par.search.plus.schedule import temperature
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.positions import room_for_positions
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.route_pool import RoutePool
from hsats_par.search.snapshot import Snapshot, best_of

SLICE = 200  # iterations at one temperature: about a millisecond


def run_epoch(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer
) -> tuple[ChainState, RoutePool]:
    state, jobs = epoch.state, len(problem.jobs)
    rng = np.array([state.rng if state else epoch.seed], np.uint64)
    if params.divides(jobs):
        return _by_regions(problem, replace(params, pool_gap=0), epoch, pacer, rng), RoutePool()
    work = _started(problem, params, epoch, rng)
    _search(work, params, pacer, jobs, share=1.0)
    return ChainState(int(rng[0]), save(work.current), save(work.best)), gathered(work.harvest)


def _by_regions(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: np.ndarray
) -> ChainState:
    """Chains that hold the same plan cut it alike, and each takes its own regions. A lone chain takes all."""
    jobs, state = len(problem.jobs), epoch.state
    if state is None:
        start = save(_started(problem, params, epoch, rng).current)
        state = ChainState(0, start, start)
    together = epoch.sharers > 1 and epoch.state is not None
    sharers, turn = (epoch.sharers, epoch.chain) if together else (1, 0)
    count = region_count(jobs, state.current, params.region, sharers)
    regions = cut(
        problem, state.current, count, np.random.default_rng(epoch.common_seed if together else rng)
    )
    own = {index: regions[index] for index in range(turn % count, count, sharers) if len(regions[index].jobs)}

    pieces, done, total = [], 0, sum(len(region.jobs) for region in own.values())
    for index, region in own.items():
        work = _workspace(region_problem(problem, region), params, rng, region.plan, None, hires=0)
        done += len(region.jobs)
        _search(work, params, pacer, jobs, share=done / total)
        pieces.append(
            Piece(index, *(save(plan).renumbered(region.jobs) for plan in (work.current, work.best)))
        )
    if together:
        return ChainState(int(rng[0]), state.current, state.best, pieces=tuple(pieces))
    current, best = reassembled(pieces)
    whole = (Piece(0, current, best),) * (epoch.sharers > 1)
    return ChainState(int(rng[0]), current, best_of(state.best, best), pieces=whole)


def _started(problem: ProblemArrays, params: Plus, epoch: Epoch, rng: np.ndarray) -> Workspace:
    if epoch.state:
        return _workspace(problem, params, rng, epoch.state.current, epoch.state.best, hires=0)
    most = int(params.starting_mix * len(problem.jobs))
    return _workspace(problem, params, rng, None, None, hires=epoch.seed % (most + 1) if epoch.chain else 0)


def _workspace(
    problem: ProblemArrays,
    params: Plus,
    rng: np.ndarray,
    start: Snapshot | None,
    best: Snapshot | None,
    hires: int,
) -> Workspace:
    trial, current, best_plan = (empty_plan(problem) for _ in range(3))
    for snapshot, plan in ((start, trial), (best or start, best_plan)):
        if snapshot:
            load(problem, snapshot, plan)
    buffers = empty_harvest(), np.zeros(len(problem.jobs)), room_for_positions(problem, trial)
    work = Workspace(problem, record_of(params), rng, trial, current, best_plan, *buffers)
    anneal(work, 0, 0.0, hires)
    return work


def _search(work: Workspace, params: Plus, pacer: Pacer, jobs: int, share: float) -> None:
    for iterations, progress in pacer.slices(SLICE, until=share):
        heat = temperature(params, work.problem.scales, jobs, progress)
        anneal(work, iterations, float(heat), -1)
