"""A day with a split shift, an absence and an apprentice, on a line so that its times can be checked by hand."""

from dataclasses import replace

from python_calamine import CalamineWorkbook

import hsats_par
from hsats_par import Job, Problem, StaffType
from hsats_par.model.clock import Clock
from hsats_par.readers.inputs import Input
from hsats_par.readers.options import ReadOptions
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.skill_draw import SkillDraw


def at(name, x, start, **more):
    return Job(name, (x, 0), earliest=start, latest=start + 30, duration=30, **more)


JOBS = [
    at("a", 10, 540, customer="Adams"),
    at("b", 20, 630),
    at("c", 10, 930, customer="Adams"),
    at("d", 20, 1020),
    at("e", 30, 600, customer="Adams"),
    at("f", 30, 870),
]
ANN = StaffType("Ann", cost=100, shifts=[(480, 720), (900, 1140)], max_week_hours=20)
BEN = StaffType("Ben", cost=50, shift_start=480, shift_end=1140, unavailable=[(780, 840)], pace=1.5)
# Ann is out from 09:20 to 11:20 and from 15:50 to 17:50, and Ben from 10:00 to 15:45.
ROUTES = [("Ann", ("a", "b")), ("Ann (2)", ("c", "d")), ("Ben", ("e", "f"))]


def roster_day(ann=ANN, ben=BEN, jobs=JOBS, **terms):
    return Problem(jobs, [ann, ben], depot=(0, 0), clock=Clock(), **terms)


def with_shifts(*shifts):
    return roster_day(replace(ANN, shifts=shifts))


def roster_plan(problem=None, routes=ROUTES):
    plan = hsats_par.check(problem or roster_day(), routes)
    assert plan.violations == ()
    return plan


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def to_be_solved(day, plan, **terms):
    (changed,) = Replanning(plan, **terms).applied_to([Input(day, False, {}, ())], SkillDraw(), ReadOptions())
    return changed.problem
