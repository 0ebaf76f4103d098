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
from hsats_par.readers.sheets.vocabulary.rosters import PLACE_HEADERS

log = logging.getLogger(__name__)


class Places:
    """The column also stays the planner's own, and goes into the rota."""

    def __init__(self, table: Table, listed: Ids | None) -> None:
        """`listed` holds the keys of the travel table, if there is one."""
        self._table, self._listed = table, listed or Ids(())
        headings = [each for each in free_headings(table, besides="--where") if table.cells_at(each.position)]
        named = [each for each in headings if plain(each.text) == "place"]
        if listed and (heading := self._chosen(named, headings)):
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
        return {"place": None if place == place_id(self._table.cell(row, "id")) else place}

    def _key(self, cell: Cell) -> str:
        if (key := self._listed.find(text := place_id(cell))) is None:
            raise CellError(
                f"{text[:40]!r} is not in the travel table{self._listed.spellings.suggestion(text)}"
            )
        return key

    def _chosen(self, named: list[Heading], headings: list[Heading]) -> Heading | None:
        """A table that lists each job by its id needs no other key, so `Place: kitchen` is left alone."""
        table = self._table
        by_id = self._share(
            [table.cell(row, "id") for row in table.rows if place_id(table.cell(row, "id")) != DEPOT]
        )
        shares = {
            each: self._share(
                [
                    cell
                    for cell in table.cells_at(each.position)
                    if place_id(cell) != DEPOT or table.kind == "staff"
                ]
            )
            for each in headings
        }
        for heading in named:
            if (
                heading.position in table.said
                or shares[heading] == 1
                or (by_id < 1 and (shares[heading] or self._lacks_homes))
            ):
                return heading
        if by_id > 0.5:
            return None
        headed = [each for each in headings if re.fullmatch(PLACE_HEADERS[1], plain(each.text))]
        others = [
            each
            for each in headings
            if table.kind == "jobs" and 2 * len(table.cells_at(each.position)) > len(table.rows)
        ]
        fitting = [each for each in headed if shares[each] > 0.5] or [
            each for each in others if shares[each] > 0.5
        ]
        best = [each for each in fitting if shares[each] == max(map(shares.__getitem__, fitting))]
        if len({tuple(as_text(row.at(each.position)) for row in table.rows) for each in best}) > 1:
            both = f"both {best[0].text!r} and {best[1].text!r}"
            advice = f"say which, as in {table.flag(best[0].position, 'place')}"
            table.faults.add(
                table.where(table.header), f"{both} could hold the keys of the travel table; {advice}"
            )
        return best[0] if best else None

    @property
    def _lacks_homes(self) -> bool:
        return self._table.kind == "staff" and DEPOT not in self._listed.known

    def _share(self, cells: Sequence[Cell]) -> float:
        return sum(bool(self._listed.find(place_id(cell))) for cell in cells) / max(len(cells), 1)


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
