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
from hsats_par.readers.benchmark import classic_problem, plain_problem
from hsats_par.readers.locating import Source, expanded, locate
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.sol_format import SUFFIX as SOL
from hsats_par.readers.sol_format import read_sol
from hsats_par.readers.solomon import parse_solomon
from hsats_par.readers.tables.assemble import problem_from_sheets
from hsats_par.readers.tables.columns import plain
from hsats_par.readers.tables.sources import (
    TABLES,
    sheets_of_folder,
    sheets_of_frames,
    sheets_of_workbook,
    table_files,
)
from hsats_par.readers.tables.workbooks import SUFFIXES
from hsats_par.readers.text import read_bytes, read_text
from hsats_par.readers.vrplib_format import parse_vrplib
from hsats_par.readers.vrplib_sections import is_vrplib

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Input:
    problem: Problem
    benchmark: bool  # whether skills are to be drawn
    file_hashes: dict[str, str]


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
    if isinstance(source, Problem):
        return Input(options.applied_to(source), False, {})
    path = locate(source)
    name = _name(path)
    if path.is_dir():
        problem = problem_from_sheets(sheets_of_folder(path, options.encoding), name, options)
        return Input(problem, False, _hashes(*table_files(path).values()))
    if path.suffix.lower() in SUFFIXES:
        return Input(problem_from_sheets(sheets_of_workbook(path), name, options), False, _hashes(path))
    if plain(path.stem) in TABLES:
        raise InputError(f"{path}: this is one of the planner tables; name their folder, {path.parent}")
    if path.suffix.lower() == SOL:
        raise InputError(f"{path}: this is a plan, and not a problem; see hsats-par check")
    return _read_benchmark(path, name, options)


def read_frames(frames: dict[str, Any], name: str, options: ReadOptions) -> Problem:
    return problem_from_sheets(sheets_of_frames(frames), name, options)


def _read_benchmark(path: Path, name: str, options: ReadOptions) -> Input:
    text = read_text(path, options.encoding)
    read = (parse_vrplib if is_vrplib(text) else parse_solomon)(text, name, str(path), options.classic)
    if not (options.classic or read.always_classic):
        return Input(options.applied_to(plain_problem(read)), True, _hashes(path))
    problem = options.applied_to(classic_problem(read))
    return Input(replace(problem, best_known=_plan_beside(path, problem)), False, _hashes(path))


def _plan_beside(path: Path, problem: Problem) -> tuple[tuple[str, tuple[str, ...]], ...]:
    if not (beside := path.with_suffix(SOL)).is_file():
        return ()
    try:
        return tuple((staff, tuple(jobs)) for staff, jobs in read_sol(beside, problem))
    except InputError as error:
        log.warning(f"No gap is shown for {problem.name}: {error}")
        return ()


def _told_apart(inputs: list[Input], sources: list[Path | Problem]) -> list[Input]:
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
    return os.fsencode(path.resolve().name if path.is_dir() else path.stem).decode(errors="replace")


def _hashes(*paths: Path) -> dict[str, str]:
    return {ascii(path.name)[1:-1]: sha256(read_bytes(path)).hexdigest() for path in paths}
