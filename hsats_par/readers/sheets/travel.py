"""The travel table: long (from, to, time, distance) or square, with ids on both edges."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from hsats_par.model.errors import Spellings, suggestion
from hsats_par.model.problem import DEPOT
from hsats_par.model.travel_table import UNREACHABLE, TravelTable
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.header_rows import HEADER_SEARCH_ROWS, columns_named, header_row
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.sheet import Cell, CellError, Faults, Sheet, as_text, tidy
from hsats_par.readers.sheets.table import Table
from hsats_par.readers.sheets.times import parse_duration
from hsats_par.readers.sheets.travel_units import (
    distance_divisor,
    doubt_distances,
    likely_minutes,
    minutes_stated,
    stated_around,
)
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN
from hsats_par.readers.sheets.vocabulary.words import NOTHING

log = logging.getLogger(__name__)

UNREACHABLE_WORDS = {*NOTHING, "inf", "+inf", "infinity", "infinite", "\N{INFINITY}", "unreachable"}


class Listed(NamedTuple):
    """NaN stands where a pair, or its distance, is not listed."""

    strangers: list[str]
    time: np.ndarray
    distance: np.ndarray
    has_unit: bool = True  # of time


def place_id(cell: Cell) -> str:
    text = as_text(cell)
    return DEPOT if text.casefold() == DEPOT else text


class _Index(dict[str, int]):
    """Each place's row."""

    def __init__(self, places: list[str]) -> None:
        super().__init__((place, row) for row, place in enumerate(places))
        find = lru_cache(None)(Ids(places).find)
        self.meant: Callable[[Cell], str] = lambda cell: find(text := as_text(tidy(cell))) or text


def long_table(sheet: Sheet, faults: Faults, columns: Mapping[str, str]) -> Table | None:
    """None if the sheet is square."""
    top = header_row(sheet, "travel", columns)
    if top is None or not {"from", "to"} <= columns_named(sheet.rows[top][:200], "travel", columns):
        return None
    names = set(map(plain, sheet.rows[top])) - {""}
    # Places may be called A and DE. In a square table, they also head rows.
    if (
        len(names) > 2
        and len(names - {plain(row[0]) for row in sheet.rows[top : top + len(names) + 1] if row}) <= 1
    ):
        return None
    return Table(sheet, "travel", faults, columns)


def read_travel(
    source: Table | Sheet,
    jobs: Sequence[str],
    staff: Sequence[str],
    options: ReadOptions,
    faults: Faults,
    longest_shift: float | None,
) -> TravelTable | None:
    """Between these keys. `longest_shift` is None for a day without clock times, whose unit of time may be any."""
    known, errors_before = list(dict.fromkeys([DEPOT, *jobs, *staff])), len(faults.messages)
    index = _Index(known)
    if isinstance(source, Table):
        sheet, found = source.sheet, _read_long(source, index, options)
    else:
        sheet, found = (
            source,
            _read_square(source, index, options.decimal_mark, faults, longest_shift is not None),
        )
    strangers, time, distance, has_unit = found
    if strangers:
        listed = ", ".join(f"{place!r}{suggestion(place, known)}" for place in strangers[:5])
        log.warning(
            f"{sheet.label}: ignored {len(strangers)} ids that are not jobs, staff or the depot: {listed}"
        )
    if len(faults.messages) > errors_before:
        return None

    if longest_shift is not None:
        time *= 1.0 if has_unit else likely_minutes(source, time, longest_shift)
        if isinstance(source, Table):
            doubt_distances(source, time, distance, options)
    np.copyto(distance, time, where=np.isnan(distance))

    mentioned = np.isnan(np.fmin(time, time.T)).sum(axis=0) < len(known)
    unknown = Spellings(strangers)
    for job in jobs:
        if not mentioned[index[job]]:
            faults.add(sheet.label, f"job {job!r} is not listed{unknown.suggestion(job)}")
    ids = [place for place, present in zip(known, mentioned, strict=True) if present]
    time, distance = time[np.ix_(mentioned, mentioned)], distance[np.ix_(mentioned, mentioned)]
    _fill_from_reverse(sheet.label, ids, set(jobs), time, distance, faults)
    return TravelTable(tuple(ids), time, distance)


