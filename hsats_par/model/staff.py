"""A staff type: what its people can do, when they work, and what they are paid."""

import datetime
import math
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_SLOWNESS, SHORTEST_BREAK_AFTER, refuse_too_many
from hsats_par.model.pauses import Absence, Break, absences_of, among, breaks_of, fixed_breaks, in_order
from hsats_par.model.values import (
    TIME_TOLERANCE,
    Point,
    amount,
    amounts,
    flag,
    id_of,
    is_missing,
    names,
    number,
    point,
    settle,
    several,
    texts,
    whole_number,
)
from hsats_par.model.weekdays import days_of

HOUR = 60


@dataclass(frozen=True)
class StaffType:
    """People who are alike. `count=None` is unlimited; without a `home` they start at the depot.

    `capacity` is like a job's `demand`; a name that it lacks is unlimited. Hourly costs are for 60 time units.
    Several with one `id` are the shifts of one person; docs/rosters.md explains them and the fields from `shifts` on.
    """

    id: str
    _: KW_ONLY
    skills: frozenset[str] = frozenset()
    cost: float = 0.0
    count: int | None = 1
    home: Point | None = None
    shift_start: float = 0.0
    shift_end: float = math.inf
    returns: bool = True
    extra: dict[str, str] = field(default_factory=dict, hash=False)
    breaks: tuple[Break, ...] = ()
    capacity: dict[str, float] = field(default_factory=dict, hash=False)
    max_duration: float = math.inf
    max_jobs: int | None = None
    max_distance: float = math.inf
    hourly_cost: float = 0.0
    overtime_after: float = math.inf
    overtime_cost: float = 0.0
    cost_per_distance: float | None = None  # None: the problem's
    end_at: str | None = None
    start_at: str | None = None  # a place of the travel table to start from, in place of a home
    max_travel_time: float = math.inf
    driving_cost: float = 0.0  # on top, for each 60 units of travel time
    working_cost: float = 0.0  # likewise, of the jobs' durations
    days: tuple[str, ...] | None = None  # weekdays such as "mon", and dates; None: every day that is planned
    date: datetime.date | None = None  # set for each day when several are planned, and then it is in the id
    shifts: tuple[tuple[float, float], ...] = ()  # in place of shift_start and shift_end
    shift: int = 1  # its number among the person's, which a problem sets; from 2 on it ends the id
    unavailable: tuple[Absence, ...] = ()
    max_week_hours: float = math.inf
    break_after: float = math.inf
    break_duration: float = 0.0  # of the breaks under `break_after`
    pace: float = 1.0
    place: str | None = None  # of their home, in the travel table

    def __post_init__(self) -> None:
        owner = f"staff type {self.id!r}"

        def limit(name: str) -> float:
            value = getattr(self, name)
            return math.inf if value is None else amount(value, f"{owner}: {name}", no_limit=math.inf)

        def most(name: str) -> int | None:
            value = getattr(self, name)
            return None if value in (None, math.inf) else whole_number(value, f"{owner}: {name}")

        rate = self.cost_per_distance
        settle(
            self,
            id=str(self.id),
            skills=names(self.skills),
            home=point(self.home, owner),
            shift_start=number(self.shift_start, f"{owner}: shift_start"),
            shift_end=number(self.shift_end, f"{owner}: shift_end", no_limit=math.inf),
            returns=flag(self.returns, f"{owner}: returns"),
            extra=texts(self.extra, f"{owner}: extra"),
            breaks=breaks_of(self.breaks, owner),
            capacity=amounts(self.capacity, f"{owner}: capacity", no_limit=math.inf),
            cost_per_distance=None if is_missing(rate) else amount(rate, f"{owner}: cost_per_distance"),
            end_at=None if is_missing(self.end_at) else str(self.end_at),
            place=None if is_missing(self.place) else id_of(self.place),
            days=days_of(self.days, owner),
            shifts=_shifts(self.shifts, owner),
            unavailable=absences_of(self.unavailable, owner),
            pace=1.0 if is_missing(self.pace) else amount(self.pace, f"{owner}: pace"),
            break_duration=amount(self.break_duration or 0.0, f"{owner}: break_duration"),
            **{name: amount(getattr(self, name), f"{owner}: {name}") for name in _COSTS},
            **{name: limit(name) for name in _LIMITS},
            **{name: most(name) for name in ("count", "max_jobs")},
        )
        if fault := self._fault():
            raise InputError(f"{owner}: {fault}")
        if self.breaks or self.unavailable:
            _ = self.pauses  # refuses those that cannot be taken in order

    def _fault(self) -> str | None:
        if any(end < start for start, end in ((self.shift_start, self.shift_end), *self.shifts)):
            return "the shift ends before it starts"
        if self.shifts and (self.shift_start, self.shift_end) != (0.0, math.inf):
            return "give shifts, or shift_start and shift_end, but not both"
        if self.overtime_cost and math.isinf(self.overtime_after):
            return "overtime_cost needs overtime_after, the length of a day without overtime"
        if self.shift_end == math.inf and any(
            gone.end == math.inf and not gone.days for gone in self.unavailable
        ):
            return "an absence without an end needs a shift_end"
        if self.must_rest != bool(self.break_duration):
            return (
                "break_after and break_duration need each other: how soon a break is due, and how long it is"
            )
        if self.break_after < SHORTEST_BREAK_AFTER:
            return f"break_after must be at least {SHORTEST_BREAK_AFTER} minutes, not {self.break_after:g}"
        if not 1 / MAX_SLOWNESS <= self.pace <= MAX_SLOWNESS:
            return f"pace must be from {1 / MAX_SLOWNESS:g} to {MAX_SLOWNESS}, not {self.pace:g}"
        if self.max_week_hours < math.inf and self.count not in (0, 1):
            return "max_week_hours is for one person, so count must be 1; give each of them a row"
        return None

    @cached_property
    def person(self) -> str:
        """The id, without the date and the number of the shift."""
        return self.id.removesuffix(shift_id("", self.date, self.shift))

    @property
    def works(self) -> bool:
        return 0 not in (self.count, self.max_jobs)

    @property
    def length_matters(self) -> bool:
        return bool(self.hourly_cost or self.overtime_cost) or math.isfinite(self.longest_day)

    @property
    def longest_day(self) -> float:
        return min(self.max_duration, self.max_week_hours * HOUR)

    @property
    def must_rest(self) -> bool:
        return self.break_after < math.inf

    @property
    def has_counted_rules(self) -> bool:
        """Whether anything but loads is limited or paid by the amount."""
        limited = self.max_jobs is not None or min(self.max_distance, self.max_travel_time) < math.inf
        return limited or bool(self.driving_cost or self.working_cost)

    @cached_property
    def absences(self) -> tuple[Break, ...]:
        """Those within the shift, as fixed breaks."""
        found = fixed_breaks(self.unavailable, self.shift_start, self.shift_end)
        refuse_too_many("absences in a shift", len(found), f"staff type {self.id!r}")
        return tuple(found)

    @cached_property
    def pauses(self) -> tuple[Break, ...]:
        """The breaks and the absences in order, each with the starts that leave room for the others."""
        owner = f"staff type {self.id!r}"
        breaks = in_order(self.breaks, owner)
        return tuple(in_order(among(self.absences, breaks), owner) if self.absences else breaks)

    @cached_property
    def own_breaks(self) -> tuple[Break, ...]:
        """Those of the `pauses` that are no absence."""
        return tuple(each for each in self.pauses if each not in self.absences)

    def is_away(self, first: float, last: float) -> bool:
        """Whether they are unavailable for some of that time."""
        return any(
            not gone.days and gone.start < last - TIME_TOLERANCE and first + TIME_TOLERANCE < gone.end
            for gone in self.unavailable
        )

    def salary(self, length: float, work: float = 0.0) -> float:
        """For a day of that length, with so much of it spent on jobs."""
        if not (self.hourly_cost or self.overtime_cost or self.working_cost):
            return self.cost
        overtime = length - self.overtime_after if length > self.overtime_after else 0.0
        parts = (self.hourly_cost, length), (self.overtime_cost, overtime), (self.working_cost, work)
        return self.cost + sum(rate * time for rate, time in parts if rate) / HOUR


_COSTS = ("cost", "hourly_cost", "overtime_cost", "driving_cost", "working_cost")
_LIMITS = (
    "max_duration",
    "max_distance",
    "max_travel_time",
    "overtime_after",
    "max_week_hours",
    "break_after",
)


def shift_id(person: str, date: datetime.date | str | None = None, shift: int = 1) -> str:
    """As in `Ann`, `Ann 2026-03-02`, and `Ann 2026-03-02 (2)` for the second part of a split shift."""
    return person + f" {date}" * bool(date) + f" ({shift})" * (shift > 1)


def _shifts(given: Any, owner: str) -> tuple[tuple[float, float], ...]:
    pairs = [] if is_missing(given) else [several(pair) for pair in several(given)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{owner}: shifts must be a list of (start, end), not {given!r:.80}")
    what = f"{owner}: a shift"
    return tuple(sorted((number(start, what), number(end, what, math.inf)) for start, end in pairs))
