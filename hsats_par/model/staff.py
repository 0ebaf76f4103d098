"""A staff type: what its people can do, when they work, and what they are paid."""

import datetime
import math
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.values import (
    Point,
    amount,
    amounts,
    day,
    flag,
    is_missing,
    names,
    number,
    point,
    settle,
    several,
    texts,
    whole_number,
)

HOUR = 60
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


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
class StaffType:
    """People who are alike. `count=None` is unlimited; without a `home` they start at the depot.

    `capacity` is like a job's `demand`; a name that it lacks is unlimited. Hourly costs are for 60 time units.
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
    date: datetime.date | None = None  # set for each day when several are planned, and then it ends the id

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
            breaks=_breaks(self.breaks, owner),
            capacity=amounts(self.capacity, f"{owner}: capacity", no_limit=math.inf),
            cost_per_distance=None if is_missing(rate) else amount(rate, f"{owner}: cost_per_distance"),
            end_at=None if is_missing(self.end_at) else str(self.end_at),
            days=None if is_missing(self.days) else _days(self.days, owner),
            **{name: amount(getattr(self, name), f"{owner}: {name}") for name in _COSTS},
            **{
                name: limit(name)
                for name in ("max_duration", "max_distance", "max_travel_time", "overtime_after")
            },
            **{name: most(name) for name in ("count", "max_jobs")},
        )
        if self.shift_end < self.shift_start:
            raise InputError(f"{owner}: the shift ends before it starts")
        if self.overtime_cost and math.isinf(self.overtime_after):
            raise InputError(
                f"{owner}: overtime_cost needs overtime_after, the length of a day without overtime"
            )
        if self.breaks:
            _ = self.break_starts  # refuses those that cannot be taken in order

    @cached_property
    def person(self) -> str:
        """The id, without the date."""
        return self.id.removesuffix(f" {self.date}") if self.date else self.id

    @property
    def works(self) -> bool:
        return 0 not in (self.count, self.max_jobs)

    @property
    def length_matters(self) -> bool:
        return bool(self.hourly_cost or self.overtime_cost) or math.isfinite(self.max_duration)

    @property
    def has_counted_rules(self) -> bool:
        """Whether anything but loads is limited or paid by the amount."""
        limited = self.max_jobs is not None or min(self.max_distance, self.max_travel_time) < math.inf
        return limited or bool(self.driving_cost or self.working_cost)

    @cached_property
    def break_starts(self) -> tuple[Break, ...]:
        """The breaks, with each window narrowed to the starts that leave room for the others."""
        narrowed: list[Break] = []
        for position, each in enumerate(self.breaks, start=1):
            earliest = max([each.earliest, *(before.earliest + before.duration for before in narrowed)])
            if earliest > each.latest:
                raise InputError(
                    f"staff type {self.id!r}: break {position} cannot start in its window, "
                    f"because break {position - 1} is not over by then; breaks are taken in order"
                )
            narrowed.append(replace(each, earliest=earliest))
        for index in reversed(range(len(narrowed) - 1)):
            each = narrowed[index]
            latest = min(each.latest, narrowed[index + 1].latest - each.duration)
            narrowed[index] = replace(each, latest=max(latest, each.earliest))
        return tuple(narrowed)

    def salary(self, length: float, work: float = 0.0) -> float:
        """For a day of that length, with so much of it spent on jobs."""
        if not (self.hourly_cost or self.overtime_cost or self.working_cost):
            return self.cost
        overtime = length - self.overtime_after if length > self.overtime_after else 0.0
        parts = (self.hourly_cost, length), (self.overtime_cost, overtime), (self.working_cost, work)
        return self.cost + sum(rate * time for rate, time in parts if rate) / HOUR


_COSTS = ("cost", "hourly_cost", "overtime_cost", "driving_cost", "working_cost")


def _days(given: Any, owner: str) -> tuple[str, ...]:
    what = f"{owner}: each of days, unless it is one of {', '.join(WEEKDAYS)},"
    return tuple(
        each.lower() if str(each).lower() in WEEKDAYS else str(day(each, what)) for each in several(given)
    )


def _breaks(given: Any, owner: str) -> tuple[Break, ...]:
    found = [] if is_missing(given) else several(given)
    refuse_too_many("breaks a day", len(found), owner)
    if not all(isinstance(each, Break) or len(several(each)) == 3 for each in found):
        raise InputError(
            f"{owner}: breaks must be a list of Break(earliest, latest, duration), not {given!r:.80}"
        )
    return tuple(each if isinstance(each, Break) else Break(*each) for each in found)
