"""Turns what a user names into problems."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.problem import Problem
from hsats_par.model.values import user_path
from hsats_par.readers.bundled import PAPER_INSTANCES, bundled_files
from hsats_par.readers.solomon import parse_solomon
from hsats_par.readers.tables.assemble import problem_from_sheets
from hsats_par.readers.tables.columns import plain
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.readers.tables.sources import (
    TABLES,
    sheets_of_folder,
    sheets_of_frames,
    sheets_of_workbook,
    table_files,
)
from hsats_par.readers.tables.workbooks import SUFFIXES
from hsats_par.readers.text import read_bytes, read_text
from hsats_par.readers.vrplib_format import is_vrplib, parse_vrplib

log = logging.getLogger(__name__)

Source = str | os.PathLike[str] | Problem


@dataclass(frozen=True)
class Input:
    problem: Problem
    benchmark: bool  # whether skills are to be drawn
    file_hashes: dict[str, str]


def read_inputs(sources: Sequence[Source], options: ReadOptions) -> list[Input]:
    if not sources:
        raise InputError("there is nothing to solve: the list of instances is empty")
    inputs = [
        read_input(each, options)
        for source in sources
        for each in (PAPER_INSTANCES if isinstance(source, str) and source.lower() == "paper" else [source])
    ]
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
    path = _locate(source)
    # A file's name need not be valid Unicode, and the result tables need that.
    name = os.fsencode(path.resolve().name if path.is_dir() else path.stem).decode(errors="replace")
    if path.is_dir():
        problem = problem_from_sheets(sheets_of_folder(path, options.encoding), name, options)
        return Input(problem, False, _hashes(*table_files(path).values()))
    if path.suffix.lower() in SUFFIXES:
        return Input(problem_from_sheets(sheets_of_workbook(path), name, options), False, _hashes(path))
    if plain(path.stem) in TABLES:
        raise InputError(f"{path}: this is one of the planner tables; name their folder, {path.parent}")
    text = read_text(path, options.encoding)
    parse = parse_vrplib if is_vrplib(text) else parse_solomon
    return Input(options.applied_to(parse(text, name, str(path))), True, _hashes(path))


def read_frames(frames: dict[str, Any], name: str, options: ReadOptions) -> Problem:
    return problem_from_sheets(sheets_of_frames(frames), name, options)


def _locate(source: str | os.PathLike[str]) -> Path:
    if not isinstance(source, str | os.PathLike) or source == "":
        given = "a DataFrame; see problem_from_frames" if hasattr(source, "columns") else repr(source)[:80]
        raise InputError(f"an instance is a name, a path or a Problem, not {given}")
    path, bundled = user_path(source, "an instance"), bundled_files()
    # A folder that happens to be called c101, such as earlier results, does not hide the instance.
    if isinstance(source, str) and source.upper() in bundled and not os.path.isfile(path):  # noqa: PTH113
        return bundled[source.upper()]
    if os.path.exists(path):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        return path
    neighbours = [str(other) for other in path.parent.glob("*")] if os.path.isdir(path.parent) else []  # noqa: PTH112
    hint = suggestion(str(source), [*bundled, "paper", *neighbours])
    if "," in str(source):
        hint = "; separate several with spaces, not commas"
    raise InputError(f"{str(source)!r} is not a file, a folder or a bundled instance{hint}")


def _hashes(*paths: Path) -> dict[str, str]:
    return {ascii(path.name)[1:-1]: sha256(read_bytes(path)).hexdigest() for path in paths}
