"""VROOM at its deepest exploration. It has no seed, stops by itself, and has no price for dropping a job.

Of the rules of a working day it is given the breaks, windows and loads.
It offers no way to stop it by CPU time. Its timeout is in wall time, so run it on an idle machine.
"""

from datetime import timedelta

import numpy as np
import vroom

from hsats_par import Problem
from hsats_par.model.plan import Assignment
from peers.scaled import money, scaled

NO_LIMIT = 1e9


def solve(problem: Problem, seconds: float, seed: int) -> Assignment:
    model, instance = scaled(problem), vroom.Input()
    # Without every matrix, VROOM would ask a routing server.
    instance.set_durations_matrix("car", model.time.astype(np.uint32))
    instance.set_distances_matrix("car", model.cost.astype(np.uint32))
    instance.set_costs_matrix("car", model.cost.astype(np.uint32))
    # Being the type that a job is assigned to is one more skill.
    names: list[object] = [*problem.skills, *(("is", staff.id) for staff in problem.staff)]
    number = {name: index for index, name in enumerate(names)}
    people = [staff for staff in problem.staff for _ in range(model.people(staff))]
    for index, staff in enumerate(people):
        home, finish = model.ends(staff)
        vehicle = vroom.Vehicle(
            index,
            start=home,
            end=finish,
            skills={number[name] for name in (*staff.skills, ("is", staff.id))},
            time_window=vroom.TimeWindow(*model.window(staff.shift_start, staff.shift_end)),
            costs=vroom.VehicleCosts(fixed=money(staff.cost)),
            capacity=[money(min(staff.capacity.get(name, NO_LIMIT), NO_LIMIT)) for name in problem.loads],
            breaks=[
                vroom.Break(
                    order, [vroom.TimeWindow(*model.window(each.earliest, each.latest))], money(each.duration)
                )
                for order, each in enumerate(staff.breaks)
            ],
        )
        instance.add_vehicle(vehicle)
    for place, job in enumerate(problem.jobs):
        needs = [*job.skills, *([("is", job.assigned_to)] if job.assigned_to else [])]
        task = vroom.Job(
            place,
            location=place,
            default_service=model.duration(job),
            skills={number[name] for name in needs},
            priority=100 * job.required,
            time_windows=[vroom.TimeWindow(*model.window(*window)) for window in job.start_windows],
            delivery=vroom.Amount([money(job.demand.get(name, 0)) for name in problem.loads]),
        )
        instance.add_job(task)
    steps = instance.solve(exploration_level=5, nb_threads=1, timeout=timedelta(seconds=seconds)).routes
    return [
        (people[vehicle].id, [problem.jobs[int(job)].id for job in route["id"]])
        for vehicle, route in steps[steps["type"] == "job"].groupby("vehicle_id")
    ]
