"""Keeps each route's loads, length and pay right as it is edited."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, with_rules
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.day_length import route_length
from hsats_par.search.rules.pay import carries, pay, within_limits


@with_rules()
def after_refresh(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """A route that breaks a rule is marked as late, so that `repair` shortens it."""
    route, demand = plan.routes[index], problem.rules.demand
    for name in range(demand.shape[1]):
        load, job = 0.0, plan.nodes[route.head].next
        while job != route.tail:
            load, job = load + demand[job, name], plan.nodes[job].next
        plan.loads[index, name] = load
    _retime(problem, plan, index)
    # A position may have been accepted on a bound whose deadlines have that much slack.
    in_limits = within_limits(problem, route.staff, route.travel, route.length - SLACK)
    if not (in_limits and carries(problem, plan, route.staff, index, NONE)):
        plan.nodes[route.tail].leave = np.inf


@with_rules()
def after_insertion(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    index, demand = plan.nodes[job].route, problem.rules.demand
    for name in range(demand.shape[1]):
        plan.loads[index, name] += demand[job, name]
    _retime(problem, plan, index)


@with_rules()
def repay(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    owed = 0.0 if route.staff == NONE else pay(problem, route.staff, route.travel, route.length)
    plan.totals.salary += owed - route.pay
    route.pay = owed


@with_rules()
def copy_loads(problem: ProblemArrays, source: PlanArrays, target: PlanArrays, index: int) -> None:
    for name in range(source.loads.shape[1]):
        target.loads[index, name] = source.loads[index, name]


@inlined
def _retime(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    if problem.rules.in_use.timed:
        _time(problem, plan, index)
    repay(problem, plan, index)


@kernel
def _time(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    node = plan.nodes[route.head]
    while node.next != NONE:
        following = plan.nodes[node.next]
        following.busy = node.busy + node.leg_time + following.duration
        node = following
    length = route_length(problem, plan, index) if route.size else 0.0
    route.length = length if length < np.inf else 0.0  # it is late then, and its pay must stay finite
