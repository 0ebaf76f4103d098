"""An epoch of hsats-plus: on the whole problem, or region by region."""

from dataclasses import replace

import numpy as np

from hsats_par.search.copying import save
from hsats_par.search.epoch_data import ChainState, Epoch, RegionResult, reassembled
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import Plus
from hsats_par.search.plus.absence import first_prices, relax
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.harvest import gathered
from hsats_par.search.plus.regions import Region, cut, region_problem
from hsats_par.search.plus.schedule import leniency, temperature
from hsats_par.search.plus.workspace import Workspace, new_workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.route_pool import RoutePool
from hsats_par.search.snapshot import best_of

SLICE = 200  # iterations at one temperature: about a millisecond


def run_epoch(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer
) -> tuple[ChainState, RoutePool]:
    rng = np.array([epoch.state.rng if epoch.state else epoch.seed], np.uint64)
    if not params.divides(len(problem.jobs)):
        return _whole(problem, params, epoch, pacer, rng)
    by_regions = _own_regions if epoch.state and epoch.sharers > 1 else _all_regions
    return by_regions(problem, replace(params, pool_gap=0), epoch, pacer, rng), RoutePool()


def _whole(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: Rng
) -> tuple[ChainState, RoutePool]:
    jobs = len(problem.jobs)
    work = _started(problem, params, epoch, rng)
    # Where not every required job can be served, the objective's prices must choose which are.
    lenient = not work.best.totals.missing and leniency(params, problem.scales, jobs, progress=0) > 0
    if lenient and not work.absence.terms.lenient:
        relax(work.absence, first_prices(problem))
    _search(work, params, pacer, jobs, share=1.0)
    memory = (work.absence.prices.tobytes(),) if work.absence.terms.lenient else ()
    return ChainState(int(rng[0]), save(work.current), save(work.best), memory=memory), gathered(work.harvest)


def _own_regions(problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: Rng) -> ChainState:
    """The run's chains hold the same plan and cut it alike; each takes its turn of the regions."""
    assert epoch.state
    cutter = np.random.default_rng(epoch.common_seed)
    regions = cut(problem, epoch.state.current, params.region, epoch.sharers, cutter)
    own = regions[epoch.chain % len(regions) :: epoch.sharers]
    region_results = _searched(problem, params, own, pacer, rng)
    return replace(epoch.state, rng=int(rng[0]), region_results=region_results)


def _all_regions(problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: Rng) -> ChainState:
    """For a chain that shares nothing, and in the first epoch, when each chain has a plan of its own."""
    state = epoch.state
    start = state.current if state else save(_started(problem, params, epoch, rng).current)
    regions = cut(problem, start, params.region, 1, np.random.default_rng(rng))
    current, best = reassembled(_searched(problem, params, regions, pacer, rng))
    rival = (RegionResult(0, current, best),) if epoch.sharers > 1 else ()
    return ChainState(
        int(rng[0]), current, best_of(state.best if state else start, best), region_results=rival
    )


def _searched(
    problem: ProblemArrays, params: Plus, regions: list[Region], pacer: Pacer, rng: Rng
) -> tuple[RegionResult, ...]:
    region_results, done, total = [], 0, sum(len(region.jobs) for region in regions)
    for region in (region for region in regions if len(region.jobs)):
        work = new_workspace(region_problem(problem, region), params, rng, region.plan, region.plan)
        anneal(work, 0, 0.0, 0)
        done += len(region.jobs)
        _search(work, params, pacer, len(problem.jobs), share=done / total)
        current, best = (save(plan).renumbered(region.jobs) for plan in (work.current, work.best))
        region_results.append(RegionResult(region.number, current, best))
    return tuple(region_results)


def _started(problem: ProblemArrays, params: Plus, epoch: Epoch, rng: Rng) -> Workspace:
    if state := epoch.state:
        work, hires = new_workspace(problem, params, rng, state.current, state.best), 0
        if state.memory:
            relax(work.absence, np.frombuffer(state.memory[0]))
    else:
        work = new_workspace(problem, params, rng, None, None)
        most = int(params.starting_mix * len(problem.jobs)) if epoch.chain else 0
        hires = epoch.seed % (most + 1)
    anneal(work, 0, 0.0, hires)
    return work


def _search(work: Workspace, params: Plus, pacer: Pacer, jobs: int, share: float) -> None:
    scales = work.problem.scales
    for iterations, progress in pacer.slices(SLICE, until=share):
        work.absence.terms.fall = leniency(params, scales, jobs, progress)
        anneal(work, iterations, float(temperature(params, scales, jobs, progress)), -1)
