"""The routes that must be timed together, and the earliest starts that their links leave."""

import math
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from hsats_par.evaluate.links import attendances, counts_from, links_by_job
from hsats_par.evaluate.people import Week, limited_week
from hsats_par.evaluate.workday import Starts, Workday
from hsats_par.model.contradictions import Push, endless_circle, groups_of
from hsats_par.model.problem import Problem
from hsats_par.model.values import TIME_TOLERANCE

# Breaks can make two routes delay each other by a little at a time. After so many turns, a programme decides.
MOST_TURNS, MORE_A_JOB = 50, 4


class Earliest(NamedTuple):
    starts: dict[Workday, Starts]  # of the jobs that are linked or priced
    may_be_valid: bool = True  # False if a route or the past refused a delay
    is_settled: bool = True


@dataclass
class Group:
    days: list[Workday] = field(default_factory=list)
    pushes: dict[str, list[Push]] = field(default_factory=dict)  # by source, for every linked job
    floors: Starts = field(default_factory=dict)  # these two come from links to the past
    ceilings: Starts = field(default_factory=dict)

    @classmethod
    def of_all(cls, parts: Sequence["Group"]) -> "Group":
        whole = cls()
        for part in parts:
            whole.days += part.days
            whole.pushes |= part.pushes
            whole.floors |= part.floors
            whole.ceilings |= part.ceilings
        return whole

    @property
    def may_be_late(self) -> bool:
        return any(job.closes > job.late_after for day in self.days for job in day.ahead)

    def untangle(self) -> list[list[Push]]:
        """Gives up a link, or else a crew, of each circle that would delay its jobs for ever. Returns those circles."""
        circles = []
        while circle := endless_circle(self._with_routes()):
            circles.append(circle)
            if links := [push for push in circle if push.link]:
                weakest = min(links, key=lambda push: push.lag >= 0)
                self.pushes[weakest.source].remove(weakest)
                continue
            crews = ([day for day in self.days if push.target in day.linked] for push in circle)
            job, crew = next(
                (push.target, crew) for push, crew in zip(circle, crews, strict=True) if crew[1:]
            )
            for day in crew[1:]:
                day.linked.remove(job)
        return circles

    def _with_routes(self) -> dict[str, list[Push]]:
        graph = {job: list(pushes) for job, pushes in self.pushes.items()}
        for push in (push for day in self.days for push in _along(day)):
            graph[push.source].append(push)
        return graph

    def earliest(self, floors: Mapping[str, float], in_turn: bool = False) -> Earliest:
        """No valid timing above the floors has a sooner start; but see `Workday.earliest` for `in_turn`.

        A delay that a route cannot take is refused, so that the link is what breaks.
        """
        wanted = {**floors, **dict.fromkeys(self.pushes, -math.inf)}
        days_of: dict[str, list[int]] = {}
        for index, day in enumerate(self.days):
            for job in day.linked:
                days_of.setdefault(job, []).append(index)
        starts: list[Starts] = [{} for _ in self.days]
        queue, queued, turns = deque(range(len(self.days))), set(range(len(self.days))), Counter[int]()
        may_be_valid = is_settled = True

        def delay(job: str, start: float) -> None:
            delays = deque([(job, start)])
            while delays:
                job, start = delays.popleft()
                if start > wanted[job] + TIME_TOLERANCE:
                    wanted[job] = start
                    delays += [(push.target, start + push.lag) for push in self.pushes[job]]
                    for index in days_of[job]:
                        if index not in queued and starts[index].get(job, math.inf) < start - TIME_TOLERANCE:
                            queue.append(index)
                            queued.add(index)

        for job, floor in [*self.floors.items(), *floors.items()]:
            if job in self.pushes:
                delay(job, floor)
        while queue:
            queued.remove(index := queue.popleft())
            day, turns[index] = self.days[index], turns[index] + 1
            if turns[index] > MOST_TURNS + MORE_A_JOB * len(day.linked):
                is_settled = False
                continue
            if (found := day.earliest(wanted, in_turn)) is None:
                may_be_valid, found = False, _as_far_as_it_can(day, starts[index], wanted, in_turn)
            starts[index] = found
            for job in (job for job in day.linked if job in found):
                delay(job, found[job])
        in_time = all(wanted[job] <= last + 2 * TIME_TOLERANCE for job, last in self.ceilings.items())
        may_be_valid &= in_time and all(day.can_be_valid for day in self.days)
        return Earliest(dict(zip(self.days, starts, strict=True)), may_be_valid, is_settled)


