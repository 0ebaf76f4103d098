"""PyVRP, with skills as load dimensions or as a distance matrix for each staff type."""

import numpy as np
import pyvrp

from hsats_par import Problem
from hsats_par.model.plan import Assignment
from peers.budget import cpu_budget
from peers.scaled import may_serve, money, scaled

# Up to this many, loads are the better set-up: PyVRP can then break a skill rule for a while, at a price.
MOST_LOAD_DIMENSIONS = 10
BARRED = 10**9


def solve(problem: Problem, seconds: float, seed: int) -> Assignment:
    model, jobs = scaled(problem), problem.jobs
    types = [staff for staff in problem.staff if staff.count != 0]
    as_loads = len(problem.skills) <= MOST_LOAD_DIMENSIONS and not any(job.assigned_to for job in jobs)
    skills = sorted(problem.skills) if as_loads else []
    clients = [
        pyvrp.Client(
            place,
            delivery=[money(skill in job.skills) for skill in skills],
            service_duration=model.duration(job),
            tw_early=model.window(job.earliest, job.latest)[0],
            tw_late=model.window(job.earliest, job.latest)[1],
            prize=money(job.drop_cost or 0),
            required=job.required,
        )
        for place, job in enumerate(jobs)
    ]
    vehicles = [
        pyvrp.VehicleType(
            model.people(staff),
            capacity=[money(len(jobs) * (skill in staff.skills)) for skill in skills],
            start_depot=model.ends(staff)[0] - len(jobs),
            end_depot=model.ends(staff)[1] - len(jobs),
            fixed_cost=money(staff.cost),
            tw_early=model.window(staff.shift_start, staff.shift_end)[0],
            tw_late=model.window(staff.shift_start, staff.shift_end)[1],
            profile=0 if as_loads else index,
        )
        for index, staff in enumerate(types)
    ]
    costs = [model.cost]
    if not as_loads:
        costs = [model.cost.copy() for _ in types]
        for cost, staff in zip(costs, types, strict=True):
            cost[:, [place for place, job in enumerate(jobs) if not may_serve(staff, job)]] = BARRED
            np.fill_diagonal(cost, 0)
    locations = [pyvrp.Location(0, 0) for _ in model.time]
    last_depot = max(place for staff in types for place in model.ends(staff))
    depots = [pyvrp.Depot(place) for place in range(len(jobs), last_depot + 1)]
    data = pyvrp.ProblemData(locations, clients, depots, vehicles, costs, [model.time] * len(costs))
    spent = cpu_budget(seconds)
    best = pyvrp.solve(data, lambda _: spent(), seed=seed, collect_stats=False).best
    return [
        (types[route.vehicle_type()].id, [jobs[stop.idx].id for stop in route if stop.is_client()])
        for route in best.routes()
    ]
