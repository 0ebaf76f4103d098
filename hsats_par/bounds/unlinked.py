"""A problem without its links, in which every valid plan is still valid and costs no more.

Each of a crew's seats becomes a job of its own. Lateness and waiting are free, and only what is loaded before setting
out takes room.
"""

from collections import defaultdict
from dataclasses import fields, replace

from hsats_par.evaluate.rules import unfit_for
from hsats_par.model.crew import seats
from hsats_par.model.job import Job
from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.linked import unlinked


class Unlinked:
    def __init__(self, problem: Problem, serves_all: bool) -> None:
        """With `serves_all`, only those plans need to stay valid that serve every required job."""
        self.problem = self._linked = problem
        is_plain = not (problem.has_links or problem.has_pickups)
        self._seats = {
            job.id: [job] if is_plain else _plain_seats(problem, job, serves_all) for job in problem.jobs
        }
        self._job_of = {seat.id: job for job, crew in self._seats.items() for seat in crew}
        if not is_plain:
            jobs = tuple(seat for crew in self._seats.values() for seat in crew)
            self.problem = replace(problem, jobs=jobs, links=(), worst_late_cost=0.0)

    def seated(self, plan: Assignment) -> Assignment:
        """A plan of the linked problem as one of this."""
        crews: dict[str, list[StaffType]] = defaultdict(list)
        for staff, jobs in plan:
            for job in jobs:
                crews[job].append(self._linked.staff_by_id[staff])
        taken = {job: iter(_in_order_of(crew, self._seats[job])) for job, crew in crews.items()}
        return [(staff, [next(taken[job]).id for job in jobs]) for staff, jobs in plan]

    def restored(self, plan: Assignment) -> Assignment:
        """The other way round. It may well break links."""
        return [(staff, [self._job_of[seat] for seat in jobs]) for staff, jobs in plan]


def _plain_seats(problem: Problem, job: Job, serves_all: bool) -> list[Job]:
    plain = [unlinked(problem, seat) for seat in seats(problem, job)]
    if job.people == 1:
        return plain
    # An unserved crew counts once in a plan's rank, so where that may happen, only its first seat is required.
    share = None if job.drop_cost is None else job.drop_cost / job.people
    of_helpers = 0.0 if job.required and not serves_all else share
    crew = []
    for number, seat in enumerate(plain):
        terms = {each.name: getattr(seat, each.name) for each in fields(Job)}
        terms |= {
            "demand": {},
            "preferred": (),
        }  # any of them may carry the load, or be the one who is preferred
        terms |= {"id": f"{job.id}\1{number}", "drop_cost": of_helpers} if number else {"drop_cost": share}
        crew.append(Job(**terms))
    return crew


def _in_order_of(crew: list[StaffType], places: list[Job]) -> list[Job]:
    """The seat of each. The helpers' seats are alike, so it only matters who leads."""
    lead, *helpers = places
    orders = ([*helpers[:leader], lead, *helpers[leader:]] for leader in range(len(crew)))
    return min(
        orders, key=lambda order: sum(any(unfit_for(*each)) for each in zip(order, crew, strict=False))
    )
