"""The keys of the travel table, where they are not the ids of the jobs and the staff."""

import logging
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from hsats_par.model.problem import DEPOT
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, free_headings
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, Sheet, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.travel import place_id, row_labels
from hsats_par.readers.sheets.vocabulary.rosters import PLACE_HEADER

log = logging.getLogger(__name__)


class Places:
    """The column also stays the planner's own, and goes into the rota."""

    def __init__(self, table: Table, listed: Ids | None) -> None:
        """`listed` holds the keys of the travel table, if there is one."""
        self._table, self._listed = table, listed or Ids(())
        free = list(free_headings(table, besides="--where"))
        named = [each for each in free if plain(each.text) == "place" and table.cells_at(each.position)]
        if listed and (heading := self._chosen(named, free)):
            claim(table, "place", heading._replace(unit=""))
            table.carried.add(heading.position)
            if heading not in named:
                log.warning(
                    f"{table.sheet.label}: the travel table names its places as the column {heading.text!r} does, so "
                    f"that is read as place. If it means something else, give {table.flag(heading.position, IGNORE)}"
                )
        elif named:
            why = "it would be read if it held the keys of a travel table"
            carry_along(table, named[0], why if listed else f"{why}, and there is none")

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        place = self._table.read(row, "place", self._key, None)
        return {"place": place if place and place != place_id(self._table.cell(row, "id")) else None}

    def _key(self, cell: Cell) -> str:
        if (key := self._listed.find(text := place_id(cell))) is None:
            raise CellError(
                f"{text[:40]!r} is not in the travel table{self._listed.spellings.suggestion(text)}"
            )
        return key

    def _chosen(self, named: list[Heading], free: list[Heading]) -> Heading | None:
        """A table that lists each job by its id needs no other key, so `Place: kitchen` is left alone."""
        table = self._table
        by_id = self._share([table.cell(row, "id") for row in table.rows])
        lacks_homes = table.kind == "staff" and DEPOT not in self._listed.known
        for heading in named:
            cells = table.cells_at(heading.position)
            is_listed = [bool(self._listed.find(place_id(cell))) for cell in cells]
            if (
                heading.position in table.said
                or all(is_listed)
                or (by_id < 1 and (any(is_listed) or lacks_homes))
            ):
                return heading
        return self._likely(free) if by_id <= 0.5 else None

    def _likely(self, free: list[Heading]) -> Heading | None:
        """One that is headed like a place; or any of the jobs', such as the customer, whose cells are the keys."""
        table = self._table
        cells = {each: table.cells_at(each.position) for each in free if each.position not in table.said}
        shares = {each: share for each in cells if (share := self._share(cells[each])) > 0.5}
        fitting = [each for each in shares if re.fullmatch(PLACE_HEADER, plain(each.text))] or [
            each for each in shares if table.kind == "jobs" and 2 * len(cells[each]) > len(table.rows)
        ]
        best = [each for each in fitting if shares[each] == max(map(shares.__getitem__, fitting))]
        if len({tuple(map(as_text, cells[each])) for each in best}) > 1:
            both = f"both {best[0].text!r} and {best[1].text!r}"
            advice = f"say which, as in {table.flag(best[0].position, 'place')}"
            table.faults.add(
                table.where(table.header), f"{both} could hold the keys of the travel table; {advice}"
            )
        return best[0] if best else None

    def _share(self, cells: Sequence[Cell]) -> float:
        """Of those that are listed. The depot, which nearly always is, tells nothing."""
        names = [name for name in map(place_id, cells) if name != DEPOT]
        return sum(bool(self._listed.find(name)) for name in names) / max(len(names), 1)


def keys_of(travel: Table | Sheet) -> Ids:
    if isinstance(travel, Table):
        cells = [travel.cell(row, end) for row in travel.rows for end in ("from", "to")]
    else:
        cells = row_labels(travel)
    spellings = {
        "".join(name.casefold().split()): name for name in map(place_id, dict.fromkeys(reversed(cells)))
    }
    return Ids(filter(None, spellings.values()))


def with_depot_at(travel: TravelTable, place: str) -> TravelTable:
    """For a depot whose own row names a place."""
    others = [index for index, name in enumerate(travel.ids) if name != DEPOT]
    rows = np.ix_(*[[travel.index[place], *others]] * 2)
    return TravelTable(
        (DEPOT, *(travel.ids[index] for index in others)), travel.time[rows], travel.distance[rows]
    )
