"""Gives one job to one person by hand: no search, and no other job changes person or order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hsats_par.dispatch.move_breaches import with_breaches_accepted, without_needless_breaches
from hsats_par.dispatch.move_places import crews_for, ways
from hsats_par.dispatch.move_request import MoveRequest
from hsats_par.dispatch.standing import standing_plan
from hsats_par.evaluate.checker import check
from hsats_par.exports.rota import change_rows, shown
from hsats_par.model.decisions import BOTH, PERSON, Breach, Lock, joined, largest
from hsats_par.model.errors import InputError
from hsats_par.model.plan import BrokenRule, Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.replan.changes import Change, changes, is_replanned
from hsats_par.replan.in_force import with_earlier
from hsats_par.replan.loosening import can_be_accepted

MOST_LOOSENED = 6  # of the ways that break a rule, those for which the least breach is worked out
SAME_AMOUNT = 1e-4


class MoveRefusedError(InputError):
    """`broken` are the rules. `can_be_accepted` says whether `accept` would allow them all."""

    def __init__(
        self, message: str, broken: Sequence[BrokenRule] = (), can_be_accepted: bool = False
    ) -> None:
        super().__init__(message)
        self.broken, self.can_be_accepted = tuple(broken), can_be_accepted


@dataclass(frozen=True)
class Move:
    """The new plan, and how it differs."""

    plan: Plan
    job: str
    staff: tuple[str, ...]  # the people who now have it
    date: str | None
    start: float
    locked: str
    added_cost: float
    changes: tuple[Change, ...]  # whom to phone
    folder: Path | None = None

    def as_json(self) -> dict[str, Any]:
        """With times as a rota shows them."""
        problem = source_of(self.plan).problem
        return shown(
            {"job": self.job, "staff": ", ".join(self.staff), "start": self.start}, problem.clock
        ) | {
            "date": self.date,
            "locked": self.locked,
            "cost": self.plan.cost,
            "added_cost": self.added_cost,
            "changes": [shown(row, problem.clock) for row in change_rows(problem, self.plan)],
            "accepted": [each.as_json() for each in self.plan.accepted],
            "folder": self.folder and str(self.folder),
        }


def moved(problem: Problem, job: Any, to: Any, at: Any, accept: bool) -> Move:
    """`problem` has the earlier plan."""
    assert problem.earlier
    if not is_replanned(problem):
        raise InputError("--from is a plan of another day, so no job can be moved in it")
    request = MoveRequest.of(problem, job, to, at)
    problem = replace(problem, earlier=replace(problem.earlier, stands=True))
    before = standing_plan(problem)
    tried = []
    for crew in crews_for(problem, request):
        held = _with_lock(problem, request, crew)
        tried += [(way, check(held, way)) for way in ways(held, request, crew)]
    # The checker puts a route that does not fit its shift into the person's other one, with all of its jobs.
    plans = [plan for way, plan in tried if plan.assignment == way] or [plan for _, plan in tried]
    if not plans:
        raise MoveRefusedError(
            f"{_opening(request)}: its people are under way, or too few of them are at work"
        )
    valid = [plan for plan in plans if not plan.broken]
    plan = min(valid, key=_merit) if valid else _least_breach(request, before, plans, accept)
    had = {route.staff for route in before.routes if request.job.id in route.jobs}
    plan = without_needless_breaches(plan, had)
    problem, name = source_of(plan).problem, request.job.id
    crew = tuple(problem.staff_by_id[route.staff].person for route in plan.routes if name in route.jobs)
    start = max(visit.start for route in plan.routes for visit in route.visits if visit.job == name)
    date, locked = str(request.date) if request.date else None, problem.job_by_id[name].locked or PERSON
    return Move(
        plan, name, crew, date, start, locked, plan.cost - before.cost, (*changes(problem, plan.routes),)
    )


def _merit(plan: Plan) -> tuple[float, ...]:
    """At the same cost, the fewer to phone the better."""
    return *plan.rank[:-1], round(plan.cost, 6), len(changes(source_of(plan).problem, plan.routes))


def _with_lock(problem: Problem, request: MoveRequest, crew: Sequence[str]) -> Problem:
    """A job that is locked to its time keeps that, unless it is given another."""
    earlier, job = problem.earlier, request.job
    assert earlier
    was = earlier.locks.get(job.id, Lock())
    start = was.start if request.start is None else request.start
    own = joined(was.own, PERSON if request.start is None else BOTH)
    lock = Lock(tuple(sorted({*crew})), request.date, start, own)
    return with_earlier(problem, replace(earlier, locks=earlier.locks | {job.id: lock}, moved=job.id))


def _least_breach(request: MoveRequest, before: Plan, plans: list[Plan], accept: bool) -> Plan:
    """The fewest breaches, then the smallest, then the lowest cost."""

    def looks(plan: Plan) -> tuple[int, float]:
        firm = sum(not can_be_accepted(each.rule) and each.amount is not None for each in plan.broken)
        firm += sum(not can_be_accepted(each.rule) for each in plan.broken)
        return firm, sum(1 + (each.amount or 0.0) for each in plan.broken)

    def size(plan: Plan) -> tuple[float, ...]:
        new = _new_breaches(before, plan)
        return len(new), round(sum(each.amount or 0.0 for each in new), 3), *_merit(plan)

    tried = [with_breaches_accepted(plan) for plan in sorted(plans, key=looks)[:MOST_LOOSENED]]
    if not (valid := [plan for plan in tried if not plan.broken]):
        broken = min(tried, key=looks).broken
        rules = " and ".join(dict.fromkeys(each.rule for each in broken))
        raise _refusal(request, before, broken, f"A breach of {rules} cannot be accepted", False)
    best = min(valid, key=size)
    if accept or not (new := _new_breaches(before, best)):
        return best
    broken = tuple(BrokenRule(each.rule, each.job, each.staff, each.amount, each.text) for each in new)
    raise _refusal(request, before, broken, "To move it all the same, give --accept", True)


def _new_breaches(before: Plan, plan: Plan) -> list[Breach]:
    """And those that have grown."""
    allowed = {key: each.amount or 0.0 for key, each in largest(before.accepted).items()}
    return [
        each for each in plan.accepted if (each.amount or 0.0) > allowed.get(each.key, -1.0) + SAME_AMOUNT
    ]


def _refusal(
    request: MoveRequest, before: Plan, broken: Sequence[BrokenRule], advice: str, acceptable: bool
) -> MoveRefusedError:
    lines = [f"{_opening(request)}:", *(f"- {each.rule}: {each.text}" for each in broken), advice]
    if before.broken:
        lines.append(
            f"Even without this move the plan no longer fits the day: {before.violations[0]}. "
            "`solve --from` mends that"
        )
    return MoveRefusedError("\n".join(lines), broken, acceptable)


def _opening(request: MoveRequest) -> str:
    people = " and ".join(map(repr, request.people))
    return f"job {request.job.id!r} cannot go to {people}" + f" on {request.date}" * bool(request.date)
