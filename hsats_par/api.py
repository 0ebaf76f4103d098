"""The functions that Python callers use. The command line is a thin layer on them."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hsats_par.analysis.compare import compare_results
from hsats_par.dispatch.against import Comparison, compared
from hsats_par.dispatch.move import Move
from hsats_par.dispatch.move_folder import move_in, saved
from hsats_par.dispatch.slots import Offers, offers_for
from hsats_par.dispatch.standing import read_with_plan
from hsats_par.dispatch.what_if import Case, cases_of
from hsats_par.evaluate.checker import check
from hsats_par.exports.plan_files import export_plan
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.values import day, id_of, several, user_path
from hsats_par.option_groups import with_option_groups
from hsats_par.paper import reproduce as paper
from hsats_par.parallel.placement import Placement
from hsats_par.readers.benchmarks.bundled import WORKED_EXAMPLE
from hsats_par.readers.inputs import read_frames, read_input, read_inputs
from hsats_par.readers.locating import Source, TableFiles
from hsats_par.readers.options import ReadOptions
from hsats_par.results.files import path_to_write
from hsats_par.results.result import Result, Solution
from hsats_par.solver.budget import Budget
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.request import Request
from hsats_par.solver.skill_draw import SkillDraw
from hsats_par.study import launch
from hsats_par.study.audit import audit
from hsats_par.study.bounding import DEFAULT_SECONDS, bound_runs
from hsats_par.study.earlier_result import refuse_to_overwrite, with_plan_of_result
from hsats_par.study.launch import Output
from hsats_par.study.opening import Folder, opened
from hsats_par.study.opening import open_result as open_result
from hsats_par.study.other_solvers import record
from hsats_par.study.plan_choice import PlanChoice
from hsats_par.study.running import OnProgress

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


@with_option_groups
def solve(
    instances: Source | Sequence[Source] = WORKED_EXAMPLE,
    *,
    files: TableFiles,
    request: Request,
    replanning: Replanning,
    reading: ReadOptions,
    placement: Placement,
    output: Output,
    bound: bool = False,
) -> Result:
    """Solves bundled instances, files, folders of tables or `Problem`s, and writes a result folder.

    The arguments are the flags of `hsats-par solve` (docs/command-line.md), with `from_plan` for `--from`.
    Several algorithms, or several values for a parameter, give a grid. A Ray session that is already open is used,
    and left open.
    Raises `InputError` before any work starts, and `SolveError` if the work cannot be finished.
    """
    named = [] if files.paths and instances is WORKED_EXAMPLE else several(instances)
    refuse_to_overwrite(replanning, output.out)
    inputs = read_inputs(files.beside(named), replanning.reading(reading))
    request = request.for_inputs(inputs)
    inputs = with_plan_of_result(replanning, inputs, request.skills).applied_to(inputs, request, reading)
    fills_workers = request.time_limit is not None and request.chains is None
    setups = request.setups(
        inputs, placement.count_workers() if fills_workers else placement.expected_workers
    )
    manifest = launch.manifest_of(inputs, setups, placement, request.time_limit)
    result = launch.launch(replace(manifest, chains_fill_workers=fills_workers), inputs, placement, output)
    return bound_runs(result.folder, DEFAULT_SECONDS, placement) if bound else result


@with_option_groups
def move(
    day: Source | None = None,
    *,
    job: str,
    to: str | Sequence[str],
    at: str | float | datetime.time | datetime.datetime | None = None,
    accept: bool = False,
    replanning: Replanning,
    files: TableFiles,
    reading: ReadOptions,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    save: bool = False,
) -> Move:
    """Gives a job of `from_plan` to a person, at its best position or `at` a time, and locks it (docs/changing.md).

    It writes a result folder only with `out`, or with `save` a new one under `results/`.
    Raises `MoveRefusedError` if the move breaks a rule, unless that can be accepted and `accept` is given.
    """
    refuse_to_overwrite(replanning, out)
    source = read_with_plan(files.one(day), replanning, reading)
    done = move_in(source, job, to, at, accept)
    return replace(done, folder=saved(source, done.plan, out, overwrite)) if save or out is not None else done


@with_option_groups
def bound(folder: Folder, *, seconds: float | None = None, placement: Placement) -> Result:
    """Proves a lower bound on the cost of each run's problem, in up to `seconds` each (docs/bounds.md)."""
    return bound_runs(opened(folder).folder, Budget(seconds=seconds).seconds or DEFAULT_SECONDS, placement)


@with_option_groups
def resume(folder: Folder, *, placement: Placement, on_progress: OnProgress | None = None) -> Result:
    """Finishes a study that was stopped, with any number of workers."""
    return paper.write_paper_tables(launch.resume_study(folder, placement, on_progress), placement)


@with_option_groups
def reproduce(
    tables: int | Sequence[int] = (),
    *,
    quick: bool = False,
    runs: int | None = None,
    seed: int = 0,
    budget: Budget,
    placement: Placement,
    output: Output,
) -> Result:
    """Redoes tables of the paper (3 to 12; by default 11) as one study, and writes them to its `paper` folder."""
    chosen = paper.chosen_tables(several(tables), quick)
    if quick and budget == Budget():
        budget = Budget(iterations=paper.QUICK_ITERATIONS)
    if runs is None:
        runs = paper.QUICK_RUNS if quick else paper.PAPER_RUNS
    request = Request(runs=runs, seed=seed, **asdict(budget))
    inputs, setups = paper.plan_study(chosen, request, placement.expected_workers)
    manifest = launch.manifest_of(inputs, setups, placement, budget.time_limit, chosen)
    return paper.write_paper_tables(launch.launch(manifest, inputs, placement, output), placement)


