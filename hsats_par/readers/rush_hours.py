"""Rush hours as they are written: `07:30-09:30x1.5`, or `450-570x1.5` where times are plain numbers."""

import logging
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.errors import InputError
from hsats_par.model.rush_hours import RushHour, rush_hours_of
from hsats_par.model.values import several
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.spans import LONGEST_CELL, parse_stretches
from hsats_par.readers.sheets.sheet import CellError

log = logging.getLogger(__name__)

NONE = "none"  # takes away those that a result folder or a settings file has
FORM = "write 07:30-09:30x1.5 for drives that take 1.5 times as long between those times"
LONGEST_OVER_MIDNIGHT = 12 * 60  # beyond it, an end before the start is a slip: 11:30-1:00
# A comma is a decimal mark, unless another span follows it.
_NEXT = re.compile(r"([^x*\u00d7]+)[x*\u00d7] *(\d*[.,]?\d+) *(?:[;,]|$)", re.IGNORECASE)


class WrittenRushHour(NamedTuple):
    text: str
    hour: RushHour
    plain: bool | None  # None: it was given as a `RushHour`, which suits any problem


def listed_rush_hours(given: Any) -> tuple[str | RushHour, ...]:
    """Three numbers in a list are a `RushHour`, as they are to a `Problem`."""
    return tuple(
        rush_hours_of([each])[0] if isinstance(each, RushHour | tuple | list) else str(each)
        for each in several(given or ())
    )


def parse_rush_hours(given: Iterable[str | RushHour], times: str | None) -> list[WrittenRushHour]:
    numbers, found = Numbers((), None, ".", times), []
    for each in given:
        if isinstance(each, RushHour):
            found.append(WrittenRushHour(str(each), each, None))
        elif each.strip().lower() != NONE:
            found += _all_in(each.strip(), numbers)
    try:
        rush_hours_of([each.hour for each in found])
    except InputError as error:
        raise InputError(f"--rush-hour: {str(error).removeprefix('rush_hours: ')}") from None
    return found


def on_clock(written: list[WrittenRushHour], clock: Clock | None) -> tuple[RushHour, ...]:
    for each in (each for each in written if clock and each.plain):
        raise InputError(
            f"--rush-hour {each.text}: these are plain numbers, but the day has clock times; {FORM}"
        )
    if clock is None and any(each.plain is False for each in written):
        log.warning("--rush-hour: the day has no clock times, so these are read as minutes after midnight")
    return rush_hours_of([each.hour for each in written])


def as_written(hours: Iterable[RushHour], clock: Clock | None) -> str:
    """In a form that reads back as the same."""

    def shown(minutes: float) -> str:
        if clock is None:
            return f"{minutes:.15g}"
        whole, seconds = divmod(round(minutes * 60), 60)
        return f"{whole // 60:02}:{whole % 60:02}" + f":{seconds:02}" * bool(seconds)

    def end(hour: RushHour) -> float:
        return hour.end - DAY if clock and DAY < hour.end <= hour.start + LONGEST_OVER_MIDNIGHT else hour.end

    return ",".join(f"{shown(each.start)}-{shown(end(each))}x{each.factor:.15g}" for each in hours)


def _all_in(text: str, numbers: Numbers) -> Iterator[WrittenRushHour]:
    while True:
        if len(text) > LONGEST_CELL or not (parts := _NEXT.match(text)):
            raise InputError(f"--rush-hour: {text[:40]!r} is not a span of time with a factor; {FORM}")
        one, text = parts[0].strip(" ;,"), text[parts.end() :].strip()
        try:
            start, end, plain = _span(parts[1].strip(), numbers)
            yield WrittenRushHour(one, RushHour(start, end, float(parts[2].replace(",", "."))), plain)
        except (CellError, InputError) as error:
            raise InputError(f"--rush-hour {one}: {error}") from None
        if not text:
            return


def _span(text: str, numbers: Numbers) -> tuple[float, float, bool]:
    stretches = parse_stretches(text, numbers)
    start, end = stretches[0] if len(stretches) == 1 else (None, None)
    if not start or not end or start.value == end.value or start.plain != end.plain:
        raise CellError(f"it needs one start and one end; {FORM}")
    if start.dates or end.dates:
        raise CellError("a rush hour comes every day, so give its times without a date")
    overnight = not start.plain and start.value - end.value >= DAY - LONGEST_OVER_MIDNIGHT
    if end.value < start.value and not overnight:
        raise CellError("it ends before it starts")
    return start.value, end.value + DAY * overnight, start.plain
