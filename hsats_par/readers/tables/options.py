"""What planner tables do not say themselves."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from hsats_par.model.errors import InputError

DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class ReadOptions:
    speed: float | None = None
    cost_per_distance: float | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"--date-order must be day-first or month-first, not {self.date_order!r}")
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
