"""What is in the van on each leg, and which of a crew carries a job's load."""

import math
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from hsats_par.evaluate.links import attendances, links_by_job, visits_past
from hsats_par.evaluate.programme import Programme, Sum
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.route import Route


class _Parcel(NamedTuple):
    job: str  # whose demand or pickup it is
    name: str
    amount: float
    legs: range  # each has the position of the job that it leads to
    is_new: bool  # the past has not settled that it is carried


class Overload(NamedTuple):
    name: str
    load: float
    after: str | None  # the job at which the fullest leg begins; None for the first leg


def overloads(problem: Problem, route: Route, spared: Container[str] = ()) -> Iterator[Overload]:
    """A leg that only the past has filled is no fault."""
    parcels = [parcel for parcel in _parcels(problem, route) if parcel.job not in spared]
    for name, capacity in problem.staff_by_id[route.staff].capacity.items():
        own = [parcel for parcel in parcels if parcel.name == name]
        fullest = Overload(name, capacity + LOAD_TOLERANCE, None)
        for leg in _peaks(own):
            aboard = [parcel for parcel in own if leg in parcel.legs]
            load = math.fsum(parcel.amount for parcel in aboard)
            if load > fullest.load and any(parcel.is_new for parcel in aboard):
                fullest = Overload(name, load, route.visits[leg - 1].job if leg else None)
        if fullest.load > capacity + LOAD_TOLERANCE:
            yield fullest


def spared_loads(problem: Problem, routes: Sequence[Route]) -> list[set[str]]:
    """For each route, the jobs whose loads another route carries. If any choice of carriers fits, this one does."""
    spared: list[set[str]] = [set() for _ in routes]
    if not (problem.loads and (problem.has_links or problem.has_pickups)):
        return spared
    parcels = [list(_parcels(problem, route)) for route in routes]
    holders: dict[str, set[int]] = {}
    for index, own in enumerate(parcels):
        for parcel in own:
            holders.setdefault(parcel.job, set()).add(index)
    if not (shared := {job: indices for job, indices in holders.items() if len(indices) > 1}):
        return spared
    able = _able_to_carry(problem, routes, shared)

    def hand_to(job: str, carrier: int | None) -> None:
        for index in shared[job]:
            (spared[index].discard if index == carrier else spared[index].add)(job)

    def fits(job: str, carrier: int) -> bool:
        hand_to(job, carrier)
        return not any(overloads(problem, routes[carrier], spared[carrier]))

    for job in shared:
        hand_to(job, None)
    found = [any(fits(job, carrier) for carrier in able[job]) for job in shared]
    if not all(found):
        for job, carrier in _least_overload(problem, routes, parcels, able).items():
            hand_to(job, carrier)
    return spared


def _parcels(problem: Problem, route: Route) -> Iterator[_Parcel]:
    """As if it carried all the loads of its jobs. What is collected for a job elsewhere stays in the van."""
    jobs, done = [problem.job_by_id[job] for job in route.jobs], visits_past(problem, route)
    end, collected = len(jobs) + 1, dict[str, int]()
    for position, job in enumerate(jobs):
        source = collected.pop(job.id, None)
        legs, is_new = range(0 if source is None else source + 1, position + 1), position >= done
        for name, amount in job.demand.items():
            yield _Parcel(job.id, name, amount, legs, is_new if source is None else source >= done)
        for name, amount in job.pickup.items():
            yield _Parcel(job.id, name, amount, range(position + 1, end), is_new)
        for link in links_by_job(problem).get(job.id, ()) if problem.has_pickups else ():
            if (
                link.rule == "picked_up_at"
                and link.first == job.id
                and link.second not in route.jobs[:position]
            ):
                collected[link.second] = position
    for other, source in collected.items():
        for name, amount in problem.job_by_id[other].demand.items():
            yield _Parcel(other, name, amount, range(source + 1, end), source >= done)


def _peaks(parcels: Sequence[_Parcel]) -> list[int]:
    """The legs on which the load has just grown."""
    return sorted({parcel.legs.start for parcel in parcels})


def _able_to_carry(
    problem: Problem, routes: Sequence[Route], shared: dict[str, set[int]]
) -> dict[str, list[int]]:
    """Whoever delivers a load has also collected it."""
    present, able = attendances(problem, routes), {}
    for job, indices in shared.items():
        stops = filter(None, (job, problem.job_by_id[job].picked_up_at))
        both = indices.intersection(*({each.route for each in present.get(stop, ())} for stop in stops))
        able[job] = sorted(both or indices)
    return able


def _least_overload(
    problem: Problem,
    routes: Sequence[Route],
    parcels: Sequence[Sequence[_Parcel]],
    able: dict[str, list[int]],
) -> dict[str, int]:
    programme, excess = Programme(), Sum()
    carries = {(job, index): programme.choice() for job, indices in able.items() for index in indices}
    for job, indices in able.items():
        programme.require({carries[job, index]: 1.0 for index in indices}, 1.0, 1.0)
    for index in sorted({index for _, index in carries}):
        for name, capacity in problem.staff_by_id[routes[index].staff].capacity.items():
            own = [parcel for parcel in parcels[index] if parcel.name == name]
            for leg in _peaks(own):
                aboard, load = [parcel for parcel in own if leg in parcel.legs], Sum()
                for parcel in (parcel for parcel in aboard if (parcel.job, index) in carries):
                    load[carries[parcel.job, index]] += parcel.amount
                if load and any(parcel.is_new for parcel in aboard):
                    room = capacity - math.fsum(parcel.amount for parcel in aboard if parcel.job not in able)
                    excess[over := programme.number(0.0)] = 1.0
                    programme.require({**load, over: -1.0}, most=room)
    values = programme.minimise([excess]) or []
    return {job: index for (job, index), column in carries.items() if values and values[column] > 0.5}
