"""Recombination: the cheapest plan that can be made of the pooled routes, by set partitioning with HiGHS."""

import time
from collections.abc import Sequence
from typing import Any

import highspy
import numpy as np

from hsats_par.search.epoch import priced
from hsats_par.search.highs import run
from hsats_par.search.parameters import Plus
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.route_pool import RoutePool, merged
from hsats_par.search.snapshot import PRIORITY_WEIGHT, Snapshot

# The share of the MIP's columns that come from the best plans. By reduced cost alone, they rarely fit together.
FROM_BEST_PLANS = 0.3
FEWEST_COLUMNS, NODES = 60, 60
# Costs are scaled so that the incumbent's is this, whatever the problem's unit.
SCALE = 1000.0
MISSING = 4 * SCALE
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "simplex_iteration_limit": 20_000,
    # On so small a model the rest cost more time than they save.
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def recombine(
    problem: ProblemArrays,
    params: Plus,
    pools: Sequence[RoutePool],
    incumbent: Snapshot,
    effort: float,
    seconds: float | None,
) -> tuple[RoutePool, Snapshot | None]:
    """The merged pool, and a plan from it that beats the incumbent, if one is found.

    `effort` is the run's budget, with 1 for the default. It caps the routes and the nodes, which unlike a
    time limit gives the same result on every machine.
    """
    pool_size, most_columns = (
        max(int(cap * min(effort, 2) ** 0.5), FEWEST_COLUMNS) for cap in (params.pool_size, params.columns)
    )
    deadline = time.perf_counter() + (np.inf if seconds is None else seconds)
    pool = merged(pools, pool_size)
    if incumbent.cost <= 0 or not pool.columns:
        return pool, None
    relaxed = _solve(_model(problem, pool, incumbent), deadline, presolve="off")
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return pool, None
    bound = _incumbent_value(incumbent) - 1e-4
    gap = bound - relaxed.getInfo().objective_function_value
    # A route whose reduced cost exceeds the gap is in no better plan.
    reduced = np.array(relaxed.getSolution().col_dual[: len(pool.table)]).round(5)
    hopeful = np.flatnonzero(reduced < gap)
    if gap <= 0 or not len(hopeful):
        return pool, None
    by_plan = hopeful[np.argsort(pool.table["plan_cost"][hopeful], kind="stable")]
    reduced[by_plan[: int(FROM_BEST_PLANS * most_columns)]] = -np.inf
    columns = pool.subset(hopeful[np.argsort(reduced[hopeful], kind="stable")[:most_columns]])

    exact = _model(problem, columns, incumbent)
    count = len(columns.table)
    exact.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
    _solve(exact, deadline, objective_bound=bound, mip_max_nodes=1 + int(NODES * min(effort, 20)))
    if exact.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return pool, None
    chosen = columns.subset(np.flatnonzero(np.array(exact.getSolution().col_value[:count]) > 0.5))
    if len(chosen.table) > problem.scales.most_people:
        return pool, None
    plan = priced(problem, Snapshot(0, 0.0, chosen.routes))
    return pool, plan if plan.beats(incumbent) else None


def _incumbent_value(incumbent: Snapshot) -> float:
    return SCALE + _missing_price(incumbent.missing)


def _missing_price(weight: Any) -> Any:
    """Milder than the objective, to keep the model's numbers in range. `beats` has the last word."""
    priority, count = np.divmod(weight, PRIORITY_WEIGHT)
    return MISSING * (priority + count)


def _model(problem: ProblemArrays, pool: RoutePool, incumbent: Snapshot) -> highspy.Highs:
    """A row for each job (served once) and each staff type (no more than its count)."""
    jobs, packed, unit = len(problem.jobs), pool.packed.astype(np.int32), SCALE / incumbent.cost
    lower = np.append(np.ones(jobs), np.full(len(problem.staff), -np.inf))
    upper = np.append(np.ones(jobs), problem.staff["count"])
    highs = highspy.Highs()
    for name, value in OPTIONS.items():
        highs.setOptionValue(name, value)
    highs.addRows(
        len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), np.zeros(0, np.int32), np.zeros(0)
    )
    _add_columns(
        highs,
        pool.table["cost"] * unit,
        np.flatnonzero(packed < 0),
        np.where(packed < 0, jobs + ~packed, packed),
    )

    # Leaving a job out is a column too.
    required = problem.jobs["required"] > 0
    droppable = np.flatnonzero(~required | (incumbent.missing > 0))
    prices = np.where(required, _missing_price(problem.jobs["required"]), problem.jobs["drop_cost"] * unit)[
        droppable
    ]
    _add_columns(highs, prices, np.arange(len(droppable)), droppable)
    return highs


def _add_columns(highs: highspy.Highs, costs: np.ndarray, starts: np.ndarray, rows: np.ndarray) -> None:
    count = len(costs)
    bounds = np.zeros(count), np.full(count, np.inf)
    highs.addCols(
        count, costs, *bounds, len(rows), starts.astype(np.int32), rows.astype(np.int32), np.ones(len(rows))
    )


def _solve(highs: highspy.Highs, deadline: float, **options: float | str) -> highspy.Highs:
    run(highs, time_limit=max(deadline - time.perf_counter(), 1e-4), **options)
    return highs
