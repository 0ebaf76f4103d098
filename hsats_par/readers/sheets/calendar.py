"""Dates, ranges of dates and days of the week, as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

from hsats_par.model.limits import LIMITS
from hsats_par.model.weekdays import WEEKDAYS
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.sheet import Cell, CellError, as_text
from hsats_par.readers.sheets.times import dates_in, in_order, order_of
from hsats_par.readers.sheets.vocabulary.words import WEEK_PARTS, WEEKDAY_NAMES

THROUGH = re.compile(r"\s*(?:\.\.+|[-\N{EN DASH}]|\b(?:to|until|bis|au|à|al?|t/m|tot)\b)\s*", re.IGNORECASE)


def one_date(cell: Cell, order: str | None) -> date:
    if len(days := in_order([dates_in(cell)], order)[0]) != 1:
        cause = (
            "could be day first or month first; set --date-order"
            if days
            else "is not a date; write it as 2026-03-31"
        )
        raise CellError(f"{as_text(cell)[:40]!r} {cause}")
    return days.pop()


def date_order_of(cells: Iterable[Cell]) -> str | None:
    """That of the dates which read only one way, such as 31/03/2026, wherever in the cells they stand."""
    texts = {
        text for cell in cells for text in re.findall(r"(?<![\d/-])\d\d?[/-]\d\d?[/-]\d{2,4}", as_text(cell))
    }
    orders = {order_of(form) for dates in map(dates_in, texts) if len(dates) == 1 for form in dates} - {None}
    return orders.pop() if len(orders) == 1 else None


def date_range(text: str, order: str | None) -> list[date]:
    """`2026-03-02..2026-03-06`, or one date."""
    halves = ((text[: mark.start()], text[mark.end() :]) for mark in THROUGH.finditer(text[:80]))
    ends = next((pair for pair in halves if all(map(dates_in, pair))), None) or text.split("..", 1)
    first, *last = (one_date(end.strip(), order) for end in ends)
    count = (last[0] - first).days + 1 if last else 1
    if count < 1:
        raise CellError(f"{text!r} ends before it starts")
    if count > 12 * LIMITS["days"]:
        raise CellError(f"{text!r} has more days than the limit of {LIMITS['days']}")
    return [first + timedelta(offset) for offset in range(count)]


def working_days(cell: Cell, order: str | None) -> tuple[str, ...]:
    """As `StaffType.days` has them."""
    if dates_in(cell):
        return (str(one_date(cell, order)),)
    found = []
    for part in filter(None, map(str.strip, re.split(r"[;,|&+\n]| (?:and|und|et|y|en) ", as_text(cell)))):
        if re.search(r"\d", part):
            found += list(map(str, date_range(part, order)))
        else:
            pieces = [part] if _week_part(part) else re.split(r"[\s/]+", THROUGH.sub("-", part))
            found += [WEEKDAYS[number] for piece in pieces for number in _weekdays(piece)]
    return tuple(dict.fromkeys(found))


def names_days(cell: Cell) -> bool:
    """In either order of day and month."""
    for order in ("day-first", "month-first"):
        with suppress(CellError):
            return bool(working_days(cell, order))
    return False


def _week_part(text: str) -> list[int]:
    return [number for numbers, words in WEEK_PARTS.items() if plain(text) in words for number in numbers]


def _weekdays(text: str) -> list[int]:
    """`Mon`, or `Mon-Thu`, or across the weekend `Fri-Mon`."""
    ends = [WEEKDAY_NUMBERS.get(plain(end), -1) for end in text.split("-")]
    if _week_part(text):
        return _week_part(text)
    if -1 in ends or len(ends) > 2:
        raise CellError(f"{text[:40]!r} is not a day of the week; write Mon-Thu, or Mon; Wed, or dates")
    return [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]


def _weekday_numbers() -> dict[str, int]:
    meanings: dict[str, set[int]] = {}
    for number, names in enumerate(WEEKDAY_NAMES):
        for spelling in (name[:length] for name in names.split() for length in (2, 3, None)):
            meanings.setdefault(spelling, set()).add(number)
        meanings |= {f"{name}s": {number} for name in names.split()}  # Mondays, montags
    # These are Dutch or German far more often than they are French or Spanish.
    usual = {"ma": 0, "di": 1, "do": 3}
    return {spelling: min(numbers) for spelling, numbers in meanings.items() if len(numbers) == 1} | usual


WEEKDAY_NUMBERS = _weekday_numbers()
