"""The shortest or the earliest valid timing of a route with breaks and several windows.

The route is walked once. A stop has a label for each way to have got there, and these differ in the windows used and
in the breaks taken so far. A label is dropped if another is at least as good in every respect.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from hsats_par.model.job import Job, Window
from hsats_par.model.pauses import Break
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.promises import Stretch, stretches


class Choice(NamedTuple):
    """At a stop: the breaks taken up to there, and when the window that is used opens."""

    breaks: int
    opens: float


class Timing(NamedTuple):
    leave: float
    choices: tuple[Choice, ...]  # at home, at each job and at the finish


class _Stop(NamedTuple):
    travel: float  # to it
    windows: list[Stretch]
    duration: float


class _Label(NamedTuple):
    """Someone who leaves home at t, no later than `last_leave`, is ready at `max(t + length, ready)`."""

    length: float
    ready: float
    last_leave: float
    choices: tuple[Choice, ...]
    broken: int = 0  # promises

    @property
    def breaks(self) -> int:
        return self.choices[-1].breaks

    def beats(self, other: "_Label") -> bool:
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
    labels = _labels_to_finish(list(_labels_to_leave(staff)), staff, jobs, travel, promised)
    return _best(labels, staff, lambda label: label.length, lambda label: label.ready)


def earliest_day(
    staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
) -> Timing | None:
    """Likewise, but the shortest of the days that end first. If they can, all breaks lie within the day."""
    first = [label for label in _labels_to_leave(staff) if not label.breaks]
    last = _labels_to_finish(first, staff, jobs, travel, promised)
    labels = [label for label in last if label.breaks == len(staff.pauses)]
    timing = _best(labels, staff, lambda label: label.ready, lambda label: label.length)
    return timing or shortest_day(staff, jobs, travel, promised)


def earliest_starts(
    staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], floors: Mapping[int, float]
) -> dict[int, float] | None:
    """For each position in `floors`, the earliest start of any valid timing that keeps them all. None without one."""
    stops, breaks = _stops(staff, jobs, travel, {}), staff.pauses
    for position, floor in floors.items():
        stop = stops[position]
        windows = [(max(opens, floor), closes, False) for opens, closes, _ in stop.windows]
        stops[position] = stop._replace(windows=[w for w in windows if w[0] <= w[1] + TIME_TOLERANCE])

    def first_leave(labels: list[_Label]) -> float:
        """Whoever leaves sooner has too long a day."""
        ends = [label.ready for label in labels if label.length <= staff.max_duration + TIME_TOLERANCE]
        return min(ends) - staff.max_duration if ends else math.inf

    reached = [list(_labels_to_leave(staff))]
    for stop in stops:
        reached.append(_through(reached[-1], breaks, [stop]))
    if (leave := first_leave(reached[-1])) == math.inf:
        return None
    starts = {}
    for position in floors:
        end, labels = math.inf, reached[position + 1]
        for label in sorted(labels, key=lambda label: label.ready):
            if label.ready < end:
                own = first_leave(_through([label], breaks, stops[position + 1 :])) if labels[1:] else leave
                end = min(end, max(label.ready, own + label.length))
        starts[position] = end - jobs[position].duration
    return starts


def _labels_to_finish(
    labels: list[_Label],
    staff: StaffType,
    jobs: Sequence[Job],
    travel: Sequence[float],
    promised: Mapping[str, Window],
) -> list[_Label]:
    return _through(labels, staff.pauses, _stops(staff, jobs, travel, promised))


def _stops(
    staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
) -> list[_Stop]:
    stops = [
        _Stop(time, stretches(job, promised.get(job.id)), job.duration)
        for job, time in zip(jobs, travel[:-1], strict=True)
    ]
    return [*stops, _Stop(travel[-1], [(-math.inf, staff.shift_end, False)], 0.0)]


def _through(labels: list[_Label], breaks: Sequence[Break], stops: Sequence[_Stop]) -> list[_Label]:
    for time, windows, duration in stops:
        if math.isinf(time):
            return []
        labels = _unbeaten(
            [new for label in labels for new in _onward(label, breaks, time, windows, duration)]
        )
    return labels


def _best(
    labels: list[_Label], staff: StaffType, first: Callable[[_Label], float], then: Callable[[_Label], float]
) -> Timing | None:
    if not labels:
        return None
    if allowed := [label for label in labels if label.length <= staff.max_duration + TIME_TOLERANCE]:
        fewest = min(label.broken for label in allowed)
        labels = [label for label in allowed if label.broken == fewest]
    least = min(map(first, labels))
    best = min((label for label in labels if first(label) <= least + 1e-9), key=then)
    return Timing(max(best.ready - best.length, best.choices[0].opens), best.choices)


def _labels_to_leave(staff: StaffType) -> Iterator[_Label]:
    breaks = staff.pauses
    free_from = [-math.inf, *(each.earliest + each.duration for each in breaks)]
    for taken, free in enumerate(free_from):
        ready = max(staff.shift_start, free)
        if label := _in_time_for_break(_Label(0.0, ready, math.inf, (Choice(taken, ready),)), breaks):
            yield label


def _onward(
    label: _Label, breaks: Sequence[Break], travel: float, windows: Sequence[Stretch], duration: float
) -> Iterator[_Label]:
    """Along one leg, with any number of the next breaks on it, and through the work at its end."""
    length, arrival = label.length + travel, label.ready + travel
    for taken in range(label.breaks, len(breaks) + 1):
        if taken > label.breaks:
            pause = breaks[taken - 1]
            length, arrival = length + pause.duration, max(arrival, pause.earliest) + pause.duration
        for opens, closes, broken in windows:
            if arrival <= closes + TIME_TOLERANCE:
                last_leave = min(label.last_leave, max(closes, arrival) - length)
                ready = max(arrival, opens) + duration
                choices = (*label.choices, Choice(taken, opens))
                onward = _Label(length + duration, ready, last_leave, choices, label.broken + broken)
                if new := _in_time_for_break(onward, breaks):
                    yield new


def _in_time_for_break(label: _Label, breaks: Sequence[Break]) -> _Label | None:
    """Whoever is ready by the next break's latest start can take it, on the road if need be."""
    due = breaks[label.breaks].latest if label.breaks < len(breaks) else math.inf
    if label.ready > due + TIME_TOLERANCE:
        return None
    last_leave = min(label.last_leave, max(due, label.ready) - label.length)
    return label._replace(length=max(label.length, label.ready - last_leave), last_leave=last_leave)


def _unbeaten(labels: list[_Label]) -> list[_Label]:
    kept: list[_Label] = []
    for label in labels:
        if not any(other.beats(label) for other in kept):
            kept = [*(other for other in kept if not label.beats(other)), label]
    return kept
