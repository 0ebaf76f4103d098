"""What input files do not say themselves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from hsats_par.model.clock import Clock
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.model.rounding import refuse_unknown_rounding
from hsats_par.model.staff import StaffType
from hsats_par.model.values import flag, settle, several
from hsats_par.readers.tables.numbers import Numbers
from hsats_par.readers.tables.rules.break_times import WrittenBreak, note_clock_times, parse_breaks, placed
from hsats_par.readers.tables.sheet import CellError

DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("day-first", "month-first")
PRIORITY_ORDERS = ("1-is-highest", "1-is-lowest")


@dataclass(frozen=True)
class ReadOptions:
    speed: float | None = None
    cost_per_distance: float | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    breaks: str | Sequence[str] = ()
    priority: str | None = None
    classic: bool = False
    round: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"--date-order must be day-first or month-first, not {self.date_order!r}")
        if self.priority not in (None, *PRIORITY_ORDERS):
            raise InputError(f"--priority must be 1-is-highest or 1-is-lowest, not {self.priority!r}")
        refuse_unknown_rounding(self.round or "none", "--round")
        settle(self, classic=flag(self.classic, "classic"))
        settle(self, breaks=tuple(map(str, several(self.breaks or ()))))
        self._written_breaks()
        if self.speed is not None and not (isinstance(self.speed, Real) and 0 < self.speed < 1e9):
            raise InputError(f"--speed must be a number above 0, not {self.speed!r}")
        if self.cost_per_distance is not None and not (
            isinstance(self.cost_per_distance, Real) and 0 <= self.cost_per_distance < 1e12
        ):
            raise InputError(
                f"--cost-per-distance must be a number of 0 or more, not {self.cost_per_distance!r}"
            )

    @property
    def pricing(self) -> dict[str, Any]:
        """The fields of a `Problem` that are set here."""
        given = {"speed": self.speed, "cost_per_distance": self.cost_per_distance}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def decimal_mark(self) -> str | None:
        return DECIMAL_MARKS.get(self.decimal or "")

    def or_else(self, read_with: Sequence[str]) -> "ReadOptions":
        """With what a plan's problem was read with, where nothing is given here."""
        recorded: dict[str, Any] = {}
        for name, _, value in (setting.partition("=") for setting in read_with):
            if name == "break":
                recorded.setdefault("breaks", []).append(value)
            elif name in ("priority", "round", "classic"):
                recorded[name] = value or True
        return replace(self, **{name: value for name, value in recorded.items() if not getattr(self, name)})

    def applied_to(self, problem: Problem) -> Problem:
        """The prices, the rounding, and the breaks for everyone who has none of their own."""
        changes, settings = self.pricing, list(problem.read_with)
        if self.round and self.round != problem.rounding:
            changes["rounding"] = self.round
            settings.append(f"round={self.round}")
        if written := self._written_breaks():
            note_clock_times(written, problem.clock, "--break")
            changes["staff"] = [_with_breaks(staff, written, problem.clock) for staff in problem.staff]
            settings += [f"break={text}" for text in several(self.breaks)]
        return replace(problem, **changes, read_with=tuple(dict.fromkeys(settings))) if changes else problem

    def _written_breaks(self) -> list[WrittenBreak]:
        numbers = Numbers((), None, ".")
        try:
            return [each for text in several(self.breaks) for each in parse_breaks(text, numbers)]
        except CellError as error:
            raise InputError(f"--break: {error}") from None


def _with_breaks(staff: StaffType, written: list[WrittenBreak], clock: Clock | None) -> StaffType:
    if staff.breaks:
        return staff
    try:
        breaks = [placed(each, (staff.shift_start, staff.shift_end), clock) for each in written]
        return replace(staff, breaks=tuple(sorted(breaks, key=lambda each: each.earliest)))
    except (CellError, InputError) as error:
        raise InputError(f"--break: {error}") from None
