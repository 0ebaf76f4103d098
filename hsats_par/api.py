"""The functions that Python callers use. The command line is a thin layer on them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hsats_par.analysis.compare import compare_results
from hsats_par.exports.plan_files import export_plan
from hsats_par.model.problem import Problem
from hsats_par.paper import reproduce as paper
from hsats_par.parallel.placement import Placement
from hsats_par.readers.bundled import WORKED_EXAMPLE
from hsats_par.readers.inputs import Source, read_frames, read_input, read_inputs
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.results.result import Result, Solution
from hsats_par.runs.setup import Share
from hsats_par.search.parameters import DEFAULT_ALGORITHM
from hsats_par.study import launch
from hsats_par.study.driver import OnProgress
from hsats_par.study.request import Request

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


def solve(
    instances: Source | Sequence[Source] = WORKED_EXAMPLE,
    *,
    runs: int = 1,
    workers: int | None = None,
    chains: int | None = None,
    share: Share = "run",
    seed: int = 0,
    algorithm: str | Sequence[str] = DEFAULT_ALGORITHM,
    params: Mapping[str, float | Sequence[float]] | None = None,
    skills: int | None = None,
    salary: Sequence[float] | None = None,
    draw: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    time_limit: float | None = None,
    address: str | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    speed: float | None = None,
    cost_per_distance: float | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Solves bundled instances, files, folders of tables or `Problem`s, and writes a result folder.

    The arguments are the flags of `hsats-par solve` (docs/command-line.md). Several algorithms, or several
    values for a parameter, give a grid. A Ray session that is already open is used, and left open.
    Raises `InputError` before any work starts, and `SolveError` if the work cannot be finished.
    """
    request = Request(
        runs=runs,
        chains=chains,
        share=share,
        seed=seed,
        algorithms=_several(algorithm),
        params={name: _several(values) for name, values in (params or {}).items()},
        skills=skills,
        salary=salary,
        draw=draw,
        iterations=iterations,
        seconds=seconds,
        time_limit=time_limit,
    )
    placement = Placement.requested(workers, address)
    options = ReadOptions(speed, cost_per_distance, decimal, date_order, encoding)
    inputs = read_inputs(_several(instances) or [WORKED_EXAMPLE], options)
    fills_workers = time_limit is not None and chains is None
    setups = request.setups(
        inputs, placement.count_workers() if fills_workers else placement.expected_workers
    )
    manifest = replace(
        launch.manifest_of(inputs, setups, placement, time_limit), chains_fill_workers=fills_workers
    )
    return launch.launch(manifest, inputs, placement, out, overwrite, on_progress)


def resume(
    folder: str | PathLike[str],
    *,
    workers: int | None = None,
    address: str | None = None,
    on_progress: OnProgress | None = None,
) -> Result:
    """Finishes a study that was stopped, with any number of workers."""
    result = launch.resume_study(Path(folder), Placement.requested(workers, address), on_progress)
    return paper.write_paper_tables(result)


def reproduce(
    tables: int | Sequence[int] = (),
    *,
    quick: bool = False,
    runs: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    seconds: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    address: str | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    on_progress: OnProgress | None = None,
) -> Result:
    """Redoes tables of the paper (3 to 12; by default 11) as one study, and writes them to its `paper` folder."""
    chosen = paper.chosen_tables(_several(tables), quick)
    if quick and (iterations, seconds, time_limit) == (None, None, None):
        iterations = paper.QUICK_ITERATIONS
    if runs is None:
        runs = paper.QUICK_RUNS if quick else paper.PAPER_RUNS
    request = Request(runs=runs, seed=seed, iterations=iterations, seconds=seconds, time_limit=time_limit)
    placement = Placement.requested(workers, address)
    inputs, setups = paper.plan_study(chosen, request, placement.expected_workers)
    manifest = launch.manifest_of(inputs, setups, placement, time_limit, chosen)
    return paper.write_paper_tables(launch.launch(manifest, inputs, placement, out, overwrite, on_progress))


def compare(*results: Result | str | PathLike[str], baseline: str | None = None) -> "pa.Table":
    """Tests folders against each other, or the algorithms and variants within one (docs/comparing.md)."""
    return compare_results(
        [each if isinstance(each, Result) else open_result(each) for each in results], baseline
    )


def open_result(folder: str | PathLike[str]) -> Result:
    """Opens a result folder, complete or not."""
    return launch.open_result(Path(folder))


def read_problem(
    source: Source,
    *,
    skills: int | None = None,
    salary: Sequence[float] | None = None,
    draw: int | None = None,
    **options: Any,
) -> Problem:
    """Reads one instance; a benchmark file gets the skills of `draw`, by default 0.

    The options are `solve`'s `speed`, `cost_per_distance`, `decimal`, `date_order` and `encoding`.
    """
    return Request(skills=skills, salary=salary, draw=draw).first_problem(
        read_input(source, ReadOptions(**options))
    )


def problem_from_frames(
    jobs: "pd.DataFrame",
    staff: "pd.DataFrame",
    travel: "pd.DataFrame | None" = None,
    *,
    name: str = "problem",
    **options: Any,
) -> Problem:
    """Planner tables as DataFrames, read by the same rules as files. The options are `read_problem`'s."""
    frames = {"jobs": jobs, "staff": staff} | ({} if travel is None else {"travel": travel})
    return read_frames(frames, name, ReadOptions(**options))


def export(plan: Result | Solution, path: str | PathLike[str], *, overwrite: bool = False) -> None:
    """Writes a result's best plan, or a chosen one, as .xlsx, .csv or .json."""
    export_plan(plan.solution() if isinstance(plan, Result) else plan, Path(path), overwrite)


def write_report(
    result: Result,
    path: str | PathLike[str] | None = None,
    *,
    instance: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Writes the HTML report, by default into the result folder, and returns its path."""
    from hsats_par.report import page  # Plotly takes a while to import

    return page.write_report(result, None if path is None else Path(path), instance, overwrite)


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
