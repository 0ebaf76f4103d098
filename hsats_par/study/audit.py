"""Checks a plan that comes from a file or a result folder against a problem."""

from dataclasses import replace
from pathlib import Path

from hsats_par.model.checker import check
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.readers.inputs import Input, read_input
from hsats_par.readers.plans import WrittenPlan, read_plan
from hsats_par.readers.tables.options import ReadOptions
from hsats_par.results.manifest import MANIFEST
from hsats_par.results.result import Result, Solution
from hsats_par.study.opening import open_result
from hsats_par.study.skill_draw import SkillDraw


def audit(
    source: str,
    plan_path: Path,
    options: ReadOptions,
    given: SkillDraw,
    instance: str | None,
) -> tuple[Problem, Plan, bool]:
    """The problem, the plan as the checker finds it, and whether the problem is a benchmark file.

    What the plan, or a result folder, was solved with (skills, draw, speed, cost per distance) is the default.
    """
    solved, skills, salary, draw = None, given.skills, given.salary, given.draw
    if (Path(source) / MANIFEST).is_file():
        result = open_result(Path(source))
        solved = _best_of(result, instance, skills)
        name = solved.setup.instance
        read = Input(result.problem(name), result.manifest.inputs[name].benchmark, {})
    else:
        read = read_input(source, options)
    if plan_path.is_dir():
        solved = _best_of(open_result(plan_path), read.problem.name, skills)
        routes = [(route.staff, list(route.jobs)) for route in solved.plan.routes]
        written = WrittenPlan(routes, set(solved.plan.unserved), solved.setup.draw_of(solved.run))
    else:
        written = read_plan(plan_path, options.encoding)

    problem = read.problem
    if solved:
        problem = replace(
            problem, speed=solved.problem.speed, cost_per_distance=solved.problem.cost_per_distance
        )
        if read.benchmark and salary is None and skills in (None, solved.setup.skills):
            skills, salary = solved.setup.skills, solved.setup.salary or None
    if read.benchmark and draw is None:
        draw = solved.setup.draw_of(solved.run) if solved and written.draw is None else written.draw
    problem = SkillDraw(skills=skills, salary=salary, draw=draw).first_problem(
        replace(read, problem=replace(problem, **(written.pricing | options.pricing)))
    )

    plan = check(problem, written.routes)
    lost = [
        f"required job {job!r} is neither served nor listed as unserved"
        for job in plan.unserved
        if problem.job_by_id[job].required and job not in written.unserved
    ]
    lost += [
        f"job {job!r} is listed as unserved, but is served or is not a job"
        for job in sorted(written.unserved - set(plan.unserved))
    ]
    return problem, replace(plan, violations=(*plan.violations, *lost)), read.benchmark


def _best_of(result: Result, instance: str | None, skills: int | None) -> Solution:
    alone = len(result.manifest.inputs) == 1  # then its name need not match: day.xlsx may have been day/
    several_skills = len({setup.skills for setup in result.manifest.setups}) > 1
    return result.solution(None if alone else instance, skills=skills if several_skills else None)
