"""A plan in the layouts of the published problems."""

import json
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.route import Route, Visit
from hsats_par.readers.benchmarks.home_care import DIGITS, came_as_home_care
from hsats_par.readers.benchmarks.li_lim import puts_vehicles_first
from hsats_par.readers.benchmarks.numbering import numbering_of


def sol_of(plan: Plan) -> bytes:
    """Route k is vehicle k, so in a mixed fleet the unused vehicles have empty routes."""
    problem = source_of(plan).problem
    numbering, of_li_and_lim = numbering_of(problem), puts_vehicles_first(problem)
    waiting: dict[str, list[Route]] = {}
    for route in reversed(plan.routes):
        waiting.setdefault(route.staff, []).append(route)
    lines = []
    for number, staff in enumerate(numbering.vehicles or [route.staff for route in plan.routes], start=1):
        jobs = waiting[staff].pop().jobs if waiting.get(staff) else ()
        label = f"Route {number} :" if of_li_and_lim else f"Route #{number}:"
        lines.append(" ".join([label, *(str(numbering.jobs[job]) for job in jobs)]))
    if not (of_li_and_lim and lines):
        lines.append(f"Cost: {round(plan.cost, 6):.15g}")
    return "\n".join([*lines, ""]).encode()


def home_care_plan_of(plan: Plan) -> bytes:
    problem = source_of(plan).problem
    if not came_as_home_care(problem):
        raise InputError(f"the home-care layout is for problems that came in it, and {problem.name} did not")

    def location(visit: Visit) -> dict[str, Any]:
        return {
            "arrival_time": round(visit.start, DIGITS),  # despite its name
            "departure_time": round(visit.end, DIGITS),
            **problem.job_by_id[visit.job].extra,
        }

    days = {route.staff: {"locations": list(map(location, route.visits))} for route in plan.routes}
    visits = sorted((visit for route in plan.routes for visit in route.visits), key=lambda visit: visit.start)
    content = {
        "global_ordering": list(dict.fromkeys(location(visit)["patient"] for visit in visits)),
        "routes": [{"caregiver_id": staff.id, **days.get(staff.id, {})} for staff in problem.staff],
    }
    return json.dumps(content, indent=1).encode() + b"\n"
