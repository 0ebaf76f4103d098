"""What input files do not say themselves."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

from hsats_par.model.errors import InputError
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.rounding import refuse_unknown_rounding
from hsats_par.model.rush_hours import RushHour
from hsats_par.model.values import amount, flag, settle, several, user_path
from hsats_par.readers.moments import duration_of, zone_of
from hsats_par.readers.rush_hours import listed_rush_hours, parse_rush_hours
from hsats_par.readers.settings_file import FLAGS, read_settings
from hsats_par.readers.sheets.calendar import date_range
from hsats_par.readers.sheets.naming import IGNORE, TABLES, refuse_unknown_meaning
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.rules.break_times import WrittenBreak, parse_breaks
from hsats_par.readers.sheets.sheet import CellError, as_text
from hsats_par.readers.sheets.times import dates_in, in_order
from hsats_par.roads.router import PROFILES, is_url

DECIMAL_MARKS = {"point": ".", "comma": ","}
CHOICES = {
    "decimal": tuple(DECIMAL_MARKS),
    "date_order": ("day-first", "month-first"),
    "priority": ("1-is-highest", "1-is-lowest"),
    "times": ("hhmm", "hours", "minutes"),
    "hidden_rows": ("skip", "keep"),
    "profile": PROFILES,
}
LISTS = {"columns": "column", "sheets": "sheet", "where": "where", "breaks": "break"}  # and their flags
PENALTIES = ("preference_cost", "balance", "worst_late_cost", "continuity_cost")
PRICES = (*PENALTIES, "late_cost")
EXAMPLES = {"column": "Order No=id", "sheet": "Orders=jobs", "where": "Status=Open"}

Pairs = str | Sequence[str] | Mapping[str, Any]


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
    columns: Pairs = ()
    sheets: Pairs = ()
    where: Pairs = ()
    date: str | datetime.date | None = None
    times: str | None = None
    hidden_rows: str | None = None
    settings: str | PathLike[str] | None = None
    days: str | Sequence[str | datetime.date] | None = None
    preference_cost: float | None = None
    balance: float | None = None
    roads: str | PathLike[str] | None = None
    profile: str | None = None
    traffic: float | None = None
    late_cost: float | None = None
    worst_late_cost: float | None = None
    continuity_cost: float | None = None
    rush_hour: str | RushHour | Sequence[str | RushHour] = ()
    buffer: str | float | datetime.timedelta | None = None
    timezone: str | None = None

    during_the_day: ClassVar[bool] = False

    def __post_init__(self) -> None:
        settle(
            self,
            **{name: _pairs(getattr(self, name), flag) for name, flag in LISTS.items() if name != "breaks"},
        )
        if self.settings is not None:
            self._take_settings(user_path(self.settings, "--settings"))
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"--{name.replace('_', '-')} must be {' or '.join(choices)}, not {value!r}")
        for header, meaning in self.column_meanings.items():
            refuse_unknown_meaning(header, meaning)
        for name, table in self.sheet_meanings.items():
            if table not in (*TABLES, IGNORE):
                raise InputError(f"--sheet {name}={table}: a sheet is jobs, staff, travel or ignore")
        settle(self, date=self.day and self.day.isoformat())
        if self.days is not None:
            settle(self, days=_in_words(self.planned_days))
        if self.days and self.date:
            raise InputError("give --date for one day, or --days for several, but not both")
        if self.roads is not None and not (isinstance(self.roads, str) and is_url(self.roads)):
            user_path(self.roads, "--roads")
            settle(self, roads=str(self.roads))
        if self.traffic is not None and not (isinstance(self.traffic, Real) and 0 < self.traffic <= 100):
            raise InputError(f"--traffic must be a factor above 0, such as 1.3, not {self.traffic!r}")
        for name in PRICES:
            if (price := getattr(self, name)) is not None:
                settle(self, **{name: amount(price, f"--{name.replace('_', '-')}")})
        refuse_unknown_rounding(self.round or "none", "--round")
        settle(self, classic=flag(self.classic, "classic"))
        settle(self, breaks=tuple(map(str, several(self.breaks or ()))))
        self.written_breaks()
        settle(self, rush_hour=listed_rush_hours(self.rush_hour), buffer=duration_of(self.buffer, "--buffer"))
        parse_rush_hours(several(self.rush_hour), self.times)
        settle(self, timezone=zone_of(self.timezone))
        if not isinstance(self.encoding, str | None):
            raise InputError(f"--encoding must be a name such as cp1250, not {self.encoding!r}")
        if self.speed is not None and not (isinstance(self.speed, Real) and 0 < self.speed < 1e9):
            raise InputError(f"--speed must be a number above 0, not {self.speed!r}")
        if self.cost_per_distance is not None and not (
            isinstance(self.cost_per_distance, Real) and 0 <= self.cost_per_distance < 1e12
        ):
            raise InputError(
                f"--cost-per-distance must be a number of 0 or more, not {self.cost_per_distance!r}"
            )

    @property
    def column_meanings(self) -> dict[str, str]:
        return {
            header.strip(): meaning.strip().lower()
            for header, _, meaning in (each.rpartition("=") for each in self.columns)
        }

    @property
    def sheet_meanings(self) -> dict[str, str]:
        return {
            name.strip(): table.strip().lower()
            for name, _, table in (each.rpartition("=") for each in self.sheets)
        }

    @property
    def conditions(self) -> dict[tuple[str, bool], list[str]]:
        """For a header, the values that are wanted, and those that are not."""
        found: dict[tuple[str, bool], list[str]] = {}
        for header, _, value in (each.partition("=") for each in self.where):
            found.setdefault((header.rstrip("! ").strip(), not header.endswith("!")), []).append(
                value.strip()
            )
        return found

    @property
    def day(self) -> datetime.date | None:
        if self.date is None:
            return None
        order = self.date_order if self.date_order in CHOICES["date_order"] else None
        if len(days := in_order([dates_in(self.date)], order)[0]) != 1:
            raise InputError(f"--date must be one day, written as 2026-03-02, not {self.date!r}")
        return days.pop()

    @property
    def planned_days(self) -> list[datetime.date]:
        parts = [
            part
            for each in several(self.days or ())
            for part in (each.split(",") if isinstance(each, str) else [as_text(each)])
        ]
        try:
            days = sorted({day for part in parts for day in date_range(part, self.date_order)})
        except CellError as error:
            raise InputError(f"--days takes a range such as 2026-03-02..2026-03-06, but {error}") from None
        refuse_too_many("days", len(days), "--days")
        return days

    @property
    def given(self) -> dict[str, Any]:
        """As a settings file holds them."""
        values = {name: getattr(self, name) for name in SETTINGS} | {
            "columns": self.column_meanings,
            "sheets": self.sheet_meanings,
        }
        return {
            name: value
            for name, value in values.items()
            if value or (name in ("cost_per_distance", "buffer", *PRICES) and value == 0)
        }

    @property
    def of_the_tables(self) -> list[str]:
        """Those that say which cells are read, as a plan records them."""
        lists = [
            f"{flag}={each}"
            for name, flag in LISTS.items()
            if name != "breaks"
            for each in getattr(self, name)
        ]
        return lists + [
            f"{name}={getattr(self, name)}"
            for name in ("date", "times", "hidden_rows")
            if getattr(self, name)
        ]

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
            if name in LISTS.values():
                recorded.setdefault(FLAGS.get(name, name), []).append(value)
            elif name in (*PRICES, "traffic") and re.fullmatch(r"[\d.]+(e[+-]\d+)?", value):
                recorded[name] = float(value)
            elif name in SETTINGS:
                recorded[name] = value or True
        roads = None if self.roads else recorded.get("roads")
        if roads and not os.path.isfile(str(roads)):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
            raise InputError(
                f"the plan was made with --roads {roads}. Give that again, or name its result folder as the problem"
            )
        return replace(self, **self._beneath(recorded))

    def _beneath(self, others: Mapping[str, Any]) -> dict[str, Any]:
        """The changes that let `others` fill in what is not given here."""
        changes = {name: value for name, value in others.items() if name not in self.given}
        for name in {"columns", "sheets"} & others.keys():
            changes[name] = tuple(dict.fromkeys([*_pairs(others[name], LISTS[name]), *getattr(self, name)]))
        return changes

    def _take_settings(self, path: Path) -> None:
        try:
            stored = ReadOptions(**read_settings(path, SETTINGS))
        except InputError as error:
            raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None
        settle(self, **self._beneath({name: getattr(stored, name) for name in stored.given}))

    def written_breaks(self) -> list[WrittenBreak]:
        numbers = Numbers((), None, ".", self.times)
        try:
            return [each for text in several(self.breaks) for each in parse_breaks(text, numbers)]
        except CellError as error:
            raise InputError(f"--break: {error}") from None


class ReadingDuringTheDay(ReadOptions):
    """The jobs' statuses and actual times count."""

    during_the_day = True


SETTINGS = [each.name for each in fields(ReadOptions) if each.name != "settings"]


def _in_words(days: list[datetime.date]) -> str | None:
    unbroken = len(days) > 1 and (days[-1] - days[0]).days + 1 == len(days)
    return f"{days[0]}..{days[-1]}" if unbroken else ",".join(map(str, days)) or None


def _pairs(given: Pairs | None, flag: str) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        given = [f"{name}={value}" for name, values in given.items() for value in several(values)]
    pairs = tuple(map(str, several(given or ())))
    for pair in pairs:
        if "=" not in pair.lstrip()[1:]:
            raise InputError(f'--{flag} takes NAME=VALUE, as in "{EXAMPLES[flag]}", not {pair!r}')
    return pairs
