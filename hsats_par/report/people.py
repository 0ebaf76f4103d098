"""The report's figures about people: who works and how much, who is not needed, and whom customers see."""

import math
from collections import Counter
from typing import Any

from hsats_par.analysis.workload import time_on_shift
from hsats_par.evaluate.timetable import TRAVEL, WORK, activities
from hsats_par.exports.customers import continuity_of
from hsats_par.exports.people_in_words import continuity_in_words
from hsats_par.exports.shifts import by_person, day_name, weeks_worked
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route

MOST_CUSTOMER_ROWS = 10


def people_of(problem: Problem, plan: Plan) -> dict[str, Any]:
    days = [[plan.routes[number] for number in own] for own in by_person(problem, plan)]
    at_work = Counter(day_name(problem, own[0].staff) for own in days)
    return {
        "people": _head_count(problem, at_work),
        "days_of_work": len(days),
        "roster": _roster(problem, days),
        "not_needed": _not_needed(problem, at_work),
        "weeks": weeks_worked(problem, plan),
        "continuity": _continuity(problem, plan),
    }


def _head_count(problem: Problem, at_work: Counter[str]) -> int:
    """Among several days, each kind of person counts as on their busiest."""
    most = Counter[str]()
    for staff, count in at_work.items():
        person = problem.staff_by_id[staff].person
        most[person] = max(most[person], count)
    return most.total()


def _not_needed(problem: Problem, at_work: Counter[str]) -> list[str]:
    """Whoever works one part of a split shift is needed."""
    counts = {day_name(problem, staff.id): staff.count for staff in problem.staff if staff.works}
    spare = {name: count and count - at_work[name] for name, count in counts.items()}
    return [
        f"{name} ({count} of {count + at_work[name]})" if count and count + at_work[name] > 1 else name
        for name, count in spare.items()
        if count or not at_work[name]
    ]


def _roster(problem: Problem, days: list[list[Route]]) -> list[dict[str, Any]]:
    rows, days_of = [], dict[str, list[list[Route]]]()
    for day in days:
        days_of.setdefault(problem.staff_by_id[day[0].staff].person, []).append(day)
    for name, own in days_of.items():
        routes = [route for day in own for route in day]
        spent = [each for route in routes for each in activities(problem, route)]
        work, travel = (
            sum(each.end - each.start for each in spent if each.kind == kind) for kind in (WORK, TRAVEL)
        )
        shifts = ((time_on_shift(problem.staff_by_id[route.staff]), route.length) for route in routes)
        # With no end to the shift, the time away from home stands in for it.
        paid = sum(shift if shift < math.inf else length for shift, length in shifts)
        shares = {"work": work / paid if paid else None, "busy": (work + travel) / paid if paid else None}
        jobs = {job for route in routes for job in route.jobs}
        sums = {"jobs": len(jobs), "salary": sum(route.salary for route in routes)}
        rows.append({"staff": problem.people[name], "people": len(own), **sums, **shares})
    return rows


def _continuity(problem: Problem, plan: Plan) -> dict[str, Any] | None:
    if not (found := continuity_of(problem, plan)):
        return None
    several = [each for each in found.customers if each.people[1:]]
    return {
        "mean": found.mean,
        "in_words": continuity_in_words(found),
        "rows": several[:MOST_CUSTOMER_ROWS],
        "count": len(several),
    }
