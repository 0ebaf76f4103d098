"""Finds the files that a user names: bundled instances, paths, patterns and folders of benchmark files."""

import glob
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.problem import Problem
from hsats_par.model.values import user_path
from hsats_par.readers.benchmarks.bundled import PAPER_INSTANCES, bundled_files
from hsats_par.readers.benchmarks.home_care import is_home_care
from hsats_par.readers.benchmarks.home_care_plans import SUFFIX as HOME_CARE_PLAN
from hsats_par.readers.benchmarks.sol_format import SUFFIX as SOL
from hsats_par.readers.sheets.sources import is_table_name
from hsats_par.readers.sheets.workbooks import SUFFIXES
from hsats_par.readers.text import as_unpacked, read_text


@dataclass(frozen=True)
class TableFiles:
    """A file for each of the planner tables."""

    jobs: str | os.PathLike[str] | None = None
    staff: str | os.PathLike[str] | None = None
    travel: str | os.PathLike[str] | None = None

    @property
    def paths(self) -> dict[str, Path]:
        return {
            table: user_path(path, f"--{table}") for table, path in vars(self).items() if path is not None
        }

    def beside(self, sources: Sequence["Source"]) -> list["Source"]:
        """What is to be read. A file that is named without a flag is the table that has none."""
        if not self.paths:
            return list(sources)
        lacking = [table for table in ("jobs", "staff") if table not in self.paths]
        if len(sources) == 1 and lacking and isinstance(source := sources[0], str | os.PathLike):
            return replace(self, **dict.fromkeys(lacking, source)).beside([])
        if sources or lacking:
            raise InputError("give both --jobs FILE and --staff FILE, and no other instance beside them")
        if self.paths["jobs"] == self.paths["staff"] and self.paths["jobs"].suffix.lower() not in SUFFIXES:
            raise InputError(f"{self.jobs} cannot be both tables; give --jobs FILE and --staff FILE")
        return [self]

    def one(self, source: "Source | None") -> "Source":
        if source is None and not self.paths:
            raise InputError("name a file or a folder to read, or give --jobs FILE and --staff FILE")
        return self.beside([] if source is None else [source])[0]


Source = str | os.PathLike[str] | Problem | TableFiles

BENCHMARK_SUFFIXES = (".vrp", ".vrptw", ".txt")
NO_INSTANCE = re.compile(r"\.|readme|licen[cs]e|records\.csv$", re.IGNORECASE)


def expanded(sources: Sequence[Source]) -> list[Path | Problem | TableFiles]:
    """Among several files, the solutions and read-me files that a pattern catches are passed over."""
    found = [each for source in sources for each in _expand(source)]
    instances = [each for each in found if not isinstance(each, Path) or not _is_beside_instances(each)]
    return instances or found


def locate(source: str | os.PathLike[str]) -> Path:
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


def mark_of(path: Path) -> str:
    """Tells a file by where it is, without giving that away in a folder that is passed on."""
    return sha256(os.fsencode(path.resolve())).hexdigest()


def _expand(source: Source) -> Sequence[Path | Problem | TableFiles]:
    if isinstance(source, Problem | TableFiles):
        return [source]
    if isinstance(source, str) and source.lower() == "paper":
        return list(map(locate, PAPER_INSTANCES))
    # Windows' shells, and Python callers, pass a pattern on as it is.
    if isinstance(source, str) and not os.path.exists(source) and (matches := _matching(source)):  # noqa: PTH110
        return matches
    path = locate(source)
    return _benchmark_files(path) or [path]


def _matching(pattern: str) -> list[Path]:
    # Not through Path, which takes no absolute pattern, and drops the slash that asks for folders alone.
    return sorted(map(Path, glob.glob(os.path.expanduser(pattern))))  # noqa: PTH111, PTH207


def _benchmark_files(folder: Path) -> list[Path]:
    """None in a folder of planner tables."""
    files = sorted(folder.glob("*")) if folder.is_dir() else []
    if any(is_table_name(path.stem) for path in files):
        return []
    return [path for path in files if not _is_beside_instances(path) and _is_benchmark(path)]


def _is_benchmark(path: Path) -> bool:
    unpacked = as_unpacked(path)
    if unpacked != path:
        return not unpacked.exists() and unpacked.suffix.lower() in (*BENCHMARK_SUFFIXES, ".json")
    if path.suffix.lower() == ".json":  # as many other things are
        with suppress(InputError):
            return is_home_care(read_text(path, "latin-1"))
    return path.suffix.lower() in BENCHMARK_SUFFIXES


def _is_beside_instances(path: Path) -> bool:
    return path.is_file() and (
        path.name.lower().endswith((SOL, HOME_CARE_PLAN)) or bool(NO_INSTANCE.match(path.name))
    )
