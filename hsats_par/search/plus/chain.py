"""An epoch of hsats-plus: on the whole plan, on the chain's part of it, or to do with fewer people."""

from dataclasses import replace

import numpy as np

from hsats_par.search.epoch_data import ChainState, Epoch
from hsats_par.search.pacing import Pacer
from hsats_par.search.parameters import VERY_LARGE, Plus
from hsats_par.search.plus.anneal import anneal
from hsats_par.search.plus.fines import allow_absence, allow_overruns, first_prices, prices_of
from hsats_par.search.plus.first_plan import first_plan
from hsats_par.search.plus.fleet import Dismissal, dismiss, last_try, people_come_first, with_people
from hsats_par.search.plus.harvest import gathered, worth_pooling
from hsats_par.search.plus.kept import snapshot_of
from hsats_par.search.plus.parts import part_of, result_of
from hsats_par.search.plus.schedule import Schedule, ScheduleForFew
from hsats_par.search.plus.workspace import Workspace, new_workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.reassembly import PartResult
from hsats_par.search.rng import Rng
from hsats_par.search.route_pool import RoutePool
from hsats_par.search.snapshot import Snapshot, best_of

SLICE = 640  # iterations at one temperature: a few milliseconds
# Where not every required job can be served, the objective's own prices must choose in the end which are.
# So the chain stops urging after the first share of the budget, or after the second if only a few are missing.
GIVING_UP, GIVING_UP_LATE, FEW = 0.25, 0.75, 3


def run_epoch(
    problem: ProblemArrays, params: Plus, epoch: Epoch, pacer: Pacer
) -> tuple[ChainState, RoutePool]:
    state = epoch.state
    rng = np.array([state.rng if state and state.rng is not None else epoch.seed], np.uint64)
    prices = np.frombuffer(state.memory[0]).copy() if state and state.memory else first_prices(problem)
    if state is None:
        first = epoch.start or first_plan(problem, params, rng)
        state = ChainState(None, first, first)
    whole_plan = epoch.sharers <= 1 or problem.links
    if not (params.dismissing and whole_plan and not epoch.start and people_come_first(problem, state.best)):
        schedule = Schedule(params, problem.scales, len(problem.jobs), epoch)
        return _anneal_plan(problem, params, epoch, state, schedule, pacer, rng, prices)
    known = state.memory[1:]  # after the prices comes when the dismissing ends
    until = float(np.frombuffer(known[0])[0]) if known else last_try(params, state.best, pacer.progress)
    if pacer.progress < until:
        current, best, prices, until = dismiss(
            problem, params, rng, Dismissal(state.current, state.best, prices, until), pacer
        )
        result = PartResult(0, current, best, b"", b"", b"") if epoch.sharers else None
        memory = prices.tobytes(), np.float64(until).tobytes()
        return ChainState(int(rng[0]), current, best, None, memory, result), RoutePool()
    best, salary = state.best, problem.staff["salary"][0]
    problem = with_people(problem, best.people)
    if state.current.missing or state.current.people > best.people:
        state, prices = replace(state, current=best), first_prices(problem)
    state = replace(state, memory=(b"", np.float64(until).tobytes()))
    params = replace(params, pool_gap=params.pool_gap * (1 - best.people * salary / best.cost))
    schedule = ScheduleForFew(params, problem.scales, len(problem.jobs), epoch, salary, until)
    return _anneal_plan(problem, params, epoch, state, schedule, pacer, rng, prices)


def _anneal_plan(
    problem: ProblemArrays,
    params: Plus,
    epoch: Epoch,
    state: ChainState,
    schedule: Schedule,
    pacer: Pacer,
    rng: Rng,
    prices: np.ndarray,
) -> tuple[ChainState, RoutePool]:
    if not epoch.sharers:
        work = new_workspace(problem, params, rng, state.current, state.best)
        current, found, prices = _search(work, schedule, pacer, prices)
        state = replace(state, current=current, best=(best := found or state.best))
    else:
        cutter = np.random.default_rng(epoch.common_seed)
        part = part_of(problem, state.current, epoch.chain, epoch.sharers, params.part_routes, cutter)
        if not len(part.jobs):
            return state, RoutePool()
        if not worth_pooling(problem, state.current, pacer.progress):
            params = replace(params, pool_gap=0)
        work = new_workspace(part.problem, params, rng, part.plan, None, part.jobs)
        current, found, prices = _search(work, schedule, pacer, prices)
        state = replace(state, part_result=result_of(part, current, best := found or current))
        if len(part.jobs) == len(problem.jobs):
            state = replace(state, best=best_of(state.best, best))
    routes = gathered(problem, work.harvest, best) if params.pool_gap else RoutePool()
    return replace(state, rng=int(rng[0]), memory=(prices.tobytes(), *state.memory[1:])), routes


def _search(
    work: Workspace, schedule: Schedule, pacer: Pacer, prices: np.ndarray
) -> tuple[Snapshot, Snapshot | None, np.ndarray]:
    """The plan to go on from, a new best one if there is any, and the prices to go on with."""
    anneal(work, 0, 0.0, True)
    problem, rates, missing = work.problem, work.fines.rates, work.best.worth.missing
    short, few = missing > 0, missing % problem.scales.priority_weight <= FEW
    if not short or pacer.progress <= (GIVING_UP_LATE if few else GIVING_UP):
        if short or schedule.leniency(0):
            allow_absence(work.fines, prices, urgent=short)
        if work.params.overruns and _overruns_pay(problem, short):
            allow_overruns(work.fines, prices, urgent=short)
    for iterations, spent in pacer.slices(SLICE):
        progress = schedule.progress(spent)
        rates.absence_fall, rates.markup = schedule.leniency(progress), schedule.markup(progress)
        rates.overrun_fall = schedule.overrun_fall(0.0 if short else progress)
        rates.route = schedule.route_price(progress)
        anneal(work, iterations, schedule.temperature(progress), False)
    best = snapshot_of(problem, work.best) if work.best.worth.kept else None
    # Urgent prices soar until the plan is frozen. Starting them anew thaws it.
    prices = first_prices(problem) if short else prices_of(work.fines, prices)
    return snapshot_of(problem, work.last_valid), best, prices


def _overruns_pay(problem: ProblemArrays, short: bool) -> bool:
    if problem.links:
        return False  # links settle only among routes that are on time
    if len(problem.jobs) >= VERY_LARGE:
        return False  # one route that cannot be mended would drive the fines up for all
    # A route that misses a break, or falls between two windows, has no lateness to steer by.
    return short or not (problem.rules and problem.rules.in_use.choices)
