"""The plan that a dispatcher asks about, as it stands on today's problem."""

from dataclasses import replace
from typing import NamedTuple

from hsats_par.evaluate.checker import check
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Assignment, Plan
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.readers.inputs import Input, read_input
from hsats_par.readers.locating import Source
from hsats_par.readers.options import ReadOptions
from hsats_par.replan.past import past_visits, pasts
from hsats_par.solver.replanning import Replanning
from hsats_par.solver.skill_draw import SkillDraw
from hsats_par.study.earlier_result import with_plan_of_result


class Day(NamedTuple):
    """A route of the earlier plan as it stands today, or one that could be begun."""

    staff: StaffType
    jobs: tuple[str, ...]
    done: int = 0


def read_with_plan(source: Source, replanning: Replanning, reading: ReadOptions) -> Input:
    """Its problem has the plan as `earlier`, with the records of what has happened."""
    day = read_input(source, replanning.reading(reading))
    if day.benchmark:
        raise InputError("this is for a day with its own staff; for a benchmark file, give --classic")
    return with_plan(day, replanning, reading)


def with_plan(day: Input, replanning: Replanning, reading: ReadOptions) -> Input:
    if replanning.from_plan is None:
        raise InputError("this needs --from, the plan as it stands")
    (day,) = with_plan_of_result(replanning, [day], None).applied_to([day], SkillDraw(), reading)
    earlier = day.problem.earlier
    if earlier and earlier.stands:  # the day may not have changed, but it is about to
        return replace(day, problem=replace(day.problem, earlier=replace(earlier, stands=False)))
    return day


def standing_plan(problem: Problem) -> Plan:
    """The earlier plan, timed anew. It may break rules by now."""
    return check(problem, standing_routes(problem))


def standing_routes(problem: Problem) -> Assignment:
    return [(day.staff.id, day.jobs) for day in days_of(problem) if day.jobs]


def days_of(problem: Problem) -> list[Day]:
    """Without cancelled jobs and people who have gone, and with the past in the order in which it happened."""
    done, days = {past.number: past.jobs for past in pasts(problem).values()}, []
    for number, route in enumerate(problem.earlier.routes if problem.earlier else ()):
        if staff := problem.staff_by_id.get(route.staff):
            ahead = (
                job for job in route.jobs if job in problem.job_by_id and job not in past_visits(problem)
            )
            days.append(Day(staff, (*done.get(number, ()), *ahead), len(done.get(number, ()))))
    return days
