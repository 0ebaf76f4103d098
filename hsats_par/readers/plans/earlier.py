"""Reads the plan that `--from` names, and refuses one that is not of this day."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from hsats_par.model.clock import DAY
from hsats_par.model.earlier import Earlier
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.values import user_path
from hsats_par.readers.locating import mark_of
from hsats_par.readers.moments import first_day, working_hours
from hsats_par.readers.plans.edits import as_meant
from hsats_par.readers.plans.exact import exact_routes
from hsats_par.readers.plans.files import settings_of, written_plan
from hsats_par.readers.plans.linked_starts import warn_of
from hsats_par.readers.plans.times import Times
from hsats_par.readers.plans.written import BREAK_LABEL, WrittenPlan

log = logging.getLogger(__name__)

FEW = 5  # so few jobs may all have changed in one day
SHAPING = (
    "break",
    "days",
    "balance",
    "preference_cost",
    "priority",
    "roads",
    "profile",
    "traffic",
    "late_cost",
    "worst_late_cost",
    "continuity_cost",
    "rush_hour",
    "buffer",
    "timezone",
)


@dataclass(frozen=True)
class LabelledPlan:
    label: str  # what messages call it
    plan: Plan


PlanSource = Plan | LabelledPlan | str | PathLike[str]


@dataclass(frozen=True)
class EarlierPlan:
    label: str
    content: Earlier  # its `now` is when it was made
    fingerprint: str | None  # of its problem; a rota may lack it
    as_made: bool  # known to be unedited
    timed: bool = True
    problem: Problem | None = None  # a rota does not hold it
    marks: tuple[str, ...] = ()

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.content.routes


def read_earlier_plan(source: PlanSource, problem: Problem, encoding: str | None) -> EarlierPlan:
    if isinstance(source, str | PathLike):
        earlier = _of_rota(user_path(source, "--from"), problem, encoding)
    elif isinstance(source, LabelledPlan):
        earlier = _of_plan(source.plan, source.label, problem)
    elif isinstance(plan := getattr(source, "plan", source), Plan):  # or a Solution
        earlier = _of_plan(plan, "the earlier plan", problem)
    else:
        raise InputError(f"from_plan must be a Plan or the path of a rota, not {type(source).__name__}")
    _refuse_another_day(earlier, problem)
    return earlier


def _refuse_repeats(label: str, routes: Iterable[Sequence[str]], people: Callable[[str], int]) -> None:
    visits = Counter[str]()
    for jobs in routes:
        visits.update(jobs)
        for job, times in Counter(jobs).most_common(1):
            if times > 1 and people(job) > 1:
                raise InputError(f"{label}: job {job!r} is visited {times} times by one person")
    for job, times in visits.items():
        if times > 1 and times > people(job):
            crew = f", but is for {people(job)} people" * (people(job) > 1)
            raise InputError(f"{label}: job {job!r} is visited {times} times{crew}")


def _of_plan(plan: Plan, label: str, problem: Problem) -> EarlierPlan:
    before = source_of(plan).problem
    _compare_settings(
        label, before.read_with, {name: getattr(before, name) for name in before.prices_in_use}, problem
    )
    exact = [each.on_axis_of(problem) for each in exact_routes(plan)]
    routes = tuple(each.route for each in exact)
    _refuse_repeats(label, (route.jobs for route in routes), lambda job: before.job_by_id[job].people)
    _refuse_another_date(
        label, {visit.job: visit.start for route in routes for visit in route.visits}, problem
    )
    content = Earlier(routes, tuple(sorted(plan.unserved)), exact[0].now if exact else None)
    content = content.with_settled([each.settled for each in exact])
    return EarlierPlan(label, content, exact[0].fingerprint if exact else None, bool(exact), problem=before)


def _of_rota(path: Path, problem: Problem, encoding: str | None) -> EarlierPlan:
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a Solver its plan, which is open_result(folder).best")
    if not path.is_file():
        raise InputError(f"--from {path}: there is no such file or folder")
    written = as_meant(written_plan(path, problem, encoding), problem)
    _compare_settings(str(path), settings_of(written, path), written.pricing, problem)
    _refuse_typed_ids(path, written, problem)
    times = Times(written, problem)
    starts = {stop.job: times.time(stop.times.start) for stop in written.stops}
    _refuse_another_date(
        str(path), {job: start for job, start in starts.items() if start is not None}, problem
    )
    _refuse_repeats(str(path), (jobs for _, jobs in written.routes), _people_by(written, problem))
    for fault in times.crews_apart():
        raise InputError(f"{fault}; give it one start in all its rows")
    warn_of(times.remarks_on_links())
    content, exact = times.earlier(), times.exact
    as_made = times.is_unedited(content)
    timed = all(stop.times.start != "" for stop in written.stops if stop.job != BREAK_LABEL)
    return EarlierPlan(
        str(path), content, exact[0].fingerprint if exact else None, as_made, timed, marks=(mark_of(path),)
    )


def _people_by(written: WrittenPlan, problem: Problem) -> Callable[[str], int]:
    """A crew may have been larger when the rota was made, or its job may have been cancelled."""

    def people(job: str) -> int:
        today = problem.job_by_id[job].people if job in problem.job_by_id else 1
        return max(today, written.people.get(job, 1))

    return people


def _refuse_typed_ids(path: Path, written: WrittenPlan, problem: Problem) -> None:
    """A row with times was exported, so its job may have been cancelled since. One without was typed."""
    untimed = {stop.job for stop in written.stops if stop.times.start == ""}
    for staff, jobs in written.routes:
        typed = [job for job in jobs if job in untimed]
        for job in (job for job in typed if job not in problem.job_by_id):
            where = written.rows.get(job, (path,))[0]
            raise InputError(
                f"{where}: {job!r} is not a job of {problem.name}{suggestion(job, problem.job_by_id)}"
            )
        if typed and typed == jobs and staff not in problem.staff_by_id:
            raise InputError(
                f"{path}: {staff!r} is not staff of {problem.name}{suggestion(staff, problem.staff_by_id)}"
            )


def _compare_settings(
    label: str, read_with: tuple[str, ...] | list[str], pricing: dict[str, float], problem: Problem
) -> None:
    old, new = (
        dict(each.partition("=")[::2] for each in settings) for settings in (read_with, problem.read_with)
    )
    if "date" in old and str(first_day(problem) or old["date"]) != old["date"] and not problem.days:
        raise InputError(f"{label} is a plan of another day: of {old['date']}, not of {first_day(problem)}")
    if ("days" in old) != bool(problem.days):
        advice = f"give --days {old['days']} again" if "days" in old else "it cannot be used with --days"
        raise InputError(f"{label} is a plan of {'several days' if 'days' in old else 'one day'}; {advice}")
    lost = {name: old[name] for name in SHAPING if name in old and name not in new}
    lost |= {name: f"{value:g}" for name, value in pricing.items() if value != getattr(problem, name)}
    if lost:
        flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in lost.items())
        log.warning(f"{label} was made with {flags}. If that still holds, give it again")


def _refuse_another_day(earlier: EarlierPlan, problem: Problem) -> None:
    visits = {
        visit.job: visit for route in earlier.routes for visit in route.visits
    }.values()  # a crew's once
    known = [visit for visit in visits if visit.job in problem.job_by_id]
    unknown = [visit.job for visit in visits if visit.job not in problem.job_by_id]
    staff = [route.staff for route in earlier.routes]
    # What was past may have taken any time.
    telling = [visit for visit in known if visit.job not in earlier.content.settled]
    if unknown and (not known or len(unknown) > max(len(known), FEW)):
        cause = (
            f"{len(unknown)} of its {len(visits)} ids are unknown in {problem.name}, such as {unknown[0]!r}"
        )
    elif (
        staff and not any(name in problem.staff_by_id for name in staff) and (len(staff) > 1 or problem.days)
    ):
        cause = f"none of its people, such as {staff[0]!r}, is staff of {problem.name}"
    elif sum(_is_another_job(visit, earlier, problem) for visit in telling) > max(0.6 * len(telling), FEW):
        cause = f"most of its ids stand for other jobs in {problem.name}"
    else:
        return
    raise InputError(f"{earlier.label} is a plan of another day: {cause}")


def _refuse_another_date(label: str, starts: dict[str, float], problem: Problem) -> None:
    opens, closes = working_hours(problem)
    limits = (time for job in problem.jobs for time in (job.late_after, job.closes) if time < math.inf)
    closes = min(closes, max(opens + DAY, *limits, 0))
    if (
        problem.clock
        and starts
        and not any(opens - DAY / 4 < start < closes + DAY / 4 for start in starts.values())
    ):
        job, start = next(iter(starts.items()))
        raise InputError(f"{label} is a plan of another day: it has {job!r} at {problem.clock.show(start)}")


def _is_another_job(visit: Visit, earlier: EarlierPlan, problem: Problem) -> bool:
    job = problem.job_by_id[visit.job]
    if earlier.problem and job.location and (was := earlier.problem.job_by_id[job.id].location):
        return math.dist(was, job.location) > 1e-4
    return (
        abs(visit.end - visit.start - job.duration) > 1.01
        or not job.opens - 1 <= visit.start <= job.closes + 1
    )
