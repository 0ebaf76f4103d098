"""What jobs take from the van or put into it, and what vans hold. A load counts only beside its capacity."""

import math
import re
from collections.abc import Callable
from difflib import get_close_matches
from functools import partial
from typing import Any, NamedTuple

from hsats_par.model.errors import suggestion
from hsats_par.model.values import load_column
from hsats_par.readers.sheets.columns import minutes_in, plain
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.rules.claims import Heading, carry_along, claim, free_headings
from hsats_par.readers.sheets.rules.link_columns import say_what_is_read
from hsats_par.readers.sheets.sheet import Cell, CellError, Row, as_text
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.vocabulary.rules import LOADS
from hsats_par.readers.sheets.vocabulary.words import UNLIMITED

WITH_UNIT = re.compile(r"(.*\d) ?(m[23]|[^\W\d_]{1,12})\.?")


class _Column(NamedTuple):
    heading: Heading
    name: str
    unit: str  # from the header, or else from the cells
    canonical: bool  # it says demand or capacity


class Loads:
    def __init__(self, table: Table, kind: str) -> None:
        self.table, self.kind = table, kind
        self.units: dict[str, str] = {}  # of the loads that are read

    def columns(self, meant: Callable[[Heading, str], bool] = lambda heading, name: True) -> list[_Column]:
        found = []
        for heading in list(free_headings(self.table)):
            if not (match := re.fullmatch(LOADS[self.kind], heading.words)):
                continue
            name = (match["name"] or match.groupdict().get("measure") or "").replace(" ", "_")
            if not meant(heading, name):
                continue
            cells = self.table.cells_at(heading.position)
            if cells and not reads_as(self.number, cells):
                carry_along(
                    self.table,
                    heading,
                    f"it would be read if it held numbers, not {as_text(cells[0])[:40]!r}",
                )
                continue
            unit = heading.unit or next(filter(None, (_split(cell)[1] for cell in cells)), "")
            found.append(_Column(heading, name, unit, heading.words.startswith(self.kind)))
        # `Demand (kg)` and `Demand (m3)` are two loads.
        unnamed = sum(not column.name for column in found)
        return [column._replace(name=column.name or column.unit * (unnamed > 1)) for column in found]

    def take(self, column: _Column, name: str, unit: str) -> None:
        claim(self.table, load_column(self.kind, name), column.heading)
        self.units[name] = unit

    def fields(self, row: Row, numbers: Numbers) -> dict[str, Any]:
        amounts = {
            name: self.table.read(
                row, load_column(self.kind, name), partial(self._amount, numbers, unit), None
            )
            for name, unit in self.units.items()
        }
        return {self.kind: amounts}

    def number(self, cell: Cell, numbers: Numbers) -> float | None:
        """`Pickup: 9am` is none."""
        amount, unit = _split(cell)
        return None if self.kind == "pickup" and _is_of_time(unit) else numbers.number(amount)

    def _amount(self, numbers: Numbers, unit: str, cell: Cell) -> float:
        if self.kind == "capacity" and as_text(cell).casefold() in UNLIMITED:
            return math.inf
        amount, own_unit = _split(cell)
        if own_unit not in ("", unit):
            raise CellError(
                f"{as_text(cell)!r} is not in {unit or 'the unit of the other cells'}; use one unit"
            )
        return numbers.amount(amount)


def paired_loads(jobs: Table, staff: Table) -> tuple[Loads, Loads, Loads]:
    """Demands, pickups and capacities."""
    demands, capacities = Loads(jobs, "demand"), Loads(staff, "capacity")
    needed, offered = demands.columns(), {column.name: column for column in capacities.columns()}
    all_names, all_offered, names = list(offered), dict(offered), {}
    for demand in needed:
        # `Weight (kg)` goes with a plain `Capacity`, if there is nothing else that either could go with.
        alone = len(needed) == len(offered) == 1 and not demand.canonical and "" in offered
        capacity = offered.pop("" if alone else demand.name, None)
        if capacity and (
            staff.cells_at(capacity.heading.position) or not jobs.cells_at(demand.heading.position)
        ):
            _refuse_two_units(jobs, demand, capacity)
            demands.take(demand, demand.name, demand.unit or capacity.unit)
            capacities.take(capacity, demand.name, capacity.unit or demand.unit)
            names[capacity.name] = demand.name
        else:
            _without_capacity(demands, demand, [name for name in all_names if name != demand.name])
    pickups = _pickups(jobs, capacities, all_offered, names)
    for capacity in offered.values():
        if capacity.name not in names and staff.cells_at(capacity.heading.position):
            carry_along(staff, capacity.heading, f"no job has a {load_column('demand', capacity.name)}")
    return demands, pickups, capacities


