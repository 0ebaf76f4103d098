"""Sets of days, each a weekday such as "mon" or a date."""

from datetime import date
from typing import Any

from hsats_par.model.values import day, is_missing, several

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
SOME_MONDAY = date(2001, 1, 1)

Days = tuple[str, ...] | None  # None: every day


def days_of(given: Any, owner: str) -> Days:
    if is_missing(given):
        return None
    what = f"{owner}: each of days, unless it is one of {', '.join(WEEKDAYS)},"
    return tuple(
        each.lower() if str(each).lower() in WEEKDAYS else str(day(each, what)) for each in several(given)
    )


def includes(days: Days, when: date) -> bool:
    return days is None or WEEKDAYS[when.weekday()] in days or str(when) in days


def week_of(when: date) -> str:
    """The calendar week, which begins on a Monday, as in 2026-W10."""
    return f"{when:%G-W%V}"
