"""The jobs of a remainder: a seat for each person that an open job needs, and the anchors."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from hsats_par.model.cargo import cargo
from hsats_par.model.crew import seats
from hsats_par.model.decisions import BOTH
from hsats_par.model.job import HIGHEST_PRIORITY, Job
from hsats_par.model.problem import Problem
from hsats_par.replan.crews import goods_on_board
from hsats_par.replan.held import holds, within
from hsats_par.replan.linked import unlinked
from hsats_par.replan.origins import Origin, anchor, may_go_on, overfull
from hsats_par.replan.past import past_visits

_TIES = ("assigned_to", "not_for", "release_date", "due_date")


def open_seats(problem: Problem, origins: dict[str, Origin]) -> Iterator[Job]:
    full = {
        name: loads
        for name, (_, _, past) in origins.items()
        if past and problem.has_pickups and (loads := overfull(problem, past))
    }

    @cache
    def open_to(ties: Job) -> tuple[str, ...]:
        return tuple(name for name, origin in origins.items() if ties.is_open_to(origin.staff))

    for job in (job for job in problem.jobs if job.id not in past_visits(problem)):
        for seat in _plain_seats(problem, job):
            names = open_to(Job("", **{name: getattr(seat, name) for name in _TIES}))
            if hold := holds(problem).get(job.id):
                names = tuple(name for name in names if hold.allows(origins[name], leads=seat.id == job.id))
            if full and seat.id == job.id:
                added = {*job.pickup, *(name for name, by in cargo(problem, job).change.items() if by > 0)}
                names = tuple(name for name in names if added.isdisjoint(full.get(name, ())))
            assigned_to = names if len(names) < len(origins) else None
            yield replace(seat, assigned_to=assigned_to, not_for=())


def anchors_for(problem: Problem, origins: dict[str, Origin]) -> Iterator[Job]:
    # Any priority will do, since an anchor takes nothing from the others; theirs keeps the weights simple.
    delivering = goods_on_board(problem).keys() - past_visits(problem).keys()
    highest = max(job.priority for job in problem.jobs)
    priority = max(highest, HIGHEST_PRIORITY) if delivering else highest
    locked = BOTH if priority > HIGHEST_PRIORITY else None
    for name, origin in origins.items():
        if origin.past and may_go_on(problem, origin):
            yield replace(anchor(problem, origin.past), assigned_to=name, priority=priority, locked=locked)


def _plain_seats(problem: Problem, job: Job) -> list[Job]:
    if not (problem.has_links or problem.has_pickups):
        return [job]
    lead, *helpers = (unlinked(problem, seat) for seat in seats(problem, job))
    if job.id in goods_on_board(problem):  # no one else can deliver them, and they take up room
        lead = replace(lead, drop_cost=None, priority=max(lead.priority, HIGHEST_PRIORITY))
    # Among several days a window holds on each, so there the limits are terms of its start.
    if (hold := holds(problem).get(job.id)) and not problem.days:
        lead = within(lead, hold.not_before, hold.not_after)
    return [lead, *helpers]
