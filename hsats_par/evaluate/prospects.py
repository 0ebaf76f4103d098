"""All the staff against one job at once: who may serve it, and who is most likely to manage."""

import math
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hsats_par.evaluate.best_case import BestCase
from hsats_par.model.job import Job, Window
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import Legs, ManyPlaces, in_space
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.past import Past, pasts

# With a travel table and more people than this, a span leaves out their travel, since each costs a search of the table.
MOST_TRACED = 30


class Eligibility:
    """Its answers are masks over the problem's staff."""

    def __init__(self, problem: Problem) -> None:
        staff = self._staff = problem.staff
        self._works = np.array([each.works for each in staff])
        self._holders = {
            skill: np.array([skill in each.skills for each in staff]) for skill in problem.skills
        }
        self._capacity = {
            name: np.array([each.capacity.get(name, math.inf) for each in staff]) for name in problem.loads
        }
        self._named: dict[str, list[int]] = {}
        for number, each in enumerate(staff):
            self._named.setdefault(each.person, []).append(number)
        self._dated = lru_cache(None)(self._at_work_between)

    def qualified(self, job: Job) -> np.ndarray:
        mask = self._works & self._dated(job.release_date, job.due_date)
        for skill in job.skills:
            mask &= self._holders[skill]
        if job.assignees is not None:
            mask &= self._among(job.assignees)
        return mask & ~self._among(job.not_for) if job.not_for else mask

    def carrying(self, loads: Iterable[Mapping[str, float]], mask: np.ndarray) -> np.ndarray:
        for name, load in (each for amounts in loads for each in amounts.items()):
            mask = mask & (load <= self._capacity[name] + LOAD_TOLERANCE)
        return mask

    def largest_capacity(self, load: str, mask: np.ndarray) -> float:
        return float(self._capacity[load][mask].max())

    def _among(self, people: Iterable[str]) -> np.ndarray:
        mask = np.zeros(len(self._staff), np.bool_)
        mask[[number for person in people for number in self._named.get(person, ())]] = True
        return mask

    def _at_work_between(self, first: date | None, last: date | None) -> np.ndarray:
        job = Job("", release_date=first, due_date=last)
        return np.array([job.may_be_on(each.date) for each in self._staff])


class Start(NamedTuple):
    """Someone at home, or out with that `past`."""

    staff: StaffType
    past: Past | None


class Prospect(NamedTuple):
    """The start gets no further than this reason, and misses by no less. None if nothing is known against it."""

    start: Start
    reason: str | None
    size: float


class Prospects:
    # Each test's reason, in the order in which they are made.
    _REASONS = ("too_late", "outside_shift", "too_long", "too_far", None)

    def __init__(self, problem: Problem) -> None:
        out: dict[str, list[Past | None]] = {staff.id: [] for staff in problem.staff}
        for past in pasts(problem).values():
            out[past.staff.id].append(past)
        starts = self._starts = [
            Start(staff, past)
            for staff in problem.staff
            for past in [None] * (staff.count is None or len(out[staff.id]) < staff.count) + out[staff.id]
        ]
        numbers = {staff.id: number for number, staff in enumerate(problem.staff)}
        self._problem, self._types = problem, np.array([numbers[staff.id] for staff, _ in starts], np.int64)
        origins = [
            problem.job_by_id[past.jobs[-1]].site if past else problem.home(staff) for staff, past in starts
        ]
        self._origins = ManyPlaces(problem, origins)
        self._ends = ManyPlaces(problem, [problem.end(staff) for staff, _ in starts])
        self._points = None if problem.travel else in_space(problem, [each.location for each in origins])
        self._ready = np.array(
            [past.ready if past else max(staff.shift_start, problem.now_for(staff)) for staff, past in starts]
        )
        self._midnights = np.array([problem.midnight_of(staff) for staff, _ in starts])
        self._limits = {
            name: np.array([getattr(staff, name) for staff, _ in starts])
            for name in ("shift_end", "longest_day", "max_distance", "max_travel_time", "pace")
        }

    def best_first(self, job: Job, candidates: np.ndarray) -> Iterator[Prospect]:
        which = np.flatnonzero(candidates[self._types])
        if self._points is not None and len(which) > 1:
            # Most jobs suit whoever is nearest, who is far quicker to find than everyone's prospects.
            gaps = self._points.take(which, axis=0) - in_space(self._problem, [job.location])
            yield Prospect(self._starts[which[np.einsum("ij,ij->i", gaps, gaps).argmin()]], None, 0.0)
        stages, sizes = self._first_failures(job, which)
        for index in np.lexsort((sizes, -stages)):
            yield Prospect(self._starts[which[index]], self._REASONS[stages[index]], sizes[index])

    def span(self, job: Job, candidates: np.ndarray, best_case: BestCase) -> Window:
        """None of these people can start it sooner or later. Among several days, from the first one's midnight."""
        which = np.flatnonzero(candidates[self._types])
        there, back = (legs.time for legs in self._least_legs(job, which))
        if self._problem.travel and len(which) <= MOST_TRACED:
            starts = [self._starts[index] for index in which]
            there = np.array([best_case.way_there(staff, past, job) for staff, past in starts])
            back = np.array([best_case.way_back(staff, job) for staff, _ in starts])
        able = np.isfinite(there + back)
        which, there, back = which[able], there[able], back[able]
        first = np.maximum(self._ready[which] + there, job.opens)
        last = np.minimum(
            self._limits["shift_end"][which] - back - job.duration * self._limits["pace"][which], job.closes
        )
        able, midnights = first <= last + 2 * TIME_TOLERANCE, self._midnights[which]
        return (first + midnights)[able].min(initial=math.inf), (last + midnights)[able].max(
            initial=-math.inf
        )

    def _least_legs(self, job: Job, which: np.ndarray) -> tuple[Legs, Legs]:
        if self._problem.travel:  # any leg may have a short cut
            return (none := Legs(*np.zeros((2, len(which))))), none
        return self._origins.legs_to(job.site, which), self._ends.legs_from(job.site, which)

    def _first_failures(self, job: Job, which: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The tests know no breaks, and take a job's windows as one."""
        there, back = self._least_legs(job, which)
        limits = {name: values[which] for name, values in self._limits.items()}
        arrival, driving = self._ready[which] + there.time, there.time + back.time
        duration = job.duration * limits["pace"]
        late = np.maximum(arrival, job.opens) + duration + back.time - limits["shift_end"]
        long = driving + duration - limits["longest_day"]
        far = there.distance + back.distance - limits["max_distance"]
        far = np.where(far > 2 * LOAD_TOLERANCE, far, driving - limits["max_travel_time"])
        fails = np.array([arrival - job.closes, late, long, far, np.ones(len(which))]) > 2 * TIME_TOLERANCE
        stages = fails.argmax(axis=0)
        return stages, np.choose(stages, [arrival, late, long, far, driving])
