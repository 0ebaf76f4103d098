"""The flow of HSATS (section 3.5), and its path optimisation (section 3.3), one iteration at a time."""

from hsats_par.search.compiled import by_reference, entry_point, kernel
from hsats_par.search.copying import copy_plan
from hsats_par.search.hsats.conversion import (
    add_empty_paths,
    check_skills,
    delete_empty_paths,
    two_random_exchange,
)
from hsats_par.search.hsats.ipp import ipp
from hsats_par.search.hsats.remove_random import remove_random
from hsats_par.search.hsats.solomon_insertion import solomon_insertion
from hsats_par.search.hsats.workspace import Workspace, objective
from hsats_par.search.plan_arrays import excess
from hsats_par.search.rng import tolerated_rise


@entry_point
def advance(workspace: Workspace, iterations: int, starting_paths: int) -> None:
    """Makes some iterations; before them, unless `starting_paths` is negative, the initial plan."""
    work = by_reference(workspace)
    if starting_paths >= 0:
        _construct(work, starting_paths)
    for _ in range(iterations):
        if work.progress.step >= (work.params.max if _converting(work) else work.params.path_max):
            _next_stage(work)
        _optimise_paths(work)


@kernel
def _construct(work: Workspace, starting_paths: int) -> None:
    """Section 3.2. Without starting paths of random types, everyone is as skilled as can be."""
    work.progress.temperature = work.params.t0
    add_empty_paths(work, starting_paths)
    _rebuild(work)
    _start_stage(work)
    copy_plan(work.problem, work.trial, work.best)


@kernel
def _next_stage(work: Workspace) -> None:
    """Path optimisation and conversion take turns. Conversion opens with a 2RE that is kept at any cost."""
    params, progress = work.params, work.progress
    progress.salary_weight = 1 - progress.salary_weight
    if _converting(work):
        copy_plan(work.problem, work.stage_best, work.trial)
        if not params.skip_opening:
            two_random_exchange(work)
        add_empty_paths(work, params.empty_paths)
        _rebuild(work)
    else:
        copy_plan(work.problem, work.best, work.trial)
    if not params.heat_once:
        progress.temperature = params.t0
    _start_stage(work)


@kernel
def _start_stage(work: Workspace) -> None:
    work.progress.step, work.progress.no_impr = 0, 0
    copy_plan(work.problem, work.trial, work.current)
    copy_plan(work.problem, work.trial, work.stage_best)
    _keep_if_best(work)


@kernel
def _optimise_paths(work: Workspace) -> None:
    """Steps 2 to 6 of section 3.3.2; during conversion, with 2RE and Check (section 3.4)."""
    problem, params, progress = work.problem, work.params, work.progress
    copy_plan(problem, work.current, work.trial)
    if _converting(work) and not params.convert_once:
        two_random_exchange(work)
    remove_random(problem, work.trial, params.rand, work.rng)
    if _converting(work):
        check_skills(work)
        add_empty_paths(work, 0 if params.empty_paths_once else params.empty_paths)
    _rebuild(work)
    _keep_if_best(work)

    new = objective(work, work.trial)
    rise = new - objective(work, work.current)
    if rise < tolerated_rise(work.rng, progress.temperature):
        copy_plan(problem, work.trial, work.current)
        progress.no_impr += rise > problem.scales.epsilon
    if new < objective(work, work.stage_best) - problem.scales.epsilon:
        copy_plan(problem, work.trial, work.stage_best)
        progress.no_impr = 0
    elif progress.no_impr > params.no_impr:
        copy_plan(problem, work.stage_best, work.current)
        progress.no_impr = 0
    progress.temperature *= params.alpha
    progress.step += 1
    progress.iteration += 1


@kernel
def _rebuild(work: Workspace) -> None:
    solomon_insertion(work)
    ipp(work)
    delete_empty_paths(work)
    if _converting(work):
        check_skills(work)


@kernel
def _keep_if_best(work: Workspace) -> None:
    if excess(work.problem, work.trial, work.best) < -work.problem.scales.epsilon:
        copy_plan(work.problem, work.trial, work.best)


@kernel
def _converting(work: Workspace) -> bool:
    return work.progress.salary_weight > 0
