"""What is left to decide, as a plain problem: the search knows nothing of the past, of dates or of preferences.

Whoever has a route in the earlier plan is a staff type of their own. If they are out, they start at their last
job, with the hours, breaks and loads that they have left, and an anchor keeps them at work.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from hsats_par.model.cargo import cargo
from hsats_par.model.crew import job_id, seats
from hsats_par.model.job import Job, Place, Window
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg
from hsats_par.replan.linked import StartTerms, links_between, start_terms, unlinked
from hsats_par.replan.past import Past, anchor_of, from_now, pasts
from hsats_par.replan.promises import is_promised_day, promises, stretches

JOBS_LOAD = "\0jobs"  # `max_jobs` as a load, of which an anchor takes none


class Origin(NamedTuple):
    """Who a staff type of the remainder is."""

    staff: StaffType
    number: int | None = None  # of their route in the earlier plan
    past: Past | None = None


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
        return self.whole.has_links

    @cached_property
    def loads(self) -> list[str]:
        return sorted({*self.whole.loads, *(name for job in self.jobs for name in job.demand)})

    def midnight_of(self, staff: StaffType) -> float:
        return self.whole.midnight_of(self.origins[staff.id].staff)

    def person_of(self, staff: StaffType) -> str:
        return self.origins[staff.id].staff.person

    def home(self, staff: StaffType) -> Place:
        person, _, past = self.origins[staff.id]
        return self.whole.job_by_id[past.jobs[-1]].place if past else self.whole.home(person)

    def end(self, staff: StaffType) -> Place | None:
        return self.whole.end(self.origins[staff.id].staff)

    @property
    def has_fees(self) -> bool:
        whole = self.whole
        return bool(self.promised or whole.preference_cost or (whole.earlier and whole.earlier.change_cost))

    def fees(self, types: list[StaffType]) -> np.ndarray:
        """[job, staff type]: the price of the change and of the preference."""
        whole, fees = self.whole, np.zeros((len(self.jobs), len(types)))
        origins, earlier = [self.origins[staff.id] for staff in types], whole.earlier
        numbers = np.array([-1 if origin.number is None else origin.number for origin in origins])
        for row, job in zip(fees, self.jobs, strict=True):
            if job.preferred:
                row += [whole.preference_price(job, origin.staff) for origin in origins]
            if earlier and job.id in earlier.visits:
                row += (
                    earlier.change_cost
                    * (numbers != earlier.visits[job.id][0])
                    * (job.id not in self.anchors)
                )
        return fees

    def on_another_day(self, job: Job, staff: StaffType) -> bool:
        """Than the one that was promised."""
        return not is_promised_day(self.whole, job.id, self.origins[staff.id].staff)

    @cached_property
    def anchors(self) -> dict[str, Past]:
        return {past.jobs[-1]: past for _, _, past in self.origins.values() if past}

    @cached_property
    def keeping_promises(self) -> "Remainder":
        """With the promises as windows. One that cannot be kept in any case binds no one."""

        def bound(job: Job) -> Job:
            kept = [each[:2] for each in stretches(job, self.promised.get(job.id)) if not each[2]]
            if job.id not in self.promised or not kept:
                return job
            on_the_day = [
                each.id for each in self.staff if job.is_open_to(each) and not self.on_another_day(job, each)
            ]
            staff = tuple(on_the_day) if self.whole.days else job.assigned_to
            return replace(job, earliest=-math.inf, latest=math.inf, windows=tuple(kept), assigned_to=staff)

        return replace(self, jobs=tuple(map(bound, self.jobs)), promised={})

    @cached_property
    def start(self) -> Assignment | None:
        """What remains of the earlier plan. It need not be valid any more."""
        if not (earlier := self.whole.earlier):
            return None
        own = {origin.number: name for name, origin in self.origins.items()}
        left = {staff.id: len(self.jobs) if staff.count is None else staff.count for staff in self.staff}
        routes = []
        for number, route in enumerate(earlier.routes):
            if left.get(name := own.get(number, route.staff), 0) and self.origins[name].number in (
                number,
                None,
            ):
                past = self.origins[name].past
                ahead = [job for job in route.jobs if job in self.job_by_id and job not in self.anchors]
                if jobs := [*(past.jobs[-1:] if past else ()), *ahead]:
                    routes.append((name, jobs))
                    left[name] -= 1
        return routes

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
    priced = problem.preference_cost or problem.balance or problem.has_links or problem.has_pickups
    if isinstance(problem, Remainder) or not (problem.earlier or problem.days or priced):
        return problem
    origins = dict(_origins(problem))
    staff = [_as_left(problem, name, origin, origins) for name, origin in origins.items()]
    jobs = [] if problem.earlier and problem.earlier.stands else list(_jobs(problem, origins))
    # The search needs a job, even if no one may serve it.
    idle = Job(*problem.jobs[0].place, drop_cost=0.0, assigned_to=())
    anchors = {past.jobs[-1] for past in pasts(problem).values()}
    crews: dict[str, list[str]] = {}
    for job in jobs if problem.has_links else ():
        if job.id not in anchors:
            crews.setdefault(job_id(job.id), []).append(job.id)
    leads = [problem.job_by_id[job] for job in problem.job_by_id.keys() & {job.id for job in jobs} - anchors]
    return Remainder(
        tuple(jobs or [idle]),
        tuple(staff),
        **{name: getattr(problem, name) for name in _INHERITED},
        links=tuple(links_between(problem, crews)),
        starts={job.id: start_terms(problem, job) for job in leads if problem.has_links},
        changes={job.id: cargo(problem, job).change for job in leads if problem.has_pickups},
        whole=problem,
        origins=origins,
        promised={
            job.id: promises(problem)[job.id]
            for job in jobs
            if job.id in promises(problem) and job.id not in anchors
        },
    )


_INHERITED = (
    "depot",
    "travel",
    "geographic",
    "speed",
    "cost_per_distance",
    "clock",
    "name",
    "rounding",
    "balance",
    "conventions",
    "worst_late_cost",
)


def _origins(problem: Problem) -> Iterator[tuple[str, Origin]]:
    earlier, by_number = problem.earlier, {past.number: past for past in pasts(problem).values()}
    apart = earlier.routes if earlier and (earlier.now is not None or earlier.change_cost) else ()
    numbers: dict[str, list[int]] = {}
    for number in sorted(range(len(apart)), key=lambda number: number not in by_number):
        numbers.setdefault(apart[number].staff, []).append(number)
    for staff in problem.staff:
        own = numbers.get(staff.id, [])
        own = [
            number
            for index, number in enumerate(own)
            if number in by_number or staff.count is None or index < staff.count
        ]
        for number in own:
            yield f"{staff.id}\0{number}", Origin(staff, number, by_number.get(number))
        if staff.count is None or staff.count > len(own) or not own:
            yield staff.id, Origin(staff)


def _as_left(problem: Problem, name: str, origin: Origin, origins: dict[str, Origin]) -> StaffType:
    staff, number, past = origin
    left, done = from_now(problem, staff), [problem.job_by_id[job] for job in past.jobs] if past else []
    capacity = staff.capacity | ({} if staff.max_jobs is None else {JOBS_LOAD: staff.max_jobs})
    used = sum((Counter(job.demand) for job in done), Counter({JOBS_LOAD: len(done)}))
    count: int | None = 1
    if number is None:
        count = staff.count and staff.count - sum(each.staff is staff for each in origins.values()) + 1
    if past:
        driving = {"max_distance": past.distance, "max_travel_time": past.travel_time}
        limits: dict[str, Any] = {
            name: max(getattr(staff, name) - spent, 0.0) for name, spent in driving.items()
        }
        left = replace(past.rest_of_day, cost=0.0, **limits)
    return replace(
        left,
        id=name,
        date=None,
        count=count if _may_go_on(problem, origin) else 0,
        capacity={load: max(most - used[load], 0.0) for load, most in capacity.items()},
        max_jobs=None,
    )


def _may_go_on(problem: Problem, origin: Origin) -> bool:
    """Not if their shift is over, or if even the way home takes them beyond a limit."""
    staff, _, past = origin
    if (
        not staff.works
        or problem.now_for(staff) > staff.shift_end
        or (problem.earlier and problem.earlier.stands)
    ):
        return False
    if past is None:
        return True
    home = leg(problem, problem.job_by_id[past.jobs[-1]].place, problem.end(staff))
    within = (
        past.free <= min(staff.shift_end, past.leave + staff.max_duration)
        and past.distance <= staff.max_distance
    )
    return within and (
        math.isinf(home.time)
        or (
            past.distance + home.distance <= staff.max_distance
            and past.travel_time + home.time <= staff.max_travel_time
            and past.is_home_in_time(home.time)
        )
    )


def _jobs(problem: Problem, origins: dict[str, Origin]) -> Iterator[Job]:
    done = {job for past in pasts(problem).values() for job in past.jobs}
    counted = {JOBS_LOAD: 1.0} if any(staff.max_jobs is not None for staff in problem.staff) else {}

    @cache
    def open_to(ties: Job) -> tuple[str, ...] | None:
        names = tuple(name for name, origin in origins.items() if ties.is_open_to(origin.staff))
        return names if len(names) < len(origins) else None

    for job in (seat for each in problem.jobs for seat in seats(problem, each)):
        if job_id(job.id) not in done:
            job = unlinked(problem, job) if problem.has_links or problem.has_pickups else job
            ties = Job(
                "",
                **{
                    name: getattr(job, name)
                    for name in ("assigned_to", "not_for", "release_date", "due_date")
                },
            )
            yield replace(job, assigned_to=open_to(ties), not_for=(), demand=job.demand | counted)
    # Any priority will do, since an anchor takes nothing from the others; theirs keeps the weights simple.
    priority = max(job.priority for job in problem.jobs)
    for name, origin in origins.items():
        if origin.past and _may_go_on(problem, origin):
            yield replace(anchor_of(problem, origin.past), assigned_to=name, priority=priority)
