"""How the jobs that are past hold those that are linked to them: to a stretch of time, and to people."""

import math
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from hsats_par.model.job import Job, Window
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.course import counted_from, is_one_person
from hsats_par.replan.crews import goods_on_board
from hsats_par.replan.origins import Origin
from hsats_par.replan.past import Past, past_visits


@dataclass
class Hold:
    """Among several days, times count from the first one's midnight."""

    not_before: float = -math.inf
    not_after: float = math.inf
    same_as: list[list[Past]] = field(default_factory=list)  # whoever leads is one of each of these crews
    on_route: list[set[int]] = field(default_factory=list)  # and has one of each of these numbers
    other_than: list[Past] = field(default_factory=list)
    first_day: date = date.min
    last_day: date = date.max

    def allows(self, origin: Origin, leads: bool) -> bool:
        def is_among(people: list[Past]) -> bool:
            return any(
                is_one_person((origin.number, origin.staff), (past.number, past.staff)) for past in people
            )

        tied = all(map(is_among, self.same_as)) and all(origin.number in each for each in self.on_route)
        in_time = self.first_day <= (origin.staff.date or self.first_day) <= self.last_day
        return in_time and (tied or not leads) and not is_among(self.other_than)


@once_a_problem
def holds(problem: Problem) -> dict[str, Hold]:
    """By the open job."""
    found: dict[str, Hold] = {}
    for link in problem.all_links if (done := past_visits(problem)) else ():
        for past, job in ((link.first, link.second), (link.second, link.first)):
            if past in done and job not in done:
                _tighten(found.setdefault(job, Hold()), problem, link, past)
    return found


def worst_lateness_so_far(problem: Problem) -> float:
    late = (
        job.lateness(visit.start)
        for past, crew in past_visits(problem).items()
        if (job := problem.job_by_id[past]).late_cost is not None
        for _, visit in crew.values()
    )
    return max(late, default=0.0)


def windows_within(windows: tuple[Window, ...], first: float, last: float) -> tuple[Window, ...]:
    cut = ((max(opens, first), min(closes, last)) for opens, closes in windows)
    return tuple((min(opens, closes), closes) for opens, closes in cut if opens <= closes + TIME_TOLERANCE)


def within(job: Job, first: float, last: float) -> Job:
    """With no one to serve it, if it cannot start then. What was late stays late, as far as windows can say so."""
    if not (windows := windows_within(job.start_windows, first, last)):
        return replace(job, assigned_to=())
    *others, (opens, closes) = windows
    due = closes if job.late_cost is None else min(max(job.late_after, opens), closes)
    max_late = math.inf if job.late_cost is None or math.isinf(closes) else closes - due
    return replace(
        job, earliest=-math.inf, latest=math.inf, windows=(*others, (opens, due)), max_late=max_late
    )


def _tighten(hold: Hold, problem: Problem, link: Link, past: str) -> None:
    crew = past_visits(problem)[past].values()
    moment = max(problem.midnight_of(each.staff) + counted_from(problem, link, visit) for each, visit in crew)
    least, most = (link.least, link.most) if past == link.first else (-link.most, -link.least)
    if problem.earlier and problem.earlier.now is not None and moment + least > problem.earlier.now:
        hold.not_before = max(hold.not_before, moment + least)
    hold.not_after = min(hold.not_after, moment + most)
    people = [each for each, _ in crew]
    if link.days and (day := people[0].staff.date):
        if past == link.first:
            hold.first_day = max(hold.first_day, day + timedelta(link.days))
        else:
            hold.last_day = min(hold.last_day, day - timedelta(link.days))
    if link.by == "same":
        hold.same_as.append(people)
    elif link.by == "different":
        hold.other_than += people
    elif link.by == "route" and past == link.second:
        hold.on_route.append(set())
    elif link.rule == "picked_up_at":
        hold.on_route.append({goods_on_board(problem)[link.second]})
    elif link.by == "route":
        hold.on_route.append({each.number for each in people})
