"""The rules that a plan may break between routes: those of crews and of links."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import combinations, product

from hsats_par.evaluate.links import Attendance, attendances, counts_from
from hsats_par.evaluate.rules import unfit_for
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.contradictions import MOST_NAMED, Push
from hsats_par.model.crew import seats
from hsats_par.model.job import Job
from hsats_par.model.link import Link
from hsats_par.model.plan import BrokenRule
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.values import TIME_TOLERANCE

LAG_TOLERANCE = 4 * TIME_TOLERANCE  # each of two starts has its own

Crew = Sequence[Attendance]


def broken_links(
    problem: Problem, routes: Sequence[Route], deadlocks: Sequence[Sequence[Push]] = ()
) -> Iterator[BrokenRule]:
    """What lies wholly in the past breaks no rule. A deadlock stands for the links and crews that are caught in it."""
    if not problem.has_links:
        return
    present = attendances(problem, routes)
    misplaced = {link: fault for link in problem.all_links if (fault := _misplaced(link, present))}
    deadlocks = [circle for circle in deadlocks if not any(push.link in misplaced for push in circle)]
    caught = {each for circle in deadlocks for push in circle for each in (push.source, push.link)}
    yield from misplaced.values()
    named: set[str] = set()
    for circle in deadlocks:
        if named.isdisjoint(jobs := [push.source for push in circle]):
            yield _deadlock(circle)
        named.update(jobs)
    for job, crew in ((problem.job_by_id[job], crew) for job, crew in present.items()):
        if job.people > 1 and not all(each.is_past for each in crew):
            faults = list(_wrong_people(job, crew))
            yield from faults or (() if job.id in caught else _apart(problem, job, crew))
            yield from _unfit(problem, job, crew)
    for link in problem.all_links:
        if link.is_timed and link not in misplaced and link not in caught:
            yield from _mistimed(problem, link, present.get(link.first), present.get(link.second))


def link_in_words(link: Link, job: str) -> str:
    """What the link asks of one of its jobs, as the rest of a sentence that begins with that job."""
    other = f"job {link.first if job == link.second else link.second!r}"
    days = f"at least {link.days} {'day' if link.days == 1 else 'days'}"
    first, second = {
        "min_days_between": (f"must be {days} before {other}", f"must be {days} after {other}"),
        "after": (f"must come before {other}", f"must come after {other}"),
        "together_with": (f"must start together with {other}",) * 2,
        "same_person_as": (f"must be served by the same person as {other}",) * 2,
        "picked_up_at": (f"collects the load for {other}", f"is picked up at {other}"),
    }.get(link.rule, (f"is linked to {other}",) * 2)
    return second if job == link.second else first


def _wrong_people(job: Job, crew: Crew) -> Iterator[BrokenRule]:
    if twice := next((one for one, other in combinations(crew, 2) if one.is_by_person_of(other)), None):
        text = (
            f"job {job.id!r} needs {job.people} different people, but {twice.staff.person!r} is there twice"
        )
        yield BrokenRule("people", job.id, twice.staff.id, None, text)
    elif len(crew) != job.people:
        text = f"job {job.id!r} needs {job.people} people, but has {len(crew)}: {_names(crew)}"
        yield BrokenRule("people", job.id, None, abs(len(crew) - job.people), text)


def _apart(problem: Problem, job: Job, crew: Crew) -> Iterator[BrokenRule]:
    # Those who are there already may have come at different times.
    past = sorted((each for each in crew if each.is_past), key=lambda each: each.start)
    crew = sorted([*past[-1:], *(each for each in crew if not each.is_past)], key=lambda each: each.start)
    first, last = crew[0], crew[-1]
    if LAG_TOLERANCE < last.start - first.start < math.inf:
        starts = " and ".join(f"{each.staff.id!r} at {_time(problem, each)}" for each in (first, last))
        text = f"the people of job {job.id!r} cannot start it at the same time: {starts}"
        yield BrokenRule("people", job.id, last.staff.id, last.start - first.start, text)


def _unfit(problem: Problem, job: Job, crew: Crew) -> Iterator[BrokenRule]:
    """With the leader who leaves the fewest faults."""
    helper = seats(problem, job)[1]

    def faults(leader: Attendance) -> Iterator[BrokenRule]:
        for each in (each for each in crew if not each.is_past):
            for rule, _, amount, text in unfit_for(job if each is leader else helper, each.staff):
                text = text.replace(repr(helper.id), repr(job.id))
                if rule == "skills" and each is not leader and job.helper_skills is not None:
                    rule, text = "helper_skills", f"{text}, as a helper"
                yield BrokenRule(rule, job.id, each.staff.id, amount, text)

    def may_have_led(each: Attendance) -> bool:
        """Whoever could only help did not."""
        return not any(unfit_for(job, each.staff)) or any(unfit_for(helper, each.staff))

    leaders = [each for each in crew if not each.is_past or may_have_led(each)]
    yield from min((list(faults(leader)) for leader in leaders), key=len)


def _misplaced(link: Link, present: Mapping[str, Crew]) -> BrokenRule | None:
    """Whether its jobs are served, and by whom."""
    first, second = present.get(link.first, ()), present.get(link.second, ())
    if all(each.is_past for each in (*first, *second)):
        return None
    if not (first and second):
        job, crew = (link.first, first) if first else (link.second, second)
        if link.needs == "neither" or (first and link.needs == "first") or any(each.is_past for each in crew):
            return None
        text = f"job {job!r} {link_in_words(link, job)}, which is not served"
        return BrokenRule(link.rule, job, crew[0].staff.id, None, text)
    shared = [(one, other) for one, other in product(first, second) if one.is_by_person_of(other)]
    on_one_route = [(one, other) for one, other in shared if one.route == other.route]
    if link.by == "different" and shared:
        fault = f"with someone else, but {shared[0][0].staff.person!r} serves both"
    elif (link.by == "same" and not shared) or (link.by == "route" and not on_one_route):
        fault = f"but it is with {_names(second)}, and that job is with {_names(first)}"
        fault += " on another route" * (_names(first) == _names(second))
    elif link.by == "route" and not any(one.position < other.position for one, other in on_one_route):
        fault = f"but {on_one_route[0][0].staff.id!r} goes there only afterwards"
    elif link.days and (dates := (first[0].staff.date, second[0].staff.date)) and _too_close(link, *dates):
        fault = f"but it is on {dates[1]}, and that job is on {dates[0]}"
    else:
        return None
    text = f"job {link.second!r} {link_in_words(link, link.second)}, {fault}"
    return BrokenRule(link.rule, link.second, second[0].staff.id, None, text)


def _too_close(link: Link, first: date | None, second: date | None) -> bool:
    return bool(first and second and (second - first).days < link.days)


def _mistimed(problem: Problem, link: Link, first: Crew | None, second: Crew | None) -> Iterator[BrokenRule]:
    if not (first and second) or all(any(each.is_past for each in crew) for crew in (first, second)):
        return
    lag = counts_from(problem, link, second) - counts_from(problem, link, first)
    miss, soon = max(link.least - lag, lag - link.most), lag < link.least
    if not LAG_TOLERANCE < miss < math.inf:
        return
    one, other = (max(crew, key=lambda each: each.start) for crew in (first, second))
    rule, asked, then = link.rule, link_in_words(link, link.second), f"starts at {_time(problem, one)}"
    if rule == "after":
        job, then = problem.job_by_id[link.second], f"ends at {_time(problem, one, ends=True)}"
        if job.min_gap or not soon:
            rule, bound = ("min_gap", "at least") if soon else ("max_gap", "at most")
            gap = show_duration(getattr(job, rule), problem.clock)
            asked = f"must start {bound} {gap} after the end of job {link.first!r}"
    elif rule != "together_with":
        bound, limit = ("at least", link.least) if soon else ("at most", link.most)
        asked = f"must start {bound} {limit:g} after the start of job {link.first!r}"
    times = f"it starts at {_time(problem, other)}, and that job {then}"
    text = f"job {link.second!r} {asked}, which these routes do not allow: {times}"
    yield BrokenRule(rule, link.second, other.staff.id, miss, text)


def _deadlock(circle: Sequence[Push]) -> BrokenRule:
    steps = [
        f"{push.target!r} waits for {push.source!r} ({push.link.rule if push.link else 'earlier on the route'})"
        for push in reversed(circle)
    ]
    listed = ", ".join(steps[:MOST_NAMED]) + ", and so on" * (len(steps) > MOST_NAMED)
    return BrokenRule(
        "deadlock", circle[-1].target, None, None, f"jobs wait for each other for ever: {listed}"
    )


def _names(crew: Crew) -> str:
    return " and ".join(repr(each.staff.id) for each in crew)


def _time(problem: Problem, at: Attendance, ends: bool = False) -> str:
    time = show_time(at.visit.end if ends else at.visit.start, problem.clock)
    return f"{time} on {at.staff.date}" if at.staff.date else time
