"""Several days as one problem: each shift on each day is a staff type, and all days share one clock."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS
from hsats_par.model.problem import Problem
from hsats_par.model.roster import shifts_on
from hsats_par.model.staff import StaffType
from hsats_par.replan.visits import visits_of

_SHIFT_ID = re.compile(r"(.+?)(?: (\d{4}-\d\d-\d\d))?(?: \(\d\))?", re.DOTALL)


def over_days(problem: Problem, days: Sequence[date]) -> Problem:
    if problem.days:
        raise InputError(f"--days: {problem.name} is already a problem of several days")
    if problem.clock and problem.clock.origin:
        raise InputError(
            f"--days: the times of {problem.name} have dates; give times of day, and the jobs their dates"
        )
    staff = [each for day in days for each in shifts_on(problem.staff, day, dated=True)]
    if not staff:
        raise InputError(f"--days: no one works on any day from {days[0]} to {days[-1]}")
    staff += _idle(problem, staff)
    if len(staff) > LIMITS["staff types"]:
        raise InputError(
            f"--days: each person counts once for each shift of each day, which makes {len(staff):,} staff types, "
            f"and the limit is {LIMITS['staff types']:,}"
        )
    jobs, links = visits_of(problem, days)
    if not jobs:
        raise InputError(f"--days: no job of {problem.name} comes round from {days[0]} to {days[-1]}")
    return replace(problem, jobs=tuple(jobs), links=tuple(links), staff=tuple(staff), days=tuple(days))


def person_and_date(problem: Problem, staff: str | None) -> tuple[str | None, str | None]:
    """Of a staff type's id, which may be that of a shift or of someone who has gone."""
    if known := problem.staff_by_id.get(staff or ""):
        return known.person, str(known.date) if known.date else None
    parts = _SHIFT_ID.fullmatch(staff or "")
    if parts and (parts[2] if problem.days else not parts[2] and parts[1] in problem.people):
        return parts[1], parts[2]
    return staff, None


def _idle(problem: Problem, at_work: Sequence[StaffType]) -> list[StaffType]:
    """Jobs may still name those who work on none of the days."""
    working = {each.person for each in at_work}
    idle = (each for each in problem.staff if each.person not in working and each.shift == 1)
    return [replace(each, count=0, unavailable=()) for each in idle]
