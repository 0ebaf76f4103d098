"""What it would cost to add a job where that moves linked routes, or starts that have a price."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.evaluate.checker import broken_by_routes, travel_cost
from hsats_par.evaluate.linked_timing import timed_together
from hsats_par.evaluate.links import attendances, links_by_job
from hsats_par.evaluate.penalty import Lengths, start_prices, worst_lateness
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
    after: Sequence[Route] = ()


class LinkedAdditions:
    def __init__(self, problem: Problem, routes: Sequence[Route]) -> None:
        self._problem, self._routes, self._effort = problem, routes, 0
        self._index = {id(route): index for index, route in enumerate(routes)}
        self._routes_of = routes_of = {
            job: [each.route for each in crew] for job, crew in attendances(problem, routes).items()
        }
        pairs = [(crew[0], route) for crew in routes_of.values() for route in crew]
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

    def have_a_say(self, route: Route | None, job: Job) -> bool:
        jobs = [job, *(self._problem.job_by_id[each] for each in (route.jobs if route else ()))]
        return any(
            each.id in links_by_job(self._problem) or each.people > 1 or each.start_is_priced for each in jobs
        )

    def change(self, old: Route | None, new: Route, job: Job) -> Change | None:
        """At an infinite price if that breaks a rule, and None if there is no effort left to find out."""
        problem, links = self._problem, links_by_job(self._problem).get(job.id, ())
        touched = [self._index[id(old)]] if old else []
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
        if self._effort + sum(len(route.visits) for route in before) > MOST_EFFORT:
            return None
        others = [route for route in before if route is not old]
        days = [
            (problem.staff_by_id[route.staff], [problem.job_by_id[each] for each in route.jobs])
            for route in (*others, new)
        ]
        after, deadlocks, effort = timed_together(problem, days)
        self._effort += effort
        if any(broken_by_routes(problem, after, deadlocks)):
            return Change(math.inf)
        lengths, unmoved = self._lengths, set(range(len(self._routes))).difference(moved)
        for was, route in zip([*others, old], after, strict=True):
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
