"""What it would cost to add a job where that moves linked routes, or starts that have a price."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hsats_par.evaluate.checker import broken_by_routes, travel_cost
from hsats_par.evaluate.linked_timing import timed_together
from hsats_par.evaluate.links import attendances, links_by_job
from hsats_par.evaluate.open_day import LongerDay
from hsats_par.evaluate.penalty import Lengths, start_prices, worst_lateness
from hsats_par.evaluate.people import Week, limited_week
from hsats_par.model.contradictions import groups_of
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import HOUR

MOST_EFFORT = 30_000  # for all the jobs of a plan, as `Timetables.effort` counts it


class Change(NamedTuple):
    """Of some routes, with its price as far as that depends on those alone."""

    price: float
    before: Sequence[Route] = ()
    after: Sequence[Route] = ()  # it ends with those that have got a job


class LinkedAdditions:
    def __init__(self, problem: Problem, routes: Sequence[Route], exact: bool) -> None:
        self._problem, self._routes = problem, routes
        self._effort_left = math.inf if exact else MOST_EFFORT
        # These two prices let the times of any route depend on those of any other.
        self._moves_all = exact and bool(problem.worst_late_cost or problem.balance)
        self._index = {id(route): index for index, route in enumerate(routes)}
        self._routes_of = routes_of = {
            job: [each.route for each in crew] for job, crew in attendances(problem, routes).items()
        }
        pairs = [(crew[0], route) for crew in routes_of.values() for route in crew]
        self._weeks: dict[Week | None, list[int]] = {}
        for index, each in enumerate(routes):
            if week := limited_week(problem, problem.staff_by_id[each.staff]):
                self._weeks.setdefault(week, []).append(index)
        pairs += [(own[0], route) for own in self._weeks.values() for route in own]
        served = (link for link in problem.all_links if link.first in routes_of and link.second in routes_of)
        self._leaders = groups_of(
            [*pairs, *((routes_of[link.first][0], routes_of[link.second][0]) for link in served)]
        )
        self._members: dict[int, list[int]] = {}
        for route, leader in sorted(self._leaders.items()):
            self._members.setdefault(leader, []).append(route)
        self._lateness = [worst_lateness(problem, [route]) for route in routes]
        self._lengths = Lengths.of(routes)
        self.shared = {job.id for job in problem.jobs if job.people > 1 or job.picked_up_at is not None}

    def is_one_visit(self, job: Job) -> bool:
        """Whether it needs no more than that, beside what the plan has."""
        links = links_by_job(self._problem).get(job.id, ())
        needed = {link.first for link in links if link.needs != "neither"}
        needed |= {link.second for link in links if link.needs == "both"}
        return job.people == 1 and all(other in self._routes_of for other in needed - {job.id})

    def have_a_say(self, days: Sequence[LongerDay]) -> bool:
        problem, links = self._problem, links_by_job(self._problem)
        jobs = [job for each in days for job in each.jobs]
        jobs += [problem.job_by_id[job] for index in self._of_weeks(days) for job in self._routes[index].jobs]
        return (self._moves_all and bool(problem.balance)) or any(
            each.id in links or each.people > 1 or each.start_is_priced for each in jobs
        )

    def _of_weeks(self, days: Sequence[LongerDay]) -> Iterable[int]:
        """The routes that share their hours with these days."""
        weeks = (limited_week(self._problem, day.staff) for day, _ in days)
        return (index for week in weeks for index in self._weeks.get(week, ()))

    def change(self, jobs: Sequence[Job], days: Sequence[LongerDay]) -> Change | None:
        """At an infinite price if that breaks a rule, and None if there is no effort left to find out."""
        problem, old = self._problem, [day.route for day, _ in days]
        links = [link for job in jobs for link in links_by_job(problem).get(job.id, ())]
        touched = [self._index[id(route)] for route in old if route]
        touched += range(len(self._routes)) if self._moves_all else self._of_weeks(days)
        touched += [
            route
            for link in links
            for each in (link.first, link.second)
            for route in self._routes_of.get(each, ())
        ]
        moved = sorted(
            index for leader in {self._leaders[each] for each in touched} for index in self._members[leader]
        )
        before = [self._routes[index] for index in moved]
        if sum(len(route.visits) for route in before) > self._effort_left:
            return None
        others = [route for route in before if not any(route is each for each in old)]
        kept = [
            (problem.staff_by_id[route.staff], [problem.job_by_id[each] for each in route.jobs])
            for route in others
        ]
        after, deadlocks, effort = timed_together(problem, kept + [(day.staff, own) for day, own in days])
        self._effort_left -= effort
        if any(broken_by_routes(problem, after, deadlocks)):
            return Change(math.inf)
        lengths, unmoved = self._lengths, set(range(len(self._routes))).difference(moved)
        for was, route in zip([*others, *old], after, strict=True):
            lengths = lengths.replaced(was, route)
        worst = max((self._lateness[index] for index in unmoved), default=0.0)
        added = self._cost(after, worst) - self._cost(before, worst)
        return Change(
            added + problem.balance * (lengths.unevenness - self._lengths.unevenness), before, after
        )

    def _cost(self, routes: Sequence[Route], worst_elsewhere: float) -> float:
        problem = self._problem
        worst = problem.worst_late_cost * max(worst_elsewhere, worst_lateness(problem, routes)) / HOUR
        paid = math.fsum(route.salary for route in routes) + travel_cost(problem, routes)
        return paid + start_prices(problem, routes) + worst
