"""Planning anew from an earlier plan: `--from`, `--now`, `--promise` and `--change-cost`."""

import datetime
import logging
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from hsats_par.evaluate.checker import check
from hsats_par.model.clock import DAY, show_time
from hsats_par.model.decisions import TIME
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.model.values import TIME_TOLERANCE, amount, number, settle
from hsats_par.readers.applying import warn_if_no_customer_returns
from hsats_par.readers.inputs import Input
from hsats_par.readers.moments import duration_of, minutes_of, show_moment
from hsats_par.readers.options import ReadingDuringTheDay, ReadOptions
from hsats_par.readers.plans.earlier import EarlierPlan, read_earlier_plan
from hsats_par.readers.plans.exact import fingerprint
from hsats_par.readers.progress import with_progress
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.readers.sheets.times import dates_in
from hsats_par.replan.changes import changes
from hsats_par.replan.days import person_and_date
from hsats_par.replan.given import as_given
from hsats_par.replan.in_force import lock_of, with_earlier
from hsats_par.replan.locks import locks_in
from hsats_par.replan.past import past_visits, pasts
from hsats_par.replan.unplanned import with_what_was_not_planned
from hsats_par.solver.skill_draw import SkillDraw

log = logging.getLogger(__name__)

BEFORE_THE_DAY = 120  # `--now` may lie this long before the first shift


@dataclass(frozen=True)
class Replanning:
    from_plan: Any = None  # a Plan or the path of a rota; `solve` also takes a result or its folder
    now: str | float | datetime.time | datetime.datetime | None = None
    promise: str | float | None = None
    change_cost: float | None = None

    def __post_init__(self) -> None:
        for name in ("now", "promise", "change_cost"):
            if getattr(self, name) is not None and self.from_plan is None:
                raise InputError(f"--{name.replace('_', '-')} needs --from, the plan that is to be changed")
        self._leeway()
        settle(self, change_cost=amount(self.change_cost or 0.0, "--change-cost"))

    def _leeway(self) -> float | None:
        return duration_of(self.promise, "--promise")

    def reading(self, options: ReadOptions) -> ReadOptions:
        return options if self.now is None else ReadingDuringTheDay(**vars(options))

    def applied_to(self, inputs: list[Input], draw: SkillDraw, options: ReadOptions) -> list[Input]:
        if self.from_plan is None:
            for each in inputs:
                warn_if_no_customer_returns(each.problem)
            return inputs
        if len(inputs) > 1:
            raise InputError(f"--from is the plan of one instance, but {len(inputs)} are given")
        (source,) = inputs
        problem, drawn = as_given(source.problem), as_given(draw.first_problem(source))
        if self.now is not None and draw.salary_for(source):
            raise InputError("--now is for a day with its own staff; for a benchmark file, give --classic")
        any_day = self.now is None and self.promise is None and not self.change_cost
        plan = read_earlier_plan(self.from_plan, drawn, options.encoding, any_day)
        if plan.is_of_another_day:
            log.info(
                f"{plan.label} is a plan of another day, so it only tells whom the customers have seen "
                f"({len(plan.content.seen):,} of them). No change is reported"
            )
        now = self._minutes(problem, plan)
        earlier = replace(plan.content, now=now, promise=self._leeway(), change_cost=self.change_cost or 0.0)
        if (made := plan.content.now) is not None and (now is None or now < made):
            log.warning(
                f"{plan.label} was made at {show_moment(made, problem)}. "
                "Without a --now of that time or later, what had happened by then may be changed"
            )
            earlier = earlier.with_settled([])
        problem = replace(problem, earlier=earlier)
        if earlier.now is not None:
            where = source.reading.where if source.reading else lambda job: f"job {job!r}"
            problem, left_out = with_what_was_not_planned(with_progress(problem, options, where))
            if left_out:
                log.warning(
                    "Left out, as they have begun, but neither the plan nor assigned_to says with whom: "
                    + _some(left_out)
                )
            problem = _with_those_who_have_gone(problem, plan)
        problem = _with_decisions(problem, plan)
        for note in _notes(problem, drawn, plan):
            log.warning(note)
        if self.change_cost and not source.benchmark and _is_unchanged(problem, plan):
            log.info(
                "The day has not changed, so the plan stays as it is. Without --change-cost, a cheaper one is sought"
            )
            problem = replace(problem, earlier=replace(problem.earlier or earlier, stands=True))
        return [replace(source, problem=problem, places=(*source.places, *plan.marks))]

    def _minutes(self, problem: Problem, plan: EarlierPlan) -> float | None:
        if (given := self.now) is None:
            return None
        if len(problem.days) > 1 and not (isinstance(given, Real) or dates_in(given)):
            raise InputError(f'among several days, --now needs its date, as in "{problem.days[0]} 11:30"')
        try:
            now = number(given, "--now") if isinstance(given, Real) else minutes_of(given, problem)
        except CellError as error:
            raise InputError(f"--now: {error}") from None
        opens = min(staff.shift_start for staff in problem.staff)
        closes = max([staff.shift_end for staff in problem.staff] + [route.finish for route in plan.routes])
        closes = (
            min(closes, max(opens, *(route.finish for route in plan.routes), 0) + DAY)
            if problem.clock
            else closes
        )
        later = DAY * (problem.days[-1] - problem.days[0]).days if problem.days else 0
        if not max(opens - BEFORE_THE_DAY, min(opens, 0)) <= now <= closes + later:
            hours = " to ".join(show_time(each, problem.clock) for each in (opens, closes))
            days = f", on {problem.days[0]} to {problem.days[-1]}" if problem.days else ""
            raise InputError(f"--now {given} is outside the day, which runs from {hours}{days}")
        return now


