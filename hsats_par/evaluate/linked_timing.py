"""The timetables of a whole plan, in which links tie routes together and starts may have a price."""

from collections.abc import Sequence

from hsats_par.evaluate.groups import groups
from hsats_par.evaluate.timetable import timed_route
from hsats_par.evaluate.workday import Workday
from hsats_par.model.contradictions import Push
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType


def timed_together(
    problem: Problem, plan: Sequence[tuple[StaffType, Sequence[Job]]]
) -> tuple[list[Route], list[list[Push]]]:
    """The routes, and the circles of jobs that wait for each other."""
    if not problem.has_links:
        return [timed_route(problem, staff, jobs) for staff, jobs in plan], []
    days = [Workday(problem, staff, jobs) for staff, jobs in plan]
    routes, deadlocks = {}, []
    for group in groups(problem, days):
        deadlocks += [circle for circle in group.untangle() if all(push.lag >= 0 for push in circle)]
        for day, starts in zip(group.days, group.earliest({}).starts, strict=True):
            routes[day] = day.held_to(starts)
            if day.can_be_valid and not day.keeps(routes[day], starts):
                routes[day] = day.no_sooner_than(starts)
    return [routes.get(day) or day.alone for day in days], deadlocks
