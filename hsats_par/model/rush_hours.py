"""Rush hours: times of each day in which everyone drives more slowly."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from hsats_par.model.clock import DAY, Clock
from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_SLOWNESS, refuse_too_many
from hsats_par.model.values import is_missing, number, settle, several


@dataclass(frozen=True)
class RushHour:
    """From `start` to `end`, in minutes after each midnight, the speed is divided by `factor`."""

    start: float
    end: float
    factor: float

    def __post_init__(self) -> None:
        settle(self, **{name: number(value, f"a rush hour's {name}") for name, value in vars(self).items()})
        if not (0 <= self.start < DAY and self.start < self.end <= self.start + DAY):
            raise InputError("a rush hour must start within the day, and end after that, within 24 hours")
        if not 1 <= self.factor <= MAX_SLOWNESS:
            raise InputError(
                f"a rush hour's factor must be from 1 to {MAX_SLOWNESS}, not {self.factor:g}: "
                "it says how many times as long a drive takes as on empty roads"
            )

    def __str__(self) -> str:
        return f"{Clock().show(self.start)}-{Clock().show(self.end % DAY)}x{self.factor:g}"


def rush_hours_of(given: Any) -> tuple[RushHour, ...]:
    found = [] if is_missing(given) else several(given)
    refuse_too_many("rush hours", len(found), "rush_hours")
    if not all(isinstance(each, RushHour) or len(several(each)) == 3 for each in found):
        raise InputError(f"rush_hours must be a list of RushHour(start, end, factor), not {given!r:.80}")
    hours = sorted(
        (each if isinstance(each, RushHour) else RushHour(*each) for each in found),
        key=lambda each: each.start,
    )
    for one, other in pairwise([*hours, *hours[:1]] if hours[1:] else ()):
        if one.end > other.start + DAY * (one is hours[-1]):
            raise InputError(f"the rush hours {one} and {other} overlap; give each time of day one factor")
    return tuple(hours)


class Traffic:
    """The day in phases, each with one speed. Driving is measured in the time that it takes on empty roads."""

    def __init__(self, hours: Sequence[RushHour] = ()) -> None:
        self.is_even = all(each.factor == 1 for each in hours)
        self.bounds = sorted(
            {0.0, float(DAY), *(end % DAY for each in hours for end in (each.start, each.end))}
        )
        self.factors = [
            next((each.factor for each in hours if (start - each.start) % DAY < each.end - each.start), 1.0)
            for start in self.bounds[:-1]
        ]
        rises = {
            self.bounds[phase]: each - self.factors[phase - 1] for phase, each in enumerate(self.factors)
        }
        self._changes = [time for time, rise in rises.items() if rise]
        self._slowings = [time for time, rise in rises.items() if rise > 0]
        self._driven = [0.0]  # by each bound
        for (start, end), factor in zip(pairwise(self.bounds), self.factors, strict=True):
            self._driven.append(self._driven[-1] + (end - start) / factor)

    def arrival(self, departure: float, driving: float) -> float:
        if self.is_even or not math.isfinite(departure + driving):
            return departure + driving
        return self._moment(self._driven_by(departure) + driving) if driving else departure

    def departure(self, arrival: float, driving: float) -> float:
        return self.arrival(arrival, -driving)

    def driven(self, first: float, last: float) -> float:
        if self.is_even or not math.isfinite(last - first):
            return last - first
        return self._driven_by(last) - self._driven_by(first)

    def changes(self, first: float, last: float) -> list[float]:
        """Of speed, strictly between these times, and within a day of the first."""
        return [each for each in _after(first, self._changes) if each < min(last, first + DAY)]

    def next_slowing(self, moment: float) -> float:
        return next(_after(moment, self._slowings), math.inf)

    def _driven_by(self, moment: float) -> float:
        days, time = divmod(moment, DAY)
        phase = min(bisect_right(self.bounds, time), len(self.factors)) - 1
        return (
            days * self._driven[-1] + self._driven[phase] + (time - self.bounds[phase]) / self.factors[phase]
        )

    def _moment(self, driven: float) -> float:
        days, rest = divmod(driven, self._driven[-1])
        phase = max(bisect_left(self._driven, rest), 1) - 1
        # Rounding keeps a leg of 20 minutes from taking 19.9999999999999.
        return round(days * DAY + self.bounds[phase] + (rest - self._driven[phase]) * self.factors[phase], 9)


def _after(moment: float, times_of_day: Sequence[float]) -> Iterator[float]:
    midnight = moment // DAY * DAY
    return (at for day in (midnight, midnight + DAY) for time in times_of_day if (at := day + time) > moment)
