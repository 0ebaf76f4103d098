"""Warnings about the columns that the plan does not use: pointed ones where the cells look as if they matter."""

import logging
import re
from collections.abc import Callable, Collection
from datetime import time
from difflib import SequenceMatcher

from hsats_par.model.errors import suggestion
from hsats_par.model.problem import DEPOT
from hsats_par.readers.sheets.columns import columns_of, is_helper, plain
from hsats_par.readers.sheets.naming import IGNORE
from hsats_par.readers.sheets.numbers import Parse, reads_as
from hsats_par.readers.sheets.roster.hours import SHIFT
from hsats_par.readers.sheets.rules.spans import parse_stretches
from hsats_par.readers.sheets.sheet import Cell, as_text
from hsats_par.readers.sheets.statuses import is_at_work, is_cancelled, is_off
from hsats_par.readers.sheets.table import LINK_COLUMNS, Table
from hsats_par.readers.sheets.ticks import are_ticks
from hsats_par.readers.sheets.times import dates_in, has_time, parse_duration, parse_time
from hsats_par.readers.sheets.vocabulary.links import LINK_HEADERS
from hsats_par.readers.sheets.vocabulary.words import CANCELLED, DONE, OTHER_STATUSES, STARTED, TO_DO

log = logging.getLogger(__name__)

SAMPLE = 30  # distinct cells
# What the cells look like, and what would make them count.
Look = Callable[[Table, int, list[Cell]], str | None]


def warn_of_unused_columns(table: Table, staff_ids: Collection[str] = ()) -> None:
    known = [*columns_of(table.kind), *(LINK_HEADERS if table.kind == "jobs" else ())]
    absent, routine = [column for column in known if column not in table.columns], []
    # With the cancelled rows gone, those that are done or on hold are still planned.
    settled = {
        each for each, use in table.consulted.items() if use != "status" or _needs_no_choice(table, each)
    }
    for position in sorted(set(table.extra_columns()) - table.explained - settled):
        heading, cells = str(table.header.cells[position]), list(dict.fromkeys(table.cells_at(position)))
        looks = (
            look(table, position, cells) for look in LOOKS if cells and heading and table.kind != "travel"
        )
        if (
            cells
            and staff_ids
            and "assigned_to" in absent
            and _mostly(cells, lambda cell: as_text(cell) in staff_ids)
        ):
            looks = (
                each for each in [f"staff. To tie jobs to them, give {table.flag(position, 'assigned_to')}"]
            )
        if finding := next(filter(None, looks), None):
            log.warning(
                f"{table.sheet.label}: the column {heading!r} is not used, but its cells look like {finding}. "
                f"If it does not matter, give {table.flag(position, IGNORE)}"
            )
        elif heading:
            routine.append(f"{heading!r}{_misspelling(heading, absent)}")
        elif cells:
            routine.append(f"column {position + 1}, which has no header")
    if routine:
        log.warning(f"{table.sheet.label}: ignored for planning: {', '.join(routine)}")


def _needs_no_choice(table: Table, position: int) -> bool:
    cells = {*table.cells_at(position)}
    return len(cells) < 2 or all(map(is_at_work, cells))


def _misspelling(heading: str, columns: list[str]) -> str:
    """Only a slip of a letter or two: `Late fee` is near to `latest`, and means something else."""
    typed = plain(heading)

    def is_near(column: str) -> bool:
        if len(typed) > 3 and column.startswith(typed):
            return True
        return abs(len(typed) - len(column)) < 2 and SequenceMatcher(None, typed, column).ratio() >= 0.8

    return suggestion(heading, [column for column in columns if is_near(plain(column))])


def _mostly(cells: list[Cell], test: Callable[[Cell], object]) -> bool:
    sample = [cell for cell in cells[:SAMPLE] if len(as_text(cell)) < 100]
    return 2 * sum(bool(test(cell)) for cell in sample) > len(cells[:SAMPLE])


def _read_as(parse: Parse, hint: str, cells: list[Cell]) -> bool:
    """The `hint` is a pattern that tells them from plain numbers, phone numbers and the like."""
    return _mostly(
        cells, lambda cell: re.search(hint, as_text(cell), re.IGNORECASE) and reads_as(parse, [cell])
    )


def _dates(table: Table, position: int, cells: list[Cell]) -> str | None:
    if not _mostly(cells, dates_in):
        return None
    days = {frozenset(dates_in(cell).values()) for cell in cells[: 10 * SAMPLE]} - {frozenset()}
    timed = f". {_how_to_use_times(table, position)}" * _mostly(cells, has_time)
    if len(days) == 1:
        order = ". To say which day that is, give --date-order" * (len(min(days)) > 1)
        return f"dates{' with times' * bool(timed)}, all of one day ({as_text(cells[0])}){timed or order}"
    column = "" if is_helper(table.names[position], "date") else f" {table.flag(position, 'date')}"
    example = min(min(each) for each in days)
    advice = f"To plan one: --date {example}{column}; to plan several: --days"
    return f"dates, of {len(days)} different days, which are all planned as one. {advice}{timed}"


