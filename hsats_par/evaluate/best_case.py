"""The best case for one person and one job: a day with that job alone, by the quickest and shortest trips."""

from functools import cache

import numpy as np

from hsats_par.evaluate.timetable import timed_route
from hsats_par.model.job import Job, Place
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import Leg, leg, legs_of
from hsats_par.model.travel_table import TravelTable
from hsats_par.replan.past import Past


class BestCase:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._by_table = problem, cache(self._by_way_of_jobs)

    def route(self, staff: StaffType, past: Past | None, job: Job) -> Route:
        """If this breaks a rule, so does every route of that type with that past and that job."""
        problem = self._problem
        done = [problem.job_by_id[each] for each in past.jobs] if past else []
        origin, driven = (
            (done[-1].site, legs_of(problem, staff, done)[:-1]) if done else (problem.home(staff), [])
        )
        legs = [*driven, self._trip(origin, job, True), self._trip(problem.end(staff), job, False)]
        return timed_route(problem, staff, [*done, job], legs)

    def way_there(self, staff: StaffType, past: Past | None, job: Job) -> float:
        origin = self._problem.job_by_id[past.jobs[-1]].site if past else self._problem.home(staff)
        return self._trip(origin, job, True).time

    def way_back(self, staff: StaffType, job: Job) -> float:
        return self._trip(self._problem.end(staff), job, False).time

    def _trip(self, place: Place | None, job: Job, outward: bool) -> Leg:
        table = self._problem.travel
        if table is None or place is None:
            return leg(self._problem, job.site, place)  # without a table, both ways are equal
        return Leg(
            *(float(row[table.index[job.site.id]]) for row in self._by_table(table, place.id, outward))
        )

    def _by_way_of_jobs(self, table: TravelTable, place: str, outward: bool) -> list[np.ndarray]:
        """In a table the direct trip may be slower, or longer, than one by way of other jobs."""
        jobs, source = self._problem.jobs, table.index[place]
        stopover = np.full(len(table.ids), np.inf)
        quickest = self._problem.quickest
        np.minimum.at(
            stopover, [table.index[job.site.id] for job in jobs], [quickest * job.duration for job in jobs]
        )
        measures = (table.time, stopover), (table.distance, np.where(np.isinf(stopover), np.inf, 0.0))
        return [_shortest(matrix if outward else matrix.T, source, stay) for matrix, stay in measures]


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
