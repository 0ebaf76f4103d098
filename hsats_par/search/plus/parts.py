"""A large plan cut into parts of whole routes, so that several chains can work on it at once."""

from dataclasses import dataclass

import numpy as np

from hsats_par.search.copying import load
from hsats_par.search.network import Network, many_legs
from hsats_par.search.plan_arrays import NONE, empty_plan
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.reassembly import PartResult
from hsats_par.search.snapshot import ENTRY, Snapshot


@dataclass(frozen=True)
class Part:
    number: int
    problem: ProblemArrays  # with the people whom it may use
    jobs: np.ndarray
    plan: Snapshot  # not yet priced
    has_rivals: bool  # whether other chains search it too


def part_of(
    problem: ProblemArrays,
    plan: Snapshot,
    chain: int,
    chains: int,
    fewest_routes: int,
    rng: np.random.Generator,
) -> Part:
    """With the same `rng`, each job, served or not, and each free person is in exactly one chain's part."""
    packed, jobs = plan.packed, len(problem.jobs)
    is_job = packed >= 0
    route_of_entry = np.cumsum(~is_job) - 1
    routes = int((~is_job).sum())
    # In a small part most neighbours are missing, so it is better to let several chains vie for a larger one.
    count = min(chains, max(routes // fewest_routes, int(routes**0.5 / 2), 1))
    if problem.links:
        count = 1
    number = chain % count
    # A unit is a route, or an unserved job.
    unit_of_job = np.arange(jobs) + len(packed)
    unit_of_job[packed[is_job]] = route_of_entry[is_job]
    staff = problem.staff.copy()
    free = staff["count"] - np.bincount(~packed[~is_job], minlength=len(staff))
    turn = rng.integers(count, size=len(staff))
    own = _share(problem.network, unit_of_job, number, count, rng)
    entries = packed[np.isin(route_of_entry, unit_of_job[own])]
    at_work = np.bincount(~entries[entries < 0], minlength=len(staff))
    staff["count"] = at_work + (free + (number + turn) % count) // count
    scales = problem.scales.copy()
    if problem.rules and problem.rules.in_use.balance:
        scales.most_people = max(at_work.sum(), 1)
    own_problem = problem._replace(staff=staff, scales=scales)
    return Part(
        number,
        own_problem,
        own,
        Snapshot(0, 0.0, entries.tobytes()),
        (number + count < chains or chain >= count) and not problem.links,
    )


def result_of(part: Part, current: Snapshot, best: Snapshot) -> PartResult:
    shares, problem = np.zeros(0), part.problem
    if part.has_rivals:
        load(problem, current, plan := empty_plan(problem, part.jobs))
        routes, route_of = plan.routes, plan.nodes["route"][part.jobs]
        costs = (routes["travel"] + routes["pay"] + problem.staff["salary"][routes["staff"]]) / routes[
            "size"
        ].clip(1)
        shares = np.where(route_of == NONE, problem.jobs["drop_cost"][part.jobs], costs[route_of])
    jobs, people = (numbers.astype(ENTRY).tobytes() for numbers in (part.jobs, problem.staff["count"]))
    return PartResult(part.number, current, best, shares.tobytes(), jobs, people)


def _share(
    network: Network, unit_of_job: np.ndarray, number: int, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Halves the jobs along the line between two random ones, which needs no coordinates, until one part is left."""
    jobs = np.arange(len(unit_of_job))
    while count > 1 and len(jobs):
        costs = many_legs(network, rng.choice(jobs, (2, 1)), jobs)[1]
        _, unit, sizes = np.unique(unit_of_job[jobs], return_inverse=True, return_counts=True)
        order = np.argsort(np.bincount(unit, costs[0] - costs[1]) / sizes, kind="stable")
        first = count // 2
        in_first = np.isin(
            unit, order[np.cumsum(sizes[order]) - sizes[order] / 2 < len(jobs) * first / count]
        )
        if number < first:
            jobs, count = jobs[in_first], first
        else:
            jobs, count, number = jobs[~in_first], count - first, number - first
    return jobs
