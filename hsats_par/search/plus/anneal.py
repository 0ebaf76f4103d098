"""The loop of hsats-plus: perturb, reinsert, restaff, and accept by the annealing rule."""

import numpy as np

from hsats_par.search.compiled import by_reference, entry_point, kernel, truth
from hsats_par.search.copying import commit, copy_plan, roll_back
from hsats_par.search.index_set import add, clear, members, size
from hsats_par.search.links.mending import take_out_orphans
from hsats_par.search.plan_arrays import NONE, cost, excess, is_valid
from hsats_par.search.plus.atlas import note_long_legs, show_changes, turn_page
from hsats_par.search.plus.companions import loosen_companions, recall_needed
from hsats_par.search.plus.fines import REPRICE_EVERY, price_of_absent, reprice
from hsats_par.search.plus.harvest import collect
from hsats_par.search.plus.kept import excess_over, keep, note_changes
from hsats_par.search.plus.recreate import eagerness, reinsert, rise
from hsats_par.search.plus.restaff import restaff
from hsats_par.search.plus.ruin import recall_unserved, remove_strings
from hsats_par.search.plus.seeds import next_seed, note_trouble
from hsats_par.search.plus.tails import reconnect
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.rng import chance, near, tolerated_rise
from hsats_par.search.routes import repair, shed_salary

SECOND_RESTAFFING = 0.6  # a skill that one route gives up is best taken over by a neighbour at once
# With one staff type there is only hiring and dismissing, and this share of restaffings will do.
ONE_TYPE = 0.3
UNTIMED = 2.5  # times as many reconnections where there are no windows to forbid most of them
RECONNECTING_LEGS = 2  # by which one may be too dear, since removing strings can win that back
RUIN_ENOUGH = 5  # loose jobs, from which on no strings are removed as well
RECALLED = 2  # absent jobs in each iteration, while someone is being dismissed
PAGE = 64  # iterations for which a moving atlas stays where it is
AT_ONCE = 256  # jobs that are put into a first plan


