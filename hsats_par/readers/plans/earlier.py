"""Reads the plan that `--from` names, and refuses one that is not of this day."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from os import PathLike
from pathlib import Path

from hsats_par.model.earlier import Earlier
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.model.values import user_path
from hsats_par.readers.locating import mark_of
from hsats_par.readers.plans.decisions import accepted_of, own_locks
from hsats_par.readers.plans.edits import as_meant
from hsats_par.readers.plans.exact import exact_routes
from hsats_par.readers.plans.files import settings_of, written_plan
from hsats_par.readers.plans.linked_starts import warn_of
from hsats_par.readers.plans.other_days import (
    AnotherDayError,
    compare_settings,
    refuse_another_date,
    refuse_another_day,
)
from hsats_par.readers.plans.seen import seen_in_plan, seen_in_rota
from hsats_par.readers.plans.shifted_routes import as_of_today
from hsats_par.readers.plans.times import Times
from hsats_par.readers.plans.written import BREAK_LABEL, WrittenPlan


@dataclass(frozen=True)
class LabelledPlan:
    label: str  # what messages call it
    plan: Plan | WrittenPlan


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
    gone: dict[str, StaffType] = field(default_factory=dict)  # those of `problem` whom today's lacks
    is_of_another_day: bool = False
    locked: dict[str, str] = field(default_factory=dict)  # its own, besides those of the jobs' table

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.content.routes


def read_earlier_plan(
    source: PlanSource, problem: Problem, encoding: str | None, any_day: bool = False
) -> EarlierPlan:
    """With `any_day`, a plan of other days will do if a continuity cost can use it. Then it has only `seen`."""
    marks: tuple[str, ...]
    if isinstance(source, str | PathLike):
        path = user_path(source, "--from")
        label, marks, written = str(path), (mark_of(_rota_file(path)),), written_plan(path, problem, encoding)
        read, find_seen = partial(_of_rota, written, path), partial(seen_in_rota, written)
    elif isinstance(source, LabelledPlan) and isinstance(source.plan, WrittenPlan):
        label, marks = source.label, ()
        read, find_seen = partial(_of_rota, source.plan, Path(label)), partial(seen_in_rota, source.plan)
    elif isinstance(plan := getattr(source, "plan", source), Plan):  # or a Solution
        label, marks = source.label if isinstance(source, LabelledPlan) else "the earlier plan", ()
        read, find_seen = partial(_of_plan, plan, label), partial(seen_in_plan, plan)
    else:
        raise InputError(f"from_plan must be a Plan or the path of a rota, not {type(source).__name__}")
    seen = find_seen(problem) if problem.continuity_cost else {}
    try:
        earlier = read(problem)
        refuse_another_day(label, earlier.content, earlier.problem, problem)
    except AnotherDayError as error:
        if not problem.continuity_cost:
            raise
        if not seen:
            raise InputError(
                f"{error}. Nor does it tell who has been to any customer of {problem.name}"
            ) from None
        if not any_day:
            advice = "For continuity alone, give it without --now, --promise and --change-cost"
            raise InputError(f"{error}. {advice}") from None
        earlier = EarlierPlan(label, Earlier(()), None, as_made=False, is_of_another_day=True)
    return replace(earlier, content=replace(earlier.content, seen=seen), marks=marks)


def _rota_file(path: Path) -> Path:
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a Solver its plan, which is open_result(folder).best")
    if not path.is_file():
        raise InputError(f"--from {path}: there is no such file or folder")
    return path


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
    compare_settings(
        label, before.read_with, {name: getattr(before, name) for name in before.prices_in_use}, problem
    )
    carried = [each.on_axis_of(problem) for each in exact_routes(plan)]
    exact = as_of_today(carried, problem)
    routes = tuple(each.route for each in exact)
    _refuse_repeats(label, (route.jobs for route in routes), lambda job: before.job_by_id[job].people)
    refuse_another_date(
        label, {visit.job: visit.start for route in routes for visit in route.visits}, problem
    )
    content = Earlier(routes, tuple(sorted(plan.unserved)), exact[0].now if exact else None)
    content = replace(content, accepted=tuple(breach for each in carried for breach in each.accepted))
    content = content.with_settled([each.settled for each in exact])
    staff = ((before.staff_by_id[route.staff], route.jobs[0]) for route in plan.routes)
    was = {(shift_id(each.person, each.date), job): each for each, job in staff}
    gone = {
        each.route.staff: replace(was[each.owner, each.route.jobs[0]], id=each.route.staff, shift=each.shift)
        for each in exact
        if each.route.staff not in problem.staff_by_id
    }
    fingerprint = exact[0].fingerprint if exact else None
    locked = {job: own for each in carried for job, (_, own) in each.locked.items() if own}
    return EarlierPlan(label, content, fingerprint, bool(exact), problem=before, gone=gone, locked=locked)


def _of_rota(written: WrittenPlan, path: Path, problem: Problem) -> EarlierPlan:
    compare_settings(str(path), settings_of(written, path), written.pricing, problem)
    written = as_meant(written, problem)
    _refuse_typed_ids(path, written, problem)
    times = Times(written, problem)
    starts = {stop.job: times.time(stop.times.start) for stop in written.stops}
    refuse_another_date(
        str(path), {job: start for job, start in starts.items() if start is not None}, problem
    )
    _refuse_repeats(str(path), (jobs for _, jobs in written.routes), _people_by(written, problem))
    for fault in times.crews_apart():
        raise InputError(f"{fault}; give it one start in all its rows")
    warn_of(times.remarks_on_links())
    content, exact = times.earlier(), times.exact
    as_made = times.is_unedited(content)
    timed = all(stop.times.start != "" for stop in written.stops if stop.job != BREAK_LABEL)
    content, locked = replace(content, accepted=accepted_of(written, problem)), own_locks(written, problem)
    fingerprint = exact[0].fingerprint if exact else None
    return EarlierPlan(str(path), content, fingerprint, as_made, timed, locked=locked)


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
