"""Checks a plan that comes from a file or a result folder against a problem."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hsats_par.evaluate.checker import check, with_past_of
from hsats_par.model.earlier import Earlier
from hsats_par.model.map_shapes import MapShapes
from hsats_par.model.plan import BrokenRule, Plan, source_of, with_broken
from hsats_par.model.plan import Source as PlanSource
from hsats_par.model.problem import Problem
from hsats_par.readers.applying import with_options
from hsats_par.readers.benchmarks.sol_format import SUFFIX as SOL
from hsats_par.readers.customers import with_customers
from hsats_par.readers.inputs import Input, read_input
from hsats_par.readers.locating import Source, mark_of
from hsats_par.readers.options import ReadingDuringTheDay, ReadOptions
from hsats_par.readers.plans.decisions import with_its_decisions
from hsats_par.readers.plans.edits import as_meant
from hsats_par.readers.plans.exact import exact_routes, fingerprint
from hsats_par.readers.plans.files import settings_of, written_plan
from hsats_par.readers.plans.linked_starts import warn_of
from hsats_par.readers.plans.row_times import RowTimes
from hsats_par.readers.plans.shifted_routes import as_of_today
from hsats_par.readers.plans.times import Times
from hsats_par.readers.plans.written import WrittenPlan, read_plan, untimed_stops
from hsats_par.results.manifest import MANIFEST
from hsats_par.solver.skill_draw import SkillDraw
from hsats_par.study.opening import best_of, open_result

log = logging.getLogger(__name__)


class Audit(NamedTuple):
    problem: Problem
    plan: Plan  # as the checker finds it
    is_benchmark: bool
    has_wrong_times: bool  # as they are written; the plan has its own
    written: WrittenPlan


def audit(
    source: Source,
    plan_path: Path,
    options: ReadOptions,
    given: SkillDraw,
    instance: str | None,
) -> Audit:
    """What the plan, or a result folder, was solved with (skills, draw, speed, breaks and so on) is the default."""
    solved, skills, salary, draw = None, given.skills, given.salary, given.draw
    is_sol = plan_path.suffix.lower() == SOL
    written = (
        None if plan_path.is_dir() else WrittenPlan() if is_sol else read_plan(plan_path, options.encoding)
    )
    if is_sol and given == SkillDraw():
        options = replace(options, classic=True)  # such a file has no place for the paper's staff types
    if isinstance(source, str) and (Path(source) / MANIFEST).is_file():
        result = open_result(Path(source))
        solved = best_of(result, instance, skills)
        name = solved.setup.instance
        problem = with_options(with_customers(result.problem(name), options), options)
        read = Input(problem, result.manifest.inputs[name].benchmark, {}, result.manifest.input_marks)
    else:
        options = ReadingDuringTheDay(**vars(options)) if written and written.planned_at != "" else options
        read = read_input(source, options.or_else(_read_with(written, plan_path)))
    if written is None:
        solved = best_of(open_result(plan_path), read.problem.name, skills)
        routes = [each.route for each in as_of_today(exact_routes(solved.plan), read.problem)]
        stops = untimed_stops([(route.staff, route.jobs) for route in routes])
        written = WrittenPlan(
            stops, set(solved.plan.unserved), solved.setup.draw_of(solved.run), names_shifts=True
        )

    problem = read.problem
    if solved:
        problem = replace(
            problem, speed=solved.problem.speed, cost_per_distance=solved.problem.cost_per_distance
        )
        problem = with_past_of(problem, solved.problem)
        if read.benchmark and salary is None and skills in (None, solved.setup.skills):
            skills, salary = solved.setup.skills, solved.setup.salary or None
    elif not read.benchmark and not is_sol:
        _warn_of_lost_settings(plan_path, written, problem, options)
    if read.benchmark and draw is None:
        draw = solved.setup.draw_of(solved.run) if solved and written.draw is None else written.draw
    problem = SkillDraw(skills=skills, salary=salary, draw=draw).first_problem(
        replace(read, problem=replace(problem, **(written.pricing | options.pricing)))
    )

    written = as_meant(written_plan(plan_path, problem, options.encoding) if is_sol else written, problem)
    if wrong_times := _wrong_times(problem, written):
        warn_of(wrong_times)
        log.warning("Only the order of the jobs is checked and priced; the times are worked out anew")
    plan = _checked_as_meant(problem, written)
    problem = source_of(plan).problem
    map_shapes = source_of(solved.plan).map_shapes if solved else MapShapes()
    origin = PlanSource(
        problem,
        draw=draw if read.benchmark else None,
        inputs=(*read.marks, mark_of(plan_path)),
        map_shapes=map_shapes,
    )
    return Audit(problem, replace(plan, source=origin), read.benchmark, bool(wrong_times), written)


def _warn_of_lost_settings(path: Path, written: WrittenPlan, problem: Problem, options: ReadOptions) -> None:
    # A rota of format 1 leaves out what is at its default.
    if written.has_overview and not written.pricing:
        return
    if lost := [name for name in problem.prices_in_use if name not in written.pricing | options.pricing]:
        defaults = " ".join(f"--{name.replace('_', '-')} {getattr(problem, name):g}" for name in lost)
        log.warning(
            f"{path}: the settings that the plan was made with are missing from it; a workbook has them on its "
            f"Overview sheet. It is checked with {defaults}. If it was made with others, or with --break, give them"
        )


def checked_plan(problem: Problem, written: WrittenPlan) -> Plan:
    return _checked_as_meant(problem, as_meant(written, problem))


def _checked_as_meant(problem: Problem, written: WrittenPlan) -> Plan:
    """A required job that the file does not mention is a violation too: its row may have been lost."""
    problem = problem if problem.earlier else _with_its_seen(_with_its_past(problem, written), written)
    problem = problem if written.names_shifts else with_its_decisions(problem, written)
    plan = check(problem, written.routes)
    lost = [
        BrokenRule(
            "unlisted", job, None, None, f"required job {job!r} is neither served nor listed as unserved"
        )
        for job in plan.unserved
        if problem.job_by_id[job].required and job not in written.unserved
    ]
    lost += [
        BrokenRule(
            "unlisted", job, None, None, f"job {job!r} is listed as unserved, but is served or is not a job"
        )
        for job in sorted(written.unserved - set(plan.unserved))
    ]
    return replace(with_broken(plan, lost), source=PlanSource(problem))


def _wrong_times(problem: Problem, written: WrittenPlan) -> list[str]:
    if not problem.has_links:
        return []
    times = RowTimes(written, problem)
    return times.crews_apart() + times.remarks_on_links()


def _with_its_past(problem: Problem, written: WrittenPlan) -> Problem:
    """A rota that was made during the day says when, and which of its visits were fixed by then.

    One that was made under promises no longer has them, so it keeps its times for as long as nothing changes.
    """
    promised = any(each.promised for each in written.exact)
    if not (promised or written.planned_at != ""):
        return problem
    times = Times(written, problem)
    earlier = times.earlier()
    if promised and times.is_unedited(earlier) and times.exact[0].fingerprint == fingerprint(problem):
        earlier = replace(earlier, stands=True)
    elif earlier.now is None:
        return problem
    fixed = {job: earlier.visits[job][1] for job in earlier.settled}
    jobs = [
        replace(job, actual_start=visit.start, actual_end=visit.end) if (visit := fixed.get(job.id)) else job
        for job in problem.jobs
    ]
    return replace(problem, jobs=tuple(jobs), earlier=earlier)


def _with_its_seen(problem: Problem, written: WrittenPlan) -> Problem:
    """The people whom its customers had seen before count towards its price."""
    seen = {customer: people for each in written.exact for customer, people in each.seen.items()}
    if not (seen and problem.continuity_cost):
        return problem
    return replace(problem, earlier=replace(problem.earlier or Earlier(()), seen=seen))


def _read_with(written: WrittenPlan | None, path: Path) -> list[str]:
    if written is None:
        result = open_result(path)
        return list(result.problem(next(iter(result.manifest.inputs))).read_with)
    return settings_of(written, path)
