"""Why a job was left out of a plan: impossible for anyone, or a choice of this plan."""

import math
from functools import cache

import numpy as np

from hsats_par.model.addition import Additions
from hsats_par.model.clock import show_time
from hsats_par.model.plan import Plan
from hsats_par.model.problem import TIME_TOLERANCE, Job, Problem, StaffType, TravelTable
from hsats_par.model.timetable import timed_route
from hsats_par.model.travel import Leg, leg

# No plan can serve a job with one of these reasons.
IMPOSSIBLE = ("no_qualified_staff", "unreachable", "too_late", "outside_shift")
DID_NOT_FIT, NOT_WORTH_IT = "did_not_fit", "not_worth_it"


def explain_unserved(problem: Problem, plan: Plan) -> list[tuple[str, str]]:
    """For each unserved job, a reason for programs and a sentence for people."""
    if not plan.unserved:
        return []
    explainer = _Explainer(problem, plan)
    return [explainer.explain(problem.job_by_id[job]) for job in plan.unserved]


class _Explainer:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self._additions = problem, Additions(problem, plan)
        self._quickest = cache(self._quickest_from_and_to)

    def explain(self, job: Job) -> tuple[str, str]:
        qualified = [
            staff
            for staff in self.problem.staff
            if job.skills <= staff.skills and job.assigned_to in (None, staff.id) and staff.count != 0
        ]
        if not qualified:
            return "no_qualified_staff", self._lack(job)
        if impossible := self._too_far(job, qualified):
            return impossible
        price = None if job.drop_cost is None else self._additions.cheapest(job, qualified)
        if price is not None and job.drop_cost is not None and price >= job.drop_cost - 1e-9:
            return (
                NOT_WORTH_IT,
                f"serving it would cost {price:,.2f}, no less than its drop cost of {job.drop_cost:,.2f}",
            )
        return DID_NOT_FIT, "someone could serve it, but it did not fit beside the other jobs of this plan"

    def _lack(self, job: Job) -> str:
        if job.assigned_to is not None:
            lacking = job.skills - self.problem.staff_by_id[job.assigned_to].skills
            fault = f"lacks {' and '.join(sorted(lacking))}" if lacking else "has a count of 0"
            return f"it is assigned to {job.assigned_to}, who {fault}"
        skills = " and ".join(sorted(job.skills))
        if any(job.skills <= staff.skills for staff in self.problem.staff):
            return f"everyone who holds {skills} has a count of 0" if skills else "everyone has a count of 0"
        return f"no one holds {skills}"

    def _too_far(self, job: Job, qualified: list[StaffType]) -> tuple[str, str] | None:
        arrivals, overruns = [], []
        for staff in qualified:
            alone = timed_route(
                self.problem, staff, [job], [Leg(time, 0.0) for time in self._quickest_trips(staff, job)]
            )
            arrival, finish = alone.visits[0].arrival, alone.finish
            if math.isfinite(finish):
                arrivals.append(arrival)
                if arrival <= job.latest + TIME_TOLERANCE:
                    overruns.append((finish - staff.shift_end, finish, staff.shift_end))
        clock = self.problem.clock
        if not arrivals:
            return "unreachable", "the travel table has no way there and back for any qualified person"
        if not overruns:
            soonest = show_time(min(arrivals), clock)
            return (
                "too_late",
                f"no qualified person can arrive by {show_time(job.latest, clock)} ({soonest} at best)",
            )
        overrun, finish, shift_end = min(overruns)
        if overrun > TIME_TOLERANCE:
            times = (
                f"{show_time(finish, clock)} at best, for a shift that ends at {show_time(shift_end, clock)}"
            )
            return "outside_shift", f"no qualified person can finish within their shift ({times})"
        return None

    def _quickest_trips(self, staff: StaffType, job: Job) -> tuple[float, float]:
        home, table = self.problem.home(staff), self.problem.travel
        if table is None:
            outward = back = leg(self.problem, home, job.place)[0]
        else:
            outward, back = (float(times[table.index[job.id]]) for times in self._quickest(table, home.id))
        return outward, back if staff.returns else 0.0

    def _quickest_from_and_to(self, table: TravelTable, home: str) -> tuple[np.ndarray, np.ndarray]:
        """In a table the direct trip may be slower than one by way of other jobs."""
        stopover = np.full(len(table.ids), np.inf)
        stopover[[table.index[job.id] for job in self.problem.jobs]] = [
            job.duration for job in self.problem.jobs
        ]
        source = table.index[home]
        return _shortest(table.time, source, stopover), _shortest(table.time.T, source, stopover)


def _shortest(time: np.ndarray, source: int, stopover: np.ndarray) -> np.ndarray:
    """Bellman and Ford's relaxation; it ends after a round or two on a table of real roads."""
    best = time[source].copy()
    improved = np.arange(len(best))
    while len(improved):
        previous = best.copy()
        for place in improved:
            np.minimum(best, best[place] + stopover[place] + time[place], out=best)
        improved = np.flatnonzero(best < previous)
    return best
