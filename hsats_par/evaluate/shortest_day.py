"""The shortest or the earliest valid timing of a route with breaks and several windows.

Its labels differ in the windows used and in the breaks taken so far.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hsats_par.evaluate.labels import Stop, Times, best_of, stops_of, through
from hsats_par.model.job import Job, Window
from hsats_par.model.pauses import Break
from hsats_par.model.route import BreakTaken, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE


class _Choice(NamedTuple):
    """At a stop: the breaks taken up to there, and when the window that is used opens."""

    breaks: int
    opens: float


class _Label(NamedTuple):
    length: float
    ready: float
    last_leave: float
    choices: tuple[_Choice, ...]  # at home, at each job and at the finish
    broken: int = 0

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


class SteadyWalk:
    """Of a day in which a leg takes the same time whenever it is driven."""

    def __init__(self, staff: StaffType) -> None:
        self.staff, self._pauses = staff, staff.pauses

    def shortest(
        self, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
    ) -> Times | None:
        """None if no timing is valid. Of the shortest days that keep the most promises, the one that ends first."""
        labels = through(self, self.to_leave(), stops_of(self.staff, jobs, travel, promised))
        return (best := best_of(labels, self.staff)) and self._times(best, jobs, travel)

    def earliest(
        self, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
    ) -> Times | None:
        """Likewise, but the shortest of the days that end first. If they can, all breaks lie within the day."""
        first = [label for label in self.to_leave() if not label.breaks]
        last = through(self, first, stops_of(self.staff, jobs, travel, promised))
        labels = [label for label in last if label.breaks == len(self._pauses)]
        best = best_of(labels, self.staff, lambda label: label.ready, lambda label: label.length)
        return self._times(best, jobs, travel) if best else self.shortest(jobs, travel, promised)

    def to_leave(self) -> list[_Label]:
        free_from = [-math.inf, *(each.earliest + each.duration for each in self._pauses)]
        readies = (max(self.staff.shift_start, free) for free in free_from)
        labels = (
            _Label(0.0, ready, math.inf, (_Choice(taken, ready),)) for taken, ready in enumerate(readies)
        )
        return list(filter(None, map(self._in_time_for_break, labels)))

    def onward(self, label: _Label, stop: Stop) -> list[_Label]:
        return list(filter(None, map(self._in_time_for_break, self._ways(label, stop))))

    def _ways(self, label: _Label, stop: Stop) -> Iterator[_Label]:
        """Along one leg, with any number of the next breaks on it, and through the work at its end."""
        length, arrival = label.length + stop.travel, label.ready + stop.travel
        for taken in range(label.breaks, len(self._pauses) + 1):
            if taken > label.breaks:
                pause = self._pauses[taken - 1]
                length, arrival = length + pause.duration, max(arrival, pause.earliest) + pause.duration
            for opens, closes, broken in stop.windows:
                if arrival <= closes + TIME_TOLERANCE:
                    last_leave = min(label.last_leave, max(closes, arrival) - length)
                    ready = max(arrival, opens) + stop.duration
                    choices = (*label.choices, _Choice(taken, opens))
                    yield _Label(length + stop.duration, ready, last_leave, choices, label.broken + broken)

    def _in_time_for_break(self, label: _Label) -> _Label | None:
        """Whoever is ready by the next break's latest start can take it, on the road if need be."""
        due = self._pauses[label.breaks].latest if label.breaks < len(self._pauses) else math.inf
        if label.ready > due + TIME_TOLERANCE:
            return None
        last_leave = min(label.last_leave, max(due, label.ready) - label.length)
        return label._replace(length=max(label.length, label.ready - last_leave), last_leave=last_leave)

    def _times(self, label: _Label, jobs: Sequence[Job], travel: Sequence[float]) -> Times:
        (home, *choices), due, visits = label.choices, self._pauses, []
        now = leave = max(label.ready - label.length, home.opens)
        breaks = list(in_turn(due[: home.breaks], -math.inf))
        for job, time, choice in zip([*jobs, None], travel, choices, strict=True):
            arrival, on_leg = _leg_with_breaks(now, time, due[len(breaks) : choice.breaks])
            breaks += on_leg
            now = max([arrival, choice.opens, *(each.end for each in on_leg)])
            if job:
                visits.append(Visit(job.id, arrival, now, now + job.duration))
                now += job.duration
        return Times(leave, visits, now, [*breaks, *in_turn(due[len(breaks) :], now)])


def in_turn(pauses: Sequence[Break], now: float) -> Iterator[BreakTaken]:
    """Each as soon as it can be taken."""
    for each in pauses:
        start = max(now, each.earliest)
        yield BreakTaken(start, now := start + each.duration)


def _leg_with_breaks(now: float, time: float, due: Sequence[Break]) -> tuple[float, list[BreakTaken]]:
    """The arrival, and the breaks: each on arrival if that is in time, else before driving, else on the road."""
    arrival, breaks = now + time, []
    for each in due:
        start = max(each.earliest, arrival if now < arrival <= each.latest + TIME_TOLERANCE else now)
        breaks.append(BreakTaken(start, now := start + each.duration))
        if start < arrival:
            arrival += each.duration
    return arrival, breaks