@entry_point
def anneal(workspace: Workspace, iterations: int, temperature: float, begin: bool) -> None:
    """Makes some iterations. To `begin`, it completes the trial plan and makes it current."""
    work = by_reference(workspace)
    if begin:
        _begin(work)
    rates = work.fines.rates
    period = min(REPRICE_EVERY, 2 + len(work.problem.jobs) // 2)
    for iteration in range(iterations):
        seed = next_seed(work.seeds, work.current, rates.absence_rise + rates.absence_step > 0, work.rng)
        if work.atlas.terms.moves and iteration % PAGE == 0:
            turn_page(
                work.problem,
                work.atlas,
                work.current,
                work.seeds.jobs[work.seeds.cursor[0] :][:PAGE],
                work.rng,
            )
        tolerated = tolerated_rise(work.rng, temperature * work.heat[seed])
        _perturb(work, seed, tolerated)
        if _rebuild(work, tolerated):
            _accept(work)
        else:
            show_changes(work.atlas, work.trial.changed, work.current)
            roll_back(work.problem, work.trial, work.current)
        if (iterations - iteration) % period == 1:
            _take_stock(work)


@kernel
def _perturb(work: Workspace, seed: int, tolerated: float) -> None:
    problem, plan, params, rng = work.problem, work.trial, work.params, work.rng
    any_unserved = plan.totals.unserved > 0
    clear(work.spared)
    restaffed, ruin = 0, True
    if chance(rng, params.restaff * (1.0 if len(problem.staff) > 1 else ONE_TYPE)):
        restaff(problem, plan, seed, rng)
        if chance(rng, SECOND_RESTAFFING):
            second = near(problem.network.nearby, seed, rng)
            if work.seeds.own[second]:
                restaff(problem, plan, second, rng)
        restaffed = size(plan.touched)
        for route in members(plan.touched):
            add(work.spared, route)
    elif chance(rng, params.reconnect * (1.0 if problem.scales.timed else UNTIMED)):
        reconnect(
            problem,
            plan,
            seed,
            work.fines.rates,
            tolerated + RECONNECTING_LEGS * problem.jobs[seed].leg,
        )
        ruin = size(plan.touched) == 0 or rise(work) >= tolerated
    if ruin and size(plan.loose) < RUIN_ENOUGH:
        remove_strings(problem, plan, seed, work.spared, params, rng)
    if any_unserved:
        recalled = RECALLED * (work.fines.rates.absence_step > 0)
        recall_unserved(problem, plan, work.seeds, seed, recalled, params, rng)
    loosen_companions(problem, work)
    _shed_salaries(work, restaffed)


@kernel
def _rebuild(work: Workspace, tolerated: float) -> bool:
    """Reinserts the loose jobs; False once it is clear that the cost will rise by more than is tolerated."""
    if not reinsert(work, tolerated, eagerness(work)):
        return False
    _shed_salaries(work, 0)
    problem, fines, loose = (
        work.problem,
        work.fines,
        work.trial.loose,
    )  # only these can be served in one plan alone
    absent = price_of_absent(problem, fines, loose, work.trial) - price_of_absent(
        problem, fines, loose, work.current
    )
    return rise(work) + absent <= tolerated


@kernel
def _shed_salaries(work: Workspace, spared: int) -> None:
    """Of the touched routes, but for the first few: their restaffing is to count as paid."""
    for route in members(work.trial.touched)[spared:]:
        if work.trial.routes[route].staff != NONE:
            shed_salary(work.problem, work.trial, route)


@kernel
def _accept(work: Workspace) -> None:
    problem, plan = work.problem, work.trial
    above_best = excess_over(problem, plan, work.best) if is_valid(plan) else np.inf
    changed = abs(excess(problem, plan, work.current)) > problem.scales.epsilon
    if changed and work.params.pool_gap and above_best < work.params.pool_gap * work.best.worth.cost:
        for route in members(plan.touched):
            collect(
                problem, plan, route, work.harvest, cost(plan) + problem.scales.missing * plan.totals.missing
            )
    _commit(work)
    if above_best < -problem.scales.epsilon:
        keep(problem, work.best, plan)


@kernel
def _commit(work: Workspace) -> None:
    note_trouble(work.problem, work.trial, work.seeds)
    note_long_legs(work.problem, work.atlas, work.trial)
    show_changes(work.atlas, work.trial.changed, work.trial)
    note_changes(work.best, work.trial)
    note_changes(work.last_valid, work.trial)
    commit(work.problem, work.trial, work.current)


@kernel
def _take_stock(work: Workspace) -> None:
    current = work.current
    reprice(work.problem, current, work.fines, work.seeds)
    if is_valid(current) and current.totals.missing <= work.best.worth.missing:
        keep(work.problem, work.last_valid, current)


@kernel
def _begin(work: Workspace) -> None:
    problem, plan = work.problem, work.trial
    for position, job in enumerate(work.seeds.jobs):
        if plan.nodes[job].route == NONE:
            add(plan.loose, job)
        if size(plan.loose) == AT_ONCE or position == len(work.seeds.jobs) - 1:
            if work.atlas.terms.moves and size(plan.loose):
                turn_page(problem, work.atlas, plan, members(plan.loose), work.rng)
            recall_needed(problem, plan)
            reinsert(work, np.inf, 1.0)
            clear(plan.loose)
            for route in members(plan.touched):
                repair(problem, plan, route)
            take_out_orphans(problem, plan, truth(True))
            _shed_salaries(work, 0)
            clear(plan.loose)
            clear(plan.touched)
            clear(plan.changed)
    copy_plan(problem, plan, work.current)
    for node in range(len(problem.jobs) + 2 * plan.totals.slots):
        add(plan.changed, node)
    for job in work.seeds.jobs:
        add(plan.loose, job)
    _commit(work)
    keep(problem, work.last_valid, plan)
    if excess_over(problem, plan, work.best) <= problem.scales.epsilon:
        keep(problem, work.best, plan)
