"""How often a job comes round: `daily`, on weekdays such as `mon; thu`, or `2 a week`."""

import re
from itertools import pairwise
from numbers import Real
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.values import id_of, is_missing, several
from hsats_par.model.weekdays import WEEKDAYS

DAILY = "daily"
_WEEKLY = re.compile(r"(\d+) a week")


def repeat_of(given: Any, what: str) -> str | None:
    """In its one spelling. A number is so many a week, and a list holds weekdays."""
    if is_missing(given) or given == "":
        return None
    text = f"{id_of(given)} a week" if isinstance(given, Real) else ";".join(map(str, several(given)))
    text = " ".join(text.lower().split())
    if text == DAILY or (_WEEKLY.fullmatch(text) and times_a_week(text)):
        return text
    if (named := set(re.split(r"[;, ]+", text))) <= {*WEEKDAYS}:
        return "; ".join(day for day in WEEKDAYS if day in named)
    raise InputError(
        f"{what} must be daily, weekdays such as 'Mon; Thu', or such as '2 a week', not {given!r:.80}"
    )


def times_a_week(repeat: str) -> int | None:
    """None if its days are fixed."""
    return int(found[1]) if (found := _WEEKLY.fullmatch(repeat)) else None


def weekdays_of(repeat: str) -> tuple[str, ...]:
    """Those on which a visit may fall."""
    return WEEKDAYS if repeat == DAILY or times_a_week(repeat) else tuple(repeat.split("; "))


def refuse_unfitting_repeat(repeat: str | None, apart: int, owner: str) -> None:
    if repeat is None:
        raise InputError(f"{owner}: min_days_between needs repeat, the visits that it lies between")
    if times := times_a_week(repeat):
        room = len(WEEKDAYS) // times if times > 1 else len(WEEKDAYS)
    else:
        days = [WEEKDAYS.index(day) for day in weekdays_of(repeat)]
        room = min(second - first for first, second in pairwise([*days, days[0] + len(WEEKDAYS)]))
    if room < 1:
        raise InputError(
            f"{owner}: {repeat} cannot fit, since visits are on different days; for two a day, use two rows"
        )
    if room < apart:
        raise InputError(
            f"{owner}: the repeat {repeat!r} cannot fit with a min_days_between of {apart}; "
            f"week after week, its visits can be at most {room} {'day' if room == 1 else 'days'} apart"
        )
