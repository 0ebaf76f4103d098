"""Travel and neighbour lists. They do not depend on skills, so all draws of an instance share one."""

from collections.abc import Callable, Iterator
from datetime import date
from statistics import median_low
from typing import NamedTuple

import numpy as np

from hsats_par.model.job import Job, Place
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import legs_between
from hsats_par.replan.past import time_gone, way_home
from hsats_par.replan.remainder import Remainder, remainder
from hsats_par.search.geometry import POINT, computed_legs, geometry_of, points_of
from hsats_par.search.neighbours import neighbour_lists

NO_LIMIT = 1e300
MOST_TABLED = (
    400  # places; beyond them, a table outgrows the processor's cache, and working a leg out is faster
)
MOST_TABLED_IN_PAIRS = 1400  # a pickup and its delivery are tried along whole routes, within two rows


class Network(NamedTuple):
    """Places are the jobs, the homes, the other ends of a day, and "nowhere", where open routes end at no cost.

    Either the tables or the points have no rows.
    """

    time: np.ndarray  # [from, to]; longer than the `horizon` if unreachable
    cost: np.ndarray  # [from, to]; always finite
    time_into: np.ndarray  # [to, from]: the transposes keep one job's look-ups within one row
    cost_into: np.ndarray
    points: np.ndarray
    geometry: np.ndarray  # one record
    recalls: np.ndarray  # [someone who is on the way home, job]: `time_to_next_job`
    nearby: np.ndarray  # [job]: itself, then the other jobs, nearest first
    predecessors: np.ndarray  # [job]: the jobs that fit best just before it
    successors: np.ndarray
    approaches: np.ndarray  # [job]: at most the travel time from each predecessor
    preceded: np.ndarray  # [job]: how many of its predecessors can come before it at all
    order: np.ndarray  # the jobs; in a large problem, those that follow each other here are close


