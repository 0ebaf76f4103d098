"""The cheapest way for each person to take on a job, with whatever other visits it needs."""

import math
from collections import Counter
from collections.abc import Container, Hashable, Iterator, Sequence
from itertools import compress, islice
from typing import NamedTuple

from hsats_par.evaluate.addition import Additions, Opening
from hsats_par.evaluate.checker import check
from hsats_par.evaluate.linked_addition import Change
from hsats_par.evaluate.links import links_by_job
from hsats_par.evaluate.open_day import LongerDay, OpenDay
from hsats_par.evaluate.prospects import Eligibility
from hsats_par.model.crew import job_id, seats
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.plan import Assignment, Plan
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route, Visit

MOST_ON_ONE_ROUTE = 3  # a pickup and its deliveries
MOST_CREWS_TRIED = 300  # for each position of whoever leads, the most promising first
SAME_PRICE = 1e-9


class Addition(NamedTuple):
    price: float  # what the plan's cost rises by, drop costs aside
    jobs: Sequence[Job]  # the one that was asked for, and those that come with it
    routes: Sequence[Route]  # that have got a job, with their times; first that of the person who was asked
    assignment: Assignment  # of the whole plan


def best_additions(problem: Problem, routes: Assignment, job: Job) -> list[Addition]:
    """For each person and day that can take the job, which the routes do not serve; the cheapest first.

    Of a crew, the person is the one who leads.
    """
    concerned = _staff_concerned(problem, routes, job)
    plan = check(problem, [each for each in routes if each[0] in concerned])
    jobs, additions = _inseparable(problem, plan, job), Additions(problem, plan, exact=True)
    search = _Search(additions, jobs, concerned)
    ties = (link for each in jobs for link in links_by_job(problem).get(each.id, ()) if link.needs == "both")
    kinds = {link.rule for link in ties}
    if len(jobs) == 1 or kinds == {"together_with"}:
        search.on_a_route_each()
    elif (
        kinds == {"picked_up_at"}
        and len(jobs) <= MOST_ON_ONE_ROUTE
        and all(each.people == 1 for each in jobs)
    ):
        search.on_one_route()
    else:
        raise InputError(
            f"job {job.id!r} can only be served with {', '.join(repr(each.id) for each in jobs[1:])}. Offers are made "
            f"for a crew, for jobs that start together, or for a pickup with up to {MOST_ON_ONE_ROUTE - 1} deliveries "
            "by one person, but not for more or for a mix of these. Plan it with solve --from"
        )
    others = [each for each in routes if each[0] not in concerned]
    return [
        Addition(change.price, jobs, change.after[-len(days) :], [*_assignment(additions, days), *others])
        for change, days in sorted(search.best.values(), key=lambda each: each[0].price)
    ]


def _staff_concerned(problem: Problem, routes: Assignment, job: Job) -> Container[str]:
    """Timing is most of the work. Where routes stand alone, only those with an opening need it."""
    if problem.ties_routes or problem.balance:
        return problem.staff_by_id
    qualified = Eligibility(problem).qualified(job)
    able = {staff.id for staff in compress(problem.staff, qualified)}
    untimed = [
        Route(staff, tuple(Visit(each, 0.0, 0.0, 0.0) for each in jobs), 0.0, 0.0, 0.0)
        for staff, jobs in routes
        if staff in able
    ]
    openings = Additions(problem, Plan(tuple(untimed), (), 0, 0.0, 0.0, 0.0, 0.0)).openings(job, qualified)
    return {each.day.staff.id for each in openings}


def _inseparable(problem: Problem, plan: Plan, job: Job) -> list[Job]:
    """The job, and the unserved ones that are served with it or not at all."""
    found, unserved = [job.id], set(plan.unserved)
    for name in found:
        links = (link for link in links_by_job(problem).get(name, ()) if link.needs == "both")
        found += sorted({each for link in links for each in (link.first, link.second)} & unserved - {*found})
    return [job, *(problem.job_by_id[name] for name in found[1:])]


