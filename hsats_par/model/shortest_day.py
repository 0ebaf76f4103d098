"""The shortest valid timing of a route with breaks and several windows.

The route is walked once. At each stop there are a few ways to have got there, which differ in the windows used and
in the breaks taken so far. A way is dropped if another is at least as good in every respect.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hsats_par.model.job import Job, Window
from hsats_par.model.problem import TIME_TOLERANCE
from hsats_par.model.promises import Stretch, stretches
from hsats_par.model.staff import Break, StaffType


class Choice(NamedTuple):
    """At a stop: the breaks taken up to there, and when the window that is used opens."""

    breaks: int
    opens: float


class Timing(NamedTuple):
    leave: float
    choices: tuple[Choice, ...]  # at home, at each job and at the finish


class _Way(NamedTuple):
    """Someone who leaves home at t, no later than `last_leave`, is ready at `max(t + length, ready)`."""

    length: float
    ready: float
    last_leave: float
    choices: tuple[Choice, ...]
    broken: int = 0  # promises

    @property
    def breaks(self) -> int:
        return self.choices[-1].breaks

    def beats(self, other: "_Way") -> bool:
        return (
            self.breaks >= other.breaks
            and self.broken <= other.broken
            and self.length <= other.length
            and self.ready <= other.ready
            and self.last_leave >= other.last_leave
        )


def shortest_day(
    staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
) -> Timing | None:
    """None if no timing is valid. Of the shortest days that keep the most promises, the one that ends first."""
    breaks = staff.break_starts
    stops = [(stretches(job, promised.get(job.id)), job.duration) for job in jobs]
    stops.append(([(-math.inf, staff.shift_end, False)], 0.0))
    ways = list(_ways_to_leave(staff))
    for (windows, duration), time in zip(stops, travel, strict=True):
        if math.isinf(time):
            return None
        ways = _unbeaten([new for way in ways for new in _onward(way, breaks, time, windows, duration)])
    if not ways:
        return None
    if allowed := [way for way in ways if way.length <= staff.max_duration + TIME_TOLERANCE]:
        fewest = min(way.broken for way in allowed)
        ways = [way for way in allowed if way.broken == fewest]
    shortest = min(way.length for way in ways)
    best = min((way for way in ways if way.length <= shortest + 1e-9), key=lambda way: way.ready)
    return Timing(max(best.ready - best.length, best.choices[0].opens), best.choices)


def _ways_to_leave(staff: StaffType) -> Iterator[_Way]:
    breaks = staff.break_starts
    free_from = [-math.inf, *(each.earliest + each.duration for each in breaks)]
    for taken, free in enumerate(free_from):
        ready = max(staff.shift_start, free)
        if way := _in_time_for_break(_Way(0.0, ready, math.inf, (Choice(taken, ready),)), breaks):
            yield way


def _onward(
    way: _Way, breaks: Sequence[Break], travel: float, windows: Sequence[Stretch], duration: float
) -> Iterator[_Way]:
    """Along one leg, with any number of the next breaks on it, and through the work at its end."""
    length, arrival = way.length + travel, way.ready + travel
    for taken in range(way.breaks, len(breaks) + 1):
        if taken > way.breaks:
            pause = breaks[taken - 1]
            length, arrival = length + pause.duration, max(arrival, pause.earliest) + pause.duration
        for opens, closes, broken in windows:
            if arrival <= closes + TIME_TOLERANCE:
                last_leave = min(way.last_leave, max(closes, arrival) - length)
                ready = max(arrival, opens) + duration
                choices = (*way.choices, Choice(taken, opens))
                onward = _Way(length + duration, ready, last_leave, choices, way.broken + broken)
                if new := _in_time_for_break(onward, breaks):
                    yield new


def _in_time_for_break(way: _Way, breaks: Sequence[Break]) -> _Way | None:
    """Whoever is ready by the next break's latest start can take it, on the road if need be."""
    due = breaks[way.breaks].latest if way.breaks < len(breaks) else math.inf
    if way.ready > due + TIME_TOLERANCE:
        return None
    last_leave = min(way.last_leave, max(due, way.ready) - way.length)
    return way._replace(length=max(way.length, way.ready - last_leave), last_leave=last_leave)


def _unbeaten(ways: list[_Way]) -> list[_Way]:
    kept: list[_Way] = []
    for way in ways:
        if not any(other.beats(way) for other in kept):
            kept = [*(other for other in kept if not way.beats(other)), way]
    return kept