def row_labels(square: Sheet) -> list[Cell]:
    """What begins each row of travel times. A column of row numbers may stand before them."""
    rows = [row for row in square.rows if len(row) > 2]
    widest = max((len(row) - row.count("") for row in rows), default=0)
    top = next((index for index, row in enumerate(rows) if len(row) - row.count("") >= widest - 2), 0)
    across = Ids(place_id(tidy(cell)) for row in rows[top : top + 1] for cell in row[1:] if cell != "")
    columns = ([tidy(row[left]) for row in rows[top + 1 :]] for left in range(3))
    return max(columns, key=lambda cells: sum(bool(across.find(name)) for name in {*map(place_id, cells)}))


def _fill_from_reverse(
    label: str, ids: list[str], jobs: set[str], time: np.ndarray, distance: np.ndarray, faults: Faults
) -> None:
    np.fill_diagonal(time, 0.0)
    one_way = np.isnan(time) & ~np.isnan(time.T)
    if one_way.any():
        origin, destination = (ids[index] for index in np.argwhere(one_way)[0])
        example = f"such as {origin!r} to {destination!r}"
        log.warning(f"{label}: {one_way.sum():,} pairs, {example}, are not listed and take their reverse")
        time[one_way], distance[one_way] = time.T[one_way], distance.T[one_way]
    # No one travels from one home to another.
    is_job = np.array([place in jobs for place in ids], np.bool_)
    absent = np.argwhere(np.triu(np.isnan(time) & (is_job[:, None] | is_job)))
    for origin, destination in absent[:20]:
        faults.add(
            label, f"the pair {ids[origin]!r} to {ids[destination]!r} is not listed, in either direction"
        )
    if len(absent) > 20:
        faults.add(label, f"{len(absent) - 20:,} more pairs are not listed")


def _travel_time(numbers: Numbers, minutes_per_unit: float, cell: Cell) -> float:
    if isinstance(cell, str) and cell.casefold() in UNREACHABLE_WORDS:
        return math.inf
    try:
        value = numbers.unbounded(cell)
    except CellError:
        if isinstance(cell, str) and not any(mark in cell.casefold() for mark in ":hms"):
            raise
        return parse_duration(cell, numbers, minutes_per_unit)
    if value < 0:
        raise CellError(f"{cell} is negative")
    return value * minutes_per_unit if value < UNREACHABLE else math.inf


def _read_long(table: Table, index: _Index, options: ReadOptions) -> Listed:
    faults, unit = table.faults, distance_divisor(table, options)
    time, distance = np.full((2, len(index), len(index)), np.nan)
    if "time" not in table.columns:
        faults.add(table.where(table.header), 'there is no time column; name it with --column "Header=time"')
        return Listed([], time, distance)
    numbers = Numbers(
        (table.cell(row, column) for row in table.rows for column in ("time", "distance")),
        table.sheet.delimiter,
        options.decimal_mark,
    )
    stated = stated_around(table.sheet, table.header.number - 1)
    per_unit = (
        table.minutes_per_unit("time") if table.units["time"] else minutes_stated(stated, table.sheet.label)
    )
    parse_time = lru_cache(1 << 16)(partial(_travel_time, numbers, per_unit or 1.0))
    parse_distance = lru_cache(1 << 16)(
        lambda cell: (
            math.inf if as_text(cell).casefold() in UNREACHABLE_WORDS else _distance(numbers, cell) / unit
        )
    )
    timed = [row for row in table.rows if table.filled(row, "time")]
    if 0 < len(blank := [row for row in timed if not table.filled(row, "distance")]) < len(timed):
        log.warning(
            f"{table.where(blank[0], 'distance')}: empty, so the time stands in; rows like it: {len(blank)}"
        )
    strangers: dict[str, None] = {}
    for row in table.rows:
        ends = index.meant(table.cell(row, "from")), index.meant(table.cell(row, "to"))
        if "" in ends:
            faults.add(table.where(row, "to" if ends[0] else "from"), "the cell is empty")
        elif ends[0] not in index or ends[1] not in index:
            strangers.update({place: None for place in ends if place not in index})
        else:
            pair = index[ends[0]], index[ends[1]]
            minutes = table.read(row, "time", parse_time, math.inf)
            length = table.read(row, "distance", parse_distance, math.nan)
            if not math.isnan(time[pair]) and not np.array_equal(
                (time[pair], distance[pair]), (minutes, length), equal_nan=True
            ):
                faults.add(
                    table.where(row), f"{ends[0]!r} to {ends[1]!r} is listed twice, with different values"
                )
            time[pair], distance[pair] = minutes, length
    return Listed(list(strangers), time, distance, per_unit is not None)


