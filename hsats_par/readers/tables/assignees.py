"""Who is meant where a job is assigned: by id, by name, or by anything else that is theirs alone."""

import logging
from collections.abc import Iterator
from itertools import pairwise

from hsats_par.model.errors import suggestion
from hsats_par.readers.ids import Ids
from hsats_par.readers.tables.columns import plain
from hsats_par.readers.tables.entries import Entry
from hsats_par.readers.tables.naming import IGNORE
from hsats_par.readers.tables.table import Table
from hsats_par.readers.tables.vocabulary.words import UNASSIGNED

log = logging.getLogger(__name__)


def resolve_assignees(table: Table, jobs: list[Entry], staff_table: Table, staff: list[Entry]) -> None:
    ids, absent = Ids(entry.id for entry in staff), Ids(each.name for each in staff_table.left_out)
    owners: dict[frozenset[str], set[str]] = {}
    for entry in staff:
        for name in _other_names(entry):
            owners.setdefault(_words(name), set()).add(entry.id)
    told = set()
    for job in jobs:
        if (typed := job.fields["assigned_to"]) is None:
            continue
        where, named = table.where(job.row, "assigned_to"), sorted(owners.get(_words(typed), ()))
        if known := ids.find(typed):
            job.fields["assigned_to"] = known
        elif plain(typed) in UNASSIGNED or not plain(typed):
            job.fields["assigned_to"] = None
        elif len(named) == 1:
            job.fields["assigned_to"] = named[0]
            if typed not in told:
                log.info(f"{where}: {typed!r} is read as {named[0]!r}")
                told.add(typed)
        elif absent.find(typed):
            job.fields["assigned_to"] = ()
            log.warning(f"{where}: {typed!r} is left out of this day, so no one may serve {job.id!r}")
        else:
            cause = (
                f"could be {' or '.join(named[:5])}; give the id" if named else "is not in the staff table"
            )
            hint = (
                suggestion(typed, ids.known)
                or f". To let anyone serve all jobs, give {table.flag(table.columns['assigned_to'], IGNORE)}"
            )
            table.faults.add(where, f"{typed!r} {cause}{hint}")


def _other_names(entry: Entry) -> Iterator[str]:
    """Each of their own cells, two in a row (a first and a last name), and the id beside one."""
    texts = [
        text for text in entry.fields["extra"].values() if len(text) < 100 and any(map(str.isalpha, text))
    ]
    yield from (entry.id, *texts)
    yield from (f"{one} {other}" for one, other in pairwise(texts))
    yield from (f"{entry.id} {text}" for text in texts)


def _words(name: str) -> frozenset[str]:
    """In any order, for `Oakley, Ben`."""
    return frozenset(filter(None, map(plain, name.replace(",", " ").split())))
