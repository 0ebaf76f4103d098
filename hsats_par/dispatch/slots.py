"""Who can take one more job, when, and at what cost, with no other job changing its person or its order."""

import datetime
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from hsats_par.dispatch.json_values import money, time_of
from hsats_par.dispatch.standing import standing_plan, standing_routes
from hsats_par.dispatch.time_slots import held_to, slots_of
from hsats_par.evaluate.best_additions import Addition, best_additions
from hsats_par.evaluate.reasons import DID_NOT_FIT, NOT_WORTH_IT, explain_unserved
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.job import Job
from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem
from hsats_par.model.values import id_of
from hsats_par.readers.plans.ids import Ids

OUTSIDE_SLOTS = "outside_slots"


@dataclass(frozen=True)
class OfferedVisit:
    job: str
    staff: str
    start: float


@dataclass(frozen=True)
class Offer:
    staff: str  # the person; of a crew, the one who leads
    date: datetime.date | None  # among several days
    slot: str | None
    start: float
    added_cost: float  # by which the plan's cost rises, so less the drop cost of an optional job
    after: str | None  # the job before it on the route
    others: tuple[
        OfferedVisit, ...
    ]  # the rest of its crew, and the jobs that are served with it or not at all
    assignment: Assignment = field(repr=False)  # the whole plan with it, for `check`


class Offers(list[Offer]):
    """The cheapest first. If there is none, `reason` says why for programs, and `detail` for people."""

    def __init__(
        self, problem: Problem, offers: Iterable[Offer], reason: str | None = None, detail: str | None = None
    ) -> None:
        super().__init__(offers)
        self.problem, self.reason, self.detail = problem, reason, detail

    def records(self) -> list[dict[str, Any]]:
        """For JSON, with times as the day writes them."""
        return [
            {
                "staff": each.staff,
                "date": each.date and str(each.date),
                "slot": each.slot,
                "start": time_of(self.problem, each.start),
                "added_cost": money(each.added_cost),
                "after": each.after,
                "others": [
                    vars(visit) | {"start": time_of(self.problem, visit.start)} for visit in each.others
                ],
            }
            for each in self
        ]


def offers_for(problem: Problem, name: Any, slots: Any = None) -> Offers:
    """In the plan that the problem has as `earlier`."""
    routes = standing_routes(problem)
    job = _unserved_job(problem, routes, id_of(name))
    cases = list(_by_slot(problem, job, slots))
    found = [
        _offer(case, slot, addition)
        for case, slot in cases
        for addition in best_additions(case, routes, case.job_by_id[job.id])
    ]
    if found:
        return Offers(problem, sorted(found, key=lambda each: round(each.added_cost, 6)))
    if not cases:
        return Offers(
            problem, (), OUTSIDE_SLOTS, "its own windows and dates allow a start in none of the slots"
        )
    return Offers(problem, (), *_why_none(problem, job, cases))


def _unserved_job(problem: Problem, routes: Assignment, typed: str) -> Job:
    if (name := Ids(problem.job_by_id).find(typed) or typed) not in problem.job_by_id:
        visits = [job.id for job in problem.jobs if job.visit_of == name]
        if visits:
            raise InputError(f"--job: {name!r} repeats; name one of its visits, such as {visits[0]!r}")
        hint = suggestion(name, problem.job_by_id) or "; a new job needs its row among the jobs first"
        raise InputError(f"--job: {name!r} is not a job of {problem.name}{hint}")
    for staff in (staff for staff, jobs in routes if name in jobs):
        raise InputError(
            f"--job: {name!r} is already in the plan, with {staff!r}; offers are for a job that it does not serve"
        )
    return problem.job_by_id[name]


def _by_slot(problem: Problem, job: Job, slots: Any) -> Iterator[tuple[Problem, str | None]]:
    if slots is None:
        yield problem, None
        return
    for slot in slots_of(slots, problem):
        if held := held_to(job, slot):
            jobs = tuple(held if each is job else each for each in problem.jobs)
            yield replace(problem, jobs=jobs), slot.label


def _offer(problem: Problem, slot: str | None, addition: Addition) -> Offer:
    route, new = addition.routes[0], {job.id for job in addition.jobs}
    staff, position = problem.staff_by_id[route.staff], route.jobs.index(addition.jobs[0].id)
    others = (
        OfferedVisit(visit.job, problem.staff_by_id[each.staff].person, visit.start)
        for each in addition.routes
        for visit in each.visits
        if visit.job in new and not (each is route and visit.job == addition.jobs[0].id)
    )
    return Offer(
        staff.person,
        staff.date,
        slot,
        route.visits[position].start,
        addition.price - math.fsum(job.drop_cost or 0.0 for job in addition.jobs),
        route.jobs[position - 1] if position else None,
        tuple(others),
        addition.assignment,
    )


def _why_none(problem: Problem, job: Job, cases: Iterable[tuple[Problem, str | None]]) -> tuple[str, str]:
    """What holds at any time comes first, and then what rules out each slot, if something does."""
    plan = standing_plan(problem)

    def firm_reason(case: Problem) -> tuple[str, str] | None:
        (why,) = explain_unserved(case, plan, [job.id])
        return None if why[0] in (DID_NOT_FIT, NOT_WORTH_IT) else why

    if why := firm_reason(problem):
        return why
    by_slot = [(slot, firm_reason(case)) for case, slot in cases if slot]
    if (firm := [(slot, why) for slot, why in by_slot if why]) and len(firm) == len(by_slot):
        return firm[0][1][0], "; ".join(f"in {slot}, {why[1]}" for slot, why in firm)
    promised = " and within its promise" * bool(problem.earlier and problem.earlier.promise is not None)
    detail = (
        f"someone could serve it, but not while each other job stays with its person, in its order{promised}"
    )
    if plan.violations:
        detail += f". A route that breaks a rule takes no more, and as things stand {plan.violations[0]}"
    return (DID_NOT_FIT, detail)
