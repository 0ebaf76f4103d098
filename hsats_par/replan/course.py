"""The course of a day whose routes are linked: delays pass along the links, and a job is past for all or for none.

The earlier plan is first played to its end. That tells which of the jobs that someone has set out for can be fixed.
"""

import math
from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hsats_par.model.contradictions import groups_of
from hsats_par.model.crew import may_take, seats
from hsats_par.model.job import Job
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.route import Visit
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.replay import Holds, Replay, Stage

MOST_REPLAYS = (
    3  # of all routes for each linked job; any more, and an edited rota has them wait for each other
)


class _Wait(NamedTuple):
    """A job starts at least `lag` after what the link counts from in the source."""

    source: str
    lag: float
    link: Link


def replays(problem: Problem) -> list[Replay]:
    """Each route of the earlier plan, as far as it cannot change any more."""
    if problem.earlier is None or problem.earlier.now is None:
        return []
    routes = problem.earlier.routes
    numbers = [number for number, route in enumerate(routes) if route.staff in problem.staff_by_id]
    if not problem.has_links:
        return [Replay(problem, number, Holds()) for number in numbers]
    forecast = _Forecast(problem, numbers)
    fixed = forecast.fixed()
    return [Replay(problem, number, forecast.holds, lambda job, _: job in fixed) for number in numbers]


def counted_from(problem: Problem, link: Link, visit: Visit) -> float:
    """The start of one of the link's jobs. A gap counts from an end, which may have come sooner or later."""
    is_gap = link.rule == "after" and visit.job == link.first
    return visit.end - problem.job_by_id[visit.job].duration if is_gap else visit.start


def is_one_person(one: tuple[int | None, StaffType], other: tuple[int | None, StaffType]) -> bool:
    """Each has the number of their route in the earlier plan, if they had one."""
    in_two_shifts = one[1].person == other[1].person and one[1].id != other[1].id
    return in_two_shifts or (one[0] is not None and one[0] == other[0])


def may_lead(problem: Problem, job: Job, crew: Mapping[int, StaffType]) -> list[int]:
    """Those of the crew with whom the others can be the helpers."""
    lead, *helpers = seats(problem, job)
    unfit = {number for number, staff in crew.items() if not (helpers and may_take(helpers[0], staff))}
    return [number for number, staff in crew.items() if unfit <= {number} and may_take(lead, staff)]


Visits = Mapping[str, Mapping[int, Visit]]  # by job, and by the number of the route


