"""The problem: jobs, staff types and the travel between their places."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hsats_par.model.clock import Clock
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.limits import MAX_MAGNITUDE, refuse_too_many
from hsats_par.model.values import (
    Point,
    amount,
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

DEPOT = "depot"
TIME_TOLERANCE = 1e-6
UNREACHABLE = 1e9
EARTH_RADIUS_KM = 6371.0088
DEFAULT_SPEED = 30.0


class Place(NamedTuple):
    id: str
    location: Point | None


@dataclass(frozen=True)
class Job:
    """Work at one place. `[earliest, latest]` limits its start; a `drop_cost` makes it optional."""

    id: str
    location: Point | None = None
    _: KW_ONLY
    earliest: float = -math.inf
    latest: float = math.inf
    duration: float = 0.0
    skills: frozenset[str] = frozenset()
    drop_cost: float | None = None
    assigned_to: str | None = None
    extra: dict[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        owner = f"job {self.id!r}"
        settle(
            self,
            id=str(self.id),
            location=point(self.location, owner),
            earliest=number(self.earliest, f"{owner}: earliest", no_limit=-math.inf),
            latest=number(self.latest, f"{owner}: latest", no_limit=math.inf),
            duration=amount(self.duration, f"{owner}: duration"),
            skills=names(self.skills),
            drop_cost=None if self.drop_cost is None else amount(self.drop_cost, f"{owner}: drop_cost"),
            assigned_to=None if is_missing(self.assigned_to) else str(self.assigned_to),
            extra=texts(self.extra, f"{owner}: extra"),
        )
        if self.latest < self.earliest:
            raise InputError(f"{owner}: the window ends before it starts")

    @property
    def required(self) -> bool:
        return self.drop_cost is None

    @property
    def place(self) -> Place:
        return Place(self.id, self.location)


@dataclass(frozen=True)
class StaffType:
    """People who are alike. `count=None` is unlimited; without a `home` they start at the depot."""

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

    def __post_init__(self) -> None:
        owner = f"staff type {self.id!r}"
        settle(
            self,
            id=str(self.id),
            skills=names(self.skills),
            cost=amount(self.cost, f"{owner}: cost"),
            count=None if self.count in (None, math.inf) else whole_number(self.count, f"{owner}: count"),
            home=point(self.home, owner),
            shift_start=number(self.shift_start, f"{owner}: shift_start"),
            shift_end=number(self.shift_end, f"{owner}: shift_end", no_limit=math.inf),
            returns=flag(self.returns, f"{owner}: returns"),
            extra=texts(self.extra, f"{owner}: extra"),
        )
        if self.shift_end < self.shift_start:
            raise InputError(f"{owner}: the shift ends before it starts")


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Travel from row to column, between job ids, `depot` and the ids of staff with their own home.

    A time that is NaN, infinite or 1e9 and more means unreachable. `distance` defaults to `time`.
    """

    ids: tuple[str, ...]
    time: np.ndarray
    distance: np.ndarray = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        ids = tuple(map(str, self.ids))
        _refuse_repeats(ids, "travel table")
        time = _travel_matrix(self.time, len(ids), "time")
        distance = time if self.distance is None else _travel_matrix(self.distance, len(ids), "distance")
        time[np.isinf(distance)] = math.inf
        settle(self, ids=ids, time=time, distance=time if np.array_equal(time, distance) else distance)

    def __repr__(self) -> str:
        return f"TravelTable({len(self.ids)} places)"

    @cached_property
    def index(self) -> dict[str, int]:
        return {place: row for row, place in enumerate(self.ids)}


