"""What a plan does not say of its crews: who leads, and who has the goods in their van."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.replan.course import is_one_person, may_lead
from hsats_par.replan.past import Past, past_visits


class Loads(NamedTuple):
    """By name."""

    peak: Counter[str]
    last: Counter[str]


@once_a_problem
def leaders(problem: Problem) -> dict[str, int]:
    """For each job that stands in several routes of the earlier plan, the number of the one that has its first seat."""
    crews = problem.earlier.crews if problem.earlier else {}
    shared = [job for job, crew in crews.items() if len(crew) > 1 and job in problem.job_by_id]
    tied: dict[str, list[str]] = {job: [] for job in shared}
    for link in (link for link in problem.all_links if link.by in ("same", "route")):
        tied.get(link.first, []).append(link.second)
        tied.get(link.second, []).append(link.first)
    chosen = dict.fromkeys(shared, -1)  # until it is their turn, no one carries these
    for job in shared:
        chosen[job] = _best_leader(problem, problem.job_by_id[job], tied[job], chosen)
    return chosen


@once_a_problem
def goods_on_board(problem: Problem) -> dict[str, int]:
    """For each job whose pickup is past, the number of the route that collected for it."""
    found = {}
    for job in problem.jobs:
        if problem.earlier and (there := past_visits(problem).get(job.picked_up_at or "")):
            planned = problem.earlier.crews.get(job.id, {})
            first = [
                leaders(problem).get(job.id),
                *planned,
                leaders(problem).get(str(job.picked_up_at)),
                *there,
            ]
            found[job.id] = next(number for number in first if number is not None and number in there)
    return found


def loads_so_far(problem: Problem, past: Past) -> Loads:
    """Without what was loaded before setting out for the jobs that are still open."""

    def carries(job: str) -> bool:
        return goods_on_board(problem).get(job, leaders(problem).get(job, past.number)) == past.number

    return _loads(problem, past.jobs, carries)


def _best_leader(problem: Problem, job: Job, tied: list[str], chosen: Mapping[str, int]) -> int:
    """One who may lead, who also does what the same person must do, and who has room for the load."""
    earlier = problem.earlier
    assert earlier
    staff = {
        number: problem.staff_by_id[name]
        for each in (job.id, *tied)
        for number in earlier.crews.get(each, ())
        if (name := earlier.routes[number].staff) in problem.staff_by_id
    }
    crew = {number: staff[number] for number in earlier.crews[job.id] if number in staff}
    able = list(crew) if job.id in past_visits(problem) else may_lead(problem, job, crew)

    def does_too(number: int, other: str) -> bool:
        there = [chosen[other]] if chosen.get(other, -1) >= 0 else earlier.crews.get(other, ())
        return any(
            is_one_person((number, crew[number]), (each, staff[each])) for each in there if each in staff
        )

    def faults(number: int) -> tuple[bool, int, bool, float, float]:
        jobs = [each for each in earlier.routes[number].jobs if each in problem.job_by_id]
        peak = _loads(problem, jobs, lambda each: each == job.id or chosen.get(each, number) == number).peak
        capacity = crew[number].capacity
        room = min(
            (capacity.get(name, math.inf) - peak[name] for name in job.demand | job.pickup), default=0.0
        )
        untied = sum(not does_too(number, other) for other in tied)
        return number not in able, untied, room < 0, problem.preference_price(job, crew[number]), -room

    return min(crew, key=faults, default=-1)


def _loads(problem: Problem, route: Sequence[str], carries: Callable[[str], bool]) -> Loads:
    positions = {job: position for position, job in enumerate(route)}
    steps = [Counter[str]() for _ in range(len(route) + 1)]  # before setting out, and at each job
    delivered = (each for job in route for each in _deliveries(problem).get(job, ()))
    for job in (problem.job_by_id[each] for each in dict.fromkeys([*route, *delivered]) if carries(each)):
        source, position = positions.get(job.picked_up_at or "", -1), positions.get(job.id, len(route))
        steps[source + 1 if source < position else 0].update(job.demand)
        if job.id in positions:
            steps[position + 1].update(job.pickup)
            steps[position + 1].subtract(job.demand)
    peak, load = Counter[str](), Counter[str]()
    for step in steps:
        load.update(step)
        peak |= load
    return Loads(peak, load)


@once_a_problem
def _deliveries(problem: Problem) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for job in problem.jobs:
        if job.picked_up_at is not None:
            found.setdefault(job.picked_up_at, []).append(job.id)
    return found
