"""A job: work at one place."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from hsats_par.model.decisions import lock_kind
from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many
from hsats_par.model.repeat import refuse_unfitting_repeat, repeat_of
from hsats_par.model.staff import StaffType
from hsats_par.model.values import (
    TIME_TOLERANCE,
    Point,
    amount,
    amounts,
    day,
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

NORMAL_PRIORITY, HIGHEST_PRIORITY = 1, 100

DONE, STARTED = "done", "started"
ANY_SKILL = "any"  # as `helper_skills`

Window = tuple[float, float]


class Place(NamedTuple):
    id: str
    location: Point | None


@dataclass(frozen=True)
class Job:
    """Work starts within `[earliest, latest]`, or else within one of `windows`. A `drop_cost` makes it optional.

    `demand` is what it takes from the van: amounts by name, or one number, which gets the name "". `pickup` is what
    it puts in. docs/linked-jobs.md explains the fields from `people` on.
    """

    id: str
    location: Point | None = None
    _: KW_ONLY
    earliest: float = -math.inf
    latest: float = math.inf
    duration: float = 0.0
    skills: frozenset[str] = frozenset()
    drop_cost: float | None = None
    assigned_to: str | tuple[str, ...] | None = None
    extra: dict[str, str] = field(default_factory=dict, hash=False)
    windows: tuple[Window, ...] = ()
    demand: dict[str, float] = field(default_factory=dict, hash=False)
    priority: int = NORMAL_PRIORITY
    preferred: tuple[str, ...] = ()
    not_for: tuple[str, ...] = ()
    # These three count only when a day is planned anew from some time on.
    status: str | None = None
    actual_start: float | None = None
    actual_end: float | None = None
    release_date: date | None = None  # this and the due date count only among several days
    due_date: date | None = None
    people: int = 1
    helper_skills: frozenset[str] | None = None  # None: each of the people holds `skills`
    together_with: str | None = None
    after: tuple[str, ...] = ()
    min_gap: float = 0.0
    max_gap: float = math.inf
    same_person_as: str | None = None
    picked_up_at: str | None = None
    pickup: dict[str, float] = field(default_factory=dict, hash=False)
    late_cost: float | None = None  # for each 60 units of time, like `wait_cost`; None: it may not be late
    max_late: float = math.inf
    wait_cost: float = 0.0
    ruled_out: str | None = None  # why no one may serve it: a link to a job that the problem does not have
    # docs/rosters.md explains these. The first two count only among several days, where each visit becomes a job.
    repeat: str | None = None
    min_days_between: int = 1
    customer: str | None = None
    place: str | None = None  # its key in the travel table
    visit_of: str | None = None  # the repeating job, which several days set for each of its visits
    locked: str | None = None  # "person", "time" or "yes": what stays as the earlier plan has it
    late_from: float | None = None  # set where a lock has narrowed its window: the `latest` that it had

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
            extra=texts(self.extra, f"{owner}: extra"),
            demand=_loads(self.demand, f"{owner}: demand"),
            pickup=_loads(self.pickup, f"{owner}: pickup"),
        )
        for name, default, plain in _SELDOM_GIVEN:
            if (value := getattr(self, name)) is not default:
                object.__setattr__(self, name, plain(value, owner, name))
        if self.status not in (None, DONE, STARTED):
            raise InputError(f"{owner}: status must be {DONE} or {STARTED}, not {self.status!r}")
        if (
            self.actual_start is not None
            and self.actual_end is not None
            and self.actual_end < self.actual_start
        ):
            raise InputError(f"{owner}: actual_end is before actual_start")
        if self.release_date and self.due_date and self.due_date < self.release_date:
            raise InputError(
                f"{owner}: the due date, {self.due_date}, is before the release date, {self.release_date}"
            )
        if self.latest < self.earliest:
            raise InputError(f"{owner}: the window ends before it starts")
        if self.windows and (self.earliest, self.latest) != (-math.inf, math.inf):
            raise InputError(f"{owner}: give windows, or earliest and latest, but not both")
        if self.priority > HIGHEST_PRIORITY and not self.locked:  # a lock outweighs any priority
            raise InputError(f"{owner}: priority must be from 0 to {HIGHEST_PRIORITY}, not {self.priority}")
        if fault := self._link_fault():
            raise InputError(f"{owner}: {fault}")
        if self.repeat is not None or self.min_days_between != 1:
            refuse_unfitting_repeat(self.repeat, self.min_days_between, owner)

    def _link_fault(self) -> str | None:
        if not 1 <= self.people <= LIMITS["people a job"]:
            return f"people must be from 1 to {LIMITS['people a job']}, not {self.people}"
        if self.helper_skills is not None and self.people == 1:
            return "helper_skills needs people of 2 or more"
        if self.min_gap > self.max_gap:
            return f"min_gap ({self.min_gap:g}) is above max_gap ({self.max_gap:g})"
        if not self.after and (self.min_gap or self.max_gap < math.inf):
            return f"{'min_gap' if self.min_gap else 'max_gap'} needs after, the job from whose end it counts"
        if self.max_late < math.inf and self.late_cost is None:
            return "max_late needs a late_cost, since only that permits lateness"
        return None

    @property
    def required(self) -> bool:
        return self.drop_cost is None

    @property
    def site(self) -> Place:
        return Place(self.place or self.id, self.location)

    @property
    def client(self) -> str:
        return self.customer or self.id

    @property
    def start_windows(self) -> tuple[Window, ...]:
        """Those in which it may start, if perhaps late."""
        if self.late_cost is None:
            return self.given_windows
        *others, (opens, _) = self.given_windows
        return (*others, (opens, self.closes))

    @property
    def given_windows(self) -> tuple[Window, ...]:
        """In order, however they were given. There is always at least one."""
        return self.windows or ((self.earliest, self.latest),)

    @property
    def opens(self) -> float:
        return self.windows[0][0] if self.windows else self.earliest

    @property
    def closes(self) -> float:
        """The last start that is allowed."""
        latest = self.windows[-1][1] if self.windows else self.latest
        return latest + (0.0 if self.late_cost is None else self.max_late)

    @property
    def late_after(self) -> float:
        if self.late_from is not None:
            return self.late_from
        return self.windows[-1][1] if self.windows else self.latest

    @property
    def start_is_priced(self) -> bool:
        return bool(self.wait_cost) or self.closes > self.late_after

    def lateness(self, start: float) -> float:
        return start - self.late_after if start > self.late_after + TIME_TOLERANCE else 0.0

    @property
    def assignees(self) -> tuple[str, ...] | None:
        """The only staff types that may serve it; None for any."""
        if self.ruled_out:
            return ()
        return (self.assigned_to,) if isinstance(self.assigned_to, str) else self.assigned_to

    @property
    def has_begun(self) -> bool:
        """By its own record, whatever was planned."""
        return (self.status, self.actual_start, self.actual_end) != (None, None, None)

    def is_open_to(self, staff: StaffType) -> bool:
        """Skills aside."""
        assigned = self.assignees is None or staff.person in self.assignees
        return assigned and staff.person not in self.not_for and self.may_be_on(staff.date)

    def may_be_on(self, when: date | None) -> bool:
        return when is None or (self.release_date or when) <= when <= (self.due_date or when)


def _loads(given: Any, what: str) -> dict[str, float]:
    return {name: load for name, load in amounts(given, what).items() if load}


def _ids(given: Any) -> tuple[str, ...]:
    return tuple(sorted({id_of(each) for each in several(given) if not is_missing(each)} - {""}))


def _key(given: Any) -> str | None:
    return None if is_missing(given) else id_of(given) or None


def _one_id(given: Any, what: str) -> str | None:
    if len(ids := _ids(given)) > 1:
        raise InputError(f"{what} must be the id of one job, not {given!r:.80}")
    return ids[0] if ids else None


def _predecessors(given: Any, what: str) -> tuple[str, ...]:
    refuse_too_many("jobs in after", len(ids := _ids(given)), what)
    return ids


def _helper_skills(given: Any) -> frozenset[str] | None:
    return None if is_missing(given) else names(given) - {ANY_SKILL}


def _or(default: Any, check: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    return lambda given, what: default if is_missing(given) or given == default else check(given, what)


def _time(given: Any, what: str) -> float | None:
    return None if is_missing(given) else number(given, what)


def _assignees(given: Any) -> str | tuple[str, ...] | None:
    if is_missing(given):
        return None
    ids = tuple(sorted(set(map(str, several(given)))))
    return ids[0] if len(ids) == 1 else ids


def _windows(given: Any, owner: str) -> tuple[Window, ...]:
    pairs = [] if is_missing(given) else [several(pair) for pair in several(given)]
    if not pairs:
        return ()
    refuse_too_many("windows a job", len(pairs), owner)
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{owner}: windows must be a list of (earliest, latest), not {given!r:.80}")
    what = f"{owner}: a window"
    windows = sorted(
        (number(opens, what, -math.inf), number(closes, what, math.inf)) for opens, closes in pairs
    )
    if any(closes < opens for opens, closes in windows):
        raise InputError(f"{owner}: a window ends before it starts")
    if any(second[0] < first[1] for first, second in pairwise(windows)):
        raise InputError(f"{owner}: two windows overlap")
    return tuple(windows)


def _checked_by(check: Callable[[Any, str], Any]) -> Callable[[Any, str, str], Any]:
    return lambda given, owner, name: check(given, f"{owner}: {name}")


# Each with its default, which needs no check. That is most of the time that a job takes to make.
_SELDOM_GIVEN: tuple[tuple[str, Any, Callable[[Any, str, str], Any]], ...] = (
    ("drop_cost", None, _checked_by(amount)),
    ("assigned_to", None, lambda given, *_: _assignees(given)),
    ("windows", (), lambda given, owner, _: _windows(given, owner)),
    ("priority", NORMAL_PRIORITY, _checked_by(whole_number)),
    *((name, (), lambda given, *_: tuple(sorted(names(given)))) for name in ("preferred", "not_for")),
    ("status", None, lambda given, *_: None if is_missing(given) else given),
    *((name, None, _checked_by(_time)) for name in ("actual_start", "actual_end")),
    *((name, None, _checked_by(day)) for name in ("release_date", "due_date")),
    ("helper_skills", None, lambda given, *_: _helper_skills(given)),
    ("after", (), _checked_by(_predecessors)),
    *((name, None, _checked_by(_one_id)) for name in ("together_with", "same_person_as", "picked_up_at")),
    *((name, 1, _checked_by(_or(1, whole_number))) for name in ("people", "min_days_between")),
    ("locked", None, _checked_by(lock_kind)),
    ("repeat", None, _checked_by(repeat_of)),
    *((name, None, lambda given, *_: _key(given)) for name in ("customer", "place")),
    *(
        (name, default, _checked_by(_or(default, amount)))
        for name in ("min_gap", "max_gap", "late_cost", "max_late", "wait_cost")
        for default in [getattr(Job, name)]
    ),
)
