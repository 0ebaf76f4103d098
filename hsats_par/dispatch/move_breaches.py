"""The least that has to be accepted for some routes to be a valid plan."""

import math
from collections.abc import Container, Iterable
from dataclasses import replace

from hsats_par.evaluate.breaches import breaches_of, late_rule
from hsats_par.evaluate.checker import check
from hsats_par.model.decisions import Breach, largest
from hsats_par.model.plan import Assignment, Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.replan.given import as_given
from hsats_par.replan.in_force import with_earlier

MOST_ROUNDS = 6  # one breach may hide another
HALVINGS = 16
# Rules that more time may mend. A route that is late is timed without its breaks, so its amounts are too small.
NEED_TIME = {"break", "unavailable", "break_after", "people", "after", "min_gap", "max_gap", "together_with"}


def with_breaches_accepted(plan: Plan) -> Plan:
    """It still has broken rules if they cannot be accepted."""
    problem, routes = source_of(plan).problem, plan.assignment
    plan = _accepting_what_is_found(plan)
    if NEED_TIME.intersection(each.rule for each in plan.broken):
        plan = _with_more_time(plan) or plan
    if plan.broken:
        return plan
    # What was accepted on the way may be more than the final times need.
    exact = _checked(problem, routes, plan.accepted)
    return plan if exact.broken else exact


def without_needless_breaches(plan: Plan, relieved: Container[str]) -> Plan:
    """Those who have lost a job keep their other times, but not at the price of a breach."""
    for breach in (each for each in plan.accepted if each.staff in relieved):
        problem, others = source_of(plan).problem, tuple(each for each in plan.accepted if each != breach)
        tried = _checked(problem, plan.assignment, others)
        if not tried.broken and breach.key not in {each.key for each in breaches_of(problem, tried.routes)}:
            plan = tried
    return plan


def _accepting_what_is_found(plan: Plan) -> Plan:
    for _ in range(MOST_ROUNDS):
        problem = source_of(plan).problem
        broken = {each.rule for each in plan.broken}
        found = [each for each in breaches_of(problem, plan.routes, True) if each.job or each.rule in broken]
        if not broken or {*(wider := _merged(_accepted(plan), found))} <= {*_accepted(plan)}:
            break
        plan = _checked(problem, plan.assignment, wider)
    return plan


def _with_more_time(plan: Plan) -> Plan | None:
    """Finds the least delay that, if every limit allows it, leaves room for breaks and links."""
    problem, routes, accepted = source_of(plan).problem, plan.assignment, _accepted(plan)
    given, troubled = as_given(problem), {each.staff for each in plan.broken}
    limits = []
    for route in (route for route in plan.routes if route.staff in troubled or problem.has_links):
        staff = given.staff_by_id[route.staff]
        limits += [
            Breach(name, None, staff.id, 0.0, getattr(staff, name)) for name in ("shift_end", "max_duration")
        ]
        for job in (given.job_by_id[name] for name in route.jobs):
            limits.append(Breach(late_rule(job), job.id, staff.id, 0.0, job.closes))
    known = largest(accepted)
    limits = [known.get(each.key, each) for each in limits if math.isfinite(each.limit or 0.0)]

    def delayed(by: float) -> Plan:
        later = (replace(each, amount=(each.amount or 0.0) + by) for each in limits)
        return _accepting_what_is_found(_checked(problem, routes, _merged(accepted, later)))

    too_little, enough = 0.0, sum(route.length for route in plan.routes if route.staff in troubled)
    enough += sum(each.duration for name in troubled if name for each in given.staff_by_id[name].pauses)
    if not math.isfinite(enough) or (best := delayed(enough)).broken:
        return None
    for _ in range(HALVINGS):
        if (tried := delayed(middle := (too_little + enough) / 2)).broken:
            too_little = middle
        else:
            best, enough = tried, middle
    for breach in (each for each in best.accepted if each.key not in known):
        tried = _checked(
            problem, routes, _merged(accepted, (each for each in best.accepted if each.key != breach.key))
        )
        best = best if tried.broken else tried
    return best


def _accepted(plan: Plan) -> tuple[Breach, ...]:
    earlier = source_of(plan).problem.earlier
    return earlier.accepted if earlier else ()


def _merged(accepted: Iterable[Breach], more: Iterable[Breach]) -> tuple[Breach, ...]:
    merged = largest(accepted)
    for breach in more:
        was = merged.get(breach.key)
        if not was or was.limit != breach.limit or (was.amount or 0.0) < (breach.amount or 0.0):
            merged[breach.key] = breach
    return tuple(merged.values())


def _checked(problem: Problem, routes: Assignment, accepted: tuple[Breach, ...]) -> Plan:
    assert problem.earlier
    return check(with_earlier(problem, replace(problem.earlier, accepted=accepted)), routes)
