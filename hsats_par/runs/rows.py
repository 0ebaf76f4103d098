"""A run's rows of the result tables. Here, and not in `results`, so that workers can make them."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

from hsats_par.evaluate.checker import check
from hsats_par.evaluate.reasons import explain_unserved
from hsats_par.model.plan import Plan, Source, source_of
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.skill_draws import with_drawn_skills
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.replan.changes import Change, changes
from hsats_par.replan.days import person_and_date
from hsats_par.replan.given import given_job
from hsats_par.runs.outcome import Standing, checked_plan
from hsats_par.runs.run import Run, RunRows
from hsats_par.runs.setup import Setup


def rows_of_run(setup: Setup, run: Run, plain: Problem) -> RunRows:
    effort = sum(chain.iterations for chain in run.chains), run.seconds
    plan, epochs = (
        checked_plan(setup, Standing.of(run), plain),
        sorted(run.trace, key=lambda row: (row.chain is None, row.chain, row.epoch)),
    )
    if plain.earlier and run.best:  # the search does not count what is past
        epochs = [row._replace(best=row.best + plan.cost - run.best.cost) for row in epochs]
    return rows_of_plan(setup, run.number, plan, effort) | {"trace": [(run.number, *row) for row in epochs]}


def rows_of_plan(setup: Setup, number: int, plan: Plan, effort: tuple[int | None, float | None]) -> RunRows:
    """`effort` is the iterations and the seconds."""
    problem = source_of(plan).problem
    costs = plan.cost, plan.distance, plan.travel_cost, plan.salary, plan.drop_cost
    return {
        "runs": [
            (
                number,
                setup.seed,
                setup.draw_of(number),
                *costs,
                len(plan.routes),
                plan.required_unserved,
                *effort,
                plan.priority_unserved,
                plan.penalty,
                plan.broken_promises,
                plan.promised_unserved,
            )
        ],
        "visits": visit_rows(number, plan),
        **route_rows(number, plan),
        "changes": [(number, *_dated(problem, change)) for change in changes(problem, plan.routes)],
        "unserved": [
            (number, job, problem.job_by_id[job].required, *why)
            for job, why in zip(plan.unserved, explain_unserved(problem, plan), strict=True)
        ],
    }


def route_rows(run: int, plan: Plan) -> RunRows:
    return {
        "routes": [
            (
                run,
                number,
                staff.person,
                route.leave,
                route.finish,
                route.length,
                route.distance,
                route.salary,
                _date(staff),
                staff.shift,
            )
            for number, route, staff in _numbered(plan)
        ],
        "breaks": [
            (
                run,
                number,
                each.start,
                each.end,
                each in route.breaks_within_day,
                staff.is_away(each.start, each.end),
            )
            for number, route, staff in _numbered(plan)
            for each in route.breaks
        ],
    }


def plan_of_visits(visits: Iterable[dict[str, Any]], setup: Setup, run: int, plain: Problem) -> Plan:
    routes = groupby(visits, key=lambda visit: (visit["route"], staff_type_of(visit)))
    problem = with_drawn_skills(plain, setup.draw_of(run), setup.salary)
    plan = check(problem, [(staff, [visit["job"] for visit in route]) for (_, staff), route in routes])
    return replace(plan, source=Source(problem, run, setup.draw_of(run)))


def visits_so_far(setup: Setup, run: Run, plain: Problem) -> list[tuple[Any, ...]]:
    return visit_rows(run.number, checked_plan(setup, Standing.of(run), plain))


def visit_rows(run: int, plan: Plan) -> list[tuple[Any, ...]]:
    """A row for each person at a job."""
    problem = source_of(plan).problem
    jobs = problem.job_by_id
    return [
        (
            run,
            number,
            staff.person,
            position,
            visit.job,
            visit.arrival,
            visit.start,
            visit.end,
            _date(staff),
            given_job(problem, jobs[visit.job]).lateness(visit.start),
            staff.shift,
            jobs[visit.job].visit_of,
            jobs[visit.job].customer,
        )
        for number, route, staff in _numbered(plan)
        for position, visit in enumerate(route.visits)
    ]


def _numbered(plan: Plan) -> list[tuple[int, Route, StaffType]]:
    staff = source_of(plan).problem.staff_by_id
    return [(number, route, staff[route.staff]) for number, route in enumerate(plan.routes)]


def _date(staff: StaffType) -> str | None:
    return staff.date.isoformat() if staff.date else None


def staff_type_of(visit: dict[str, Any]) -> str:
    return shift_id(visit["staff"], visit.get("date"), visit.get("shift") or 1)


def _dated(problem: Problem, change: Change) -> tuple[Any, ...]:
    (before, from_date), (after, to_date) = (person_and_date(problem, each) for each in change[2:4])
    return *change._replace(from_staff=before, to_staff=after), from_date, to_date
