"""Problems to test on, and the slow, obvious way to solve a tiny one."""

import math
from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np

from hsats_par import Job, Problem, StaffType, TravelTable, check


def four_jobs(**changes):
    """On a line, so that every figure can be checked by hand."""
    jobs = [
        Job("a", (10, 0), latest=10, duration=5, skills={"gas"}),
        Job("b", (20, 0), earliest=40, latest=50, duration=5),
        Job("c", (-10, 0), skills={"electric"}),
        Job("d", (-30, 0), drop_cost=7),
    ]
    staff = [
        StaffType("fitter", skills={"gas"}, cost=100, shift_end=100),
        StaffType("spark", skills={"electric"}, cost=50, returns=False),
    ]
    return Problem(**{"jobs": jobs, "staff": staff, "depot": (0, 0), **changes})


def random_problem(seed, jobs, types=3, tabled=None):
    """Uses the whole model. A travel table is asymmetric, breaks the triangle inequality and has holes."""
    rng = np.random.default_rng(seed)
    horizon = 150 + 12 * jobs

    def sometimes(share, value, otherwise=None):
        return value if rng.random() < share else otherwise

    def point():
        return tuple(rng.uniform(0, 50, 2))

    def skills(share):
        return {skill for skill in "abc" if rng.random() < share}

    staff = [
        StaffType(
            f"s{number}",
            skills=skills(0.65),
            cost=sometimes(0.8, rng.uniform(0, 80), 0),
            count=sometimes(0.75, int(rng.integers(1, 3))),
            home=sometimes(0.3, point()),
            shift_start=sometimes(0.3, rng.uniform(0, horizon / 3), 0),
            shift_end=sometimes(0.7, rng.uniform(horizon / 2, horizon), math.inf),
            returns=rng.random() < 0.75,
        )
        for number in range(types)
    ]
    tasks = []
    for number in range(jobs):
        opens = rng.uniform(0, 0.6 * horizon)
        window = sometimes(0.6, {"earliest": opens, "latest": opens + rng.uniform(0, horizon / 2)}, {})
        extras = {
            "drop_cost": sometimes(0.3, rng.uniform(0, 70)),
            "assigned_to": sometimes(0.1, f"s{rng.integers(types)}"),
        }
        tasks.append(
            Job(f"j{number}", point(), duration=rng.uniform(0, 20), skills=skills(0.25), **window, **extras)
        )
    travel = None
    if seed % 2 if tabled is None else tabled:
        ids = ["depot", *(job.id for job in tasks), *(each.id for each in staff if each.home)]
        time, distance = rng.uniform(1, 60, (2, len(ids), len(ids)))
        travel = TravelTable(ids, np.where(rng.random(time.shape) < 0.1, np.inf, time), distance)
    return Problem(
        tasks,
        staff,
        depot=point(),
        travel=travel,
        cost_per_distance=sometimes(0.3, 0.4, 1),
        name=f"random-{seed}",
    )


def brute_force(problem):
    """The optimal rank, from every order of every set of jobs for every staff type."""
    ids = [job.id for job in problem.jobs]
    routes = {}
    for index, staff in enumerate(problem.staff):
        own = [job.id for job in problem.jobs if job.skills <= staff.skills]
        for order in (order for size in range(1, len(own) + 1) for order in permutations(own, size)):
            plan = check(problem, [(staff.id, order)])
            if not plan.violations:
                key = index, frozenset(order)
                routes[key] = min(routes.get(key, math.inf), plan.travel_cost + plan.salary + plan.penalty)

    @cache
    def best(left, free):
        if not left:
            return 0, 0, 0.0
        job = problem.job_by_id[min(left)]
        priority, missing, cost = best(left - {job.id}, free)
        options = [
            (priority + job.required * job.priority, missing + job.required, cost + (job.drop_cost or 0))
        ]
        for (index, served), price in routes.items():
            if job.id in served and served <= left and free[index]:
                *unserved, cost = best(left - served, (*free[:index], free[index] - 1, *free[index + 1 :]))
                options.append((*unserved, cost + price))
        return min(options)

    counts = tuple(len(ids) if staff.count is None else staff.count for staff in problem.staff)
    priority, missing, cost = best(frozenset(ids), counts)
    return priority, missing, 0, cost


def write_tables(folder, jobs, staff="id\nanyone\n", travel=None, encoding="utf-8"):
    Path(folder).mkdir(exist_ok=True)
    for name, text in {"jobs": jobs, "staff": staff, "travel": travel}.items():
        if text is not None:
            Path(folder, f"{name}.csv").write_bytes(text.encode(encoding))
    return Path(folder)
