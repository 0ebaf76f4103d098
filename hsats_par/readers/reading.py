"""How planner tables were read. It is stored in the manifest, so fields may be added but not renamed."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class ColumnRead:
    header: str
    meaning: str
    unit: str
    typed: str  # an example
    understood: str


@dataclass(frozen=True)
class LeftOut:
    row: int
    name: str
    why: str


@dataclass(frozen=True)
class Matched:
    name: str
    typed: str
    found: str
    location: tuple[float, float]


@dataclass(frozen=True)
class TableRead:
    table: str
    source: str
    rows: int
    columns: list[ColumnRead]
    unused: list[str]
    left_out: list[LeftOut]
    row_numbers: dict[str, int] = field(default_factory=dict)  # of the jobs; not stored
    addresses: list[Matched] = field(default_factory=list)


@dataclass(frozen=True)
class Reading:
    tables: list[TableRead]
    notes: list[str]  # what was said while reading

    def where(self, job: str) -> str:
        table = self.tables[0]
        return f"{table.source}, row {table.row_numbers[job]}" if job in table.row_numbers else table.source

    @property
    def as_stored(self) -> "Reading":
        return Reading([replace(table, row_numbers={}) for table in self.tables], self.notes)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """What the readers log in this thread meanwhile."""
    notes: list[str] = []
    thread, logger = threading.get_ident(), logging.getLogger(__package__)

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                notes.append(record.getMessage())
            # Python prints warnings by itself only while no logger on the way has a handler.
            last_resort = None if logger.parent and logger.parent.hasHandlers() else logging.lastResort
            if last_resort and record.levelno >= last_resort.level:
                last_resort.handle(record)

    logger.addHandler(collector := Collector())
    try:
        yield notes
    finally:
        logger.removeHandler(collector)
