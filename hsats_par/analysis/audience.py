"""Who reads a result, and the words for each: a planner's own, or the paper's for those who bring benchmark files."""

import math
from collections.abc import Sequence
from typing import TypeVar

from hsats_par.evaluate.continuity import continuity_price
from hsats_par.evaluate.penalty import start_prices, worst_lateness
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR
from hsats_par.results.manifest import InputRecord, Manifest
from hsats_par.results.result import Result

# The summary's headings, where a planner's differ from the paper's.
PLAIN_HEADINGS = {
    "Instance": "Day",
    "O.V.": "Lowest cost",
    "Mean": "Mean cost",
    "C.V.": "Spread",
    "Vehicles": "People",
}
LONGEST_LIST, ROWS_OF_A_LONGER = 1_000, 50

Item = TypeVar("Item")


def abridged(items: Sequence[Item]) -> Sequence[Item]:
    """What the terminal and the report show of a list that no one would read to its end."""
    return items if len(items) <= LONGEST_LIST else items[:ROWS_OF_A_LONGER]


def is_a_planners_input(record: InputRecord) -> bool:
    return bool(record.reading or record.time_origin)


def is_for_a_planner(result: Result) -> bool:
    """Also a problem from Python or from VROOM that was solved just once, and so is not being studied."""
    manifest = result.manifest
    if all(map(is_a_planners_input, manifest.inputs.values())):
        return True
    name, record = next(iter(manifest.inputs.items()))
    return manifest.total_runs == 1 and not record.benchmark and result.problem(name).numbering is None


def plain_headings(result: Result) -> dict[str, str]:
    """Where someone has several routes, their number is not that of the people."""
    routes = result.routes
    several = routes["date"].null_count < routes.num_rows or any(
        each > 1 for each in routes["shift"].unique().to_pylist()
    )
    return PLAIN_HEADINGS | ({"Vehicles": "Shifts"} if several else {})


def compares_algorithms(manifest: Manifest) -> bool:
    return len({setup.label for setup in manifest.setups}) > 1


def further_costs(problem: Problem, plan: Plan) -> dict[str, float]:
    """Besides travel and salary. The penalty is split: starts, continuity, and the rest, named for its prices."""
    prices = {
        "changes of person": problem.earlier and problem.earlier.change_cost,
        "unmet preferences": problem.preference_cost,
        "uneven days": problem.balance,
    }
    penalty = " and ".join(name for name, price in prices.items() if price) or "other costs"
    known = _costs_of_starts(problem, plan) if problem.has_links else {}
    known["Continuity"] = continuity_price(problem, plan.routes)
    rest = _beyond(plan.penalty, sum(known.values()))
    costs = {"Dropped jobs": plan.drop_cost, **known, penalty.capitalize(): rest}
    return {name: cost for name, cost in costs.items() if cost}


def _costs_of_starts(problem: Problem, plan: Plan) -> dict[str, float]:
    late: dict[str, float] = {}
    for visit in (visit for route in plan.routes for visit in route.visits if math.isfinite(visit.start)):
        job = problem.job_by_id[visit.job]
        late[job.id] = max((job.late_cost or 0.0) * job.lateness(visit.start) / HOUR, late.get(job.id, 0.0))
    return {
        "Lateness": (lateness := math.fsum(late.values())),
        "Worst lateness": problem.worst_late_cost * worst_lateness(problem, plan.routes) / HOUR,
        "Customers' waiting": _beyond(start_prices(problem, plan.routes), lateness),
    }


def _beyond(whole: float, part: float) -> float:
    return 0.0 if math.isclose(whole, part) else whole - part