def groups(problem: Problem, days: Sequence[Workday]) -> list[Group]:
    """Of the days that have a linked or a priced job ahead. A job that is repeated by mistake holds no one up.

    A limit on the week's hours ties days together too.
    """
    past = {
        job: done
        for job, crew in attendances(problem, [day.alone for day in days if day.past]).items()
        if (done := [each for each in crew if each.is_past])
    }
    days_of: dict[str, list[int]] = {}
    for index, day in enumerate(days):
        for job in (job.id for job in day.ahead):
            days_of.setdefault(job, []).append(index)
    ahead = {
        job: indices
        for job, indices in days_of.items()
        if len(indices) == 1 or (problem.job_by_id[job].people > 1 and len(set(indices)) == len(indices))
    }
    everyone = Group()
    by_pace = {job.id: job.duration - problem.job_by_id[job.id].duration for day in days for job in day.ahead}

    def limit(job: str, first: float, last: float) -> None:
        everyone.pushes.setdefault(job, [])
        everyone.floors[job] = max(first, everyone.floors.get(job, -math.inf))
        everyone.ceilings[job] = min(last, everyone.ceilings.get(job, math.inf))

    for job, indices in ahead.items():
        if job in past:
            limit(job, *[max(each.start for each in past[job])] * 2)
            continue
        if indices[1:]:
            everyone.pushes.setdefault(job, [])
        for link in (link for link in links_by_job(problem).get(job, ()) if link.is_timed):
            longer = by_pace.get(link.first, 0.0) * (link.rule == "after" and link.first not in past)
            other, least, most = (
                (link.second, link.least + longer, link.most + longer)
                if job == link.first
                else (link.first, -link.most - longer, -link.least - longer)
            )
            if other in past:
                start = counts_from(problem, link, past[other])
                limit(job, start - most, start - least)
            elif other in ahead:
                everyone.pushes.setdefault(job, []).extend(
                    [Push(job, other, least, link)] * (least > -math.inf)
                )

    pairs = [(ahead[job][0], index) for job in everyone.pushes for index in ahead[job]]
    pairs += [(ahead[job][0], ahead[push.target][0]) for job, own in everyone.pushes.items() for push in own]
    first_of_week: dict[Week, int] = {}
    for index, day in enumerate(days):
        day.linked = [job.id for job in day.ahead if job.id in everyone.pushes]
        if (day.linked or day.priced) and (week := limited_week(problem, day.staff)):
            pairs.append((first_of_week.setdefault(week, index), index))
    leaders, found = groups_of(pairs), dict[int, Group]()
    for index, day in enumerate(days):
        if day.linked or day.priced:
            group = found.setdefault(leaders.get(index, index), Group())
            group.days.append(day)
            group.pushes |= {job: everyone.pushes[job] for job in day.linked}
            group.floors |= {job: everyone.floors[job] for job in day.linked if job in everyone.floors}
            group.ceilings |= {job: everyone.ceilings[job] for job in day.linked if job in everyone.ceilings}
    return list(found.values())


def _along(day: Workday) -> Iterator[Push]:
    """What the order of a route asks of its linked jobs, whatever its windows and breaks."""
    now, offsets = 0.0, {}
    for job, time in zip(day.stops, day.travel, strict=False):
        offsets[job.id] = now = now + (time if math.isfinite(time) else 0.0)
        now += job.duration
    for one, other in pairwise(day.linked):
        yield Push(one, other, offsets[other] - offsets[one])
    if day.linked[1:] and day.can_be_valid and math.isfinite(day.person.max_duration):
        first, last = day.linked[0], day.linked[-1]
        spare = day.person.max_duration - now - day.travel[-1]
        yield Push(last, first, offsets[first] - offsets[last] - spare)


def _as_far_as_it_can(day: Workday, starts: Starts, wanted: Starts, in_turn: bool) -> Starts:
    floors = {job: starts[job] for job in day.linked if job in starts}
    found = starts or day.earliest({}, in_turn) or {}
    for job in day.linked:
        if wanted[job] > found.get(job, math.inf) and (
            later := day.earliest(floors | {job: wanted[job]}, in_turn)
        ):
            floors[job], found = wanted[job], later
    return found