class _Forecast:
    def __init__(self, problem: Problem, numbers: list[int]) -> None:
        assert problem.earlier
        self._problem, self._settled, self.holds = problem, problem.earlier.settled, Holds()
        self._unserved = set(problem.earlier.unserved)
        self._rounding = 1.01 if problem.clock else 0.011  # of two times in a rota
        self._days = {number: self._replay(number) for number in numbers}
        self._planned: Visits = {
            job: present
            for job, crew in problem.earlier.crews.items()
            if job in problem.job_by_id
            and (present := {number: visit for number, visit in crew.items() if number in self._days})
        }
        self._waits: dict[str, list[_Wait]] = {}
        self._links: dict[str, list[Link]] = {}
        for link in problem.all_links:
            self._note(link)
        self.holds.doubtful.update(job for job in self._planned if not self._has_its_crew(job))
        self.holds.begun_at.update(self._begun_with_others())
        self._visits: dict[str, dict[int, Visit]] = {job: {} for job in self._planned}
        self._play()

    def fixed(self) -> set[str]:
        """A job that someone has set out for, with all that must come before it.

        Where others have yet to set out, that binds them too. So it is done only for someone who would be late if they
        were free again, and only if the others can still keep their windows, gaps and shifts.
        """
        fixed: set[str] = set()
        for day in self._days.values():
            for visit, stage in zip(day.visits, day.stages, strict=True):
                stays = self._stays_fixed(day.number, visit)
                if stage in (Stage.PRESSED, Stage.EARLY) or (stays and stage is Stage.AHEAD):
                    jobs, ahead = self._leading_to(visit.job)
                    binds = (stays or stage is Stage.PRESSED) and all(
                        self._can_be_kept(*each) for each in ahead
                    )
                    if (binds or not ahead) and all(map(self._can_deliver, jobs)):
                        fixed |= jobs
        return fixed

    def _note(self, link: Link) -> None:
        for job in (link.first, link.second):
            self._links.setdefault(job, []).append(link)
        absent = {link.first, link.second} - self._planned.keys()
        put_up_with = absent <= self._unserved and (
            link.first in self._settled or link.second in self._settled
        )
        if absent and (link.needs == "neither" or put_up_with):
            return
        if not self._was_planned_for(link):
            self.holds.doubtful.update([link.second, *[link.first] * (link.needs == "both")])
            return
        if link.least >= 0:
            self._waits.setdefault(link.second, []).append(_Wait(link.first, link.least, link))
        if link.most <= 0:
            self._waits.setdefault(link.first, []).append(_Wait(link.second, -link.most, link))

    def _was_planned_for(self, link: Link) -> bool:
        """The link may be newer than the plan. A delay that the plan had put up with is no such change."""
        first, second = self._planned.get(link.first, {}), self._planned.get(link.second, {})
        if not (first and second):
            return False
        shared = any(
            is_one_person((one, self._days[one].staff), (other, self._days[other].staff))
            for one in first
            for other in second
        )
        in_order = any(first[number].start <= second[number].start for number in first.keys() & second.keys())
        company = {"anyone": True, "same": shared, "different": not shared, "route": in_order}[link.by]
        put_up_with = link.first in self._settled and link.second in self._settled
        return company and (put_up_with or self._keeps_lag(link, self._planned, self._rounding))

    def _has_its_crew(self, job_id: str) -> bool:
        job, crew = self._problem.job_by_id[job_id], self._planned[job_id]
        if job.people == len(crew) == 1:
            return True
        staff = {number: self._days[number].staff for number in crew}
        return job.people == len(crew) and bool(may_lead(self._problem, job, staff))

    def _begun_with_others(self) -> Iterator[tuple[str, float]]:
        """A record holds for all the jobs that were to start at the same time."""
        links = (wait.link for own in self._waits.values() for wait in own if _starts_together(wait.link))
        kept = (link for link in links if self._keeps_lag(link, self._planned, self._rounding))
        moment = groups_of((link.first, link.second) for link in kept)
        starts: dict[str, float] = {}
        for job in (job for job in moment if self._problem.job_by_id[job].has_begun):
            number, visit = next(iter(self._planned[job].items()))
            start = self._days[number].as_recorded(visit).start + self._days[number].midnight
            starts[moment[job]] = max(start, starts.get(moment[job], -math.inf))
        for job, group in moment.items():
            if group in starts and not self._problem.job_by_id[job].has_begun:
                yield job, starts[group]

    def _play(self) -> None:
        for number in self._days:
            self._play_again(number)
        tied = [job for job, crew in self._planned.items() if job in self._waits or len(crew) > 1]
        tied.sort(key=lambda job: self._moment(job, self._planned))
        for _ in range(MOST_REPLAYS * len(tied)):
            if not sum(map(self._hold_up, tied)):
                break

    def _hold_up(self, job: str) -> bool:
        """Whether there was anything new to pass on to it."""
        holds, crew, waits = self.holds, self._visits[job], self._waits.get(job, [])
        if not crew:
            return False
        recorded = self._days[next(iter(crew))].has_record(job)
        lacking = len(crew) < len(self._planned[job]) or any(
            _needs_source(wait) and not self._visits[wait.source] for wait in waits
        )
        if lacking and not recorded:
            holds.stopped.add(job)
        else:
            waits = [wait for wait in waits if job not in holds.begun_at or _starts_together(wait.link)]
            floor = max([self._moment(job, self._visits), *(self._floor(job, wait) for wait in waits)])
            first = min(visit.start + self._days[number].midnight for number, visit in crew.items())
            if floor <= max(first, holds.floors.get(job, -math.inf)) + TIME_TOLERANCE:
                return False
            holds.floors[job] = floor
        for number in list(crew):
            self._play_again(number)
        return True

    def _floor(self, job: str, wait: _Wait) -> float:
        """No more than the source's delay is passed on, since a rota's times may be rounded."""
        if not self._visits[wait.source]:
            return -math.inf
        actual, planned = (
            self._moment(wait.source, each, wait.link) for each in (self._visits, self._planned)
        )
        return min(actual + wait.lag, self._moment(job, self._planned) + actual - planned)

    def _play_again(self, number: int) -> None:
        for visit in self._days[number].visits:
            self._visits[visit.job].pop(number, None)
        self._days[number] = self._replay(number)
        for visit in self._days[number].visits:
            self._visits[visit.job][number] = visit

    def _replay(self, number: int) -> Replay:
        return Replay(self._problem, number, self.holds, lambda *_: True)

    def _leading_to(self, last: str) -> tuple[set[str], list[tuple[int, Visit]]]:
        """The job and those before it that have not begun, and their visits for which no one has set out."""
        jobs, ahead, queue, begun = {last}, [], deque([last]), set()
        while queue:
            job = queue.popleft()
            before = [wait.source for wait in self._waits.get(job, ()) if _needs_source(wait)]
            for number, visit in self._visits[job].items():
                day = self._days[number]
                position = day.visits.index(visit)
                if day.stages[position] is Stage.BEGUN:
                    begun.add(job)
                    before = []
                    break
                ahead += [(number, visit)] * (day.stages[position] is Stage.AHEAD)
                before += [each.job for each in day.visits[:position][-1:]]
            queue.extend(set(before) - jobs)
            jobs.update(before)
        return jobs - begun, ahead

    def _stays_fixed(self, number: int, visit: Visit) -> bool:
        """It was fixed in the earlier plan, and nothing has delayed it since."""
        return (
            visit.job in self._settled
            and visit.start <= self._planned[visit.job][number].start + TIME_TOLERANCE
        )

    def _can_be_kept(self, number: int, visit: Visit) -> bool:
        if self._stays_fixed(number, visit):
            return True
        day, links = self._days[number], self._links.get(visit.job, ())
        ends = min(day.staff.shift_end, day.route.leave + day.staff.max_duration) + TIME_TOLERANCE
        home = leg(self._problem, self._problem.job_by_id[visit.job].site, self._problem.end(day.staff)).time
        delay = visit.end - self._planned[visit.job][number].end
        in_time = (
            day.fits(visit, visit.start)
            and min(self._problem.traffic.arrival(visit.end, home), day.route.finish + delay) <= ends
        )
        return in_time and all(
            self._keeps_lag(link, self._visits, 4 * TIME_TOLERANCE)
            for link in links
            if link.second == visit.job and self._visits.get(link.first)
        )

    def _can_deliver(self, pickup: str) -> bool:
        """No one goes on to collect what they could not deliver. One who has been told to go on is not turned back."""
        links = (link for link in self._links.get(pickup, ()) if link.by == "route" and link.first == pickup)
        return pickup in self._settled or all(
            self._days[number].still_goes(planned)
            and self._days[number].fits(planned, self._visits[link.second].get(number, planned).start)
            for link in links
            for number, planned in self._planned.get(link.second, {}).items()
        )

    def _keeps_lag(self, link: Link, visits: Visits, slack: float) -> bool:
        lag = self._moment(link.second, visits, link) - self._moment(link.first, visits, link)
        return link.least - slack <= lag <= link.most + slack

    def _moment(self, job: str, visits: Visits, link: Link | None = None) -> float:
        """When the last of its people starts it, or what the link counts from."""
        return max(
            self._days[number].midnight + (counted_from(self._problem, link, visit) if link else visit.start)
            for number, visit in visits[job].items()
        )


def _starts_together(link: Link) -> bool:
    return link.least == link.most == 0 and link.needs == "both"


def _needs_source(wait: _Wait) -> bool:
    return wait.link.needs == "both" or (wait.link.needs == "first" and wait.source == wait.link.first)
