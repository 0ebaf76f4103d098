"""What ties the visits of a plan to each other, as columns of the rota and in words."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from hsats_par.evaluate.links import Attendance, attendances, meetings
from hsats_par.evaluate.loads import spared_loads
from hsats_par.exports.decisions import decision_notes
from hsats_par.exports.lateness import allows_lateness, in_whole_minutes, show_lateness
from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.job import ANY_SKILL, Job
from hsats_par.model.link import Link
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import Visit
from hsats_par.model.values import load_column

CREW, TOGETHER, AFTER, SAME_PERSON, PICKUP, OTHER = "crew", "together", "after", "same", "pickup", "other"
# The columns that are told in words wherever there is no table.
LABELS = {
    "meets": "Meets",
    "waits_for": "Waits for",
    "collect": "Collect",
    "picked_up_at": "Picked up at",
    "same_person_as": "Same person as",
}

Row = dict[str, Any]


class Presence(NamedTuple):
    """One person at a job."""

    route: int
    visit: Visit


def kinds_in(problem: Problem) -> Iterator[tuple[str, Link]]:
    """By what each link demands, since one from Python or from a published file comes from no column."""
    for link in problem.all_links:
        if kind := {"route": PICKUP, "same": SAME_PERSON}.get(link.by):
            yield kind, link
        if link.is_simultaneous:
            yield TOGETHER, link
        elif link.least >= 0:
            yield AFTER, link
        elif link.most <= 0:
            yield AFTER, Link(link.second, link.first, least=-link.most, most=-link.least, rule=link.rule)
        elif not kind:
            yield OTHER, link


def names_of(problem: Problem, plan: Plan) -> list[str]:
    """For each route: its staff type's id, numbered if several people of that type work."""
    names, at_work, so_far = [], Counter(route.staff for route in plan.routes), Counter[str]()
    for route in plan.routes:
        so_far[route.staff] += 1
        person = problem.staff_by_id[route.staff].person
        names.append(person if at_work[route.staff] == 1 else f"{person} {so_far[route.staff]}")
    return names


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


class Ties:
    """`plan` may be one day's part of a plan of several."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._routes = problem, plan.routes
        self.names = names_of(problem, plan)
        self._present = attendances(problem, plan.routes) if columns_of(problem) else {}

    @cached_property
    def _meetings(self) -> dict[tuple[int, str], list[Attendance]]:
        return meetings(self._problem, self._routes)

    @cached_property
    def _spared(self) -> list[set[str]]:
        return spared_loads(self._problem, self._routes)

    def who(self, job: str, besides: int | None = None) -> str:
        return listed(
            [self.names[each.route] for each in self._present.get(job, ()) if each.route != besides]
        )

    def carries(self, job: Job, at: Presence | None) -> bool:
        """One of a crew has its load."""
        return at is None or job.people == 1 or job.id not in self._spared[at.route]

    def columns(self, job: Job, at: Presence | None = None) -> Row:
        """Every row has all that the problem needs, so that none is mistaken for a planner's own of that name."""
        if not (columns := columns_of(self._problem)):
            return {}
        late = job.lateness(at.visit.start) if at else 0.0
        helpers, pickup = job.helper_skills, job.pickup if self.carries(job, at) else {}
        collected = [*self._collected(job, at), *[f"{_load_in_words(pickup)} to take back"] * bool(pickup)]
        cells = {
            "late": in_whole_minutes(late, self._problem.clock),
            "meets": "; ".join(self._met(job, at)) if at else None,
            "waits_for": "; ".join(self._awaited(link, at) for _, link in self._before(AFTER, job)),
            "collect": "; ".join(collected),
            "picked_up_at": "; ".join(first for first, _ in self._before(PICKUP, job)),
            "same_person_as": "; ".join(dict.fromkeys(other for other, _ in self._links(SAME_PERSON, job))),
            "people": job.people if job.people > 1 else None,
            "helper_skills": None if helpers is None else ";".join(sorted(helpers)) or ANY_SKILL,
            **{load_column("pickup", name): load for name, load in pickup.items()},
        }
        return {name: cells.get(name) or None for name in columns}

    def _links(self, kind: str, job: Job) -> list[tuple[str, Link]]:
        return _links_of_each_kind(self._problem).get((kind, job.id), [])

    def _before(self, kind: str, job: Job) -> list[tuple[str, Link]]:
        return [(other, link) for other, link in self._links(kind, job) if other == link.first]

    def _met(self, job: Job, at: Presence) -> Iterator[str]:
        for other in sorted(
            self._meetings.get((at.route, job.id), ()), key=lambda each: each.visit.job != job.id
        ):
            yield self.names[other.route] + f" (job {other.visit.job})" * (other.visit.job != job.id)

    def _awaited(self, link: Link, at: Presence | None) -> str:
        problem, facts = self._problem, []
        if at and (crew := self._present.get(link.first)):
            visit, date = crew[0].visit, crew[0].staff.date
            verb, time = ("ends", visit.end) if counts_from_end(problem, link) else ("starts", visit.start)
            day = f"{date} " * (date != problem.staff_by_id[self._routes[at.route].staff].date)
            facts = [self.who(link.first), f"{verb} {day}{show_time(time, problem.clock)}"]
        facts += filter(None, [gap_in_words(problem, link)])
        return link.first + f" ({', '.join(facts)})" * bool(facts)

    def _collected(self, job: Job, at: Presence | None) -> Iterator[str]:
        """Of a crew, whoever delivers a load collects it."""
        for name in (other for other, link in self._links(PICKUP, job) if other == link.second):
            other = self._problem.job_by_id[name]
            goes_there = at is None or any(each.route == at.route for each in self._present.get(name, ()))
            if goes_there and self.carries(other, at):
                yield f"{_load_in_words(other.demand if other.picked_up_at == job.id else {})} for {name}".lstrip()


