"""The problem: jobs, staff types and the travel between their places."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, timedelta
from functools import cached_property, wraps
from typing import Any, TypeVar

from hsats_par.model.clock import DAY, Clock, zone_named
from hsats_par.model.conventions import Conventions
from hsats_par.model.earlier import Earlier
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.fleet import Fleet
from hsats_par.model.job import Job, Place
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.link import Link, known_job, links_of
from hsats_par.model.origins import Echo, Roads
from hsats_par.model.roster import numbered_shifts
from hsats_par.model.rounding import refuse_unknown_rounding, rounded
from hsats_par.model.rush_hours import RushHour, Traffic, rush_hours_of
from hsats_par.model.soundness import refuse_what_does_not_fit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel_table import TravelTable
from hsats_par.model.values import (
    Point,
    amount,
    flag,
    point,
    refuse_repeats,
    settle,
    several,
)
from hsats_par.model.weekdays import SOME_MONDAY

DEPOT = "depot"
LOAD_TOLERANCE = 1e-6  # for distances too
EARTH_RADIUS_KM = 6371.0088
DEFAULT_SPEED = 30.0

Value = TypeVar("Value")


@dataclass(frozen=True)
class Numbering:
    """How a `.sol` file counts the nodes and the vehicles."""

    jobs: dict[str, int]
    vehicles: tuple[str, ...]  # each one's staff type; empty if all are alike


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
    read_with: tuple[str, ...] = ()  # the options that shaped it, as `name=value`, for its rotas to record
    rounding: str = "none"
    numbering: Numbering | None = None  # of a published problem
    best_known: tuple[tuple[str, tuple[str, ...]], ...] = ()  # a plan to measure gaps from
    preference_cost: float = 0.0
    balance: float = 0.0
    # If several are planned, each staff type has a date, and times are of that day.
    days: tuple[date, ...] = ()
    earlier: Earlier | None = None
    places: tuple[Place, ...] = ()  # where those of the travel table are that are no job or home
    roads: Roads | None = None
    priority_labels: dict[str, str] = field(default_factory=dict)  # by job: as typed, for the rota
    road_source: str | None = None  # the map file or the server, while this process knows it
    conventions: Conventions = field(default_factory=Conventions)
    echo: Echo | None = None
    links: tuple[Link, ...] = ()  # besides those that the jobs' own fields make
    worst_late_cost: float = 0.0
    absent: int = (
        0  # people who are off, and so not among the staff, but without whom a crew would be too large
    )
    continuity_cost: float = 0.0
    rush_hours: tuple[RushHour, ...] = ()
    buffer: float = 0.0
    timezone: str | None = None  # of the clock's times
    fleet: Fleet | None = None
    with_geometry: bool = False  # in an output in VROOM's layout

    def __post_init__(self) -> None:
        settle(
            self,
            jobs=_all_of(Job, self.jobs, "jobs"),
            staff=numbered_shifts(_all_of(StaffType, self.staff, "staff")),
            geographic=flag(self.geographic, "geographic"),
            name=str(self.name),
            read_with=tuple(self.read_with),
            depot=point(self.depot, DEPOT),
            speed=amount(self.speed, "speed"),
            cost_per_distance=amount(self.cost_per_distance, "cost per distance"),
            preference_cost=amount(self.preference_cost, "preference cost"),
            balance=amount(self.balance, "balance"),
            links=_all_of(Link, self.links, "links"),
            worst_late_cost=amount(self.worst_late_cost, "worst late cost"),
            continuity_cost=amount(self.continuity_cost, "continuity cost"),
            rush_hours=rush_hours_of(self.rush_hours),
            buffer=amount(self.buffer, "buffer"),
            timezone=self.timezone and zone_named(self.timezone).key,
        )
        if not self.jobs or not self.staff:
            raise InputError(f"{self.name}: there are no {'staff' if self.jobs else 'jobs'}")
        refuse_too_many(TABLED_JOBS if self.travel else "jobs", len(self.jobs), self.name)
        refuse_unknown_rounding(self.rounding, "rounding")
        if (table := self.travel) and self.rounding != "none":
            matrices = (rounded(matrix, self.rounding) for matrix in (table.time, table.distance))
            settle(self, travel=TravelTable(table.ids, *matrices))
        if self.speed == 0:
            raise InputError("speed must be above 0")
        refuse_too_many("staff types", len(self.staff), self.name)
        refuse_too_many("skills", len(self.skills), self.name)
        refuse_repeats([DEPOT, *(job.id for job in self.jobs)], "jobs")
        refuse_repeats([staff.id for staff in self.staff], "staff")
        refuse_too_many("load names", len(self.loads), self.name)
        refuse_what_does_not_fit(self)

    def __repr__(self) -> str:
        return f"Problem({self.name!r}: {len(self.jobs)} jobs, {len(self.staff)} staff types)"

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def staff_by_id(self) -> dict[str, StaffType]:
        return {staff.id: staff for staff in self.staff}

    @cached_property
    def people(self) -> dict[str, StaffType]:
        """By the ids that jobs know them by, which have no date."""
        return {staff.person: staff for staff in self.staff}

    @cached_property
    def skills(self) -> frozenset[str]:
        needed = {skills for job in self.jobs for skills in (job.skills, job.helper_skills) if skills}
        return frozenset().union(*needed, *(staff.skills for staff in self.staff))

    @cached_property
    def loads(self) -> list[str]:
        """The names of what the jobs take from the vans, or put into them."""
        return sorted({name for job in self.jobs for name in (*job.demand, *job.pickup)})

    @cached_property
    def all_links(self) -> tuple[Link, ...]:
        """Between jobs; a crew is one job."""
        for link in self.links:
            known_job(link.first, self.job_by_id, "a link", link.second)
            known_job(link.second, self.job_by_id, "a link", link.first)
        return (*self.links, *(link for job in self.jobs for link in links_of(job, self.job_by_id)))

    @cached_property
    def has_links(self) -> bool:
        """Whether jobs depend on each other, or the price of one on its start."""
        return bool(self.all_links) or any(job.people > 1 or job.start_is_priced for job in self.jobs)

    @cached_property
    def ties_routes(self) -> bool:
        """Whether what one route may do, or what it costs, depends on another: by links, or by their person."""
        weeks = any(staff.max_week_hours < math.inf for staff in self.staff)
        return self.has_links or weeks or bool(self.continuity_cost or self.split_days)

    @cached_property
    def split_days(self) -> set[tuple[str, date]]:
        """Each `workday_of` that has several shifts."""
        several = {staff.person for staff in self.staff if staff.shift > 1}
        shifts = Counter(self.workday_of(staff) for staff in self.staff if staff.person in several)
        return {workday for workday, count in shifts.items() if count > 1}

    def workday_of(self, staff: StaffType) -> tuple[str, date]:
        """The person, and the date on which the shift starts. Without dates, the first day is some Monday."""
        first = (self.clock and self.clock.origin) or SOME_MONDAY
        return staff.person, staff.date or first + timedelta(min(max(staff.shift_start, 0) // DAY, 1e5))

    @cached_property
    def traffic(self) -> Traffic:
        return Traffic(self.rush_hours)

    @cached_property
    def is_timed_stepwise(self) -> bool:
        """Whether what a leg takes depends on the day so far, so that a day can only be timed from its beginning."""
        return (
            bool(self.buffer or self.fleet)
            or not self.traffic.is_even
            or any(staff.must_rest for staff in self.staff)
        )

    @cached_property
    def has_paces(self) -> bool:
        return any(staff.pace != 1 for staff in self.staff)

    @cached_property
    def quickest(self) -> float:
        """Of anyone's pace."""
        return min(staff.pace for staff in self.staff)

    @cached_property
    def has_pickups(self) -> bool:
        return any(job.pickup or job.picked_up_at is not None for job in self.jobs)

    @cached_property
    def has_day_rules(self) -> bool:
        """Whether more than one window a job, and the shift, has a say in the timetables."""
        if self.balance or (self.earlier and self.earlier.promise is not None):
            return True
        if self.is_timed_stepwise or self.has_paces:
            return True
        return any(len(job.windows) > 1 for job in self.jobs) or any(
            staff.pauses or staff.length_matters for staff in self.staff
        )

    @cached_property
    def has_own_rates(self) -> bool:
        return any(self.rate(staff) != self.cost_per_distance for staff in self.staff)

    @cached_property
    def has_route_rules(self) -> bool:
        """Whether there is more to a route than skills, one window a job and the shift."""
        limited = any(staff.has_counted_rules for staff in self.staff)
        priced = self.preference_cost or (self.earlier and self.earlier.change_cost)
        return (
            limited
            or bool(self.loads or priced)
            or self.ties_routes
            or self.has_day_rules
            or self.has_own_rates
        )

    @property
    def is_in_km(self) -> bool:
        return self.geographic and not self.conventions.in_seconds and bool(self.roads or not self.travel)

    @property
    def prices_in_use(self) -> tuple[str, ...]:
        return (
            ("speed", "cost_per_distance") if self.geographic and not self.travel else ("cost_per_distance",)
        )

    def rate(self, staff: StaffType) -> float:
        """What a unit of distance costs when this person drives it."""
        return self.cost_per_distance if staff.cost_per_distance is None else staff.cost_per_distance

    def preference_price(self, job: Job, staff: StaffType) -> float:
        return self.preference_cost if job.preferred and staff.person not in job.preferred else 0.0

    def now_for(self, staff: StaffType) -> float:
        """The time of this person's day before which nothing can change."""
        if self.earlier is None or self.earlier.now is None:
            return -math.inf
        return self.earlier.now - self.midnight_of(staff)

    def midnight_of(self, staff: StaffType) -> float:
        """Among several days: when theirs begins, counted from the first."""
        return DAY * (staff.date - self.days[0]).days if staff.date else 0

    def waits_from(self, job: Job) -> float:
        """When its `wait_cost` begins. Among several days, this counts from the first one's midnight."""
        days = max((job.release_date - self.days[0]).days, 0) if self.days and job.release_date else 0
        begins = DAY * days + (job.opens if job.opens > -math.inf else self._first_shift_start)
        return begins if self.earlier is None or self.earlier.now is None else max(begins, self.earlier.now)

    @cached_property
    def _first_shift_start(self) -> float:
        return min((staff.shift_start for staff in self.staff if staff.works), default=0.0)

    def home(self, staff: StaffType) -> Place:
        if staff.start_at is not None:
            return self._named_place(staff.start_at)
        if staff.place is not None:
            return Place(staff.place, staff.home)
        person = staff.person
        if staff.home is not None or (
            self.travel and person in self.travel.index and person not in self.job_by_id
        ):
            return Place(person, staff.home)
        return Place(DEPOT, self.depot)

    def end(self, staff: StaffType) -> Place | None:
        """None if the day ends at the last job."""
        if staff.end_at is None:
            return self.home(staff) if staff.returns else None
        job, other = self.job_by_id.get(staff.end_at), self.people.get(staff.end_at)
        if job and other:
            raise InputError(f"staff type {staff.id!r}: end_at {staff.end_at!r} could be the job or the home")
        if staff.end_at == DEPOT:
            return Place(DEPOT, self.depot)
        if job:
            return job.site
        if other:
            return self.home(other)
        if self.travel and staff.end_at in self.travel.index:
            return self._named_place(staff.end_at)
        hint = suggestion(staff.end_at, [DEPOT, *self.job_by_id, *self.staff_by_id])
        raise InputError(
            f"staff type {staff.id!r}: end_at {staff.end_at!r} is not the depot, a job or someone's home{hint}"
        )

    def _named_place(self, name: str) -> Place:
        return next((place for place in self.places if place.id == name), Place(name, None))


def once_a_problem(function: Callable[[Problem], Value]) -> Callable[[Problem], Value]:
    """Keeps the result with the problem, as `cached_property` would."""

    @wraps(function)
    def cached(problem: Problem) -> Value:
        if function.__name__ not in (known := vars(problem)):
            known[function.__name__] = function(problem)
        return known[function.__name__]

    return cached


def _all_of(kind: type, values: Any, what: str) -> tuple[Any, ...]:
    found = several(values)
    for value in found:
        if not isinstance(value, kind):
            hint = "; for DataFrames, use problem_from_frames" * hasattr(value, "columns")
            raise InputError(f"{what} must be {kind.__name__} objects, not {type(value).__name__}{hint}")
    return tuple(found)
