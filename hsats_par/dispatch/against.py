"""What an edit has changed in a plan, whom to phone, and what it costs."""

import logging
from dataclasses import dataclass, replace
from typing import Any

from hsats_par.dispatch.json_values import money, time_of
from hsats_par.dispatch.standing import standing_plan, with_plan
from hsats_par.evaluate.checker import check
from hsats_par.model.clock import show_time
from hsats_par.model.plan import Plan, source_of, with_broken
from hsats_par.model.problem import Problem
from hsats_par.readers.inputs import Input
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.plans.times import Times
from hsats_par.readers.plans.written import WrittenPlan
from hsats_par.replan.changes import RETIMED, Change, changes
from hsats_par.replan.days import person_and_date
from hsats_par.replan.in_force import with_earlier
from hsats_par.solver.replanning import Replanning

log = logging.getLogger(__name__)

OF_THE_ROWS = ("unknown_job", "unknown_staff", "unlisted")  # broken rules that leave no trace in the routes


@dataclass(frozen=True)
class Comparison:
    """Both plans are priced on today's problem, so the difference is that of the edit alone."""

    plan: Plan
    earlier: Plan
    changes: tuple[Change, ...]

    @property
    def added_cost(self) -> float:
        return self.plan.cost - self.earlier.cost

    def record(self) -> dict[str, Any]:
        """For JSON."""
        problem = source_of(self.plan).problem
        return verdict(self.plan) | {
            "earlier_cost": money(self.earlier.cost),
            "added_cost": money(self.added_cost),
            "changes": [_change_record(problem, each) for each in self.changes],
        }


def verdict(plan: Plan) -> dict[str, Any]:
    """What `check` finds, for JSON."""
    broken = [vars(each) | {"amount": each.amount and money(each.amount)} for each in plan.broken]
    return {"cost": money(plan.cost), "unserved": list(plan.unserved), "broken": broken}


def _change_record(problem: Problem, change: Change) -> dict[str, Any]:
    record: dict[str, Any] = {"job": change.job, "change": change.change}
    sides = {"from": (change.from_staff, change.from_start), "to": (change.to_staff, change.to_start)}
    for side, (staff, start) in sides.items():
        record[f"{side}_staff"], record[f"{side}_date"] = person_and_date(problem, staff)
        record[f"{side}_start"] = None if start is None else time_of(problem, start)
    return record


def compared(
    plan: Plan, replanning: Replanning, reading: ReadOptions, written: WrittenPlan | None = None
) -> Comparison:
    """Of a plan that has been checked by itself, and was perhaps `written` so, with `replanning.from_plan`."""
    source = source_of(plan)
    if replanning.now is None and (own := source.problem.earlier):  # what was past for it stays so
        replanning = replace(replanning, now=own.now)
    day = with_plan(Input(source.problem, False, {}), replanning, reading)
    problem, earlier = day.problem, standing_plan(day.problem)
    assert problem.earlier
    if any(each.change == RETIMED for each in changes(problem, earlier.routes)):
        # Promises have shaped its times. To work them out anew would show changes that no one has made.
        problem = replace(problem, earlier=replace(problem.earlier, stands=True))
        earlier = standing_plan(problem)
    problem = _with_decisions_of(source.problem, problem)
    edited = check(problem, plan.assignment)
    edited = with_broken(edited, (each for each in plan.broken if each.rule in OF_THE_ROWS))
    edited = replace(edited, source=replace(source, problem=problem, inputs=(*source.inputs, *day.marks)))
    if written:
        _warn_of_typed_starts(problem, edited, written)
    return Comparison(edited, earlier, tuple(changes(problem, edited.routes)))


def _with_decisions_of(later: Problem, problem: Problem) -> Problem:
    """What `move` has locked or accepted since then is no broken rule."""
    own, earlier = later.earlier, problem.earlier
    if not (own and earlier and (own.locks or own.accepted)):
        return problem
    accepted = {each.key: each for each in (*earlier.accepted, *own.accepted)}
    return with_earlier(
        problem, replace(earlier, locks=earlier.locks | own.locks, accepted=(*accepted.values(),))
    )


def _warn_of_typed_starts(problem: Problem, plan: Plan, written: WrittenPlan) -> None:
    earlier, times = problem.earlier, Times(written, problem)
    assert earlier
    starts = {visit.job: visit.start for route in plan.routes for visit in route.visits}
    typed = {
        stop.job: start
        for stop in written.stops
        if stop.job in starts
        and stop.job in earlier.visits
        and (start := times.time(stop.times.start)) is not None
        and min(abs(start - starts[stop.job]), abs(start - earlier.told(stop.job))) >= 1
    }
    for job, start in list(typed.items())[:1]:
        more = f" (and {len(typed) - 1} more)" * (len(typed) > 1)
        log.warning(
            f"The rota starts {job!r} at {show_time(start, problem.clock)}{more}, but only the order of the jobs "
            "is checked, and the times are worked out anew. To hold a job to a time, use move --at"
        )
