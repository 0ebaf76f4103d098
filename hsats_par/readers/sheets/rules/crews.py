"""How many people a job takes, and what its helpers must be able to do."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from hsats_par.model.limits import LIMITS
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.entries import skills_in
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.link_columns import headings_of, read_cell, take
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.links import NO_SKILL, PERSONS

MOST = LIMITS["people a job"]
WITH_A_WORD = re.compile(r"(\d+)[ -]?([^\W\d_]+)\.?")


class Crews:
    def __init__(self, table: Table) -> None:
        self._table = table
        for heading in headings_of(table, "people"):
            # Under any other header, a column with nothing but large numbers counts guests or tenants.
            reads = _number if heading.text == "people" else _people
            take(table, "people", heading, reads, f"numbers from 1 to {MOST}")
        for heading in headings_of(table, "helper_skills"):
            lack = None if "people" in table.columns else "a column people, the size of the crew"
            take(table, "helper_skills", heading, lambda cell, numbers: cell, "skills", lack)

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        table = self._table
        if "people" not in table.columns and "helper_skills" not in table.columns:
            return {}
        people = read_cell(table, row, "people", lambda cell: _people(cell, numbers), None)
        if plain(table.cell(row, "helper_skills")) in NO_SKILL:
            skills: frozenset[str] | None = frozenset()
        else:
            skills = table.read(row, "helper_skills", skills_in, None)
        if people and people > 1:
            return {"people": people, "helper_skills": skills}
        if skills and (people or not table.filled(row, "people")):
            table.faults.add(table.where(row, "helper_skills"), "helper_skills needs people of 2 or more")
        return {}


def crew_size(table: Table, row: Row) -> int:
    """1 for a cell that is at fault."""
    with suppress(CellError):
        if table.filled(row, "people"):
            return _people(table.cell(row, "people"), Numbers((), None, None))
    return 1


def absent_from_crews(jobs: Table, staff: Table) -> int:
    """How many of those who are off the largest crew lacks."""
    if "people" not in jobs.columns or not staff.set_aside:
        return 0
    largest = max((crew_size(jobs, row) for row in jobs.rows), default=1)
    lacking = max(largest - _headcount(staff, staff.rows), 0)
    everyone = _headcount(staff, (*staff.set_aside, *staff.rows))
    return int(min(lacking, everyone - _headcount(staff, staff.rows))) if lacking else 0


def _headcount(staff: Table, rows: Iterable[Row]) -> float:
    people = {as_text(staff.cell(row, "id")): row for row in rows}.values()
    counts = (as_text(staff.cell(row, "count")) if staff.filled(row, "count") else "1" for row in people)
    return sum(max(float(count), 1) if count.isdecimal() else math.inf for count in counts)


def _people(cell: Cell, numbers: Numbers) -> int:
    if not (count := _number(cell, numbers)).is_integer() or not 1 <= count <= MOST:
        raise CellError(f"people must be a whole number from 1 to {MOST}, not {as_text(cell)}")
    return int(count)


def _number(cell: Cell, numbers: Numbers) -> float:
    """Also of `2 people`."""
    parts = WITH_A_WORD.fullmatch(as_text(cell))
    return numbers.number(parts[1] if parts and re.fullmatch(PERSONS, plain(parts[2])) else cell)
