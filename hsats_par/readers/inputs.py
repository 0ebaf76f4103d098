"""Turns what a user names into problems."""

import logging
import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.model.values import user_path
from hsats_par.readers.applying import with_options
from hsats_par.readers.benchmarks.fleet import classic_problem, plain_problem
from hsats_par.readers.benchmarks.home_care import is_home_care, parse_home_care
from hsats_par.readers.benchmarks.home_care_plans import SUFFIX as HOME_CARE_PLAN
from hsats_par.readers.benchmarks.home_care_plans import is_home_care_plan, read_home_care_plan
from hsats_par.readers.benchmarks.li_lim import is_li_lim, parse_li_lim
from hsats_par.readers.benchmarks.sol_format import SUFFIX as SOL
from hsats_par.readers.benchmarks.sol_format import read_sol
from hsats_par.readers.benchmarks.solomon import parse_solomon
from hsats_par.readers.benchmarks.vrplib_format import parse_vrplib
from hsats_par.readers.benchmarks.vrplib_sections import is_vrplib
from hsats_par.readers.customers import with_customers
from hsats_par.readers.locating import Source, TableFiles, expanded, locate, mark_of
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.reading import Reading, collected_notes
from hsats_par.readers.sheets.assemble import problem_from_sheets
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.frames import sheets_of_frames
from hsats_par.readers.sheets.naming import TABLES
from hsats_par.readers.sheets.sources import sheets_of_files, sheets_of_workbook, table_files
from hsats_par.readers.sheets.workbooks import SUFFIXES
from hsats_par.readers.text import as_unpacked, read_bytes, read_text
from hsats_par.readers.vroom.problem import parse_vroom

log = logging.getLogger(__name__)

PLAN_READERS = {SOL: read_sol, HOME_CARE_PLAN: read_home_care_plan}


@dataclass(frozen=True)
class Input:
    problem: Problem
    benchmark: bool  # whether skills are to be drawn
    file_hashes: dict[str, str]
    places: tuple[str, ...] = ()  # the `mark_of` those files, and of the settings
    reading: Reading | None = None  # of planner tables
    time_limit: float | None = None  # that the file itself asks for

    @property
    def marks(self) -> tuple[str, ...]:
        """What tells that a file is one of the inputs, even after it was edited or moved."""
        return (*self.places, *self.file_hashes.values())


def read_inputs(sources: Sequence[Source], options: ReadOptions) -> list[Input]:
    if not sources:
        raise InputError("there is nothing to solve: the list of instances is empty")
    found = expanded(sources)
    inputs = _told_apart([read_input(each, options) for each in found], found)
    if options.classic and not any(each.problem.numbering for each in inputs):
        raise InputError("--classic is for benchmark files; planner tables are always solved as they are")
    if options.speed and not any(each.problem.geographic and not each.problem.travel for each in inputs):
        log.warning("--speed has no effect: it is for lat and lon without a travel table")
    labels = [each.problem.name for each in inputs]
    for label in labels:
        if labels.count(label) > 1:
            raise InputError(
                f"two inputs are both called {label!r}, so their results could not be told apart"
            )
    return inputs


def read_input(source: Source, options: ReadOptions) -> Input:
    if isinstance(source, TableFiles):
        return _read_tables(source, _name(source.paths["jobs"]), options)
    if isinstance(source, Problem):
        _refuse_table_settings(options, source.name)
        return Input(with_options(with_customers(source, options), options), False, {})
    path = locate(source)
    name = _name(path)
    if path.is_dir() or path.suffix.lower() in SUFFIXES:
        return _read_tables(path, name, options)
    if plain(path.stem) in TABLES or (options.of_the_tables and path.suffix.lower() == ".csv"):
        raise InputError(
            f"{path}: this is one of the planner tables; name their folder, {path.parent}, or give --jobs and --staff"
        )
    _refuse_table_settings(options, str(path))
    if path.suffix.lower() == SOL:
        raise InputError(f"{path}: this is a plan, and not a problem; see hsats-par check")
    return _read_file(path, name, options)


