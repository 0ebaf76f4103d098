"""What is left to decide, as a plain problem: the search knows nothing of the past, of dates or of preferences."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

import numpy as np

from hsats_par.model.cargo import cargo
from hsats_par.model.crew import job_id, seat_id
from hsats_par.model.job import Job, Place, Window
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.alike import at_least_cost, least_travel
from hsats_par.replan.crews import leaders
from hsats_par.replan.held import worst_lateness_so_far
from hsats_par.replan.linked import StartTerms, links_between, start_terms
from hsats_par.replan.open_jobs import anchors_for, open_seats
from hsats_par.replan.origins import Origin, anchor_id, as_left, origins_of, room_regained
from hsats_par.replan.past import Past, pasts
from hsats_par.replan.promises import is_promised_day, promises, stretches


@dataclass(frozen=True, eq=False, kw_only=True)
class Remainder(Problem):
    whole: Problem
    origins: dict[str, Origin]
    promised: dict[str, Window] = field(default_factory=dict)  # those that may be broken, at a price
    starts: dict[str, StartTerms] = field(default_factory=dict)  # by job, where there are links
    changes: dict[str, dict[str, float]] = field(default_factory=dict)  # of the load, where there are pickups
    worst_so_far: float = 0.0  # the greatest lateness of the past

    def __post_init__(self) -> None:
        refuse_too_many(
            "staff types", len(self.staff), f"{self.name}, with each person of the earlier plan apart"
        )

    @cached_property
    def has_route_rules(self) -> bool:
        return self.whole.has_route_rules

    @cached_property
    def has_links(self) -> bool:
        return self.whole.ties_routes

    @cached_property
    def is_timed_stepwise(self) -> bool:
        return self.whole.is_timed_stepwise

    def day_cost(self, staff: StaffType) -> float:
        """Of a split day that has not begun. Its shifts have no cost of their own."""
        whole, person = self.whole, self.origins[staff.id].staff
        return person.cost * (whole.workday_of(person) in whole.split_days - self._days_begun)

    @cached_property
    def _days_begun(self) -> set[tuple[str, date]]:
        return {self.whole.workday_of(past.staff) for past in self.anchors.values()}

    @cached_property
    def loads(self) -> list[str]:
        return self.whole.loads

    def midnight_of(self, staff: StaffType) -> float:
        return self.whole.midnight_of(self.origins[staff.id].staff)

    def home(self, staff: StaffType) -> Place:
        person, _, past = self.origins[staff.id]
        return self.whole.job_by_id[past.jobs[-1]].site if past else self.whole.home(person)

    def end(self, staff: StaffType) -> Place | None:
        return self.whole.end(self.origins[staff.id].staff)

    @property
    def has_fees(self) -> bool:
        whole = self.whole
        return bool(self.promised or whole.preference_cost or (whole.earlier and whole.earlier.change_cost))

    def fees(self, types: list[StaffType]) -> np.ndarray:
        """[job, staff type]: the price of the change and of the preference. Each seat of a crew pays for a change."""
        whole, fees = self.whole, np.zeros((len(self.jobs), len(types)))
        origins, earlier = [self.origins[staff.id] for staff in types], whole.earlier
        numbers = np.array([-1 if origin.number is None else origin.number for origin in origins])
        for row, job in zip(fees, self.jobs, strict=True):
            if job.preferred:
                row += [whole.preference_price(job, origin.staff) for origin in origins]
            if earlier and job.id not in self.anchors and (crew := earlier.crews.get(job_id(job.id))):
                row += earlier.change_cost * (numbers[:, None] != list(crew)).all(axis=1)
        return fees

    def on_another_day(self, job: Job, staff: StaffType) -> bool:
        """Than the one that was promised."""
        return not is_promised_day(self.whole, job_id(job.id), self.origins[staff.id].staff)

    @cached_property
    def anchors(self) -> dict[str, Past]:
        return {anchor_id(self.whole, past): past for _, _, past in self.origins.values() if past}

    @cached_property
    def keeping_promises(self) -> "Remainder":
        """With the promises as windows. One that cannot be kept in any case binds no one."""

        def bound(job: Job) -> Job:
            if not (kept := self._kept(job)):
                return job
            staff = tuple(each.id for each in self._on_the_day(job)) if self.whole.days else job.assigned_to
            return replace(job, earliest=-math.inf, latest=math.inf, windows=kept, assigned_to=staff)

        return replace(self, jobs=tuple(map(bound, self.jobs)), promised={})

    def never_before_promises(self) -> "Remainder":
        """The search starts a linked job as early as it can, which would break its promise for no gain."""
        timed = {job for link in self.links if link.is_timed for job in (link.first, link.second)}
        starts = dict(self.starts)
        for job in (self.job_by_id[job] for job in self.promised.keys() & starts.keys()):
            terms, kept = starts[job.id], self._kept(job)
            is_linked = job.id in timed or terms.not_before > -math.inf or terms.not_after < math.inf
            if is_linked and kept and (staff := next(self._on_the_day(job), None)):
                first = self.midnight_of(staff) + kept[0][0]
                if terms.not_before < first <= terms.not_after:
                    starts[job.id] = terms._replace(not_before=first)
        return replace(self, starts=starts)

    def _kept(self, job: Job) -> tuple[Window, ...]:
        """The stretches of its windows that keep its promise, if it has one."""
        promise = None if job.id in self.anchors else self.promised.get(job_id(job.id))
        return tuple(each[:2] for each in stretches(job, promise) if not each[2]) if promise else ()

    def _on_the_day(self, job: Job) -> Iterator[StaffType]:
        return (each for each in self.staff if job.is_open_to(each) and not self.on_another_day(job, each))

    @cached_property
    def start(self) -> Assignment | None:
        """What remains of the earlier plan. It need not be valid any more."""
        if not (earlier := self.whole.earlier):
            return None
        own = {origin.number: name for name, origin in self.origins.items()}
        left = {staff.id: len(self.jobs) if staff.count is None else staff.count for staff in self.staff}
        routes = []
        for number, route in enumerate(earlier.routes):
            name = own.get(number, route.staff)
            if left.get(name, 0) and self.origins[name].number in (number, None):
                past = self.origins[name].past
                seats = (self._seat_of(job, number) for job in route.jobs if job not in self.anchors)
                ahead = [seat for seat in dict.fromkeys(seats) if seat in self.job_by_id]
                if jobs := [*([anchor_id(self.whole, past)] if past else ()), *ahead]:
                    routes.append((name, jobs))
                    left[name] -= 1
        return routes

    def _seat_of(self, job: str, number: int) -> str:
        assert self.whole.earlier
        if (leader := leaders(self.whole).get(job, number)) == number:
            return job
        helpers = [each for each in self.whole.earlier.crews[job] if each != leader]
        return seat_id(job, 1 + helpers.index(number))

    def whole_day(self, assignment: Assignment) -> Assignment:
        """With the past put back, and people in the order of the staff and of the earlier plan."""
        earlier, done = self.whole.earlier, pasts(self.whole).values()
        if earlier and earlier.stands:
            return [(route.staff, route.jobs) for route in earlier.routes]
        routes = {past.number: (past.staff.id, past.jobs) for past in done}
        for count, (name, jobs) in enumerate(assignment, start=len(earlier.routes) if earlier else 0):
            staff, number, past = self.origins[name]
            ahead = [job_id(job) for job in jobs if job not in self.anchors]
            routes[count if number is None else number] = staff.id, (*(past.jobs if past else ()), *ahead)
        order = {staff.id: index for index, staff in enumerate(self.whole.staff)}
        return [routes[number] for number in sorted(routes, key=lambda each: (order[routes[each][0]], each))]


@once_a_problem
def remainder(problem: Problem) -> Problem:
    """The problem itself, if it is plain already."""
    priced = problem.preference_cost or problem.balance or problem.ties_routes or problem.has_pickups
    in_shifts = problem.days or any(staff.shift > 1 for staff in problem.staff)
    if isinstance(problem, Remainder) or not (problem.earlier or in_shifts or priced or problem.fleet):
        return problem
    origins = dict(origins_of(problem))
    staff = [
        at_least_cost(problem, as_left(problem, name, origin, origins)) for name, origin in origins.items()
    ]
    seats = [] if problem.earlier and problem.earlier.stands else list(open_seats(problem, origins))
    anchors = list(anchors_for(problem, origins))
    # The search needs a job, even if no one may serve it.
    first = problem.jobs[0]
    idle = Job(first.id, first.location, place=first.place, drop_cost=0.0, assigned_to=())
    crews: dict[str, list[str]] = {}
    for seat in seats:
        crews.setdefault(job_id(seat.id), []).append(seat.id)
    jobs = [problem.job_by_id[job] for job in crews]
    left = Remainder(
        (*seats, *anchors) or (idle,),
        tuple(staff),
        **{name: getattr(problem, name) for name in _INHERITED},
        travel=least_travel(problem),
        links=tuple(links_between(problem, crews)),
        starts={job.id: start_terms(problem, job) for job in jobs if problem.has_links},
        changes=_changes(problem, jobs) if problem.has_pickups else {},
        worst_so_far=worst_lateness_so_far(problem),
        whole=problem,
        origins=origins,
        promised={job: promises(problem)[job] for job in crews if job in promises(problem)},
    )
    return left.never_before_promises() if left.promised and left.starts else left


def _changes(problem: Problem, jobs: list[Job]) -> dict[str, dict[str, float]]:
    so_far = {anchor_id(problem, past): room_regained(problem, past) for past in pasts(problem).values()}
    return so_far | {job.id: cargo(problem, job).change for job in jobs}


_INHERITED = (
    "depot",
    "geographic",
    "speed",
    "cost_per_distance",
    "clock",
    "name",
    "rounding",
    "balance",
    "conventions",
    "worst_late_cost",
    "rush_hours",
    "buffer",
)
