"""An epoch of hsats-plus: on the whole problem, or region by region."""

from dataclasses import replace

import numpy as np

from hsats_par.search.copying import save
from hsats_par.search.epoch_data import ChainState, Epoch, RegionResult, reassembled
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import Plus
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.fines import first_prices, prices_of, relax
from hsats_par.search.plus.harvest import gathered
from hsats_par.search.plus.regions import cut, region_problem
from hsats_par.search.plus.schedule import leniency, temperature
from hsats_par.search.plus.workspace import Workspace, new_workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rng import Rng
from hsats_par.search.route_pool import RoutePool, merged
from hsats_par.search.snapshot import best_of

SLICE = 400  # iterations at one temperature: about two milliseconds
GIVING_UP = 0.6  # of the budget


def run_epoch(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer
) -> tuple[ChainState, RoutePool]:
    state = epoch.state
    rng = np.array([state.rng if state else epoch.seed], np.uint64)
    prices = np.frombuffer(state.memory[0]).copy() if state and state.memory else first_prices(problem, params.first)
    search = _by_regions if params.divides(len(problem.jobs)) else _whole
    state, routes = search(problem, params, epoch, pacer, rng, prices)
    return replace(state, rng=int(rng[0]), memory=(prices.tobytes(),)), routes


def _whole(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: Rng, prices: np.ndarray
) -> tuple[ChainState, RoutePool]:
    work = _started(problem, params, epoch, rng)
    prices[:] = _search(work, params, pacer, prices, len(problem.jobs), share=1.0)
    return ChainState(0, save(work.sound), save(work.best)), gathered(work.harvest)


def _by_regions(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer, rng: Rng, prices: np.ndarray
) -> tuple[ChainState, RoutePool]:
    """Chains that share hold the same plan and cut it alike; each takes its turn of the regions."""
    if not (state := epoch.state):
        common = np.array([epoch.common_seed], np.uint64) if epoch.sharers > 1 else rng
        first = save(_started(problem, params, replace(epoch, chain=0), common).current)
        state = ChainState(0, first, first)
    cutter = np.random.default_rng(epoch.common_seed if epoch.sharers > 1 else rng)
    regions = cut(problem, state.current, params, epoch.sharers, cutter)
    own = [
        region
        for region in regions[epoch.chain % min(len(regions), epoch.sharers) :: epoch.sharers]
        if len(region.jobs)
    ]
    results, pools, done, total = [], [], 0, sum(len(region.jobs) for region in own)
    for region in own:
        work = new_workspace(region_problem(problem, region), params, rng, region.plan, region.plan)
        anneal(work, 0, 0.0, 0)
        others, mine = state.current.cost - save(work.current).cost, np.append(region.jobs, (-2, -1))
        work.fines.rates.whole = True
        done += len(region.jobs)
        prices[mine] = _search(work, params, pacer, prices[mine], len(problem.jobs), share=done / total)
        current, best = (plan.renumbered(region.jobs) for plan in (save(work.sound), save(work.best)))
        results.append(RegionResult(region.number, current, best))
        pools.append(gathered(work.harvest).in_whole(region.jobs, others))
    routes = merged(pools, params.pool_size)
    if epoch.sharers > 1:
        return replace(state, region_results=tuple(results)), routes
    current, best = reassembled(results)
    return ChainState(0, current, best_of(state.best, best)), routes


def _started(problem: ProblemArrays, params: Plus, epoch: Epoch, rng: Rng) -> Workspace:
    if state := epoch.state:
        work, hires = new_workspace(problem, params, rng, state.current, state.best), 0
    else:
        work = new_workspace(problem, params, rng, None, None)
        most = int(params.starting_mix * len(problem.jobs)) if epoch.chain else 0
        hires = epoch.seed % (most + 1)
    anneal(work, 0, 0.0, hires)
    return work


def _search(
    work: Workspace, params: Plus, pacer: Pacer, prices: np.ndarray, jobs: int, share: float
) -> np.ndarray:
    """Returns the prices to go on with."""
    scales, rates, short = work.problem.scales, work.fines.rates, work.best.totals.missing > 0
    # Where not every required job can be served, the objective's own prices must choose in the end which are.
    if not short or pacer.progress < params.giving:
        relax(work.fines, prices, short or leniency(params, scales, jobs, 0) > 0, params.overruns > 0 and (short or not (work.problem.rules and work.problem.rules.in_use.choices)))
    rates.rise = params.urge if short else params.rise
    rates.absence_rise = params.arise if short else params.lrise
    rates.overrun_fall = rates.rise * params.overruns
    for iterations, progress in pacer.slices(SLICE, until=share):
        rates.absence_fall = leniency(params, scales, jobs, progress)
        anneal(work, iterations, float(temperature(params, scales, jobs, progress)), -1)
    return first_prices(work.problem, params.first) if short else prices_of(work.fines)
