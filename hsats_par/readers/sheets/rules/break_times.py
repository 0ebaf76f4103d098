"""Breaks as they are written, `12:00-12:30` or `12:00-13:30/30`, and their place in a person's shift."""

import logging
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.pauses import Break
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.spans import LONGEST_CELL, NEXT_ONE, parse_stretches
from hsats_par.readers.sheets.sheet import Cell, CellError, as_text
from hsats_par.readers.sheets.times import Time, parse_duration
from hsats_par.readers.sheets.vocabulary.rules import BREAK_NAME

log = logging.getLogger(__name__)

LONGEST_NIGHT_BREAK = 6 * 60  # beyond it, an end before the start is a slip: 12:30-1:00
FORMS = "write 12:00-12:30, or 12:00-13:30/30 for 30 minutes that start between those times"
LABEL = re.compile(rf"^(?:{BREAK_NAME})\b[ :]*", re.IGNORECASE)
_LENGTH = r"\d[\d.,]* ?(?:min(?:ute)?s?|m|h(?:\d\d)?)"
DURATION_AFTER = re.compile(
    rf"(?P<times>.+?)(?:/(?P<bare>[^/]+)|(?: for | ?\( ?| )(?P<spelt>{_LENGTH})\)?)", re.I
)
DURATION_FIRST = re.compile(
    rf"(?P<spelt>{_LENGTH}) (?:at |from )?(?P<times>(?:between )?\d.+)(?P<bare>)", re.I
)


class WrittenBreak(NamedTuple):
    start: Time
    end: Time
    duration: float | None  # None: it lasts from start to end
    ends_within: bool = False  # otherwise it is its start that lies between the two times


def parse_breaks(cell: Cell, numbers: Numbers, duration: float | None = None) -> list[WrittenBreak]:
    """`duration` is for those that name none themselves."""
    if not isinstance(cell, str):
        return [_written(cell, numbers, duration)]
    text = re.sub(r"\s*/\s*(?=\d+\s*[a-z]*\s*($|[;,]))", "/", cell[: LONGEST_CELL + 1].casefold())
    text = re.sub(r"between (.+?) and ", r"\1-", text)
    pieces = [LABEL.sub("", piece.strip()) for piece in NEXT_ONE.split(text) if piece.strip()]
    return [_with_own_duration(piece, numbers) or _written(piece, numbers, duration) for piece in pieces]


def _with_own_duration(text: str, numbers: Numbers) -> WrittenBreak | None:
    for form in (DURATION_AFTER, DURATION_FIRST):
        if parts := form.fullmatch(text):
            try:
                return _written(
                    parts["times"], numbers, parse_duration(parts["bare"] or parts["spelt"], numbers, 1.0)
                )
            except CellError:
                continue  # it may be the 13h of 12h - 13h, or part of a date
    return None


def _written(cell: Cell, numbers: Numbers, duration: float | None) -> WrittenBreak:
    try:
        ((start, end),) = parse_stretches(cell, numbers)
    except ValueError:
        start = end = None
    if not start or not end or (start == end and duration is None):
        raise CellError(f"{as_text(cell)[:40]!r} is not a break; {FORMS}")
    return WrittenBreak(start, end, duration)


def placed(written: WrittenBreak, shift: tuple[float, float], clock: Clock | None) -> Break:
    """A time of day falls on the day that the shift starts, or else in its hours after midnight."""
    start, end = (_minutes(time, clock) for time in (written.start, written.end))
    if not written.start.plain and not written.start.dates:
        end += DAY * (0 < start - end >= DAY - LONGEST_NIGHT_BREAK)
        days = shift[0] // DAY * DAY if start < DAY else 0
        if end + days <= shift[0] and start + days + DAY < shift[1] < math.inf:
            days += DAY
        start, end = start + days, end + days
    if end < start:
        raise CellError("the break ends before it starts")
    if written.duration is None:
        return Break(start, start, end - start)
    if written.ends_within and end - start < written.duration:
        raise CellError("the break is longer than the time from its start to its end")
    return Break(start, end - written.duration * written.ends_within, written.duration)


def note_clock_times(written: Sequence[WrittenBreak], clock: Clock | None, where: str) -> None:
    if clock is None and any(not each.start.plain for each in written):
        log.warning(
            f"{where}: the day has no clock times, so those of the breaks are read as minutes after midnight"
        )


def _minutes(time: Time, clock: Clock | None) -> float:
    if time.plain and clock:
        raise CellError(f"{time.value:g} is a plain number, but the day has clock times; {FORMS}")
    if not time.dates:
        return time.value
    day = time.dates.get(clock.date_format) if clock else None
    if day is None and len(set(time.dates.values())) == 1:
        day = next(iter(time.dates.values()))
    if not (clock and clock.origin and day):
        raise CellError(
            "the break's date is not written like those of the shifts; give its time of day alone"
        )
    return time.value + (day - clock.origin).days * DAY