def _distance(numbers: Numbers, cell: Cell) -> float:
    if (value := numbers.unbounded(cell)) < 0:
        raise CellError(f"{cell} is negative")
    return value


def _read_square(sheet: Sheet, index: _Index, decimal: str | None, faults: Faults, clocked: bool) -> Listed:
    time = np.full((len(index), len(index)), np.nan)
    edges = _find_edges(sheet, index)
    if edges is None:
        faults.add(
            sheet.label, "expected the columns from, to and time, or a square table with ids on both edges"
        )
        return Listed([], time, time)
    top, left = edges
    across = [index.meant(cell) for cell in sheet.rows[top][left + 1 :]]
    body = [
        (number, row)
        for number, row in enumerate(sheet.rows[top + 1 :], top + 2)
        if any(tidy(cell) != "" for cell in row)
    ]
    down = [index.meant(row[left]) if left < len(row) else "" for _, row in body]
    numbers = Numbers((cell for _, row in body for cell in row[left + 1 :]), sheet.delimiter, decimal)
    stated = stated_around(sheet, top, sheet.rows[top][left::-1])
    if clocked and stated and stated[0].unit not in MINUTES_IN:
        faults.add(
            sheet.label,
            f"{stated[0].by[:60]!r} says that it holds distances ({stated[0].unit}), but a square table holds times. "
            "Give the columns from, to, time and distance; or, if these are minutes, write (min) in its corner",
        )
    per_unit = minutes_stated(stated, sheet.label)
    parse = lru_cache(1 << 16)(partial(_travel_time, numbers, per_unit or 1.0))
    for edge, ids in (("column", across), ("row", down)):
        for repeated in sorted(
            place for place, count in Counter(ids).items() if place in index and count > 1
        ):
            faults.add(sheet.label, f"{repeated!r} has more than one {edge}")

    for (number, row), origin in zip(body, down, strict=True):
        cells = row[left + 1 :]
        if origin not in index:
            continue
        if any(across[len(cells) :]) or any(tidy(cell) != "" for cell in cells[len(across) :]):
            faults.add(
                f"{sheet.label}, row {number}", f"{len(cells)} values for {sum(map(bool, across))} columns"
            )
        for destination, cell in zip(across, cells, strict=False):
            try:
                if destination in index:
                    time[index[origin], index[destination]] = (
                        0 if origin == destination else parse(tidy(cell))
                    )
            except CellError as error:
                faults.add(f"{sheet.label}, row {number}, column {destination}", error)
    if (unreachable := np.isinf(time).sum()) and np.isinf(np.maximum(time, time.T)).sum() == 2 * unreachable:
        log.warning(
            f"{sheet.label}: {unreachable:,} pairs are unreachable in one direction only; empty means unreachable"
        )
    strangers = [place for place in dict.fromkeys(across + down) if place and place not in index]
    return Listed(strangers, time, np.full_like(time, np.nan), per_unit is not None)


def _find_edges(sheet: Sheet, index: _Index) -> tuple[int, int] | None:
    """The row of the column ids and the column of the row ids."""
    for top, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if sum(index.meant(cell) in index for cell in row[1:]) >= 2:
            below = sheet.rows[top + 1 :]
            # The column with the most ids, which a column of row numbers may otherwise pass for.
            found = [
                len({index.meant(other[left]) for other in below if left < len(other)} & index.keys())
                for left in range(min(len(row), 5))
            ]
            ids_from = next(left for left, cell in enumerate(row) if left and index.meant(cell) in index)
            if any(found[:ids_from]):
                return top, max(range(len(found[:ids_from])), key=lambda left: (found[left], left))
    return None
