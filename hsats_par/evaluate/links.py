"""Who is at each job of a plan, and who meets whom."""

from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.contradictions import groups_of
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.replan.past import past_of


class Attendance(NamedTuple):
    """One person at one job."""

    route: int  # its index among the routes
    position: int
    staff: StaffType
    visit: Visit
    start: float  # among several days, from the first one's midnight
    is_past: bool

    def is_by_person_of(self, other: "Attendance") -> bool:
        on_two_days = self.staff.person == other.staff.person and self.staff.date != other.staff.date
        return self.route == other.route or on_two_days


def attendances(problem: Problem, routes: Sequence[Route]) -> dict[str, list[Attendance]]:
    """For each job that is served, in the order of the routes. A crew's job has several."""
    found: dict[str, list[Attendance]] = {}
    for index, route in enumerate(routes):
        staff = problem.staff_by_id[route.staff]
        midnight, done = problem.midnight_of(staff), visits_past(problem, route)
        for position, visit in enumerate(route.visits):
            attendance = Attendance(index, position, staff, visit, midnight + visit.start, position < done)
            found.setdefault(visit.job, []).append(attendance)
    return found


def visits_past(problem: Problem, route: Route) -> int:
    past = problem.earlier and past_of(problem, problem.staff_by_id[route.staff], route.jobs)
    return len(past.visits) if past else 0


def meetings(problem: Problem, routes: Sequence[Route]) -> dict[tuple[int, str], list[Attendance]]:
    """By the index of a route and a job on it: the rest of its crew, and all who must start theirs at the same time."""
    if not problem.has_links:
        return {}
    moment = groups_of((link.first, link.second) for link in problem.all_links if link.is_simultaneous)
    present: dict[str, list[Attendance]] = {}
    for job, crew in attendances(problem, routes).items():
        present.setdefault(moment.get(job, job), []).extend(crew)
    return {
        (one.route, one.visit.job): others
        for everyone in present.values()
        for one in everyone
        if (others := [other for other in everyone if other.route != one.route])
    }


@once_a_problem
def links_by_job(problem: Problem) -> dict[str, list[Link]]:
    """Each link stands under both of its jobs."""
    found: dict[str, list[Link]] = {}
    for link in problem.all_links:
        for job in (link.first, link.second):
            found.setdefault(job, []).append(link)
    return found


def counts_from(problem: Problem, link: Link, job: str, crew: Sequence[Attendance]) -> float:
    """The start of one of the link's jobs. Gaps count from an end, which in the past may have come sooner or later."""
    if link.rule != "after" or job != link.first:
        return max(each.start for each in crew)
    duration = problem.job_by_id[job].duration
    return max(each.start + each.is_past * (each.visit.end - each.visit.start - duration) for each in crew)
