"""A plan in the layout of VROOM's output."""

from typing import Any

from hsats_par.evaluate.checker import check
from hsats_par.model.problem import Problem
from hsats_par.readers.vroom.tasks import JOB, KINDS, task_name
from hsats_par.readers.vroom.vehicles import vehicles_by_staff

Routes = list[tuple[str, list[str]]]


def is_solution(content: Any) -> bool:
    return "summary" in content and "code" in content


def parse_solution(content: Any) -> tuple[Routes, set[str], list[float]]:
    """The routes, the jobs that are left out, and what each route is said to cost."""
    routes = [
        (str(route["vehicle"]), [_name(step) for step in route["steps"] if step["type"] in KINDS])
        for route in content["routes"]
    ]
    costs = [float(route.get("cost", 0)) for route in content["routes"]]
    return routes, set(map(_name, content["unassigned"])), costs


def _name(task: Any) -> str:
    return task_name(task.get("type", JOB), task["id"])


def told_apart(routes: Routes, costs: list[float], problem: Problem) -> Routes:
    """Of the vehicles that share an id, a route is of the one that can drive it, at the cost that is stated."""
    if not (costs and problem.echo):
        return routes
    namesakes: dict[str, list[str]] = {}
    for name, vehicle in vehicles_by_staff(problem.echo).items():
        namesakes.setdefault(str(vehicle["id"]), []).append(name)
    found = list(routes)
    for shared, names in namesakes.items():
        own = [number for number, (vehicle, _) in enumerate(routes) if vehicle == shared]
        if own and len(names) > 1:
            from scipy.optimize import linear_sum_assignment

            misfits = [
                [_misfit(problem, name, routes[each][1], costs[each]) for name in names] for each in own
            ]
            for row, column in zip(*linear_sum_assignment(misfits), strict=True):
                found[own[row]] = names[column], routes[own[row]][1]
    return found


def _misfit(problem: Problem, staff: str, jobs: list[str], cost: float) -> float:
    plan = check(problem, [(staff, jobs)])
    mispriced = not abs(plan.travel_cost + plan.salary - cost) <= 1
    return len(plan.violations) + mispriced / (len(problem.staff) + 1)