@with_option_groups
def record_runs(
    problem: Source | Sequence[Source],
    plans: Iterable[Any] | Mapping[str, Iterable[Any]],
    algorithm: str = "other",
    *,
    seconds: float | Sequence[float] | Mapping[str, float | Sequence[float]] | None = None,
    out: str | PathLike[str] | None = None,
    overwrite: bool = False,
    skill_draw: SkillDraw,
    reading: ReadOptions,
) -> Result:
    """Checks another solver's plans, one for each run, and writes them as a result folder.

    A plan is whatever `check` takes, or the path of a .sol file or a rota. `seconds` is what each run took.
    `problem` is whatever `solve` takes. For several instances, `plans` is a dict by their names, as `seconds` may be.
    """
    inputs = read_inputs(several(problem), reading)
    return record(inputs, plans, str(algorithm), seconds, skill_draw, out, overwrite)


@with_option_groups
def slots(
    problem: Source | None = None,
    from_plan: Any = None,
    job: str | None = None,
    slots: str | Sequence[Any] | None = None,
    *,
    now: Any = None,
    promise: str | float | None = None,
    change_cost: float | None = None,
    files: TableFiles,
    reading: ReadOptions,
) -> Offers:
    """Ranked offers for a job that the plan does not serve: the best for each person, day and slot.

    `from_plan` is a `Plan`, a result, its folder or a rota. `slots` are texts such as "08:00-12:00", or pairs of
    times. No other job changes its person or its order (docs/dispatch.md).
    """
    today = read_with_plan(files.one(problem), Replanning(from_plan, now, promise, change_cost), reading)
    return offers_for(today.problem, job, slots)


@with_option_groups
def check_against(
    problem: Source,
    plan: Any,
    earlier: Any,
    *,
    now: Any = None,
    promise: str | float | None = None,
    change_cost: float | None = None,
    reading: ReadOptions,
) -> Comparison:
    """What `plan` changes in `earlier`, and its price.

    `plan` is whatever `check` takes, a rota or a result folder; `earlier` is whatever `from_plan` takes.
    """
    replanning = Replanning(earlier, now, promise, change_cost)
    if isinstance(plan, str | PathLike):
        found = audit(problem, user_path(plan, "the plan"), replanning.reading(reading), SkillDraw(), None)
        return compared(found.plan, replanning, reading, found.written)
    today = SkillDraw().first_problem(read_input(problem, replanning.reading(reading)))
    return compared(check(today, plan), replanning, reading)


@with_option_groups
def what_if(
    problem: Source | None = None,
    from_plan: Any = None,
    *,
    people: str | Sequence[str] = (),
    now: Any = None,
    promise: str | float | None = None,
    change_cost: float | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    files: TableFiles,
    reading: ReadOptions,
    placement: Placement,
) -> list[Case]:
    """The base case, the plan without each of the `people` (by default, all), and with one more of each kind.

    The budget is that of each case (docs/dispatch.md).
    """
    request = Request(iterations=iterations, seconds=seconds, seed=seed)
    today = read_with_plan(files.one(problem), Replanning(from_plan, now, promise, change_cost), reading)
    return cases_of(today, list(map(id_of, several(people))), request, placement)


def compare(*results: Folder | Sequence[Folder], baseline: str | None = None) -> "pa.Table":
    """Tests folders against each other, or the algorithms and variants within one (docs/comparing.md)."""
    return compare_results([opened(each) for given in results for each in several(given)], baseline)


@with_option_groups
def read_problem(
    source: Source | None = None, *, files: TableFiles, skill_draw: SkillDraw, reading: ReadOptions
) -> Problem:
    """Reads one instance; a benchmark file gets the skills of `draw`, by default 0."""
    return skill_draw.first_problem(read_input(files.one(source), reading))


@with_option_groups
def problem_from_frames(
    jobs: "pd.DataFrame",
    staff: "pd.DataFrame",
    travel: "pd.DataFrame | None" = None,
    *,
    roster: "pd.DataFrame | None" = None,
    name: str = "problem",
    reading: ReadOptions,
) -> Problem:
    """Planner tables as DataFrames, read by the same rules as files."""
    frames = {"jobs": jobs, "staff": staff}
    frames |= {table: frame for table, frame in (("travel", travel), ("roster", roster)) if frame is not None}
    return read_frames(frames, name, reading)


@with_option_groups
def export(
    plan: Folder | Solution | Plan,
    path: str | PathLike[str],
    *,
    overwrite: bool = False,
    format: str | None = None,
    date: datetime.date | str | None = None,
    choice: PlanChoice,
) -> None:
    """Writes a plan, or the best plan of a result, as .xlsx, .csv, .json, .sol, .geojson or .ics.

    `format` may also be "vroom" or "home-care". `date` is for the calendars of a day that has none.
    `instance`, `run`, `algorithm`, `variant`, `skills` and `cheaper` choose another plan of a result.
    """
    export_plan(
        choice.plan_of(plan), user_path(path, "the file to write"), overwrite, format, day(date, "date")
    )


def write_report(
    result: Folder,
    path: str | PathLike[str] | None = None,
    *,
    instance: str | None = None,
    overwrite: bool = False,
) -> Path:
    """Writes the HTML report, by default into the result folder, and returns its path."""
    from hsats_par.report import page  # Plotly takes a while to import

    target = None if path is None else path_to_write(path, "the file to write")
    return page.write_report(opened(result), target, instance, overwrite)