def _with_decisions(problem: Problem, plan: EarlierPlan) -> Problem:
    earlier = problem.earlier
    assert earlier
    locks = locks_in(problem, earlier, plan.locked)
    if not (locks or earlier.accepted):
        return problem
    problem = with_earlier(problem, replace(earlier, locks=locks))
    for job in (problem.job_by_id[name] for name in locks if name not in past_visits(problem)):
        if job.assigned_to == ():
            log.warning(f"Job {job.id!r} is {lock_of(problem, job)}. Clear its lock, or move it")
        elif job.locked != TIME and not locks[job.id].people:
            log.warning(f"Job {job.id!r} is locked to someone who is not staff, so anyone may serve it")
    return problem


def _with_those_who_have_gone(problem: Problem, plan: EarlierPlan) -> Problem:
    """Whoever has done some work stays in the plan, with no more of it."""
    assert problem.earlier
    gone: dict[str, StaffType] = {}
    for route in (route for route in plan.routes if route.staff not in problem.staff_by_id):
        staff = plan.gone.get(route.staff)
        now = problem.now_for(staff or StaffType(route.staff))
        jobs = {
            visit: problem.job_by_id[visit.job] for visit in route.visits if visit.job in problem.job_by_id
        }
        if not (begun := [job.id for visit, job in jobs.items() if visit.start < now or job.has_begun]):
            continue
        if not (staff and plan.problem) or (
            problem.travel and plan.problem.home(staff).id not in problem.travel.index
        ):
            raise InputError(
                f"{_whose(route, problem)!r} is not staff of {problem.name}, but by {plan.label} has begun "
                f"{_some(begun)}. Keep their row, and move their shift_end to when they stopped"
            )
        capacity = {name: most for name, most in staff.capacity.items() if name in problem.loads}
        gone[staff.id] = replace(staff, shift_end=max(now, staff.shift_start), max_jobs=0, capacity=capacity)
    return replace(problem, staff=(*problem.staff, *gone.values())) if gone else problem


def _notes(problem: Problem, drawn: Problem, plan: EarlierPlan) -> Iterator[str]:
    missing = [
        (route, visit)
        for route in plan.routes
        for visit in route.visits
        if visit.job not in problem.job_by_id
    ]
    if missing:
        now = problem.earlier.now if problem.earlier and not problem.days else None
        overdue = any(now is not None and visit.start < now for _, visit in missing)
        advice = ". A job that was done must keep its row, to count for its person's day" * overdue
        yield f"In {plan.label} but not in {problem.name}, and so cancelled: {_some(v.job for _, v in missing)}{advice}"
    if gone := [_whose(route, drawn) for route in plan.routes if route.staff not in drawn.staff_by_id]:
        yield f"In {plan.label} but not in {problem.name}, and so given no more work: {_some(gone)}"
    for past in pasts(problem).values():
        late = [
            each.job
            for each in past.visits
            if each.start > past.staff.shift_end and not problem.job_by_id[each.job].has_begun
        ]
        if late:
            yield f"By the plan, {past.staff.id!r} began {_some(late)} after their shift. If not, edit the rota"
    done = past_visits(problem)
    for link in problem.all_links:
        if link.rule in ("after", "picked_up_at") and link.second in done and link.first not in done:
            yield (
                f"{link.second!r} has begun, so it is too late for {link.first!r}, which must come before it. "
                f"If that has been done, give it a status; if it is still to be done, take it out of {link.rule}"
            )


def _is_unchanged(problem: Problem, plan: EarlierPlan) -> bool:
    """An edited rota, or one that cannot tell its day, counts if it has every job and still fits to the minute."""
    earlier = problem.earlier
    assert earlier
    past = ((each.number, visit) for each in pasts(problem).values() for visit in each.visits)
    if plan.as_made and all(
        abs(visit.end - earlier.crews[visit.job][number].end) < TIME_TOLERANCE for number, visit in past
    ):
        # Its times stay even where promises, now measured from them, would allow a shorter day.
        problem = replace(problem, earlier=replace(earlier, stands=True))
    same = check(problem, [(route.staff, route.jobs) for route in plan.routes])
    if same.violations or same.unkept_promises or not math.isfinite(same.cost):
        return False
    if changes(replace(problem, earlier=replace(earlier, written={})), same.routes):
        return False
    complete = plan.timed and not same.required_unserved and {*same.unserved} <= {*plan.content.unserved}
    return (plan.as_made or complete) and plan.fingerprint in (None, fingerprint(problem))


def _whose(route: Route, problem: Problem) -> str:
    """The number of a shift that is no longer worked would tell no one which it was."""
    person, date = person_and_date(problem, route.staff)
    owner = shift_id(person or route.staff, date)
    return route.staff if owner == route.staff else f"{owner} from {show_time(route.leave, problem.clock)}"


def _some(ids: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(ids))
    return ", ".join(map(repr, distinct[:8])) + f" and {len(distinct) - 8} more" * (len(distinct) > 8)
