"""What ties the routes of one person together: one pay for a split day, and the hours of a week."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, larger, wide, with_links
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import SLACK, ProblemArrays


@with_links()
def pay_once_a_day(problem: ProblemArrays, plan: PlanArrays, staff: int, people: int) -> None:
    """After so many more of a type have been booked."""
    if problem.links.people[staff].day_cost:
        at_work = _at_work(problem, plan, staff)
        plan.totals.salary += problem.links.people[staff].day_cost * (
            wide(at_work > 0) - wide(at_work > people)
        )


@inlined
def cost_of_hiring(problem: ProblemArrays, plan: PlanArrays, staff: int) -> float:
    """Beyond the type's salary."""
    cost = problem.links.people[staff].day_cost
    return cost if cost and not _at_work(problem, plan, staff) else 0.0


@inlined
def _at_work(problem: ProblemArrays, plan: PlanArrays, staff: int) -> int:
    person, total = problem.links.people[staff], 0
    for position in range(person.first_of_day, person.end_of_day):
        total += plan.used[problem.links.shifts[position]]
    return total


@kernel
def longest_in_week(problem: ProblemArrays, plan: PlanArrays, staff: int) -> float:
    """That this type's route may be, beside the person's other routes."""
    people = problem.links.people
    spare = people[staff].spare_hours
    if spare == np.inf:
        return spare
    for position in range(people[staff].first_of_week, people[staff].end_of_week):
        other = problem.links.shifts[position]
        if other != staff and plan.used[other]:
            spare -= larger(plan.routes[_route_of(plan, other)].length - people[other].counted, 0.0)
    return spare + people[staff].counted + SLACK


@inlined
def _route_of(plan: PlanArrays, staff: int) -> int:
    """Of a person who has one. Where it was last time is a good guess."""
    index = plan.marks.route_of[staff]
    if plan.routes[index].staff != staff:
        index = wide(0)
        while plan.routes[index].staff != staff:
            index += 1
        plan.marks.route_of[staff] = index
    return index
