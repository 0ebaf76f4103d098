"""Whether the parts of a problem fit together: the people, loads, links and places that they name."""

import math
from itertools import chain
from typing import TYPE_CHECKING

from hsats_par.model.contradictions import refuse_contradictions
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.link import LinkError
from hsats_par.model.values import load_column

if TYPE_CHECKING:
    from hsats_par.model.problem import Problem


def refuse_what_does_not_fit(problem: "Problem") -> None:
    _refuse_unknown_staff(problem)
    _refuse_unknown_loads(problem)
    _refuse_unknown_places(problem)
    _refuse_impossible_links(problem)
    _refuse_faceless_staff(problem)
    if problem.fleet and problem.earlier and (problem.earlier.now, problem.earlier.promise) != (None, None):
        raise InputError(
            f"--now and --promise are not for {problem.name}, whose vehicles differ in their travel, times or breaks"
        )


def _refuse_unknown_staff(problem: "Problem") -> None:
    for job in (job for job in problem.jobs if job.assigned_to or job.preferred or job.not_for):
        named = {
            "is assigned to": job.assignees or (),
            "prefers": job.preferred,
            "is not for": job.not_for,
        }
        for tie, name in ((tie, name) for tie, ids in named.items() for name in ids):
            if name not in problem.people:
                hint = suggestion(name, problem.people)
                raise InputError(f"job {job.id!r} {tie} {name!r}, who is not staff{hint}")


def _refuse_unknown_loads(problem: "Problem") -> None:
    carried = {name for staff in problem.staff for name in staff.capacity}
    for name in problem.loads:
        if name not in carried:
            job = next(job for job in problem.jobs if name in job.demand | job.pickup)
            raise InputError(
                f"job {job.id!r} has a {load_column('demand' if name in job.demand else 'pickup', name)}, "
                f"but no one has a {load_column('capacity', name)}{suggestion(name, carried)}"
            )


def _refuse_impossible_links(problem: "Problem") -> None:
    if problem.all_links:
        refuse_contradictions(problem.all_links, problem.job_by_id)
    # Someone who is off today still counts: that leaves a job out, and is no error.
    staff = sum(math.inf if each.count is None else each.count or 1 for each in problem.people.values())
    staff += problem.absent
    for job in problem.jobs:
        if job.people > staff:
            raise LinkError(
                f"job {job.id!r} needs {job.people} people, but the staff has only {staff}", job.id
            )


def _refuse_faceless_staff(problem: "Problem") -> None:
    for staff in (staff for staff in problem.staff if problem.continuity_cost and staff.count not in (0, 1)):
        raise InputError(
            f"a continuity cost needs to know each person, but {staff.person!r} stands for several; "
            "give each of them a row"
        )


def _refuse_unknown_places(problem: "Problem") -> None:
    homes = [problem.home(staff) for staff in problem.staff]
    ends = filter(None, map(problem.end, problem.staff))
    for place, location in chain((job.site for job in problem.jobs), homes, ends):
        if problem.travel and place not in problem.travel.index:
            raise InputError(f"{place!r} is missing from the travel table")
        if not problem.travel and location is None:
            raise InputError(f"{place!r} has no location, and there is no travel table")
        if problem.geographic and location and (abs(location[0]) > 90 or abs(location[1]) > 180):
            raise InputError(f"{place!r}: {location} is not a latitude and longitude")
    for home in (problem.home(staff) for staff in problem.staff if problem.travel and staff.place is None):
        if (job := problem.job_by_id.get(home.id)) and job.place is None:
            raise InputError(f"in the travel table, {home.id!r} could be the job or the home; rename one")
