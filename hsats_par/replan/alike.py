"""A fleet as if its vehicles were alike: each leg costs the least that it does for any. The search adds the rest."""

from dataclasses import replace
from functools import reduce

import numpy as np

from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.travel_table import TravelTable


def rates_of(problem: Problem, staff: StaffType) -> tuple[float, float]:
    """For a unit of its profile's time, and of its distance."""
    assert problem.fleet
    return staff.driving_cost / HOUR * problem.fleet.vehicles[staff.id].slowness, problem.rate(staff)


def least_travel(problem: Problem) -> TravelTable | None:
    """With a fleet, its distances are costs."""
    if not (problem.fleet and problem.travel):
        return problem.travel
    kinds = {(problem.fleet.vehicles[each.id].profile, *rates_of(problem, each)) for each in problem.staff}
    costs = (
        per_time * profile.time + per_distance * profile.distance if profile.cost is None else profile.cost
        for number, per_time, per_distance in kinds
        for profile in [problem.fleet.profiles[number]]
    )
    return TravelTable(problem.travel.ids, problem.travel.time, reduce(np.minimum, costs))


def at_least_cost(problem: Problem, staff: StaffType) -> StaffType:
    return (
        replace(staff, cost_per_distance=1.0, driving_cost=0.0, max_distance=np.inf)
        if problem.fleet
        else staff
    )
