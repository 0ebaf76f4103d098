"""Whom an earlier plan sends to each customer. It may be a plan of other days, with other jobs."""

from collections.abc import Iterable

from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.plans.written import LABELS, WrittenPlan
from hsats_par.readers.sheets.columns import plain

Seen = dict[str, tuple[str, ...]]


def seen_in_plan(plan: Plan, problem: Problem) -> Seen:
    before = source_of(plan).problem
    has_customers = any(job.customer for job in before.jobs)

    def customer(name: str) -> str:
        """As its rota has it. To an earlier release, this was one of the planner's own columns."""
        job = before.job_by_id[name]
        own = (text for heading, text in job.extra.items() if plain(heading) == "customer")
        return job.client if has_customers else next(own, "")

    visits = (
        (job, customer(job), before.staff_by_id[route.staff].person)
        for route in plan.routes
        for job in route.jobs
    )
    return _by_customer(visits, problem)


def seen_in_rota(written: WrittenPlan, problem: Problem) -> Seen:
    visits = (
        (stop.job, stop.customer, stop.person or stop.staff)
        for stop in written.stops
        if stop.job not in LABELS
    )
    return _by_customer(visits, problem)


def _by_customer(visits: Iterable[tuple[str, str, str]], problem: Problem) -> Seen:
    """Of today's customers. A job's id tells its customer only where none is written: ids may be used again."""
    customers, people = Ids(job.client for job in problem.jobs), Ids(problem.people)
    has_customers, seen = any(job.customer for job in problem.jobs), dict[str, set[str]]()
    for name, written, person in visits:
        job = problem.job_by_id.get(name)
        if customer := customers.find(written if written and has_customers else job.client if job else name):
            seen.setdefault(customer, set()).add(people.find(person) or person)
    return {customer: tuple(sorted(own)) for customer, own in sorted(seen.items())}
