"""People with several shifts. Each shift is a staff type of its own, so that a route always belongs to one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise, product

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.pauses import Absence
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.model.weekdays import SOME_MONDAY, WEEKDAYS, includes

OF_THE_PERSON = ("skills", "cost", "max_week_hours", "pace")  # and not of a shift

Row = tuple[int, StaffType]  # a shift, and the position of the staff type that it was given in


class RosterError(InputError):
    """It knows the positions of its staff types, so that a reader can name their rows."""

    def __init__(self, message: str, *positions: int) -> None:
        super().__init__(message)
        self.positions = positions


def numbered_shifts(staff: Sequence[StaffType]) -> tuple[StaffType, ...]:
    """With a staff type for each of someone's `shifts`, and an id of its own for each that shares one."""
    if len({each.id for each in staff}) == len(staff) and not any(each.shifts for each in staff):
        return tuple(staff)
    people: dict[tuple[str, date | None], list[Row]] = {}
    for position, row in enumerate(staff):
        people.setdefault((row.person, row.date), []).extend((position, each) for each in _parts(row))
    for (person, _), own in people.items():
        refuse_too_many("shifts a person", len(own), f"staff type {person!r}")
        if own[1:]:
            _refuse_conflicts(person, own)
    return tuple(each for own in people.values() for each in _numbered([shift for _, shift in own]))


def shifts_on(staff: Sequence[StaffType], day: date, dated: bool = False) -> list[StaffType]:
    """Those of that day, with their absences as plain times. If `dated`, their ids have the date."""
    people: dict[str, list[StaffType]] = {}
    absences: dict[str, dict[Absence, None]] = {}
    for each in staff:
        absences.setdefault(each.person, {}).update(dict.fromkeys(each.unavailable))
    for each in (each for each in staff if includes(each.days, day)):
        away = tuple(_absences_around(list(absences[each.person]), each, day))
        if not any(gone.start <= each.shift_start and each.shift_end <= gone.end for gone in away):
            people.setdefault(each.person, []).append(
                replace(each, unavailable=away) if away or each.unavailable else each
            )
    split = ([replace(each, days=None) for each in own] if own[1:] else own for own in people.values())
    return [each for own in split for each in _numbered(own, day if dated else None)]


def refuse_open_roster(staff: Sequence[StaffType]) -> None:
    """Where no day is named."""
    several = {each.person for each in staff if each.shift > 1}
    for each in staff:
        if (each.days and not each.date and each.person in several) or any(
            gone.days for gone in each.unavailable
        ):
            raise InputError(
                f"the hours of {each.person!r} depend on the day, so say which to plan, with --days or --date"
            )


def _parts(row: StaffType) -> list[StaffType]:
    """Each part of a split shift has the breaks that can fall within it."""
    parts = [
        replace(
            row,
            shifts=(),
            shift_start=start,
            shift_end=end,
            breaks=tuple(
                each for each in row.breaks if start < each.latest + each.duration and each.earliest < end
            ),
        )
        for start, end in row.shifts
    ]
    return parts or [row]


def _numbered(own: Sequence[StaffType], day: date | None = None) -> Iterator[StaffType]:
    in_a_day = Counter(each.shift_start // DAY for each in own if each.days is None)
    if (parts := max(in_a_day.values(), default=1)) > 1:
        owner = f"staff type {own[0].person!r}"
        refuse_too_many("shifts a day", parts, owner)
        if {each.count for each in own} - {0, 1}:
            raise InputError(f"{owner}: a split shift is for one person, so count must be 1; give each a row")
    for number, each in enumerate(sorted(own, key=lambda each: each.shift_start), start=1):
        when = day or each.date
        if (name := shift_id(each.person, when, number)) != each.id:
            each = replace(each, id=name, date=when, shift=number)
        yield each


def _absences_around(absences: Sequence[Absence], shift: StaffType, day: date) -> Iterator[Absence]:
    """On the clock of the shift's day. A shift that begins on a day off is not worked, even in the night after it."""
    for gone, later in product(absences, range(-1, 3)):
        if includes(gone.days, day + timedelta(later)):
            start = DAY * later + max(gone.start, 0.0)
            end = DAY * later + (gone.end if math.isfinite(gone.end) else math.inf if later == 0 else DAY)
            if (
                start < shift.shift_end
                and shift.shift_start < end
                and (later < 1 or shift.shift_end < math.inf)
            ):
                yield Absence(start, end)


def _refuse_conflicts(person: str, own: Sequence[Row]) -> None:
    (one, first), by_day = own[0], dict[str | None, list[Row]]()
    for other, shift in own:
        for name in (name for name in OF_THE_PERSON if getattr(shift, name) != getattr(first, name)):
            raise RosterError(
                f"the rows of {person!r} differ in {name}, but one id is one person. "
                "If they are two people, give each their own id",
                one,
                other,
            )
        for key in {*shift.days} if shift.days is not None else [None]:
            by_day.setdefault(key, []).append((other, shift))

    def on(day: date) -> list[Row]:
        keys = None, WEEKDAYS[day.weekday()], str(day)
        return list({id(row[1]): row for key in keys for row in by_day.get(key, ())}.values())

    week = [SOME_MONDAY + timedelta(days) for days in range(len(WEEKDAYS))]
    named = [date.fromisoformat(key) for key in by_day if key and key not in WEEKDAYS]
    for day in (*week, *named, *(each + timedelta(1) for each in named)):
        # Last night's shift counts too, unless its times are those of a clock with dates.
        nights = [
            row for row in on(day - timedelta(1)) if row[1].shift_start < DAY < row[1].shift_end < 2 * DAY
        ]
        spans = [(row[1].shift_start - DAY, row[1].shift_end - DAY, row) for row in nights]
        spans += [(row[1].shift_start, row[1].shift_end, row) for row in on(day)]
        for (_, end, before), (start, _, after) in pairwise(sorted(spans, key=lambda span: span[:2])):
            if start < end and before[1] is not after[1]:
                when = "" if list(by_day) == [None] else f" on {day:%A}" if day in week else f" on {day}"
                raise RosterError(_overlap(person, when, before[1], after[1]), *sorted({before[0], after[0]}))


def _overlap(person: str, when: str, one: StaffType, other: StaffType) -> str:
    if _hours(one) == _hours(other):
        return f"the id {person!r} is used more than once{when}, with the same hours"
    return f"two shifts of {person!r} overlap{when}: {_hours(one)} and {_hours(other)}"


def _hours(shift: StaffType) -> str:
    ends = shift.shift_start, shift.shift_end
    return " to ".join(Clock().show(each) if math.isfinite(each) else "any time" for each in ends)
