"""What the two ways to time a day have in common.

A route is walked once. A stop has a label for each way to have got there, and a label is dropped if another is at least
as good in every respect.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Protocol, Self, TypeVar

from hsats_par.model.job import Job, Window
from hsats_par.model.route import BreakTaken, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.promises import Stretch, stretches


class Times(NamedTuple):
    leave: float
    visits: list[Visit]
    finish: float
    breaks: list[BreakTaken]


class Stop(NamedTuple):
    travel: float  # to it
    windows: list[Stretch]
    duration: float
    job: Job | None = None  # None at the finish
    load: Mapping[str, float] = MappingProxyType({})  # on the way to it, where a break may mind


class AnyLabel(Protocol):
    """Someone who leaves home at t, if that is not too late, is ready at `max(t + length, ready)`."""

    @property
    def length(self) -> float: ...
    @property
    def ready(self) -> float: ...
    @property
    def broken(self) -> int: ...  # promises
    def beats(self, other: Self) -> bool: ...


Label = TypeVar("Label", bound=AnyLabel)


class Walk(Protocol[Label]):
    staff: StaffType

    def to_leave(self) -> list[Label]: ...
    def onward(self, label: Label, stop: Stop) -> list[Label]: ...


def stops_of(
    staff: StaffType, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
) -> list[Stop]:
    stops = [
        Stop(time, stretches(job, promised.get(job.id)), job.duration, job)
        for job, time in zip(jobs, travel[:-1], strict=True)
    ]
    return [*stops, Stop(travel[-1], [(-math.inf, staff.shift_end, False)], 0.0)]


def through(walk: Walk[Label], labels: list[Label], stops: Sequence[Stop]) -> list[Label]:
    for stop in stops:
        if math.isinf(stop.travel):
            return []
        kept: list[Label] = []
        for new in (new for label in labels for new in walk.onward(label, stop)):
            if not any(other.beats(new) for other in kept):
                kept = [*(other for other in kept if not new.beats(other)), new]
        labels = kept
    return labels


def best_of(
    labels: list[Label],
    staff: StaffType,
    first: Callable[[Label], float] = lambda label: label.length,
    then: Callable[[Label], float] = lambda label: label.ready,
) -> Label | None:
    """Among those that keep the most promises without too long a day, if there are any."""
    if not labels:
        return None
    if allowed := [label for label in labels if label.length <= staff.max_duration + TIME_TOLERANCE]:
        fewest = min(label.broken for label in allowed)
        labels = [label for label in allowed if label.broken == fewest]
    least = min(map(first, labels))
    return min((label for label in labels if first(label) <= least + 1e-9), key=then)


def earliest_starts(
    walk: Walk[Label], jobs: Sequence[Job], travel: Sequence[float], floors: Mapping[int, float]
) -> dict[int, float] | None:
    """For each position in `floors`, the earliest start of any valid timing that keeps them all. None without one."""
    stops, longest = stops_of(walk.staff, jobs, travel, {}), walk.staff.max_duration
    for position, floor in floors.items():
        stop = stops[position]
        windows = [(max(opens, floor), closes, False) for opens, closes, _ in stop.windows]
        stops[position] = stop._replace(windows=[w for w in windows if w[0] <= w[1] + TIME_TOLERANCE])

    def first_leave(labels: list[Label]) -> float:
        """Whoever leaves sooner has too long a day."""
        ends = [label.ready for label in labels if label.length <= longest + TIME_TOLERANCE]
        return min(ends) - longest if ends else math.inf

    reached = [walk.to_leave()]
    for stop in stops:
        reached.append(through(walk, reached[-1], [stop]))
    if (leave := first_leave(reached[-1])) == math.inf:
        return None
    starts = {}
    for position in floors:
        end, labels = math.inf, reached[position + 1]
        for label in sorted(labels, key=lambda label: label.ready):
            if label.ready < end:
                own = first_leave(through(walk, [label], stops[position + 1 :])) if labels[1:] else leave
                end = min(end, max(label.ready, own + label.length))
        starts[position] = end - jobs[position].duration
    return starts