@dataclass(frozen=True, eq=False)
class Problem:
    """What is to be planned.

    Travel comes from the `travel` table if there is one. Otherwise locations are `(x, y)` and time equals
    distance, or, if `geographic`, `(lat, lon)` with distance in km and time in minutes at `speed` km/h.
    """

    jobs: tuple[Job, ...]
    staff: tuple[StaffType, ...]
    _: KW_ONLY
    depot: Point | None = None
    travel: TravelTable | None = None
    geographic: bool = False
    speed: float = DEFAULT_SPEED
    cost_per_distance: float = 1.0
    clock: Clock | None = None
    name: str = "problem"

    def __post_init__(self) -> None:
        settle(
            self,
            jobs=_all_of(Job, self.jobs, "jobs"),
            staff=_all_of(StaffType, self.staff, "staff"),
            geographic=flag(self.geographic, "geographic"),
            name=str(self.name),
            depot=point(self.depot, DEPOT),
            speed=amount(self.speed, "speed"),
            cost_per_distance=amount(self.cost_per_distance, "cost per distance"),
        )
        if not self.jobs or not self.staff:
            raise InputError(f"{self.name}: there are no {'staff' if self.jobs else 'jobs'}")
        if self.speed == 0:
            raise InputError("speed must be above 0")
        refuse_too_many("jobs", len(self.jobs), self.name)
        refuse_too_many("staff types", len(self.staff), self.name)
        refuse_too_many("skills", len(self.skills), self.name)
        _refuse_repeats([DEPOT, *(job.id for job in self.jobs)], "jobs")
        _refuse_repeats([staff.id for staff in self.staff], "staff")
        self._refuse_unknown_staff()
        self._refuse_unknown_places()

    def __repr__(self) -> str:
        return f"Problem({self.name!r}: {len(self.jobs)} jobs, {len(self.staff)} staff types)"

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def staff_by_id(self) -> dict[str, StaffType]:
        return {staff.id: staff for staff in self.staff}

    @cached_property
    def skills(self) -> frozenset[str]:
        return frozenset().union(*(job.skills for job in self.jobs), *(staff.skills for staff in self.staff))

    def home(self, staff: StaffType) -> Place:
        listed = self.travel is not None and staff.id in self.travel.index and staff.id not in self.job_by_id
        if listed or staff.home is not None:
            return Place(staff.id, staff.home)
        return Place(DEPOT, self.depot)

    def end(self, staff: StaffType) -> Place | None:
        """None if the day ends at the last job."""
        return self.home(staff) if staff.returns else None

    def _refuse_unknown_staff(self) -> None:
        for job in self.jobs:
            if job.assigned_to is not None and job.assigned_to not in self.staff_by_id:
                hint = suggestion(job.assigned_to, self.staff_by_id)
                raise InputError(f"job {job.id!r} is assigned to {job.assigned_to!r}, who is not staff{hint}")

    def _refuse_unknown_places(self) -> None:
        homes = [self.home(staff) for staff in self.staff]
        for place, location in [*(job.place for job in self.jobs), *homes]:
            if self.travel and place not in self.travel.index:
                raise InputError(f"{place!r} is missing from the travel table")
            if not self.travel and location is None:
                raise InputError(f"{place!r} has no location, and there is no travel table")
            if self.geographic and location and (abs(location[0]) > 90 or abs(location[1]) > 180):
                raise InputError(f"{place!r}: {location} is not a latitude and longitude")
        for home in homes:
            if self.travel and home.id in self.job_by_id:
                raise InputError(f"in the travel table, {home.id!r} could be the job or the home; rename one")


def _all_of(kind: type, values: Any, what: str) -> tuple[Any, ...]:
    found = several(values)
    for value in found:
        if not isinstance(value, kind):
            hint = "; for DataFrames, use problem_from_frames" * hasattr(value, "columns")
            raise InputError(f"{what} must be {kind.__name__} objects, not {type(value).__name__}{hint}")
    return tuple(found)


def _travel_matrix(values: Any, size: int, what: str) -> np.ndarray:
    matrix = np.array(values, dtype=np.float64, order="C")
    if matrix.shape != (size, size):
        raise InputError(f"travel table: {size} ids, but {what} has the shape {matrix.shape}")
    if (matrix < 0).any():
        raise InputError(f"travel table: a {what} is negative")
    matrix[~(matrix < (UNREACHABLE if what == "time" else MAX_MAGNITUDE))] = math.inf
    np.fill_diagonal(matrix, 0.0)
    return matrix


def _refuse_repeats(ids: Iterable[str], where: str) -> None:
    for repeated, count in Counter(ids).most_common(1):
        if count > 1:
            raise InputError(f"{where}: the id {repeated!r} is used more than once")
