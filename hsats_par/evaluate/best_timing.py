"""The best timing of some linked routes, as a programme: the fewest broken promises, then the least cost.

Of equally good timings it takes the one nearest to the earlier plan, and then the earliest. Its choices are the leg of
each break and the window of each job. Breaks need no times of their own, for the reasons in `shortest_day`.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hsats_par.evaluate.groups import Group
from hsats_par.evaluate.people import Week, limited_week
from hsats_par.evaluate.programme import Programme, Sum
from hsats_par.evaluate.workday import Starts, Workday
from hsats_par.model.job import Job
from hsats_par.model.pauses import Break
from hsats_par.model.problem import Problem
from hsats_par.model.route import BreakTaken, Route
from hsats_par.model.staff import HOUR
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.promises import stretches

KEEPING = 100.0  # among ties, how much more it counts to keep a start than to start early
SLACK = 2 * TIME_TOLERANCE


class _Moment(NamedTuple):
    """Of leaving, starting a job or finishing. Its times count from the programme's origin."""

    column: int
    first: float
    last: float
    duration: float
    guess: float


class BestTiming:
    """`least` has starts that no valid timing undercuts, and `guess` a valid timing or nothing.

    Lateness up to `worst` adds nothing to the plan's worst lateness. `weeks` has what these days may take of each.
    It takes the `gaps` between stops as given, so where those change with the times, the result may not be valid.
    """

    def __init__(
        self,
        problem: Problem,
        group: Group,
        least: Mapping[Workday, Starts],
        guess: Mapping[Workday, Route],
        gaps: Mapping[Workday, Sequence[float]],
        worst: float,
        weeks: Mapping[Week, float],
    ) -> None:
        self._problem, self._group, self._programme = problem, group, Programme()
        self._origin = min(day.midnight + day.person.shift_start for day in group.days)
        self._horizon = _horizon(group, least, gaps)
        self._gaps = gaps
        self._broken, self._cost, self._ties = Sum(), Sum(), Sum()
        self._guess: dict[int, float] | None = {} if guess else None
        self._worst = self._programme.number(worst)
        self._cost[self._worst] = problem.worst_late_cost / HOUR
        self._linked: dict[str, int] = {}
        self._weeks = {week: Sum() for week in weeks}
        self._columns = {day: self._add_day(day, least[day], guess.get(day)) for day in group.days}
        for push in (push for pushes in group.pushes.values() for push in pushes):
            self._programme.require({self._linked[push.target]: 1, self._linked[push.source]: -1}, push.lag)
        for week, lengths in self._weeks.items():
            self._programme.require(lengths, most=weeks[week] + SLACK)

    @property
    def choices(self) -> int:
        return len(self._programme.choices)

    def starts(self, may_choose: bool) -> dict[Workday, Starts] | None:
        """Of the jobs that are linked or priced. Unless it `may_choose`, breaks and windows stay as in the guess."""
        values = self._programme.minimise([self._broken, self._cost, self._ties], self._guess, may_choose)
        if values is None:
            return None
        return {
            day: {
                job: _clean(values[self._linked.get(job, column)] + self._origin)
                for job, column in own.items()
            }
            for day, own in self._columns.items()
        }

    def _add_day(self, day: Workday, least: Starts, guess: Route | None) -> dict[str, int]:
        person, programme, zero = day.person, self._programme, self._origin - day.midnight
        moments = self._moments(day, least, guess)
        taken, travel = self._add_breaks(day, moments, guess), self._gaps[day]
        for stop, (one, other) in enumerate(pairwise(moments)):
            gap = Sum()
            gap[other.column], gap[one.column] = 1, -1
            for pause, columns in zip(person.pauses, taken, strict=True):
                gap[columns[stop + 1]], gap[columns[stop]] = -pause.duration, pause.duration
            programme.require(gap, one.duration + travel[stop])
        length = {moments[-1].column: 1.0, moments[0].column: -1.0}
        programme.require(length, most=person.max_duration)
        if week := limited_week(self._problem, day.staff):
            self._weeks[week].update(length)
        self._cost.update({column: sign * person.hourly_cost / HOUR for column, sign in length.items()})
        if person.overtime_cost:
            self._cost[overtime := programme.number(0.0)] = person.overtime_cost / HOUR
            programme.require({**length, overtime: -1}, most=person.overtime_after)
        for job in day.ahead:
            moment = moments[day.positions[job.id] + 1]
            if job.id in self._linked:  # with someone else of its crew
                programme.require({moment.column: 1, self._linked[job.id]: -1}, 0.0, 0.0)
                continue
            if job.id in day.linked:
                self._linked[job.id] = moment.column
            self._add_windows(day, job, moment)
            self._add_prices(job, moment.column, zero)
            if job.id in day.told:
                told = day.told[job.id] - self._origin
                self._ties[change := programme.number(0.0)] = KEEPING
                programme.require({moment.column: 1, change: -1}, most=told)
                programme.require({moment.column: 1, change: 1}, least=told)
            self._ties[moment.column] = job.id in least
        return {job: moments[day.positions[job] + 1].column for job in least}

    def _moments(self, day: Workday, least: Starts, guess: Route | None) -> list[_Moment]:
        person, zero = day.person, self._origin - day.midnight
        durations = [0.0, *(job.duration for job in day.stops), 0.0]
        firsts, lasts = [person.shift_start], [min(person.shift_end, self._horizon - day.midnight)]
        for job, time, before in zip(day.stops, day.travel, durations, strict=False):
            floor = least.get(job.id, -math.inf) - day.midnight
            firsts.append(max(firsts[-1] + before + time, job.opens, floor))
        firsts.append(firsts[-1] + durations[-2] + day.travel[-1])
        for job, time in zip(reversed(day.stops), reversed(day.travel), strict=False):
            ceiling = self._group.ceilings.get(job.id, math.inf) if job.id in day.linked else math.inf
            lasts.append(min(lasts[-1] - time - job.duration, job.closes, ceiling - day.midnight))
        lasts.append(lasts[-1] - day.travel[0])
        guessed = firsts
        if guess:
            starts = [visit.start for visit in guess.visits[-len(day.ahead) :]]
            guessed = [*([person.shift_start] * 2 if day.past else [guess.leave]), *starts, guess.finish]
        moments = []
        for first, last, duration, time in zip(firsts, reversed(lasts), durations, guessed, strict=True):
            limits = first - zero, max(first, last) - zero
            moments.append(_Moment(self._programme.number(*limits), *limits, duration, time - zero))
        return moments

    def _add_breaks(self, day: Workday, moments: Sequence[_Moment], guess: Route | None) -> list[list[int]]:
        """For each break and moment, whether the break is over by then."""
        programme, zero, due = self._programme, self._origin - day.midnight, day.person.pauses
        taken: list[list[int]] = []
        had = iter(guess.breaks[len(day.past.breaks) if day.past else 0 :] if guess else ())
        for pause in due:
            over, latest = pause.earliest + pause.duration - zero, pause.latest - zero
            guessed = next((each.end - zero for each in had if _stands_for(each, pause)), math.inf)
            taken.append([])
            for column, first, last, duration, time in moments:
                known = True if first + duration > latest + SLACK else False if last < over - SLACK else None
                taken[-1].append(is_over := self._choice(known, guessed <= time + SLACK))
                programme.require({column: 1, is_over: -max(over - first, 0.0)}, least=first)
                programme.require(
                    {column: 1, is_over: -max(last + duration - latest, 0.0)}, most=latest - duration
                )
            for sooner, later in pairwise(taken[-1]):
                programme.require({later: 1, sooner: -1}, 0.0)
        for one, following in pairwise(taken):
            for first_is_over, second_is_over in zip(one, following, strict=True):
                programme.require({first_is_over: 1, second_is_over: -1}, 0.0)
        return taken

    def _add_windows(self, day: Workday, job: Job, moment: _Moment) -> None:
        zero = self._origin - day.midnight
        windows = [
            (max(opens - zero, moment.first), min(closes - zero, moment.last), broken)
            for opens, closes, broken in stretches(job, day.promised.get(job.id))
        ]
        windows = [
            (min(opens, closes), closes, broken)
            for opens, closes, broken in windows
            if opens <= closes + SLACK
        ]
        guessed = min(
            windows,
            key=lambda window: (max(window[0] - moment.guess, moment.guess - window[1], SLACK), window[2]),
            default=None,
        )
        used = [self._choice(None if windows[1:] else True, window is guessed) for window in windows]
        self._programme.require(dict.fromkeys(used, 1), 1.0, 1.0)
        opens, closes, broken = (
            {column: window[part] for column, window in zip(used, windows, strict=True)} for part in range(3)
        )
        self._programme.require({**opens, moment.column: -1}, most=0.0)
        self._programme.require({**closes, moment.column: -1}, least=0.0)
        self._broken.update(broken if windows[1:] else {})

    def _add_prices(self, job: Job, start: int, zero: float) -> None:
        programme = self._programme
        if job.closes > job.late_after:
            self._cost[late := programme.number(0.0)] = (job.late_cost or 0.0) / HOUR
            programme.require({start: 1, late: -1}, most=job.late_after - zero)
            programme.require({late: 1, self._worst: -1}, most=0.0)
        if job.wait_cost:
            self._cost[wait := programme.number(0.0)] = job.wait_cost / HOUR
            programme.require({start: 1, wait: -1}, most=self._problem.waits_from(job) - self._origin)

    def _choice(self, known: bool | None, guessed: bool) -> int:
        column = self._programme.choice(known)
        if known is None and self._guess is not None:
            self._guess[column] = float(guessed)
        return column


def _stands_for(taken: BreakTaken, pause: Break) -> bool:
    in_time = pause.earliest - SLACK <= taken.start <= pause.latest + SLACK
    return in_time and abs(taken.end - taken.start - pause.duration) < SLACK


def _horizon(group: Group, least: Mapping[Workday, Starts], gaps: Mapping[Workday, Sequence[float]]) -> float:
    """Some best timing is over by then: after the last moment worth waiting for, someone is always busy."""
    moments, busy = [], sum(max(push.lag, 0.0) for pushes in group.pushes.values() for push in pushes)
    for day in group.days:
        breaks = day.person.pauses
        own = [day.person.shift_start, *(pause.latest for pause in breaks)]
        own += [job.start_windows[-1][0] for job in day.stops]
        moments += [*(moment + day.midnight for moment in own), *least[day].values(), *day.told.values()]
        busy += (
            sum(gaps[day]) + sum(job.duration for job in day.stops) + sum(pause.duration for pause in breaks)
        )
    return max(moments) + busy


def _clean(time: float) -> float:
    """Without the solver's noise."""
    return rounded if abs((rounded := round(time, 6)) - time) < 1e-9 else time
