"""The timing of a day with rush hours, a buffer or breaks under `break_after`, which are called rests here.

People drive first, and pause on arrival or at the last moment. What a leg then takes is found at its earliest
departure, and the day is put off only as far as that makes no leg slower. So every timing is valid, but where a leg
has a rush hour or a fixed break in its middle, another may be a little shorter.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from hsats_par.evaluate.labels import Stop, Times, best_of, stops_of, through
from hsats_par.evaluate.shortest_day import in_turn
from hsats_par.model.job import Job, Window
from hsats_par.model.pauses import Break
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import Anchor, Resumed

MOST_RESTS = 100  # on one leg
RETIMINGS = 4


class _Kind(Enum):
    DRIVE = auto()
    WORK = auto()
    PAUSE = auto()
    REST = auto()  # it may last longer
    WAIT = auto()


class _Step(NamedTuple):
    kind: _Kind
    duration: float
    opens: float = -math.inf
    closes: float = math.inf  # for its start, like `opens`
    driving: float = 0.0  # on empty roads


class _Label(NamedTuple):
    """`duty` and `last_rested` are to the time since the last rest what `length` and `last_leave` are to the day."""

    length: float
    ready: float
    last_leave: float
    duty: float
    last_rested: float
    breaks: int
    first: tuple[float, int]  # when it could leave, and the breaks that are over by then
    steps: tuple[_Step, ...] = ()
    broken: int = 0
    buffer: float = 0.0  # to keep, if a job follows

    def beats(self, other: "_Label") -> bool:
        return (
            self.breaks == other.breaks
            and self.broken <= other.broken
            and self.length <= other.length
            and self.ready <= other.ready
            and self.last_leave >= other.last_leave
            and self.duty <= other.duty
            and self.last_rested >= other.last_rested
        )


class StepwiseWalk:
    def __init__(self, problem: Problem, staff: StaffType) -> None:
        self.staff, self._traffic, self._buffer = staff, problem.traffic, problem.buffer
        self._pauses = (*staff.pauses, None)

    def shortest(
        self, jobs: Sequence[Job], travel: Sequence[float], promised: Mapping[str, Window]
    ) -> Times | None:
        stops = stops_of(self.staff, jobs, travel, promised)
        if not (best := best_of(through(self, self.to_leave(), stops), self.staff)):
            return None
        # A day that was put off may drive faster than it was timed, and may wait at its first job.
        for _ in range(0 if self._traffic.is_even else RETIMINGS):
            if (leave := self._latest_leave(best)) <= best.first[0] + TIME_TOLERANCE:
                break
            again = best_of(through(self, self._homes(leave, best.first[1]), stops), self.staff)
            if not again or again.broken > best.broken or again.length > best.length + TIME_TOLERANCE:
                break
            best = again
        return self._times(best, jobs)

    def to_leave(self) -> list[_Label]:
        """With none of the breaks taken beforehand, or the first, and so on; also whenever the speed changes."""
        staff, labels = self.staff, []
        for taken, free in enumerate([-math.inf, *(each.earliest + each.duration for each in staff.pauses)]):
            ready = max(staff.shift_start, free)
            for leave in (ready, *self._traffic.changes(ready, staff.shift_end)):
                labels += self._homes(leave, taken)
        return labels

    def _homes(self, leave: float, taken: int) -> list[_Label]:
        """From then until the speed changes."""
        staff, duty, rested = self.staff, 0.0, math.inf
        if isinstance(staff, Resumed) and staff.must_rest:
            duty, rested = leave - staff.rested, staff.rested
        last_leave = min(self._traffic.changes(leave + TIME_TOLERANCE, math.inf), default=math.inf)
        label = self._in_time_for_break(_Label(0.0, leave, last_leave, duty, rested, taken, (leave, taken)))
        return [label] if label else []

    def onward(self, label: _Label, stop: Stop) -> list[_Label]:
        """Along one leg, with any number of the next breaks on it, and through the work at its end."""
        state: _Label | None = label
        is_job = stop.job is not None and not isinstance(stop.job, Anchor)
        if is_job:
            sets_out = self.staff.sets_out if isinstance(self.staff, Resumed) else -math.inf
            state = self._then(label, _Step(_Kind.WAIT, label.buffer, sets_out))
        left, found = stop.travel, list[_Label]()
        while state:
            if arrival := self._driven(state, left, None)[0]:
                found += self._worked(arrival, stop, self._buffer * is_job)
            if (pause := self._pause_on(stop, state.breaks, state.ready)) is None:
                break
            state, left = self._driven(state, left, pause)
            state = state and (self._paused(state, pause) or self._paused(self._rested(state), pause))
        return found

    def _pause_on(self, stop: Stop, number: int, ready: float) -> Break | None:
        """As it may be taken on the way to the stop; None if it cannot."""
        return self._pauses[number]

    def _worked(self, arrival: _Label, stop: Stop, buffer: float) -> Iterator[_Label]:
        may_rest = self.staff.must_rest and stop.job is not None
        for label in (arrival, self._rested(arrival))[: 1 + may_rest]:
            for opens, closes, broken in stop.windows:
                done = self._then(label, _Step(_Kind.WORK, stop.duration, opens, closes))
                if done := done and self._in_time_for_break(done):
                    yield done._replace(broken=done.broken + broken, buffer=buffer)

    def _driven(self, label: _Label, left: float, pause: Break | None) -> tuple[_Label | None, float]:
        """To the end of the leg or until the pause is due, with the rests that this needs; and what is left."""
        traffic, longest, due = self._traffic, self.staff.break_after, pause.latest if pause else math.inf
        for _ in range(MOST_RESTS):
            now, arrival = label.ready, traffic.arrival(label.ready, left)
            tired = now + (longest - label.duty)
            if pause and self._is_rest(pause) and tired >= pause.earliest:
                due = min(due, tired)
            until = arrival if arrival <= min(due, tired) + TIME_TOLERANCE else max(min(due, tired), now)
            driving = left if until == arrival else traffic.driven(now, until)
            closes = (
                max(traffic.next_slowing(now + TIME_TOLERANCE / 10) - (until - now), now)
                if driving
                else math.inf
            )
            if not (
                driven := self._then(label, _Step(_Kind.DRIVE, until - now, closes=closes, driving=driving))
            ):
                break
            if until == arrival or due <= tired:
                return driven, left - driving
            label, left = self._rested(driven), left - driving
        return None, left

    def _paused(self, label: _Label, pause: Break) -> _Label | None:
        step = _Step(_Kind.PAUSE, pause.duration, pause.earliest, pause.latest)
        after = self._then(label, step, resting=self._is_rest(pause))
        return after and after._replace(breaks=after.breaks + 1)

    def _rested(self, label: _Label) -> _Label:
        step = _Step(_Kind.REST, self.staff.break_duration)
        length, ready = label.length + step.duration, label.ready + step.duration
        return label._replace(
            length=length, ready=ready, duty=0.0, last_rested=math.inf, steps=(*label.steps, step)
        )

    def _in_time_for_break(self, label: _Label) -> _Label | None:
        pause = self._pauses[label.breaks]
        return self._then(label, _Step(_Kind.WAIT, 0.0, closes=pause.latest)) if pause else label

    def _is_rest(self, pause: Break | _Step) -> bool:
        return self.staff.must_rest and pause.duration >= self.staff.break_duration

    def _then(self, label: _Label, step: _Step, resting: bool = False) -> _Label | None:
        """None if the step cannot start in time, or if the person would be on duty for too long."""
        if label.ready > step.closes + TIME_TOLERANCE:
            return None
        closes, start = max(step.closes, label.ready), max(step.opens, label.ready)
        ready, last_leave = start + step.duration, min(label.last_leave, closes - label.length)
        duty, last_rested = 0.0, math.inf
        if self.staff.must_rest:
            last_rested = min(label.last_rested, closes - label.duty)
            duty = max(label.duty, start - last_rested) + step.duration * (not resting)
            if duty > self.staff.break_after + TIME_TOLERANCE:
                return None
            if resting:
                duty, last_rested = 0.0, ready
        return label._replace(
            length=max(label.length + step.duration, ready - last_leave),
            ready=ready,
            last_leave=last_leave,
            duty=duty,
            last_rested=last_rested,
            steps=(*label.steps, step),
        )

    def _latest_leave(self, label: _Label) -> float:
        """With which the first job starts as it does."""
        leave = max(label.ready - label.length, label.first[0])
        drive, work = [step for step in label.steps if step.kind is not _Kind.WAIT][:2]
        if work.kind is not _Kind.WORK:
            return leave
        return max(leave, self._traffic.departure(max(leave + drive.duration, work.opens), drive.driving))

    def _starts(self, steps: Sequence[_Step], leave: float) -> tuple[list[float], list[float]]:
        """And the ends. A rest lasts longer where the next would otherwise be due too soon."""
        starts, ends, rest, position = [leave] * len(steps), [leave] * len(steps), None, 0
        while position < len(steps):
            step = steps[position]
            starts[position] = max(ends[position - 1] if position else leave, step.opens)
            ends[position] = starts[position] + step.duration
            resting = step.kind is _Kind.REST or (step.kind is _Kind.PAUSE and self._is_rest(step))
            on_duty_until = starts[position] if resting else ends[position]
            if rest is not None and on_duty_until - self.staff.break_after > ends[rest] + 1e-9:
                ends[rest], position = on_duty_until - self.staff.break_after, rest
            elif resting:
                rest = position if step.kind is _Kind.REST else None
            position += 1
        return starts, ends

    def _times(self, label: _Label, jobs: Sequence[Job]) -> Times:
        leave, pauses = max(label.ready - label.length, label.first[0]), self.staff.pauses
        breaks, visits, arrival = list(in_turn(pauses[: label.first[1]], -math.inf)), list[Visit](), leave
        for step, start, end in zip(label.steps, *self._starts(label.steps, leave), strict=True):
            if step.kind is _Kind.DRIVE and (step.driving or arrival == -math.inf):
                arrival = min(self._traffic.arrival(start, step.driving), end)
            elif step.kind in (_Kind.PAUSE, _Kind.REST):
                breaks.append(BreakTaken(start, end))
            elif step.kind is _Kind.WORK and len(visits) < len(jobs):
                visits.append(Visit(jobs[len(visits)].id, arrival, start, end))
                arrival = -math.inf
        return Times(leave, visits, end, [*breaks, *in_turn(pauses[label.breaks :], end)])
