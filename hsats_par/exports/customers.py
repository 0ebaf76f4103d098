"""Customers who are visited more than once: which visit each is, and how many different people they see."""

from collections import Counter
from statistics import fmean
from typing import NamedTuple

from hsats_par.evaluate.continuity import people_seen
from hsats_par.model.job import Job
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.readers.sheets.columns import plain


class Faces(NamedTuple):
    customer: str
    visits: int  # in this plan
    people: list[str]


class Continuity(NamedTuple):
    customers: list[Faces]  # those who see the most people first
    with_earlier: bool  # whether the people of the earlier plan count too

    @property
    def mean(self) -> float:
        return fmean(len(each.people) for each in self.customers)

    @property
    def most(self) -> int:
        return len(self.customers[0].people)


def continuity_of(problem: Problem, plan: Plan) -> Continuity | None:
    """Of the customers with several visits. None without any, or where a staff type stands for several people."""
    if not (problem.continuity_cost or _has_customers(problem)):
        return None
    if any(problem.staff_by_id[route.staff].count not in (0, 1) for route in plan.routes):
        return None
    before, seen = problem.earlier.seen if problem.earlier else {}, people_seen(problem, plan.routes)
    visits = Counter(
        problem.job_by_id[job].client for job in {job for route in plan.routes for job in route.jobs}
    )
    customers = [
        Faces(customer, visits[customer], sorted(people))
        for customer, people in seen.items()
        if visits[customer] + (customer in before) > 1
    ]
    customers.sort(key=lambda each: (-len(each.people), -each.visits))
    return Continuity(customers, bool(before)) if customers else None


def customer_columns(problem: Problem, job: Job) -> dict[str, str | None]:
    """Every row has all that the problem needs. By a column so headed, a later plan knows who has been there."""
    if not _has_customers(problem):
        return {}
    own = _own_heading(problem)
    cells: dict[str, str | None] = {own if own and plain(own) == "customer" else "customer": job.client}
    repeats = _places_in_repeats(problem)
    return cells | ({"repeat": repeats.get(job.id)} if repeats else {})


def customer_texts(problem: Problem, job: Job) -> dict[str, str]:
    """For where the planner's own columns are shown too."""
    texts = {"Customer": job.customer or ""} if _has_customers(problem) and not _own_heading(problem) else {}
    repeats = _places_in_repeats(problem)
    return texts | ({"Repeat": repeats.get(job.id, "")} if repeats else {})


def customer_notes(problem: Problem, job: Job) -> list[str]:
    return [f"{name}: {text}" for name, text in customer_texts(problem, job).items() if text]


@once_a_problem
def _has_customers(problem: Problem) -> bool:
    return any(job.customer for job in problem.jobs)


@once_a_problem
def _own_heading(problem: Problem) -> str | None:
    """Of the planner's column that the customers were read from."""
    for heading in problem.jobs[0].extra:
        named = [job for job in problem.jobs if job.extra.get(heading)]
        if named and all(job.extra[heading] == job.customer for job in named):
            return heading
    return None


@once_a_problem
def _places_in_repeats(problem: Problem) -> dict[str, str]:
    """As in `2 of 5`. The visits of a repeat come in the order of their days."""
    visits: dict[str, list[str]] = {}
    for job in problem.jobs:
        if job.visit_of:
            visits.setdefault(job.visit_of, []).append(job.id)
    return {
        job: f"{number} of {len(own)}" for own in visits.values() for number, job in enumerate(own, start=1)
    }