def _times(table: Table, position: int, cells: list[Cell]) -> str | None:
    if not _read_as(parse_time, r"\d:\d\d|\d ?([ap]\.?m|uhr)|^([89]|\d\d)h\d\d", cells):
        return None
    example = cells[0].isoformat("minutes") if isinstance(cells[0], time) else as_text(cells[0])
    return f"times ({example}). {_how_to_use_times(table, position)}"


def _how_to_use_times(table: Table, position: int) -> str:
    """A meaning that no other column has comes first, because any other displaces that column."""
    meanings = ("earliest", "latest", "duration") if table.kind == "jobs" else SHIFT
    free = [each for each in meanings if each not in table.columns and f"windows {each}" not in table.columns]
    if free and free != ["duration"] and "shifts" not in table.columns:
        return f"To use them, give {', or '.join([table.flag(position, free[0]), *free[1:]])}"
    if table.kind == "staff":
        return (
            "For a split shift, give a row for each part, or both in a column shifts, as in 08:00-12:00; 15:00-19:00; "
            f"for a time when they are away, give {table.flag(position, 'unavailable')}"
        )
    length = f"; for a length, give {table.flag(position, 'duration')}" * bool(free)
    return (
        "For a second window, write both in a column windows, as in 08:00-10:00 or 14:00-16:00; "
        f"to use them in place of the earliest start, give {table.flag(position, 'earliest')}{length}"
    )


def _windows(table: Table, position: int, cells: list[Cell]) -> str | None:
    if not _read_as(parse_stretches, r"\d[:h]\d\d|\d ?([ap]\.?m|uhr|h\b)|^\D+$", cells):
        return None
    if table.kind == "staff" and table.columns.keys() & {"shift_start", "shifts"}:
        return f"windows of time ({as_text(cells[0])}). {_how_to_use_times(table, position)}"
    flag = table.flag(position, "windows" if table.kind == "jobs" else "shift")
    return f"windows of time ({as_text(cells[0])}). To use them, give {flag}"


def _durations(table: Table, position: int, cells: list[Cell]) -> str | None:
    if table.kind != "jobs" or "duration" in table.columns:
        return None
    if not _read_as(lambda cell, numbers: parse_duration(cell, numbers, 1.0), r"\d ?(h|min|std)", cells):
        return None
    return f"durations ({as_text(cells[0])}). To use them, give {table.flag(position, 'duration')}"


def _statuses(table: Table, position: int, cells: list[Cell]) -> str | None:
    named = is_helper(table.names[position], "status")
    unwanted = [cell for cell in cells if is_cancelled(cell) or (table.kind == "staff" and is_off(cell))]
    known = _mostly(cells, lambda cell: plain(cell) in OTHER_STATUSES or cell in unwanted[:SAMPLE])
    if not (named or known or {*map(plain, cells)} & CANCELLED):
        return None
    wanted = [cell for cell in cells if (is_at_work(cell) if table.kind == "staff" else plain(cell) in TO_DO)]
    if table.kind == "staff" and wanted == cells:
        return None
    # The example never picks rows that may not be meant for today.
    sign, examples = ("=", wanted) if wanted else ("!=", unwanted or cells[:1])
    flag = f'--where "{table.header.cells[position]}{sign}{",".join(as_text(cell)[:40] for cell in examples[:5])}"'
    past = "; with --from and --now, what is done stays as it was" * bool(
        {*map(plain, cells)} & (DONE | STARTED)
    )
    listed = ", ".join(as_text(cell)[:40] for cell in cells[:5])
    return f"statuses ({listed}), and rows with any of these are planned. To choose, give for example {flag}{past}"


def _ticks(table: Table, position: int, cells: list[Cell]) -> str | None:
    if not are_ticks(cells) or {*map(as_text, cells)} == {"0"}:
        return None
    where = f'--where "{table.header.cells[position]}={as_text(cells[0])}"'
    return f"ticks. If it is a skill, give {table.flag(position, 'skill')}; to choose rows by it, {where}"


def _other_jobs(table: Table, position: int, cells: list[Cell]) -> str | None:
    """Numbers do not count, since any count or amount may happen to be an id."""
    if table.kind != "jobs":
        return None
    named = {as_text(table.cell(row, "id")): as_text(row.at(position)) for row in table.rows}
    others = {
        name for name, typed in named.items() if name not in (typed, DEPOT) and re.search(r"[^\d.,]", name)
    }
    if not _mostly(cells, lambda cell: as_text(cell) in others):
        return None
    flag = table.flag(position, LINK_COLUMNS[0])
    return f"the ids of other jobs. To link them, give {flag}, or {', or '.join(LINK_COLUMNS[1:])}"


LOOKS: tuple[Look, ...] = (_dates, _times, _durations, _windows, _ticks, _statuses, _other_jobs)
