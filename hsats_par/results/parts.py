"""A finished run's rows of the result tables."""

from typing import Any

from hsats_par.model.checker import check
from hsats_par.model.errors import SolveError
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.reasons import explain_unserved
from hsats_par.parallel.setup import Setup
from hsats_par.parallel.team import Run
from hsats_par.search.snapshot import Snapshot

# For each table, rows without the key columns, in the order of the schema's other columns. A column is
# only ever added at the end, where older parts read as null.
Part = dict[str, list[tuple[Any, ...]]]


def checked_plan(problem: Problem, snapshot: Snapshot) -> Plan:
    plan = check(problem, snapshot.assignment(problem))
    if plan.violations:
        raise SolveError(
            f"The search made an invalid plan, which is a bug in hsats-par: {plan.violations[0]}"
        )
    return plan


def part_of(setup: Setup, run: Run, problem: Problem, plan: Plan) -> Part:
    number = run.number
    costs = plan.cost, plan.distance, plan.travel_cost, plan.salary, plan.drop_cost
    effort = sum(chain.iterations for chain in run.chains), run.seconds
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
            )
        ],
        "visits": visit_rows(number, plan),
        "unserved": [
            (number, job, problem.job_by_id[job].required, *why)
            for job, why in zip(plan.unserved, explain_unserved(problem, plan), strict=True)
        ],
        "trace": [(number, *row) for row in sorted(run.trace, key=lambda row: (row.chain, row.epoch))],
    }


def visit_rows(run: int, plan: Plan) -> list[tuple[Any, ...]]:
    return [
        (run, number, route.staff, position, visit.job, visit.arrival, visit.start, visit.end)
        for number, route in enumerate(plan.routes)
        for position, visit in enumerate(route.visits)
    ]
