"""Headers that name a day: `Mon`, `Mon-Fri`, `2026-03-02`, or without the year `Mon 2 Mar` and `02.03.`."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from hsats_par.model.weekdays import WEEKDAYS
from hsats_par.readers.sheets.calendar import WEEKDAY_NUMBERS, working_days
from hsats_par.readers.sheets.columns import words_of
from hsats_par.readers.sheets.sheet import Cell, CellError, as_text
from hsats_par.readers.sheets.vocabulary.headers import ENDS, FROM, STARTS, TO
from hsats_par.readers.sheets.vocabulary.rosters import MONTH_NAMES

ORDERS = ("day-first", "month-first")
FILLERS = ("st", "nd", "rd", "th", "er", "de", "of", "the", "den", "le")
PARTS = dict.fromkeys(f"{STARTS} {FROM} in".split(), "start") | dict.fromkeys(
    f"{ENDS} {TO} out".split(), "end"
)
# Without a weekday, `8-12` is more likely a time.
ONLY_A_DATE = re.compile(r"\d\d?/\d\d?|\d\d?\. ?\d\d?\.|\d\d\.\d\d")


class DayHeader(NamedTuple):
    text: str
    weekdays: tuple[str, ...]
    numbers: tuple[int, ...]
    month: int | None
    part: str  # start or end, where a day has a column for each


class DayError(CellError):
    def __init__(self, header: DayHeader, cause: str) -> None:
        super().__init__(f"the column {header.text!r} {cause}")


def day_header(cell: Cell, mar_is_tuesday: bool = False) -> DayHeader | None:
    return _day_header(text, mar_is_tuesday) if 1 < len(text := as_text(cell).strip()) < 50 else None


def days_headed(headers: Sequence[DayHeader], near: date, order: str | None) -> list[tuple[str, ...]]:
    """Each one's weekdays or date. A year or a month that is not given is the one that puts it nearest to `near`."""
    readings, errors = [], []
    for each in [order] if order else ORDERS:
        try:
            readings.append([_date(header, near, each) if header.numbers else None for header in headers])
        except DayError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    if readings[0] != readings[-1] and len(readings := list(filter(_run_on, readings))) != 1:
        header = next(header for header in headers if header.numbers)
        raise DayError(header, "could be day first or month first; set --date-order")
    return [(str(day),) if day else each.weekdays for each, day in zip(headers, readings[0], strict=True)]


@lru_cache(1 << 12)
def _day_header(typed: str, mar_is_tuesday: bool) -> DayHeader | None:
    text = re.sub(r"[ T]00:00(:00)?$", "", typed)
    first, *rest = re.findall(r"\d+|[^\W\d]+", words_of(text)) or [""]
    part = PARTS[rest.pop()] if rest and rest[-1] in PARTS else ""
    tokens = [first, *(each for each in rest if each not in FILLERS)]
    numbers, words = (
        tuple(int(each) for each in tokens if each.isdecimal()),
        [each for each in tokens if not each.isdecimal()],
    )
    if ":" in text or len(numbers) > 3:
        return None
    if not numbers and len(words) > 1 and all(word in WEEKDAY_NUMBERS for word in words):
        with suppress(CellError):
            return DayHeader(typed, working_days(text, None), (), None, part)
    weekdays: tuple[str, ...] = ()
    is_march = first == "mar" and words == [first] and numbers and not mar_is_tuesday
    if first in WEEKDAY_NUMBERS and not is_march:
        weekdays = (WEEKDAYS[WEEKDAY_NUMBERS[words.pop(0)]],)
    if words:
        fits = len(words) == 1 and words[0] in MONTHS and len(numbers) in (1, 2)
    else:
        fits = bool(weekdays or len(numbers) == 3 or ONLY_A_DATE.fullmatch(text))
    return DayHeader(typed, weekdays, numbers, MONTHS[words[0]] if words else None, part) if fits else None


def _date(header: DayHeader, near: date, order: str) -> date:
    numbers, month = [*header.numbers], header.month
    year = numbers.pop(0) if numbers[0] > 31 and numbers[1:] else None
    if month is None and numbers[1:]:
        is_month_first = year or (order == "month-first" and not re.search(r"\d\. ?\d", header.text))
        month = numbers.pop(0 if is_month_first else 1)
    if numbers[1:]:
        year = numbers.pop()
    years = [year + 2000 * (year < 100)] if year else range(near.year - 1, near.year + 2)
    found = []
    for each in ((y, m) for y in years for m in (range(1, 13) if month is None else [month])):
        with suppress(ValueError, OverflowError):
            found.append(date(*each, numbers[0]))
    if not found:
        raise DayError(header, "is not a date; write it as 2026-03-31")
    found.sort(key=lambda day: abs(day - near))
    # Without a month, only the weekday tells this month's day from the next one's.
    for day in found[:1] if month else (day for day in found if abs(day - near) <= timedelta(31)):
        if header.weekdays in ((), (WEEKDAYS[day.weekday()],)):
            return day
    raise DayError(header, f"would be {found[0]}, but that is a {found[0]:%A}; write the date as 2026-03-31")


def _run_on(reading: list[date | None]) -> bool:
    days = {day for day in reading if day}
    return len(days) > 1 and (max(days) - min(days)).days <= 2 * len(days)


def _months() -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for number, names in enumerate(MONTH_NAMES, start=1):
        for spelling in (name[:length] for name in names.split() for length in (3, 4, 5, None)):
            meanings.setdefault(spelling, set()).add(number)
    return {spelling: min(numbers) for spelling, numbers in meanings.items() if len(numbers) == 1}


MONTHS = _months()
