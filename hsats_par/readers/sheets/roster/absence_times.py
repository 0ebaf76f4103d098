"""Absences as they are written, `Wed`, `13:00-14:00` or `2026-03-04 13:00-14:00`, and their place in a shift."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.limits import LIMITS
from hsats_par.model.pauses import Absence
from hsats_par.model.weekdays import Days
from hsats_par.readers.sheets.calendar import names_days, working_days
from hsats_par.readers.sheets.numbers import Numbers, reads_as
from hsats_par.readers.sheets.rules.spans import Stretch, parse_stretches
from hsats_par.readers.sheets.sheet import Cell, CellError, as_text
from hsats_par.readers.sheets.statuses import is_plainly_off
from hsats_par.readers.sheets.times import DATE_FORMATS, Time, dates_in, has_time, in_order
from hsats_par.readers.sheets.vocabulary.words import NO, YES
from hsats_par.readers.sheets.zones import in_zone

FORMS = "write 2026-03-04, 2026-03-04..2026-03-06, Wed, 13:00-14:00 or 2026-03-04 13:00-14:00, with ; between them"
MOST = LIMITS["absences a person"]
MOST_WORDS = 40  # between two semicolons
EVENING = 14 * 60  # before it, an end before the start is a slip: 12:30-1:00
REMARK = re.compile(r" *\(([^()\d]*)\)")


class WrittenAbsence(NamedTuple):
    where: str
    days: Days
    start: Time | None = None
    end: Time | None = None
    of_the_shift: bool = False  # its days are those of its row, so it may lie in their night

    @property
    def is_all_day(self) -> bool:
        return self.start is None and self.end is None


class AbsenceParser(NamedTuple):
    where: str
    numbers: Numbers
    order: str | None
    zone: str | None

    def __call__(self, cell: Cell) -> list[WrittenAbsence]:
        text = as_text(cell)
        if text.casefold() in NO:
            return []
        if text.casefold() in YES or is_plainly_off(text):
            return [WrittenAbsence(self.where, None)]
        pieces = [" ".join(piece.split()) for piece in re.split(r"[;|\n]", text) if piece.strip()]
        if len(pieces) > MOST:
            raise CellError(f"more absences a person than the limit of {MOST}")
        return [each for piece in pieces for each in self._piece(REMARK.sub(_unless_a_remark, piece))]

    def dated(self, written: WrittenAbsence) -> list[WrittenAbsence]:
        """With the dates of its times as its days. One that runs over several is cut at each midnight."""
        start, end = (time and in_zone(time, self.zone, self.order) for time in (written.start, written.end))
        if any(time.zone for time in (start, end) if time):
            raise CellError("it has a time zone; name the local one, as in --timezone Europe/London")
        if not (dates := [self._date_of(time) for time in (start, end) if time and time.dates]):
            return [written]
        if not 0 <= (last := (dates[-1] - dates[0]).days) < MOST:
            raise CellError("the absence ends before it starts" if last < 0 else "the absence is too long")
        spans = [
            WrittenAbsence(
                written.where,
                (str(dates[0] + timedelta(day)),),
                start if day == 0 else None,
                end if day == last else None,
            )
            for day in range(last + 1)
        ]
        return spans[:-1] if last and end and end.value == 0 else spans

    def _piece(self, text: str) -> list[WrittenAbsence]:
        for days, stretches in self._readings(text):
            if stretches and re.search(r"[,&+]| and ", days) and not dates_in(days):
                raise CellError(
                    f"in {text[:40]!r}, the times may be of the last day or of all; give each day its own, "
                    "with ; between them"
                )
            named = working_days(days, self.order) if days else None
            whole = [WrittenAbsence(self.where, named)]
            return [each for stretch in stretches for each in self._on(named, stretch)] or whole
        raise CellError(f"{text[:40]!r} is not a day or a span of time; {FORMS}")

    def _readings(self, text: str) -> Iterator[tuple[str, list[Stretch]]]:
        """The days, and the times after them or before them."""
        words = text.split(" ")
        for cut in range(len(words), -1, -1) if len(words) <= MOST_WORDS else ():
            first, rest = " ".join(words[:cut]).rstrip(",:"), " ".join(words[cut:])
            for days, times in ((first, rest), (rest, first)):
                if not days or (names_days(days) and not has_time(days)):
                    with suppress(CellError):
                        stretches = parse_stretches(times, self.numbers) if times else []
                        if all(start != end for start, end in stretches):
                            yield days, stretches

    def _on(self, days: Days, stretch: Stretch) -> list[WrittenAbsence]:
        start, end = stretch
        if days and len(days) == 1 and days[0][0].isdigit():  # the end may have a date of its own
            dates = {DATE_FORMATS[0]: date.fromisoformat(days[0])}
            start, end = (time and replace(time, dates=time.dates or dates) for time in stretch)
        return self.dated(WrittenAbsence(self.where, days, start, end))

    def _date_of(self, time: Time) -> date:
        if len(found := in_order([time.dates], self.order)[0]) != 1:
            raise CellError("the date could be day first or month first; set --date-order")
        return found.pop()


def placed_absence(written: WrittenAbsence, shift: tuple[float, float], clock: Clock | None) -> Absence:
    """The shift's times count from the midnight before it starts."""
    for time in (time for time in (written.start, written.end) if time and time.plain and clock):
        raise CellError(f"{time.value:g} is a plain number, but the day has clock times; {FORMS}")
    start = written.start.value if written.start else -math.inf
    end = written.end.value if written.end else math.inf
    if clock and end < start and (start >= EVENING or end == 0):
        end += DAY
    if end <= start:
        raise CellError("the absence ends before it starts")
    if clock and written.of_the_shift and end <= shift[0] and DAY <= start + DAY < shift[1] < math.inf:
        start, end = start + DAY, end + DAY
    return Absence(start, end, written.days)


def _unless_a_remark(brackets: re.Match[str]) -> str:
    """`(dentist)` is one, but not `(Mon)` or `(pm)`."""
    counts = names_days(brackets[1]) or reads_as(parse_stretches, [brackets[1]])
    return f" {brackets[1]}" * counts