def read_frames(frames: dict[str, Any], name: str, options: ReadOptions) -> Problem:
    return problem_from_sheets(sheets_of_frames(frames), name, options)[0]


def _read_tables(source: Path | TableFiles, name: str, options: ReadOptions) -> Input:
    with collected_notes() as notes:
        if isinstance(source, Path) and not source.is_dir():
            paths, sheets = [source], sheets_of_workbook(source, options)
        else:
            files = table_files(source, options) if isinstance(source, Path) else source.paths
            paths, sheets = list(files.values()), sheets_of_files(files, options)
        problem, tables = problem_from_sheets(sheets, name, options)
    return Input(problem, False, _hashes(*paths), _places(paths, options), Reading(tables, notes))


def _refuse_table_settings(options: ReadOptions, what: str) -> None:
    for setting in options.of_the_tables:
        raise InputError(
            f"--{setting.partition('=')[0].replace('_', '-')} is for planner tables, and not for {what}"
        )


def _places(paths: list[Path], options: ReadOptions) -> tuple[str, ...]:
    settings = [] if options.settings is None else [user_path(options.settings, "--settings")]
    return tuple(mark_of(path) for path in (*paths, *settings))


def _read_file(path: Path, name: str, options: ReadOptions) -> Input:
    text, file = read_text(path, options.encoding), str(path)
    is_json = as_unpacked(path).suffix.lower() == ".json" or text.lstrip().startswith("{")
    if is_json and is_home_care_plan(text):
        raise InputError(f"{path}: this is a plan, and not a problem; see hsats-par check")
    if is_json and not is_home_care(text):
        problem, time_limit = parse_vroom(text, name, file, options)
        return Input(problem, False, _hashes(path), _places([path], options), time_limit=time_limit)
    if options.days:
        raise InputError(f"--days is for planner tables, and not for {path}")
    if is_json:
        return _published(parse_home_care(text, name, file), path, options, HOME_CARE_PLAN)
    if is_li_lim(text):
        return _published(parse_li_lim(text, name, file), path, options)
    read = (parse_vrplib if is_vrplib(text) else parse_solomon)(text, name, file, options.classic)
    if options.classic or read.always_classic:
        return _published(classic_problem(read), path, options)
    return Input(with_options(plain_problem(read), options), True, _hashes(path), _places([path], options))


def _published(problem: Problem, path: Path, options: ReadOptions, plan_suffix: str = SOL) -> Input:
    """With the best known plan, if that lies beside it."""
    problem, beside = with_options(problem, options), as_unpacked(path).with_suffix(plan_suffix)
    if beside.is_file():
        try:
            routes = PLAN_READERS[plan_suffix](beside, problem)
            problem = replace(problem, best_known=tuple((staff, tuple(jobs)) for staff, jobs in routes))
        except InputError as error:
            log.warning(f"No gap is shown for {problem.name}: {error}")
    return Input(problem, False, _hashes(path), _places([path, beside], options))


def _told_apart(inputs: list[Input], sources: list[Path | Problem | TableFiles]) -> list[Input]:
    """Files of one name in different folders are called by their folders too."""
    distinct = {
        source.resolve() if isinstance(source, Path) else id(source): each
        for each, source in zip(inputs, sources, strict=True)
    }
    counts = Counter(each.problem.name for each in distinct.values())
    return [
        replace(
            each, problem=replace(each.problem, name=f"{_name(source.resolve().parent)}/{each.problem.name}")
        )
        if counts[each.problem.name] > 1 and isinstance(source, Path)
        else each
        for each, source in zip(inputs, sources, strict=True)
    ]


def _name(path: Path) -> str:
    # A file's name need not be valid Unicode, and the result tables need that.
    return os.fsencode(path.resolve().name if path.is_dir() else as_unpacked(path).stem).decode(
        errors="replace"
    )


def _hashes(*paths: Path) -> dict[str, str]:
    return {ascii(path.name)[1:-1]: sha256(read_bytes(path)).hexdigest() for path in paths}
