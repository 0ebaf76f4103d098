"""Claiming a result folder: one command at a time, and nothing lost that was not offered."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path

from filelock import Timeout

from hsats_par.locks import Lock
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.results.files import TEMPORARY, write_atomically
from hsats_par.results.manifest import MANIFEST, Manifest, read_manifest
from hsats_par.results.schemas import SCHEMAS
from hsats_par.results.store import STORE, Store

log = logging.getLogger(__name__)

RESULTS = Path("results")
TABLE_FILES = [f"{table}.parquet" for table in SCHEMAS]
MARKER = "hsats-par"  # an empty file in the private subfolder that shows whose it is
PAPER_TABLES = "paper"
REPORT = "report.html"
REPORT_MARK = b'<meta name="generator" content="hsats-par">'


def new_default_folder() -> Path:
    """A new folder under `results/`, which `results/latest` then points at."""
    stamp = f"{datetime.now():%Y%m%d-%H%M%S}"
    with _writing_to(RESULTS):
        RESULTS.mkdir(exist_ok=True)
        for attempt in count(1):
            folder = RESULTS / (stamp if attempt == 1 else f"{stamp}-{attempt}")
            with suppress(FileExistsError):
                folder.mkdir()
                break
    latest = RESULTS / "latest"
    try:
        if latest.exists() and not _is_link(latest):
            raise FileExistsError("it is not a link")
        _point(latest, folder)
    except OSError as error:
        log.warning(f"{latest} does not point at {folder}: {error}")
    return folder


def link_target(folder: Path) -> Path:
    """Where a link points now: `results/latest` moves on when another study starts."""
    return folder.resolve() if _is_link(folder) else folder


def _point(link: Path, folder: Path) -> None:
    if sys.platform == "win32":
        from _winapi import CreateJunction  # unlike a symbolic link, a junction needs no privilege

        link.unlink(missing_ok=True)
        CreateJunction(str(folder.absolute()), str(link))
    else:
        fresh = link.with_name(f".{folder.name}{TEMPORARY}")
        fresh.symlink_to(folder.name, target_is_directory=True)
        fresh.replace(link)


def _is_link(path: Path) -> bool:
    """Unlike `is_symlink`, this is also true of a junction."""
    with suppress(OSError):
        return bool(path.readlink())
    return False


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The lock ends with the process, however that ends."""
    private = folder / STORE
    if not (private / MARKER).exists() and not _has_our_manifest(folder):
        for name in (MANIFEST, *TABLE_FILES):
            if os.path.lexists(folder / name):
                raise InputError(
                    f"{folder / name} is not from hsats-par, and would be overwritten; choose another --out"
                )
        if private.exists() and (not private.is_dir() or any(private.iterdir())):
            raise InputError(
                f"{private} is not from hsats-par, and would be overwritten; choose another --out"
            )
    lock = Lock(private / "lock")
    with _writing_to(folder):
        private.mkdir(parents=True, exist_ok=True)
        (private / MARKER).touch()
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(
                f"Another hsats-par command is working in {folder}; wait for it, or choose another --out"
            ) from None
    try:
        for leftover in (*folder.glob(f".*{TEMPORARY}"), *private.rglob(f".*{TEMPORARY}")):
            leftover.unlink()
        yield
    finally:
        lock.release()


def start_study(folder: Path, manifest: Manifest, problems: Iterable[Problem], overwrite: bool) -> Manifest:
    """Sets a locked folder up. Returns the manifest to work by: the old one if it is of this very study."""
    occupied = any((folder / name).exists() for name in (MANIFEST, *TABLE_FILES))
    old = read_manifest(folder) if _has_our_manifest(folder) else None
    if old and not old.differences(manifest) and not overwrite:
        return old
    if occupied and not overwrite:
        unfinished = f", finish them with `hsats-par resume {folder}`" if old and not old.complete else ""
        which = f" (it differs in {', '.join(old.differences(manifest))})" if old else ""
        raise InputError(
            f"{folder} holds another study{which}. Choose another --out{unfinished}, or give --overwrite"
        )
    ours = _paper_files(folder, old)
    for path in _paper_files(folder, manifest):
        if path.exists() and path not in ours:
            raise InputError(f"{path} is not from hsats-par, and would be overwritten; choose another --out")
    store = Store(folder)
    with _writing_to(folder):
        # In this order, a crash at any point leaves the old study resumable or the new one.
        if old:
            write_manifest(folder, replace(old, complete=False))
        for name in TABLE_FILES:
            (folder / name).unlink(missing_ok=True)
        if is_our_report(folder / REPORT):
            (folder / REPORT).unlink()
        for path in ours:
            path.unlink(missing_ok=True)
        store.drop_progress()
        for problem in problems:
            store.save_problem(problem)
        write_manifest(folder, manifest)
        store.drop_problems_except({record.problem for record in manifest.inputs.values()})
    return manifest


def write_manifest(folder: Path, manifest: Manifest) -> None:
    write_atomically(folder / MANIFEST, manifest.encoded())


def is_our_report(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return REPORT_MARK in file.read(500)
    return False


def _paper_files(folder: Path, manifest: Manifest | None) -> list[Path]:
    tables = manifest.paper_tables if manifest else []
    return [paper_file(folder, table, suffix) for table in tables for suffix in ("parquet", "md", "tex")]


def paper_file(folder: Path, table: int, suffix: str) -> Path:
    return folder / PAPER_TABLES / f"table_{table}.{suffix}"


def _has_our_manifest(folder: Path) -> bool:
    with suppress(InputError):
        return bool(read_manifest(folder))
    return False


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except (PermissionError, NotADirectoryError, FileExistsError, FileNotFoundError) as error:
        raise InputError(
            f"Cannot write results to {folder}: {error.strerror}; choose another --out"
        ) from None
