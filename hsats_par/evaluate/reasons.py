"""Why a job was left out of a plan: impossible for anyone, or a choice of this plan."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from hsats_par.evaluate.addition import UNPRICED, Additions
from hsats_par.evaluate.best_case import BestCase
from hsats_par.evaluate.link_reasons import (
    IMPOSSIBLE_LINK,
    Why,
    impossible_by_links,
    lacking_a_job,
    ties_in_words,
    wanted_by_required,
)
from hsats_par.evaluate.prospects import Eligibility, Prospects
from hsats_par.evaluate.rules import breaks_in_words, days_in_words, lacks_a_pause, longest_duty
from hsats_par.model.cargo import cargo
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.crew import seats
from hsats_par.model.job import Job, Window
from hsats_par.model.plan import Plan
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE, load_column
from hsats_par.replan.in_force import lock_of
from hsats_par.replan.past import pasts

# No plan can serve a job with one of these reasons. They are tested in this order.
IMPOSSIBLE = (
    "no_qualified_staff",
    "too_heavy",
    "unreachable",
    "too_late",
    "outside_shift",
    "around_break",
    "too_long",
    "too_far",
    "too_few_people",
    IMPOSSIBLE_LINK,
)
DID_NOT_FIT, NOT_WORTH_IT = "did_not_fit", "not_worth_it"


def explain_unserved(
    problem: Problem, plan: Plan, jobs: Sequence[str] | None = None
) -> list[tuple[str, str]]:
    """For each unserved job, or those of them in `jobs`, a reason for programs and a sentence for people."""
    if not (jobs := plan.unserved if jobs is None else jobs):
        return []
    explainer = _Explainer(problem)
    additions = cache(lambda: Additions(problem, plan))

    unserved = set(plan.unserved)
    lacking, wanted = lacking_a_job(problem, unserved), wanted_by_required(problem, unserved)

    def explain(job: Job) -> Why:
        if why := explainer.why_impossible(job) or lacking.get(job.id):
            return why
        price = None
        if job.drop_cost is not None and job.id not in wanted:
            price = additions().cheapest(job, explainer.candidates(job))
            if price is not None and price >= job.drop_cost - 1e-9:
                figures = f"{price:,.2f}, no less than its drop cost of {job.drop_cost:,.2f}"
                return NOT_WORTH_IT, f"serving it would cost {figures}"
        ties = ties_in_words(problem, job, unserved)
        opening = f"it {ties}, and that" if ties else "someone could serve it, but it"
        doubt = ", or would cost more than leaving it out" * (price == UNPRICED)
        return DID_NOT_FIT, f"{opening} did not fit beside the other jobs of this plan{doubt}"

    def with_its_lock(job: Job) -> Why:
        reason, detail = explain(job)
        if lock := lock_of(problem, job):
            detail = f"it is {lock}" + f", and {detail}" * (job.assigned_to != ())
        return reason, detail

    return [with_its_lock(problem.job_by_id[job]) for job in jobs]


def impossible_jobs(problem: Problem) -> list[tuple[str, str]]:
    """Each with the sentence that says why."""
    explainer = _Explainer(problem)
    return [(job.id, why[1]) for job in problem.jobs if (why := explainer.why_impossible(job))]


class _Obstacle(NamedTuple):
    reason: str
    size: float
    detail: str


def _rank(reason: str, size: float) -> tuple[int, float]:
    """The lower, the nearer the miss."""
    return -IMPOSSIBLE.index(reason), size


class _Explainer:
    def __init__(self, problem: Problem) -> None:
        self.problem, self._best_case = problem, BestCase(problem)
        self._staff, self._prospects = Eligibility(problem), Prospects(problem)
        self._lacks: dict[object, str] = {}
        self._numbers = {staff.id: number for number, staff in enumerate(problem.staff)}
        self._alone: dict[str, Why | None] = {}

    def candidates(self, job: Job) -> np.ndarray:
        """Those who could be at it, as far as skills and loads go. In a crew, someone else may carry."""
        qualified = self._qualified(job)
        return qualified if job.people > 1 else self._staff.carrying(self._loads(job).values(), qualified)

    def why_impossible(self, job: Job) -> Why | None:
        return self._why_impossible_alone(job) or self._by_links.get(job.id)

    @cached_property
    def _by_links(self) -> dict[str, Why]:
        def span(job: Job) -> Window:
            return self._prospects.span(job, self.candidates(job), self._best_case)

        return impossible_by_links(self.problem, self._why_impossible_alone, span, self.candidates)

    def _why_impossible_alone(self, job: Job) -> Why | None:
        if job.id not in self._alone:
            self._alone[job.id] = self._first_obstacle(job)
        return self._alone[job.id]

    def _first_obstacle(self, job: Job) -> Why | None:
        if job.ruled_out:
            return IMPOSSIBLE_LINK, job.ruled_out
        if self.problem.days and not any(map(job.may_be_on, self.problem.days)):
            return (
                "too_late",
                f"it must be done {days_in_words(job)}, which is none of the days that are planned",
            )
        if not (leaders := self._staff.qualified(job)).any():
            needs = job.skills, job.assigned_to, job.not_for, job.release_date, job.due_date
            if needs not in self._lacks:
                self._lacks[needs] = self._lack(job)
            return "no_qualified_staff", self._lacks[needs]
        qualified = self._qualified(job) if job.people > 1 else leaders
        if not (carriers := self._staff.carrying(self._loads(job).values(), qualified)).any():
            return "too_heavy", self._too_heavy(job, qualified)
        candidates = leaders if job.people > 1 else carriers
        if obstacle := self._nearest_miss(job, candidates):
            carrying = "; the others cannot carry its load" * bool((candidates != leaders).any())
            return obstacle.reason, obstacle.detail + carrying
        if job.people > 1 and (shortage := self._shortage(job, leaders)):
            return "too_few_people", f"it needs {job.people} people at once, but {shortage}"
        return None

    def _qualified(self, job: Job) -> np.ndarray:
        """To lead or to help."""
        return np.logical_or.reduce([self._staff.qualified(seat) for seat in seats(self.problem, job)[:2]])

    def _loads(self, job: Job) -> dict[str, dict[str, float]]:
        """What is in one van on the way there, and on the way on. A crew may share out what it collects."""
        if not self.problem.has_pickups:
            return {"demand": job.demand}
        change = cargo(self.problem, job).change if job.people == 1 else {}
        onward = {name: load + job.demand.get(name, 0.0) for name, load in change.items()}
        return {"demand": job.demand, "pickup": job.pickup, "collected load": onward}

    def _shortage(self, job: Job, leaders: np.ndarray) -> str | None:
        problem, helper = self.problem, seats(self.problem, job)[1]
        helpers, numbers = self._staff.qualified(helper), self._numbers

        def most_at_once(people: Iterable[tuple[StaffType, float]]) -> float:
            """On one day, with one who leads. It stops once there are enough."""
            helping, led, led_besides, most = Counter[object](), set(), set(), 0.0
            for staff, count in people:
                leads, helps = leaders[numbers[staff.id]], helpers[numbers[staff.id]]
                helping[staff.date] += int(min(count, job.people)) if helps else 0
                led |= {staff.date} if leads else set()
                led_besides |= {staff.date} if leads and not helps else set()
                if staff.date in led:
                    most = max(most, helping[staff.date] + (staff.date in led_besides))
                if most >= job.people:
                    break
            return most

        def in_time() -> Iterator[tuple[StaffType, float]]:
            out, seen = Counter(past.staff.id for past in pasts(problem).values()), set()
            for (staff, past), reason, _ in self._prospects.best_first(job, leaders | helpers):
                if reason is None and (who := (staff.id, past and past.number)) not in seen:
                    seen.add(who)
                    if not self._obstacle(job, staff, self._best_case.route(staff, past, job)):
                        yield staff, 1 if past else (staff.count or math.inf) - out[staff.id]

        if (able := most_at_once(in_time())) >= job.people:
            return None
        at_work = (problem.staff[at] for at in np.flatnonzero(leaders | helpers))
        qualified = most_at_once((staff, staff.count or math.inf) for staff in at_work)
        if qualified >= job.people:
            return f"only {able:g} of the qualified can manage it within their shifts and limits"
        skills = " and ".join(sorted(helper.skills))
        needed = f" ({'each' if job.helper_skills is None else 'a helper'} needs {skills})" * bool(skills)
        day = " on one day" * bool(problem.days)
        return f"only {qualified:g} of those at work{day} can make up its crew{needed}"

    def _lack(self, job: Job) -> str:
        staff = self.problem.staff
        off = (
            "takes no more jobs (a count or max_jobs of 0)"
            if any(each.max_jobs == 0 for each in staff)
            else "is not at work on these days"
            if self.problem.days
            else "has a count of 0"
        )
        able = [each for each in staff if job.skills <= each.skills and each.works]
        allowed = [each for each in able if job.assignees is None or each.person in job.assignees]
        if any(each.person not in job.not_for for each in allowed):
            return f"no qualified person works {days_in_words(job)}"
        if allowed:
            return "it is not for any of those who could serve it"
        if isinstance(job.assigned_to, str):
            lacking = job.skills - self.problem.people[job.assigned_to].skills
            fault = f"lacks {' and '.join(sorted(lacking))}" if lacking else off
            return f"it is assigned to {job.assigned_to}, who {fault}"
        skills = " and ".join(sorted(job.skills))
        if job.assigned_to is not None:
            return "no one who is allowed to serve it is at work and has its skills"
        if any(job.skills <= each.skills for each in staff):
            return f"everyone who holds {skills} {off}" if skills else f"everyone {off}"
        return f"no one holds {skills}"

    def _too_heavy(self, job: Job, qualified: np.ndarray) -> str:
        for kind, loads in self._loads(job).items():
            for name, load in loads.items():
                if load > (largest := self._staff.largest_capacity(name, qualified)) + LOAD_TOLERANCE:
                    what = load_column(kind, name) if kind != "collected load" else f"{kind} {name}".strip()
                    figures = f"its {what} is {load:g}, and the largest takes {largest:g}"
                    return f"it is heavier than any van of a qualified person can carry: {figures}"
        return "it is heavier than any van of a qualified person can carry: none takes all of its loads"

    def _obstacle(self, job: Job, staff: StaffType, day: Route) -> _Obstacle | None:
        """The first thing that keeps this person from the job, even on a day with no other."""
        clock, arrival = self.problem.clock, day.visits[-1].arrival
        if math.isinf(day.finish):
            return _Obstacle(
                "unreachable", 0, "the travel table has no way there and back for any qualified person"
            )
        if arrival > job.closes + TIME_TOLERANCE:
            times = f"by {show_time(job.closes, clock)} ({show_time(arrival, clock)} at best)"
            return _Obstacle("too_late", arrival, f"no qualified person can arrive {times}")
        if (overrun := day.finish - staff.shift_end) > TIME_TOLERANCE:
            ends = show_time(staff.shift_end, clock)
            times = f"{show_time(day.finish, clock)} at best, for a shift that ends at {ends}"
            return _Obstacle(
                "outside_shift", overrun, f"no qualified person can finish within their shift ({times})"
            )
        if lacks_a_pause(self.problem, staff, day):
            pause = f"{staff.id} has {breaks_in_words(self.problem, staff)}"
            what = "lunch or another break" if staff.own_breaks else "the time when they are unavailable"
            return _Obstacle("around_break", 0, f"it cannot be done around {what} ({pause})")
        if longest_duty(self.problem, staff, day) > staff.break_after + 4 * TIME_TOLERANCE:
            pause = f"{staff.id} needs one after {show_duration(staff.break_after, clock)}"
            return _Obstacle("around_break", 0, f"it cannot be done between two breaks ({pause})")
        if (overrun := day.length - staff.longest_day) > TIME_TOLERANCE:
            length, most = (show_duration(each, clock) for each in (day.length, staff.longest_day))
            limit = "max_duration" if staff.longest_day == staff.max_duration else "max_week_hours"
            times = f"{length} at best, where {limit} is {most}"
            return _Obstacle("too_long", overrun, f"it would make too long a day, even alone ({times})")
        if (overrun := day.distance - staff.max_distance) > LOAD_TOLERANCE:
            figures = f"{day.distance:,.2f} at best, where max_distance is {staff.max_distance:,.2f}"
            return _Obstacle("too_far", overrun, f"it is too far away, even alone ({figures})")
        if (overrun := day.travel_time - staff.max_travel_time) > TIME_TOLERANCE:
            figures = f"{day.travel_time:,.0f} at best, where max_travel_time is {staff.max_travel_time:,.0f}"
            return _Obstacle("too_far", overrun, f"it is too far away, even alone ({figures})")
        return None

    def _nearest_miss(self, job: Job, candidates: np.ndarray) -> _Obstacle | None:
        """The obstacle of the person who comes closest; None if someone meets none."""
        nearest = None
        for (staff, past), reason, size in self._prospects.best_first(job, candidates):
            if nearest and reason and _rank(*nearest[:2]) <= _rank(reason, size + TIME_TOLERANCE):
                break
            if (obstacle := self._obstacle(job, staff, self._best_case.route(staff, past, job))) is None:
                return None
            nearest = min(nearest or obstacle, obstacle, key=lambda each: _rank(*each[:2]))
        return nearest
