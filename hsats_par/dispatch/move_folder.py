"""A move from its inputs to its result folder."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from hsats_par.dispatch.move import Move, moved
from hsats_par.model.plan import Plan, source_of
from hsats_par.readers.inputs import Input
from hsats_par.solver.skill_draw import SkillDraw
from hsats_par.study.map_shapes import save_map_shapes
from hsats_par.study.other_solvers import record

ALGORITHM = "move"  # what the tables say that the plan was made by


def move_in(source: Input, job: Any, to: Any, at: Any, accept: bool) -> Move:
    move = moved(source.problem, job, to, at, accept)
    return replace(move, plan=replace(move.plan, source=replace(source_of(move.plan), inputs=source.marks)))


def saved(source: Input, plan: Plan, out: str | PathLike[str] | None, overwrite: bool) -> Path:
    problem = source_of(plan).problem
    result = record([replace(source, problem=problem)], [plan], ALGORITHM, None, SkillDraw(), out, overwrite)
    save_map_shapes(result, [problem])
    return result.folder
