"""From set-ups to a result: the manifest, the folder, and the header that says what will be done."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path

from hsats_par.evaluate.checker import check
from hsats_par.model.encoding import encoded_problem, format_needed
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.parallel.placement import Placement
from hsats_par.readers.benchmarks.li_lim import puts_vehicles_first
from hsats_par.readers.inputs import Input
from hsats_par.results.files import path_to_write
from hsats_par.results.folder import link_target, locked, new_default_folder, start_study, write_manifest
from hsats_par.results.manifest import InputRecord, Manifest, parameters_in_force, read_manifest, versions
from hsats_par.results.result import Result
from hsats_par.runs.setup import Setup
from hsats_par.study.header import header_lines, reading_lines
from hsats_par.study.map_shapes import save_map_shapes
from hsats_par.study.opening import Folder, path_of
from hsats_par.study.running import OnProgress, run_study
from hsats_par.version import build

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    """Where results go, and who is told of progress."""

    out: str | PathLike[str] | None = None
    overwrite: bool = False
    on_progress: OnProgress | None = None


def manifest_of(
    inputs: Sequence[Input],
    setups: list[Setup],
    placement: Placement,
    time_limit: float | None = None,
    paper_tables: Sequence[int] = (),
    of_another_solver: bool = False,
) -> Manifest:
    return Manifest(
        format=max(format_needed(each.problem) for each in inputs),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        inputs={each.problem.name: _record(each) for each in inputs},
        setups=setups,
        time_limit=time_limit and float(time_limit),
        paper_tables=list(paper_tables),
        workers=placement.workers,
        address=placement.address,
        parameters={} if of_another_solver else parameters_in_force(setups),
        versions=versions(),
    )


def launch(manifest: Manifest, inputs: Sequence[Input], placement: Placement, output: Output) -> Result:
    for line in (line for each in inputs for line in reading_lines(each)):
        log.info(line)
    folder = folder_for(output.out)
    with locked(folder):
        in_force = start_study(folder, manifest, [each.problem for each in inputs], output.overwrite)
        if in_force is not manifest and not in_force.complete:
            log.info(f"{folder} holds the start of this study: resuming it")
        result = _finish(folder, in_force, placement, output.on_progress)
        save_map_shapes(result, [each.problem for each in inputs])
        return result


def folder_for(out: str | PathLike[str] | None) -> Path:
    return new_default_folder() if out is None else link_target(path_to_write(out, "--out"))


def resume_study(given: Folder, placement: Placement, on_progress: OnProgress | None) -> Result:
    folder = link_target(path_of(given))
    # A complete folder needs no lock, and may be read-only.
    with nullcontext() if read_manifest(folder).complete else locked(folder):
        result = _finish(folder, read_manifest(folder), placement, on_progress)
        save_map_shapes(result, [])
        return result


def _finish(folder: Path, manifest: Manifest, placement: Placement, on_progress: OnProgress | None) -> Result:
    writer = manifest.versions["hsats-par"]
    if manifest.complete:
        log.info(f"{folder} already holds this study, complete")
        if writer != build():
            log.warning(
                f"These results are from hsats-par {writer}, and this is {build()}. To solve anew, give --overwrite"
            )
        return Result(folder)
    if manifest.is_of_another_solver:
        raise InputError(f"{folder} holds another solver's runs, which cannot be resumed; record them again")
    if writer != build():
        log.warning(
            f"hsats-par {writer} began this study; {build()} finishes it, with the parameters that it began with"
        )
        manifest = replace(manifest, resumed_by=list(dict.fromkeys([*manifest.resumed_by, build()])))
        write_manifest(folder, manifest)
    for line in header_lines(manifest, placement):
        log.info(line)
    run_study(folder, manifest.with_recorded_parameters(), placement, on_progress)
    return Result(folder)


def _record(source: Input) -> InputRecord:
    problem, clock = source.problem, source.problem.clock
    origin = None if clock is None else f"{clock.origin}T00:00" if clock.origin else "00:00"
    best_known, vehicles_first = _best_known(problem), puts_vehicles_first(problem)
    return InputRecord(
        problem=encoded_problem(problem)[0],
        files=source.file_hashes,
        jobs=len(problem.jobs),
        benchmark=source.benchmark,
        cost_per_distance=problem.cost_per_distance,
        speed=problem.speed if problem.geographic and not problem.travel else None,
        time_origin=origin,
        route_rules=problem.has_route_rules,
        best_known=best_known.cost if best_known else None,
        links=problem.ties_routes,
        stepwise=problem.is_timed_stepwise,
        on_roads=problem.roads is not None,
        replanned=problem.earlier is not None,
        places=source.places,
        priority_labels=problem.priority_labels,
        reading=source.reading and source.reading.as_stored,
        vehicle_cost=problem.staff[0].cost if vehicles_first else 0.0,
        best_known_routes=len(best_known.routes) if best_known and vehicles_first else None,
    )


def _best_known(problem: Problem) -> Plan | None:
    if not problem.best_known:
        return None
    plan = check(problem, problem.best_known)
    if plan.violations or plan.required_unserved:
        fault = plan.violations[0] if plan.violations else "it leaves required jobs unserved"
        log.warning(
            f"No gap is shown for {problem.name}, whose best known plan may need another --round: {fault}"
        )
        return None
    return plan
