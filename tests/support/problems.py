"""Problems to test on, and the slow, obvious way to solve a tiny one."""

import math
from functools import cache
from itertools import combinations, permutations
from pathlib import Path

import numpy as np

from hsats_par import Job, Problem, StaffType, TravelTable, check
from hsats_par.evaluate.checker import travel_cost
from hsats_par.evaluate.rules import broken_by_route
from hsats_par.evaluate.timetable import timed_route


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
    if problem.ties_routes:
        return best_of_all_plans(problem).rank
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


def best_of_all_plans(problem):
    """Checks whole plans, from the one whose routes would cost least alone, until none can be better."""
    best = check(problem, [])
    for least, assignment in sorted(_all_plans(problem)):
        if least >= best.rank:
            break
        if not (plan := check(problem, assignment)).violations and plan.rank < best.rank:
            best = plan
    return best


def _all_plans(problem):
    """Each with a bound on its rank. Every route is on time alone, and every job has all of its people or none."""
    routes = {job.id: [] for job in problem.jobs}  # by the first of their jobs in the problem's order
    for staff in problem.staff:
        own = [job for job in problem.jobs if job.people > 1 or job.skills <= staff.skills]
        shared = staff.cost * (problem.workday_of(staff) in problem.split_days)
        for jobs in (jobs for size in range(1, len(own) + 1) for jobs in combinations(own, size)):
            for route in (timed_route(problem, staff, order) for order in permutations(jobs)):
                if not any(broken_by_route(problem, route, spared=routes)):
                    routes[jobs[0].id].append((route, route.salary - shared + travel_cost(problem, [route])))

    def plans(open_seats, chosen, rank, first_option=0):
        job = next((job for job in problem.jobs if open_seats[job.id]), None)
        if job is None:
            yield rank, [(route.staff, route.jobs) for route in chosen]
            return
        priority, missing, _, cost = rank
        if open_seats[job.id] == job.people:
            without = (
                priority + job.required * job.priority,
                missing + job.required,
                0,
                cost + (job.drop_cost or 0),
            )
            yield from plans(open_seats | {job.id: 0}, chosen, without)
        for option, (route, price) in list(enumerate(routes[job.id]))[first_option:]:
            count = problem.staff_by_id[route.staff].count
            if (
                all(map(open_seats.get, route.jobs))
                and sum(each.staff == route.staff for each in chosen) != count
            ):
                left = open_seats | {each: open_seats[each] - 1 for each in route.jobs}
                then = option if left[job.id] else 0
                yield from plans(left, [*chosen, route], (priority, missing, 0, cost + price), then)

    return plans({job.id: job.people for job in problem.jobs}, [], (0, 0, 0, 0.0))


def write_tables(folder, jobs, staff="id\nanyone\n", travel=None, encoding="utf-8"):
    Path(folder).mkdir(exist_ok=True)
    for name, text in {"jobs": jobs, "staff": staff, "travel": travel}.items():
        if text is not None:
            Path(folder, f"{name}.csv").write_bytes(text.encode(encoding))
    return Path(folder)
