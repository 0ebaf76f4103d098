"""Who is meant where a job names people: by id, by name, or by anything else that is theirs alone."""

import logging
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import carry_along, claim, headings_like
from hsats_par.readers.sheets.rules.crews import crew_size
from hsats_par.readers.sheets.sheet import CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.travel import place_id
from hsats_par.readers.sheets.vocabulary.links import AND
from hsats_par.readers.sheets.vocabulary.rules import HEADERS
from hsats_par.readers.sheets.vocabulary.words import UNASSIGNED

log = logging.getLogger(__name__)

# The second is tried only on what is no name, as `Oakley, Ben` is. "And" is only for a crew.
SEPARATORS = r"[;|\n]| (?:or|oder|ou|o|of) ", r"[,/]", r"\s+"


class Assignees:
    """The staff table's own rules must have claimed their columns."""

    def __init__(self, jobs: Table, staff: Table) -> None:
        self._table, self._told = jobs, set[str]()
        rows = {place_id(staff.cell(row, "id")): row for row in staff.rows}
        self._ids, self._absent = Ids(rows), Ids(each.name for each in staff.left_out)
        self._owners = owners_of_names(staff, rows)
        for column in ("preferred", "not_for"):
            for heading in headings_like(jobs, HEADERS[column]):
                cells = list(map(as_text, jobs.cells_at(heading.position)))
                if not cells or any(self._is_known(name) for cell in cells for name in self._split(cell)):
                    claim(jobs, column, heading)
                else:
                    carry_along(
                        jobs, heading, f"it would be read if it held staff ids, not {cells[0][:40]!r}"
                    )

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        if self._table.columns.keys().isdisjoint(("assigned_to", "preferred", "not_for")):
            return {}

        def read(column: str) -> tuple[str, ...] | None:
            return self._table.read(row, column, lambda cell: self._people(as_text(cell), row, column), None)

        if (assigned := read("assigned_to")) == ():
            typed, job = (as_text(self._table.cell(row, column)) for column in ("assigned_to", "id"))
            where = self._table.where(row, "assigned_to")
            log.warning(f"{where}: {typed!r} is left out of this day, so no one may serve {job!r}")
        return {
            "assigned_to": assigned,
            "preferred": read("preferred") or (),
            "not_for": read("not_for") or (),
        }

    def _people(self, typed: str, row: Row, column: str) -> tuple[str, ...] | None:
        """None for anyone. Those who are left out of the day are passed over."""
        if not self._ids.find(typed) and (plain(typed) in UNASSIGNED or not plain(typed)):
            return None
        names = self._split(typed)
        if crew_size(self._table, row) > 1:
            names = [each for name in names for each in self._members(name)]
        return tuple(filter(None, (self._person(name, row, column) for name in names)))

    def _members(self, typed: str) -> list[str]:
        parts = [typed] if self._is_known(typed) else re.split(rf" (?:{AND}) |[&+]", typed)
        return [name for part in parts for name in self._split(part.strip())]

    def _split(self, typed: str, level: int = 0) -> list[str]:
        if self._is_known(typed) or level == len(SEPARATORS):
            return [typed]
        parts = filter(None, map(str.strip, re.split(SEPARATORS[level], typed)))
        names = [name for part in parts for name in self._split(part, level + 1)]
        return names if level < 2 or all(map(self._ids.find, names)) else [typed]

    def _is_known(self, name: str) -> bool:
        return bool(self._ids.find(name) or words_of_name(name) in self._owners or self._absent.find(name))

    def _person(self, typed: str, row: Row, column: str) -> str | None:
        table, named = self._table, sorted(self._owners.get(words_of_name(typed), ()))
        if known := self._ids.find(typed):
            return known
        if len(named) == 1:
            if typed not in self._told:
                log.info(f"{table.where(row, column)}: {typed!r} is read as {named[0]!r}")
                self._told.add(typed)
            return named[0]
        if self._absent.find(typed):
            return None
        cause = f"could be {' or '.join(named[:5])}; give the id" if named else "is not in the staff table"
        without = f". To let anyone serve all jobs, give {table.flag(table.columns[column], IGNORE)}"
        raise CellError(f"{typed!r} {cause}{self._ids.spellings.suggestion(typed) or without}")


def owners_of_names(staff: Table, rows: Mapping[str, Row]) -> dict[frozenset[str], set[str]]:
    """The ids of those who go by each `words_of_name`."""
    owners: dict[frozenset[str], set[str]] = {}
    for person, row in rows.items():
        for name in _other_names(person, staff.extras(row)):
            owners.setdefault(words_of_name(name), set()).add(person)
    return owners


def _other_names(person: str, extras: dict[str, str]) -> Iterator[str]:
    """Each of their own cells, two in a row (a first and a last name), and the id beside one."""
    texts = [text for text in extras.values() if len(text) < 100 and any(map(str.isalpha, text))]
    yield from (person, *texts)
    yield from (f"{one} {other}" for one, other in pairwise(texts))
    yield from (f"{person} {text}" for text in texts)


def words_of_name(name: str) -> frozenset[str]:
    """In any order, for `Oakley, Ben`."""
    return frozenset(filter(None, map(plain, name.replace(",", " ").split())))
