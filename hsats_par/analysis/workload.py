"""A day before it is planned: the work that there is, against the people that there are."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.crew import job_id, seats
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.weekdays import week_of


class Workload(NamedTuple):
    """As text."""

    skill: str
    jobs: str
    work: str
    people: str
    shifts: str


def workloads(problem: Problem) -> list[Workload]:
    """Someone with two skills counts under both. A crew's job is one job, with work for each member."""
    needs = _needs(problem)
    rows = [
        _workload(
            problem,
            skill,
            [need for need in needs if skill in need.skills],
            [staff for staff in problem.staff if skill in staff.skills],
        )
        for skill in sorted(problem.skills)
    ]
    if rows and (for_anyone := [need for need in needs if not need.skills]):
        rows.append(_workload(problem, "(none needed)", for_anyone, problem.staff))
    return [*rows, _workload(problem, "(all)", needs, problem.staff)]


def day_in_words(problem: Problem) -> str:
    counted = [staff for staff in problem.staff if staff.count is not None]
    whole, unit = _workload(problem, "", _needs(problem), counted), " h" * (_hour(problem) == HOUR)
    jobs, people = "job" if whole.jobs == "1" else "jobs", "person" if whole.people == "1" else "people"
    shifts = "no limit to their hours" if whole.shifts == "unlimited" else f"{whole.shifts}{unit} of shifts"
    staff = [f"{whole.people} {people} with {shifts}"] * bool(counted)
    staff += ["any number of people to hire"] * any(
        each.works and each.count is None for each in problem.staff
    )
    return f"{whole.jobs} {jobs} with {whole.work}{unit} of work, for {' and '.join(staff) or 'no one'}"


def _needs(problem: Problem) -> list[Job]:
    return [seat for job in problem.jobs for seat in seats(problem, job)]


def _hour(problem: Problem) -> float:
    return HOUR if problem.clock or problem.geographic else 1


def _workload(problem: Problem, skill: str, needs: Sequence[Job], staff: Sequence[StaffType]) -> Workload:
    counts = {each: each.count for each in staff if each.works and each.count}
    people = sum({each.person: count for each, count in counts.items()}.values())
    shifts = _time_on_offer(problem, counts) / _hour(problem)
    jobs = {job_id(need.id) for need in needs}
    work = sum(need.duration for need in needs) / _hour(problem)
    more = " and more" * any(each.works and each.count is None for each in staff)
    return Workload(skill, _shown(len(jobs)), _shown(work), _shown(people) + more, _shown(shifts) + more)


def _shown(value: float) -> str:
    return "unlimited" if math.isinf(value) else f"{value:,.1f}".removesuffix(".0")


def _time_on_offer(problem: Problem, counts: dict[StaffType, int]) -> float:
    weeks: dict[tuple[str, str], float] = {}
    for staff, count in counts.items():
        week = staff.person, week_of(problem.workday_of(staff)[1])
        weeks[week] = min(weeks.get(week, 0.0) + count * _working_time(staff), staff.max_week_hours * HOUR)
    return sum(weeks.values())


def time_on_shift(staff: StaffType) -> float:
    return staff.shift_end - staff.shift_start - sum(each.duration for each in staff.absences)


def _working_time(staff: StaffType) -> float:
    within = (
        each
        for each in staff.own_breaks
        if staff.shift_start <= each.earliest and each.latest < staff.shift_end
    )
    longest = min(time_on_shift(staff), staff.max_duration)
    return max(longest - sum(each.duration for each in within), 0.0)