def _pickups(jobs: Table, capacities: Loads, offered: dict[str, _Column], names: dict[str, str]) -> Loads:
    """`names` has the load that each capacity is read for, and gains those that only pickups use."""

    def is_meant(heading: Heading, name: str) -> bool:
        """`Pickup time` and `Pickup address` are no loads."""
        known = not name or name in (*offered, *names.values())
        counts = "_" in heading.text and reads_as(pickups.number, jobs.cells_at(heading.position))
        return (known or counts) and not _is_of_time(heading.unit)

    pickups = Loads(jobs, "pickup")
    filled = {
        name: each for name, each in offered.items() if capacities.table.cells_at(each.heading.position)
    }
    by_load = {load: filled[name] for name, load in names.items() if name in filled} | filled
    for pickup in pickups.columns(is_meant):
        capacity = by_load.get(pickup.name)
        if not capacity and not pickup.name and pickup.unit:  # `Pickup (kg)` beside `Max weight (kg)`
            alike = [each for each in filled.values() if each.unit == pickup.unit]
            capacity = alike[0] if len(alike) == 1 else None
        if not capacity:
            if jobs.cells_at(pickup.heading.position):
                _without_capacity(pickups, pickup, list(filled))
            continue
        if capacity.name not in names:
            names[capacity.name] = capacity.name
            capacities.take(capacity, capacity.name, capacity.unit or pickup.unit)
        name = names[capacity.name]
        _refuse_two_units(jobs, pickup, capacity._replace(unit=capacities.units[name]))
        pickups.take(pickup, name, pickup.unit or capacities.units[name])
        say_what_is_read(jobs, load_column("pickup", pickup.name), pickup.heading)
    return pickups


def _refuse_two_units(jobs: Table, load: _Column, capacity: _Column) -> None:
    if load.unit and capacity.unit and load.unit != capacity.unit:
        units = f"{load.heading.text!r} is in {load.unit}, but {capacity.heading.text!r} in {capacity.unit}"
        jobs.faults.add(jobs.where(jobs.header), f"{units}; use one unit")


def _without_capacity(loads: Loads, load: _Column, others: list[str]) -> None:
    """A fault, unless the column may well be the office's own."""
    table, wanted = loads.table, load_column("capacity", load.name)
    hint = suggestion(wanted, [load_column("capacity", name) for name in others])
    lack = f"no one in the staff table has a {wanted}{hint}"
    # Exports are full of columns such as `pickup_lat`, so only a slip in the name of a load is refused there.
    near = get_close_matches(load.name, others, cutoff=0.8)
    if not (load.canonical and (near if loads.kind == "pickup" else others or "_" in load.heading.text)):
        carry_along(table, load.heading, lack)
        return
    column = load_column(loads.kind, load.name)
    claim(table, column, load.heading)
    for row in [
        row for row in table.rows if table.filled(row, column) and table.cell(row, column) not in (0, "0")
    ][:1]:
        table.faults.add(table.where(row, column), lack)


def _is_of_time(unit: str) -> bool:
    return unit in ("am", "pm") or (unit not in ("m", "optional") and bool(minutes_in(unit)))


def _split(cell: Cell) -> tuple[Cell, str]:
    """The number and the unit of `12 kg`."""
    parts = WITH_UNIT.fullmatch(cell[:60].replace("³", "3")) if isinstance(cell, str) else None
    return (parts[1], plain(parts[2])) if parts else (cell, "")
