"""Who is at each job of a plan, and who meets whom."""

from collections.abc import Sequence
from typing import NamedTuple

from hsats_par.model.contradictions import groups_of
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.replan.course import counted_from, is_one_person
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
        return is_one_person((self.route, self.staff), (other.route, other.staff))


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


def counts_from(problem: Problem, link: Link, crew: Sequence[Attendance]) -> float:
    """The moment of one of the link's jobs from which its lags count."""
    return max(problem.midnight_of(each.staff) + counted_from(problem, link, each.visit) for each in crew)
