"""From set-ups to a result: the manifest, the folder, and the header that says what will be done."""

import logging
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path

from hsats_par.model.errors import InputError
from hsats_par.parallel.placement import Placement
from hsats_par.readers.inputs import Input
from hsats_par.results.folder import link_target, locked, new_default_folder, start_study
from hsats_par.results.manifest import InputRecord, Manifest, parameters_in_force, read_manifest, versions
from hsats_par.results.result import Result
from hsats_par.results.store import encoded_problem
from hsats_par.runs.setup import Setup
from hsats_par.study.driver import OnProgress, run_study
from hsats_par.study.header import header_lines
from hsats_par.study.recorder import Recorder

log = logging.getLogger(__name__)


def manifest_of(
    inputs: Sequence[Input],
    setups: list[Setup],
    placement: Placement,
    time_limit: float | None = None,
    paper_tables: Sequence[int] = (),
) -> Manifest:
    return Manifest(
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        inputs={each.problem.name: _record(each) for each in inputs},
        setups=setups,
        time_limit=time_limit and float(time_limit),
        paper_tables=list(paper_tables),
        workers=placement.workers,
        address=placement.address,
        parameters=parameters_in_force(setups),
        versions=versions(),
    )


def launch(
    manifest: Manifest,
    inputs: Sequence[Input],
    placement: Placement,
    out: str | PathLike[str] | None,
    overwrite: bool,
    on_progress: OnProgress | None,
) -> Result:
    folder = new_default_folder() if out is None else link_target(Path(out))
    with locked(folder):
        in_force = start_study(folder, manifest, [each.problem for each in inputs], overwrite)
        if in_force is not manifest and not in_force.complete:
            log.info(f"{folder} holds the start of this study: resuming it")
        return _finish(folder, in_force, placement, on_progress)


def resume_study(folder: Path, placement: Placement, on_progress: OnProgress | None) -> Result:
    folder = link_target(folder)
    # A complete folder needs no lock, and may be read-only.
    with nullcontext() if read_manifest(folder).complete else locked(folder):
        return _finish(folder, read_manifest(folder), placement, on_progress)


def open_result(folder: Path) -> Result:
    """If the command that wrote the folder was killed, first brings the tables up to date with its saved runs."""
    if not read_manifest(folder).complete:
        # A folder that is in use or read-only is shown as it is.
        with suppress(InputError, OSError), locked(folder):
            if not (manifest := read_manifest(folder)).complete:
                Recorder(folder, manifest).publish()
    return Result(folder)


def _finish(folder: Path, manifest: Manifest, placement: Placement, on_progress: OnProgress | None) -> Result:
    if manifest.complete:
        log.info(f"{folder} already holds this study, complete")
    else:
        for line in header_lines(manifest, placement):
            log.info(line)
        run_study(folder, manifest, placement, on_progress)
    return Result(folder)


def _record(source: Input) -> InputRecord:
    problem, clock = source.problem, source.problem.clock
    origin = None if clock is None else f"{clock.origin}T00:00" if clock.origin else "00:00"
    return InputRecord(
        problem=encoded_problem(problem)[0],
        files=source.file_hashes,
        jobs=len(problem.jobs),
        benchmark=source.benchmark,
        cost_per_distance=problem.cost_per_distance,
        speed=problem.speed if problem.geographic and not problem.travel else None,
        time_origin=origin,
    )
