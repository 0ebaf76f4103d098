"""The timetables of a whole plan, in which links tie routes together and starts may have a price.

Each group of routes first gets its earliest starts. Only if that is not valid, or perhaps not the best, does a
programme time it.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from hsats_par.evaluate.best_timing import BestTiming
from hsats_par.evaluate.groups import Earliest, Group, groups
from hsats_par.evaluate.paces import at_their_paces
from hsats_par.evaluate.penalty import Lengths, start_prices, worst_lateness
from hsats_par.evaluate.people import WEEK_TOLERANCE, Week, limited_week, week_lengths, week_limits
from hsats_par.evaluate.timetable import timed_route
from hsats_par.evaluate.workday import Starts, Workday
from hsats_par.model.contradictions import Push
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.replan.changes import SAME_TIME, broken_promises

# Of the places of breaks and of windows. Beyond these, they stay as they are at the earliest starts, and only the times
# are made the best. A programme with any choice counts as having at least `FEWEST_COUNTED`.
MOST_CHOICES_A_GROUP, MOST_CHOICES_A_PLAN, FEWEST_COUNTED = 400, 1500, 10
SAME_COST = 1e-6

Timing = dict[Workday, Route]


class Timetables(NamedTuple):
    routes: list[Route]
    deadlocks: list[list[Push]]  # circles of jobs that wait for each other
    effort: int = 0  # in about the time that one visit takes without a programme


def timed_together(problem: Problem, plan: Sequence[tuple[StaffType, Sequence[Job]]]) -> Timetables:
    plan = at_their_paces(problem, plan)
    if not problem.has_links:
        return Timetables([timed_route(problem, staff, jobs) for staff, jobs in plan], [])
    timer = _Timer(problem, [Workday(problem, staff, jobs) for staff, jobs in plan])
    return Timetables(timer.routes(), timer.deadlocks, timer.effort)


class _Timer:
    def __init__(self, problem: Problem, days: Sequence[Workday]) -> None:
        self._problem, self._days = problem, days
        self._timing: Timing = {}
        self._least: dict[Workday, Starts] = {}
        self._invalid: set[Workday] = set()
        self._choices_left = MOST_CHOICES_A_PLAN
        self.deadlocks: list[list[Push]] = []
        self.effort = sum(len(day.jobs) for day in days)

    def routes(self) -> list[Route]:
        problem = self._problem
        unsure = [group for group in groups(problem, self._days) if not self._settle_simply(group)]
        self._timing = {day: self._timing.get(day) or day.alone for day in self._days}
        simple, were_valid, worst = dict(self._timing), not self._invalid, self._least_worst(unsure)
        for group in unsure:
            self._improve(group, worst)
        # Once one group is very late, that costs the others nothing.
        late = [group for group in unsure if group.may_be_late and group.days[0] not in self._invalid]
        if problem.worst_late_cost and late[1:]:
            self._improve(Group.of_all(late), self._least_worst(late))
        if problem.balance and were_valid and self._is_worse_in_all(self._timing, simple):
            return list(simple.values())
        return list(self._timing.values())

    def _settle_simply(self, group: Group) -> bool:
        """Whether a programme could do no better."""
        circles = group.untangle()
        self.deadlocks += [circle for circle in circles if all(push.lag >= 0 for push in circle)]
        least = group.earliest({})
        self._least |= least.starts
        first, is_valid = self._held(least)
        floors = {job: start for starts in least.starts.values() for job, start in starts.items()}
        timing, is_valid = (first, True) if is_valid else self._held(group.earliest(floors, in_turn=True))
        self._timing |= timing
        if circles or not least.may_be_valid:
            return True
        if not is_valid:
            # Its days may be too long at their earliest starts, and fit as each would be timed alone.
            alone = {job: start for day in group.days for job, start in day.starts_on(day.alone).items()}
            later, is_valid = self._held(group.earliest({job: alone[job] for job in floors}))
            self._timing |= later if is_valid else {}
            self._invalid |= set() if is_valid else timing.keys()
            return False
        is_best = timing is first and all(day.could_not_gain(first[day], least.starts[day]) for day in first)
        told = {job: day.told[job] for day in group.days for job in least.starts[day] if job in day.told}
        if _starts_at(told, timing) and (is_best or (told and self._stands)):
            return True
        if told:
            kept, is_valid = self._held(group.earliest(told))
            if is_valid and self._stands and _starts_at(told, kept):
                self._timing |= kept
                return True
            if is_valid and not self._is_worse(kept, timing, 0.0):
                self._timing |= kept
                return is_best
        return False

    @property
    def _stands(self) -> bool:
        return bool(self._problem.earlier and self._problem.earlier.stands)

    def _improve(self, group: Group, worst: float) -> None:
        known = {} if group.days[0] in self._invalid else {day: self._timing[day] for day in group.days}
        slowed = {day: day.gaps(self._timing[day] if day.can_be_valid else None) for day in group.days}
        programme = BestTiming(
            self._problem, group, self._least, known, slowed, worst, self._hours_ahead(group)
        )
        may_choose = not known or programme.choices <= min(MOST_CHOICES_A_GROUP, self._choices_left)
        if may_choose and programme.choices:
            self._choices_left -= max(programme.choices, FEWEST_COUNTED)
        self.effort += 20 + 10 * programme.choices * may_choose
        if (starts := programme.starts(may_choose)) is None:
            return
        timing, is_valid = self._held(Earliest(starts))
        if is_valid and not (known and self._is_worse(timing, known, worst)):
            self._timing |= timing
            self._invalid -= timing.keys()

    def _held(self, earliest: Earliest) -> tuple[Timing, bool]:
        """And whether it is valid. A route that cannot keep to its starts stays valid, and the links break."""
        timing, is_valid = {}, earliest.may_be_valid and earliest.is_settled
        for day, starts in earliest.starts.items():
            timing[day] = day.held_to(starts)
            if day.can_be_valid and not day.keeps(timing[day], starts):
                timing[day], is_valid = day.alone, False
        lengths = week_lengths(self._problem, timing.values()).items()
        return timing, is_valid and all(
            length <= self._hours[week] + WEEK_TOLERANCE for week, length in lengths
        )

    @cached_property
    def _hours(self) -> dict[Week, float]:
        """What each week has left for the days that are timed together."""
        others = week_lengths(
            self._problem, (day.alone for day in self._days if not (day.linked or day.priced))
        )
        return {week: limit - others[week] for week, limit in week_limits(self._problem).items()}

    def _hours_ahead(self, group: Group) -> dict[Week, float]:
        hours: dict[Week, float] = {}
        for day in group.days:
            if week := limited_week(self._problem, day.staff):
                hours[week] = hours.get(week, self._hours[week]) - (
                    day.past.ready - day.past.leave if day.past else 0
                )
        return hours

    def _least_worst(self, open_groups: Iterable[Group]) -> float:
        """The worst lateness that remains, however these groups are timed."""
        problem, days = self._problem, {day for group in open_groups for day in group.days}
        if not problem.worst_late_cost:
            return 0.0
        starts = [(job, start - day.midnight) for day in days for job, start in self._least[day].items()]
        starts += [(visit.job, visit.start) for day in days if day.past for visit in day.past.visits]
        jobs = ((problem.job_by_id[job], start) for job, start in starts)
        others = worst_lateness(problem, [route for day, route in self._timing.items() if day not in days])
        return max([others, *(job.lateness(start) for job, start in jobs if job.late_cost is not None)])

    def _is_worse(self, one: Timing, other: Timing, worst: float, balance: float = 0.0) -> bool:
        (broken, cost), (other_broken, other_cost) = (
            self._rank(each, worst, balance) for each in (one, other)
        )
        return (broken, cost) > (other_broken, other_cost + SAME_COST)

    def _is_worse_in_all(self, one: Timing, other: Timing) -> bool:
        """The programme does not know the price of uneven days."""
        return self._is_worse(one, other, 0.0, self._problem.balance)

    def _rank(self, timing: Timing, worst: float, balance: float) -> tuple[int, float]:
        problem, routes = self._problem, list(timing.values())
        cost = math.fsum(route.salary for route in routes) + start_prices(problem, routes)
        cost += problem.worst_late_cost * max(worst, worst_lateness(problem, routes)) / HOUR
        return len(broken_promises(problem, routes)), cost + (
            balance and balance * Lengths.of(routes).unevenness
        )


def _starts_at(told: Mapping[str, float], timing: Timing) -> bool:
    starts = (each for day, route in timing.items() for each in day.starts_on(route).items())
    return not told or all(abs(start - told[job]) <= SAME_TIME for job, start in starts if job in told)