def counts_from_end(problem: Problem, link: Link) -> bool:
    return link.least >= problem.job_by_id[link.first].duration


def gap_in_words(problem: Problem, link: Link) -> str:
    """From the end of the first job, or from its start if the two may overlap. Empty if there is no limit."""
    origin = problem.job_by_id[link.first].duration * counts_from_end(problem, link)
    least, most = (round(lag - origin, 6) for lag in (link.least, link.most))
    if most == math.inf:
        return f"gap at least {show_duration(least, problem.clock)}" * bool(least)
    shortest, longest = (show_duration(each, problem.clock) for each in (least, most))
    if least == most:
        return f"gap {longest}"
    return f"gap {shortest} to {longest}" if least else f"gap at most {longest}"


def notes_of(problem: Problem, row: Row) -> list[str]:
    """The lines that a calendar and the report's labels give for these columns."""
    cells = {name: row.get(name) for name in columns_of(problem)}
    notes = [f"Late by {show_lateness(late, problem.clock)}"] if (late := cells.get("late")) else []
    notes += decision_notes(problem, row)
    return notes + [f"{label}: {cells[name]}" for name, label in LABELS.items() if cells.get(name)]


def _load_in_words(loads: Mapping[str, float]) -> str:
    return " and ".join(f"{load:.12g} {name}".rstrip() for name, load in loads.items())


@once_a_problem
def _links_of_each_kind(problem: Problem) -> dict[tuple[str, str], list[tuple[str, Link]]]:
    """By kind and job: the job at the other end, and the link."""
    found: dict[tuple[str, str], list[tuple[str, Link]]] = {}
    for kind, link in kinds_in(problem):
        found.setdefault((kind, link.first), []).append((link.second, link))
        found.setdefault((kind, link.second), []).append((link.first, link))
    return found


@once_a_problem
def columns_of(problem: Problem) -> tuple[str, ...]:
    kinds, jobs = {kind for kind, _ in kinds_in(problem)}, problem.jobs
    crews = any(job.people > 1 for job in jobs)
    needed = {
        "late": allows_lateness(problem),
        "meets": crews or TOGETHER in kinds,
        "waits_for": AFTER in kinds,
        "collect": problem.has_pickups or PICKUP in kinds,
        "picked_up_at": PICKUP in kinds,
        "same_person_as": SAME_PERSON in kinds,
        "people": crews,
        "helper_skills": any(job.helper_skills is not None for job in jobs),
    }
    loads = sorted({name for job in jobs for name in job.pickup})
    return (*filter(needed.get, needed), *(load_column("pickup", name) for name in loads))