def many_legs(
    network: Network, origins: np.ndarray, destinations: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Times and costs, broadcast."""
    if len(network.time):
        return network.time[origins, destinations], network.cost[origins, destinations]
    return computed_legs(network.geometry, network.points, origins, destinations)


def longest_leg(network: Network) -> tuple[float, float]:
    """No leg takes longer, or costs more."""
    if len(network.time):
        return network.time.max(), network.cost.max()
    time, cost = many_legs(network, np.zeros(1, np.int64), np.arange(len(network.points)))
    return max(2 * time.max() + 1, network.recalls.max(initial=0.0)), 2 * cost.max() + 1


def places_of(problem: Problem) -> list[Place]:
    return [*(job.site for job in problem.jobs), *homes_of(problem), *ends_of(problem)]


def homes_of(problem: Problem) -> list[Place]:
    return list(dict.fromkeys(map(problem.home, problem.staff)))


def ends_of(problem: Problem) -> list[Place]:
    ends = (problem.end(staff) for staff in problem.staff if not goes_home(problem, staff))
    return list(dict.fromkeys(filter(None, ends)))


def goes_home(problem: Problem, staff: StaffType) -> bool:
    return staff.end_at is None and problem.end(staff) == problem.home(staff)


def unit_rate(problem: Problem) -> float:
    """The cost of a unit of distance in the network. Under route rules it is not 0, so distances can be told."""
    if not problem.has_route_rules:
        return problem.cost_per_distance
    return median_low([rate for rate in map(problem.rate, problem.staff) if rate] or [1.0])


def horizon(problem: Problem) -> tuple[float, float]:
    """Finite times between which every route can lie, so that any lateness can be measured."""
    first, last = (
        min(staff.shift_start for staff in problem.staff),
        max(staff.shift_end for staff in problem.staff),
    )
    if last < np.inf or not problem.travel:
        return first, min(last, NO_LIMIT)
    named = [job.start_windows[-1][0] for job in problem.jobs] + [
        staff.shift_start for staff in problem.staff
    ]
    named += [each.latest + each.duration for staff in problem.staff for each in staff.pauses]
    named += [past.sets_out for past in problem.anchors.values()] if isinstance(problem, Remainder) else []
    named += [each.not_before for each in problem.starts.values()] if isinstance(problem, Remainder) else []
    lags = sum(max(link.least, -link.most, 0.0) for link in problem.all_links)
    if isinstance(problem, Remainder) and problem.whole.fleet:
        return first, NO_LIMIT  # its own travel tells what is late
    longest = problem.travel.time.max(where=problem.travel.time < np.inf, initial=0.0)
    busy = sum(job.duration + problem.buffer + longest for job in problem.jobs) + longest
    return first, max(named) + lags + busy * slowest(problem) + len(problem.jobs) * max(
        staff.break_duration for staff in problem.staff
    )


def slowest(problem: Problem) -> float:
    """No pace, rush hour or rest makes a stretch of work take more than so many times as long."""
    rests = max(1 + staff.break_duration / staff.break_after for staff in problem.staff)
    return rests * max(1.0, *problem.traffic.factors, *(staff.pace for staff in problem.staff))


def build_network(problem: Problem, tabled: bool = False) -> Network:
    """With tables if the problem has its own, is small, or is to be `tabled` in any case."""
    problem = remainder(problem)
    places, jobs = places_of(problem), len(problem.jobs)
    geometry = geometry_of(problem, unit_rate(problem), jobs + len(homes_of(problem)))
    dated = isinstance(problem, Remainder) and bool(problem.whole.days)
    windows = np.array(
        [
            (job.opens, job.closes, job.duration * problem.quickest, *_days_of(job, dated))
            for job in problem.jobs
        ]
    )
    none = np.zeros((0, 0))
    in_pairs = any(link.by == "route" for link in problem.all_links)
    if tabled or problem.travel or len(places) <= (MOST_TABLED_IN_PAIRS if in_pairs else MOST_TABLED):
        time, cost = _tables(problem, places)
        time_into = _transposed(time)
        cost_into = time_into if cost is time else _transposed(cost)
        lists = neighbour_lists(windows, lambda *pairs: time[pairs], None)
        return Network(time, cost, time_into, cost_into, np.zeros(0, POINT), geometry, none, *lists)
    points = points_of(problem, np.array([place.location for place in places]))

    def times(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        return computed_legs(geometry, points, origins, destinations)[0]

    recalls = list(_recalls(problem, places, lambda place: times(np.array(place), np.arange(jobs))))
    for row, (origins, _) in enumerate(recalls):
        points["recall"][origins] = row
    lists = neighbour_lists(windows, times, np.column_stack([points[axis][:jobs] for axis in "xyz"]))
    rows = np.array([row for _, row in recalls]) if recalls else none
    return Network(none, none, none, none, points, geometry, rows, *lists)


def _days_of(job: Job, dated: bool) -> tuple[int, int]:
    return (
        ((job.release_date or date.min).toordinal(), (job.due_date or date.max).toordinal())
        if dated
        else (0, 0)
    )


def _tables(problem: Problem, places: list[Place]) -> tuple[np.ndarray, np.ndarray]:
    (time, distance), jobs = _matrices(problem, places), len(problem.jobs)
    if recalls := list(_recalls(problem, places, lambda place: time[place, :jobs])):
        time = time.copy()
        for origins, row in recalls:
            time[origins, :jobs] = row
    first, last = horizon(problem)
    # Someone with no job stays at home, and does not drive to where their day would end.
    first_end = jobs + len(homes_of(problem))
    for matrix in (time, distance):
        matrix[jobs:, first_end:] = matrix[first_end:, jobs:] = 0.0
    reachable = np.isfinite(time)
    if not reachable.all():
        time, distance = np.where(reachable, time, 2 * (last - first) + 1), np.where(reachable, distance, 0.0)
    rate = unit_rate(problem)
    return time, distance if rate == 1 else distance * rate


def _recalls(
    problem: Problem, places: list[Place], times_from: Callable[[int], np.ndarray]
) -> Iterator[tuple[list[int], np.ndarray]]:
    """For everyone who is on the way home: the two places that they start from, and `time_to_next_job`."""
    if not isinstance(problem, Remainder):
        return
    numbers = {job.id: number for number, job in enumerate(problem.jobs)}
    for anchor, past in problem.anchors.items():
        if past.homeward is not None and anchor in problem.job_by_id:
            place, end, jobs = (
                problem.job_by_id[anchor].site,
                problem.whole.end(past.staff),
                len(problem.jobs),
            )
            own, home = numbers[anchor], places.index(place, jobs)
            behind, ahead = way_home(problem.whole, past)
            direct, from_home = times_from(own), ahead + times_from(places.index(end, jobs)) if end else 0.0
            row = time_gone(problem.whole, past) + np.maximum(direct, np.minimum(behind + direct, from_home))
            # The rest of a crew may start there too. For any other job at that place, they have to come back.
            row[[job.site == place and job.id in problem.anchors for job in problem.jobs]] = 0.0
            yield [own, home], row


def _matrices(problem: Problem, places: list[Place]) -> tuple[np.ndarray, np.ndarray]:
    if table := problem.travel:
        rows = [table.index[place.id] for place in places]
        time = np.pad(table.time[np.ix_(rows, rows)], (0, 1))
        same = table.distance is table.time
        return time, time if same else np.pad(table.distance[np.ix_(rows, rows)], (0, 1))
    points = np.array([place.location for place in places])
    time = np.zeros((len(places) + 1, len(places) + 1))
    distance = np.zeros_like(time) if problem.geographic else time
    for row, point in enumerate(points):
        time[row, :-1], distance[row, :-1] = legs_between(problem, point, points)
    return time, distance


def _transposed(matrix: np.ndarray) -> np.ndarray:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)
