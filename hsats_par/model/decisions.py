"""What a dispatcher has decided, and later plans must respect: locks, and breaches that were accepted."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.values import builtin, is_missing

PERSON, TIME, BOTH = "person", "time", "yes"

Key = tuple[str, str | None, str | None]


@dataclass(frozen=True)
class Lock:
    """Where a job is held. Among several days, either kind holds its date too."""

    people: tuple[str, ...] = ()  # none if only its time is held
    date: datetime.date | None = None
    start: float | None = None
    own: str | None = None  # the kind that the plan itself gives it, whatever the job's `locked` says


@dataclass(frozen=True)
class Breach:
    """A rule that a plan breaks with permission. `amount` is how far it goes beyond `limit`, if the rule has one."""

    rule: str
    job: str | None
    staff: str
    amount: float | None = None
    limit: float | None = None
    text: str = field(default="", compare=False)
    date: str | None = None  # of a job that is done on none of its own

    @property
    def key(self) -> Key:
        """A window or a date is the job's, whoever serves it."""
        if self.rule == "date":
            return self.rule, self.job, self.date
        return self.rule, self.job, None if self.rule in OF_WINDOWS else self.staff

    def as_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("rule", "job", "staff", "amount", "text")}


OF_WINDOWS = ("early", "late", "max_late")
OF_THE_CLOCK = (*OF_WINDOWS, "shift_end")  # their limits are times of day


def largest(breaches: Iterable[Breach]) -> dict[Key, Breach]:
    """The people of one staff type may each have one."""
    return {each.key: each for each in sorted(breaches, key=lambda each: each.amount or 0.0)}


def lock_kind(given: Any, what: str) -> str | None:
    given = builtin(given)
    if is_missing(given) or isinstance(given, bool):
        return BOTH if given is True else None
    if (word := str(given).strip().casefold()) not in (PERSON, TIME, BOTH, "no", ""):
        raise InputError(f"{what} must be {PERSON}, {TIME} or {BOTH}, not {given!r:.80}")
    return None if word in ("no", "") else word


def joined(*kinds: str | None) -> str | None:
    """The kind that holds all that these hold."""
    given = set(filter(None, kinds))
    return BOTH if len(given) > 1 else next(iter(given), None)
