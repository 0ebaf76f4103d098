"""Writes the Parquet tables from the saved runs, a batch at a time, so that memory does not grow with runs."""

import io
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from hsats_par.results.files import atomically, write_atomically
from hsats_par.results.manifest import InputRecord, Manifest
from hsats_par.results.schemas import BOUND_TABLES, OWN_COLUMNS, SCHEMAS
from hsats_par.runs.run import RunRows
from hsats_par.runs.setup import Setup

BATCH_ROWS = 20_000
TABLES = [table for table in SCHEMAS if table not in ("unfinished", *BOUND_TABLES)]


class Sample(NamedTuple):
    """Sorts by the objective."""

    priority_unserved: int
    required_unserved: int
    unkept_promises: int
    cost: float
    routes: int
    seconds: float


class _TableWriter:
    def __init__(self, file: IO[bytes], table: str, manifest: Manifest) -> None:
        self._schema, self._width, self._manifest = SCHEMAS[table], len(OWN_COLUMNS[table]), manifest
        self._writer = pq.ParquetWriter(file, self._schema)
        self._rows: list[tuple[Any, ...]] = []

    def add(self, setup: Setup, rows: Iterable[Sequence[Any]]) -> None:
        """Rows that an earlier version saved lack the later columns, which stay null."""
        key, settings = setup.key, self._manifest.settings_of(setup)
        self._rows += [(*key, *row, *[None] * (self._width - len(row)), *settings) for row in rows]
        if len(self._rows) >= BATCH_ROWS:
            self._flush()

    def __enter__(self) -> "_TableWriter":
        return self

    def __exit__(self, *_: object) -> None:
        with self._writer:
            self._flush()

    def _flush(self) -> None:
        if rows := self._rows:
            self._rows = []
            self._writer.write_table(pa.table(list(zip(*rows, strict=True)), schema=self._schema))


def write_tables(
    folder: Path,
    manifest: Manifest,
    finished: Iterable[tuple[Setup, Iterable[RunRows]]],
    summarise: Callable[[Setup, list[Sample], InputRecord], Mapping[str, object]],
    tables: Sequence[str] = TABLES,
) -> None:
    """`tables` begins with the summary."""
    with ExitStack() as stack:
        writers = {}
        for table in tables:  # closed in reverse, so the summary appears last
            file = stack.enter_context(atomically(folder / f"{table}.parquet"))
            writers[table] = stack.enter_context(_TableWriter(file, table, manifest))
        for setup, of_setup in finished:
            samples = []
            for rows in of_setup:
                for table in tables[1:]:
                    writers[table].add(setup, rows.get(table, ()))
                run = dict(zip(OWN_COLUMNS["runs"], rows["runs"][0], strict=False))
                run["unkept_promises"] = run["broken_promises"] + run["promised_unserved"]
                samples.append(Sample(*(run[field] for field in Sample._fields)))
            if samples:
                row = summarise(setup, samples, manifest.inputs[setup.instance])
                writers["summary"].add(setup, [[row.get(name) for name in OWN_COLUMNS["summary"]]])


def parquet_bytes(table: pa.Table) -> bytes:
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer)
    return buffer.getvalue().to_pybytes()


def write_unfinished(
    folder: Path, manifest: Manifest, visits: list[tuple[Setup, list[tuple[Any, ...]]]]
) -> None:
    """The best plans so far of the runs that were under way; no file if there are none."""
    path = folder / "unfinished.parquet"
    if not visits:
        path.unlink(missing_ok=True)
        return
    write_atomically(path, table_bytes("unfinished", manifest, visits))


def table_bytes(table: str, manifest: Manifest, rows: Iterable[tuple[Setup, list[tuple[Any, ...]]]]) -> bytes:
    file = io.BytesIO()
    with _TableWriter(file, table, manifest) as writer:
        for setup, of_setup in rows:
            writer.add(setup, of_setup)
    return file.getvalue()
