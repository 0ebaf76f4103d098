"""Locks and accepted breaches, as the columns of a rota."""

from typing import Any

from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.readers.plans.exact import breaches_by_route

LABELS = {"locked": "Locked", "accepted": "Accepted"}


@once_a_problem
def decision_columns(problem: Problem) -> tuple[str, ...]:
    """Only those that it needs, so that a planner's own column of such a name keeps it otherwise."""
    needed = any(job.locked for job in problem.jobs), problem.earlier and problem.earlier.accepted
    return tuple(name for name, is_needed in zip(LABELS, needed, strict=True) if is_needed)


def decision_cells(problem: Problem, plan: Plan, number: int) -> list[dict[str, Any]]:
    """For each visit of that route. A breach of the whole day is told at the last."""
    route = plan.routes[number]
    if not decision_columns(problem):
        return [{}] * len(route.visits)
    texts: dict[str, list[str]] = {}
    for breach in breaches_by_route(problem, plan).get(number, ()):
        texts.setdefault(breach.job or route.jobs[-1], []).append(breach.text)
    cells = (
        {"locked": problem.job_by_id[job].locked, "accepted": "; ".join(texts.get(job, ())) or None}
        for job in route.jobs
    )
    return [{name: each[name] for name in decision_columns(problem)} for each in cells]


def decision_notes(problem: Problem, row: dict[str, Any]) -> list[str]:
    return [f"{LABELS[name]}: {row[name]}" for name in decision_columns(problem) if row.get(name)]