def _assignment(additions: Additions, days: Sequence[LongerDay]) -> Assignment:
    longer = dict(days)
    routes = [(day, longer.get(day, day.jobs)) for day in additions.days if day.route]
    routes += [each for each in days if not each.day.route]
    return [(day.staff.id, tuple(job.id for job in jobs)) for day, jobs in routes]


class _Search:
    def __init__(self, additions: Additions, jobs: Sequence[Job], staff: Container[str]) -> None:
        self._additions, self._problem, self._jobs = additions, additions.problem, jobs
        self._staff = Eligibility(self._problem)
        self._asked = self._staff.qualified(jobs[0]) & [each.id in staff for each in self._problem.staff]
        self.best: dict[Hashable, tuple[Change, Sequence[LongerDay]]] = {}

    def on_a_route_each(self) -> None:
        """One visit, a crew, or jobs that start together."""
        _, *others = (seat for job in self._jobs for seat in seats(self._problem, job))
        mates = [self._places_for(seat) for seat in others]
        for opening in self._additions.openings(self._jobs[0], self._asked):
            first = opening, opening.day.with_job(self._jobs[0], opening.position)
            if not mates or self._additions.alone(first[1]):
                for crew in islice(self._crews([first], mates), MOST_CREWS_TRIED):
                    self._try(crew)

    def on_one_route(self) -> None:
        """A pickup and its deliveries."""
        able = self._asked.copy()
        for job in self._jobs:
            able &= self._staff.qualified(job)
        ids = {staff.id for staff in compress(self._problem.staff, able)}
        pickup, *deliveries = sorted(self._jobs, key=lambda job: job.picked_up_at is not None)
        for day in (day for day in self._additions.days if day.staff.id in ids):
            for position in range(day.done, len(day.jobs) + 1):
                for jobs in _orders(day.with_job(pickup, position).jobs, deliveries, position + 1):
                    self._try([LongerDay(day, jobs)])

    def _places_for(self, seat: Job) -> list[tuple[Opening, LongerDay]]:
        job = self._problem.job_by_id[job_id(seat.id)]
        openings = self._additions.openings(job, self._staff.qualified(seat))
        places = ((each, each.day.with_job(job, each.position)) for each in openings)
        return [each for each in places if self._additions.alone(each[1])]

    def _crews(
        self, chosen: list[tuple[Opening, LongerDay]], mates: Sequence[list[tuple[Opening, LongerDay]]]
    ) -> Iterator[list[LongerDay]]:
        """Those that begin so, and might be cheaper than the best that its first person has by then."""
        openings = [opening for opening, _ in chosen]
        at_least = sum(each.at_least for each in openings) + sum(own[0][0].at_least for own in mates if own)
        if not all(mates) or at_least >= self._to_beat(openings[0].day):
            return
        if not mates:
            yield [longer for _, longer in chosen]
            return
        first, last = max(each.first for each in openings), min(each.last for each in openings)
        taken, midnight = Counter(each.day for each in openings), self._problem.midnight_of
        for opening, longer in mates[0]:
            later = midnight(opening.day.staff) - midnight(openings[0].day.staff)
            meets = opening.first + later <= last and first <= opening.last + later
            if meets and taken[opening.day] < opening.day.people:
                yield from self._crews([*chosen, (opening, longer)], mates[1:])

    def _try(self, days: Sequence[LongerDay]) -> None:
        change = self._additions.change(self._jobs, days)
        if change.price < self._to_beat(days[0].day):
            self.best[_whose(days[0].day)] = change, days

    def _to_beat(self, day: OpenDay) -> float:
        best = self.best.get(_whose(day))
        return best[0].price - SAME_PRICE if best else math.inf


def _whose(day: OpenDay) -> Hashable:
    """The shifts of a split day are one person's, and each route of a type with several people is another's."""
    return (day.staff.person, day.staff.date) if day.staff.count == 1 else day


def _orders(jobs: list[Job], more: Sequence[Job], first: int) -> Iterator[list[Job]]:
    """Each way to put `more` among the jobs, from the position `first` on."""
    if not more:
        yield jobs
    for position in range(first, len(jobs) + 1) if more else ():
        yield from _orders([*jobs[:position], more[0], *jobs[position:]], more[1:], first)
