"""Redoes the paper's tables as one study, and writes them out."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import pyarrow as pa

from hsats_par.exports.user_files import write_for_user
from hsats_par.model.errors import InputError
from hsats_par.paper.cells import Cell, cells_of
from hsats_par.paper.experiments import TITLES, experiments
from hsats_par.paper.layout import Layout, lay_out
from hsats_par.paper.published import figures
from hsats_par.parallel.placement import Placement
from hsats_par.readers.inputs import Input, read_inputs
from hsats_par.readers.options import ReadOptions
from hsats_par.results.folder import paper_file
from hsats_par.results.result import Result
from hsats_par.results.tables import parquet_bytes
from hsats_par.runs.setup import Setup
from hsats_par.solver.request import Request
from hsats_par.study.bounding import DEFAULT_SECONDS, bound_runs
from hsats_par.study.header import counted, describe_budget

DEFAULT_TABLE = 11
PAPER_RUNS = 30
QUICK_RUNS, QUICK_ITERATIONS = 3, 10_000
SHORTEST_BOUND_SECONDS = 0.5
CELL_SCHEMA = pa.schema(
    {
        "table": pa.int64(),
        **dict.fromkeys(("row", "group", "statistic"), pa.string()),
        **dict.fromkeys(("published", "ours", "difference"), pa.float64()),
        "impossible": pa.string(),
    }
)


def chosen_tables(tables: Sequence[int], quick: bool) -> list[int]:
    for table in tables:
        if table not in TITLES:
            raise InputError(f"the tables that can be redone are 3 to 12, not {table!r}")
    return sorted(set(map(int, tables)) or set(TITLES if quick else [DEFAULT_TABLE]))


def plan_study(tables: Sequence[int], request: Request, workers: int) -> tuple[list[Input], list[Setup]]:
    """Experiments that several tables share are run once. `request` gives the runs, seed and budget."""
    wanted = {experiment.key: experiment for table in tables for experiment in experiments(table).values()}
    inputs = read_inputs(list(dict.fromkeys(key[0] for key in wanted)), ReadOptions())
    setups = [
        setup
        for source in inputs  # by instance, so that each one's travel tables are built once
        for experiment in wanted.values()
        if experiment.instance == source.problem.name
        for setup in replace(
            request,
            chains=1,
            share="none",
            algorithm=experiment.algorithm,
            params=experiment.params,
            skills=experiment.skills,
            salary=experiment.salary,
        ).setups([source], workers / len(wanted))
    ]
    return inputs, setups


def paper_tables(result: Result) -> dict[int, tuple[list[Cell], Layout]]:
    manifest = result.manifest
    if not manifest.paper_tables:  # a move, or another solver's runs, has no budget to describe
        return {}
    budgets = {setup.algorithm: describe_budget(setup, manifest.time_limit) for setup in manifest.setups}
    budget = "; ".join(
        f"{', '.join(name for name in budgets if budgets[name] == text)}: {text}"
        for text in dict.fromkeys(budgets.values())
    )
    runs = counted(manifest.setups[0].runs, "run")
    method = f"Ours: {runs}, as in the paper each of one chain with no sharing ({budget})."
    tables = {table: cells_of(table, result) for table in manifest.paper_tables}
    return {table: (cells, lay_out(cells, method)) for table, cells in tables.items()}


def _with_bounds(result: Result, placement: Placement) -> Result:
    """Only a published length that none of our runs reaches can lie below a bound.

    An instance gets as long as its search took, so that a small budget stays small.
    """
    runs = [run for run in result.runs.to_pylist() if not run["skills"]]
    doubted = {
        (figure.row, 0)
        for figure in figures()
        if figure.is_shorter_than(
            min((run["cost"] for run in runs if run["instance"] == figure.row), default=0)
        )
    }
    seconds = min(
        sum(run["seconds"] for run in runs) / len({run["instance"] for run in runs}), DEFAULT_SECONDS
    )
    worthwhile = doubted and seconds >= SHORTEST_BOUND_SECONDS
    return bound_runs(result.folder, round(seconds, 1), placement, doubted) if worthwhile else result


def write_paper_tables(result: Result, placement: Placement) -> Result:
    """Writes each table of a `reproduce` study as Parquet, Markdown and LaTeX."""
    if 10 in result.manifest.paper_tables and not paper_file(result.folder, 10, "parquet").exists():
        result = _with_bounds(result, placement)
    for table, (cells, layout) in paper_tables(result).items():
        parquet = parquet_bytes(pa.Table.from_pylist(list(map(asdict, cells)), CELL_SCHEMA))
        for suffix, content in {
            "parquet": parquet,
            "md": layout.markdown().encode(),
            "tex": layout.latex().encode(),
        }.items():
            # One that is there already may have been edited since.
            if not (path := paper_file(result.folder, table, suffix)).exists():
                write_for_user(path, content, overwrite=False)
    return result
