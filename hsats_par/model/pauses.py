"""Times within a shift in which someone neither works nor drives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.values import amount, is_missing, number, settle, several
from hsats_par.model.weekdays import days_of


@dataclass(frozen=True)
class Break:
    """A break starts within `[earliest, latest]`, and interrupts no job."""

    earliest: float
    latest: float
    duration: float

    def __post_init__(self) -> None:
        settle(
            self,
            earliest=number(self.earliest, "a break's earliest"),
            latest=number(self.latest, "a break's latest"),
            duration=amount(self.duration, "a break's duration"),
        )
        if self.latest < self.earliest:
            raise InputError("a break's window ends before it starts")


@dataclass(frozen=True)
class Absence:
    """Someone is unavailable from `start` to `end`, or all day, on these `days` or on each."""

    start: float = -math.inf
    end: float = math.inf
    days: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            start=number(self.start, "an absence's start", no_limit=-math.inf),
            end=number(self.end, "an absence's end", no_limit=math.inf),
            days=days_of(self.days, "an absence"),
        )
        if self.end <= self.start:
            raise InputError("an absence must end after it starts")


def breaks_of(given: Any, owner: str) -> tuple[Break, ...]:
    found = [] if is_missing(given) else several(given)
    refuse_too_many("breaks a day", len(found), owner)
    if not all(isinstance(each, Break) or len(several(each)) == 3 for each in found):
        raise InputError(
            f"{owner}: breaks must be a list of Break(earliest, latest, duration), not {given!r:.80}"
        )
    return tuple(each if isinstance(each, Break) else Break(*each) for each in found)


def absences_of(given: Any, owner: str) -> tuple[Absence, ...]:
    """Each is an `Absence`, a day, or a pair of times."""
    found = [] if is_missing(given) else several(given)
    refuse_too_many("absences a person", len(found), owner)

    def absence(each: Any) -> Absence:
        if isinstance(each, Absence):
            return each
        if isinstance(each, Real) or len(parts := several(each)) not in (1, 2):
            raise InputError(
                f"{owner}: unavailable must be a list of dates, (start, end) or Absence, not {given!r:.80}"
            )
        return Absence(*parts) if parts[1:] else Absence(days=each)

    return tuple(map(absence, found))


def fixed_breaks(absences: Sequence[Absence], start: float, end: float) -> list[Break]:
    """Those without days that touch this shift, joined where they overlap."""
    spans: list[tuple[float, float]] = []
    for each in sorted(absences, key=lambda each: each.start):
        if each.days or each.end <= start or end <= each.start:
            continue
        first, last = (
            each.start if each.start > -math.inf else start,
            each.end if each.end < math.inf else end,
        )
        if spans and first <= spans[-1][1]:
            spans[-1] = min(first, spans[-1][0]), max(last, spans[-1][1])
        else:
            spans.append((first, last))
    return [Break(first, first, last - first) for first, last in spans if first < last < math.inf]


def in_order(breaks: Sequence[Break], owner: str) -> list[Break]:
    """With each window narrowed to the starts that leave room for the others."""
    narrowed: list[Break] = []
    for position, each in enumerate(breaks, start=1):
        earliest = max([each.earliest, *(before.earliest + before.duration for before in narrowed)])
        if earliest > each.latest:
            raise InputError(
                f"{owner}: break {position} cannot start in its window, "
                f"because break {position - 1} is not over by then; breaks are taken in order"
            )
        narrowed.append(replace(each, earliest=earliest))
    for index in reversed(range(len(narrowed) - 1)):
        each = narrowed[index]
        latest = min(each.latest, narrowed[index + 1].latest - each.duration)
        narrowed[index] = replace(each, latest=max(latest, each.earliest))
    return narrowed


def among(fixed: Sequence[Break], breaks: Sequence[Break]) -> list[Break]:
    """Each break goes where the fixed ones leave most of its window. If they leave none, they stand in for it."""
    pauses, first = list(fixed), 0
    for each in breaks:
        options = []
        for position in range(first, len(pauses) + 1):
            opens = max([each.earliest, *(one.earliest + one.duration for one in pauses[:position])])
            closes = min([each.latest, *(one.earliest - each.duration for one in pauses[position:])])
            options.append((opens - closes, position, opens, closes))
        _, position, opens, closes = min(options)
        if opens <= closes:
            pauses.insert(position, Break(opens, closes, each.duration))
            first = position + 1
    return pauses
