"""How a plan differs from the earlier one: whom to phone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hsats_par.model.clock import show_time
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route
from hsats_par.replan.past import past_of, pasts
from hsats_par.replan.promises import binding_promises, kept_on

ADDED, CANCELLED, UNSERVED, BROKEN, MOVED, RETIMED = (
    "added",
    "cancelled",
    "unserved",
    "broken_promise",
    "moved",
    "retimed",
)
SAME_TIME = 1e-3
MOST_PAIRS = 250_000  # of one staff type's routes, then and now, in a table

Pair = tuple[int, int]
Beginning = tuple[str, tuple[str, ...]]  # a staff type, and the jobs that are past


class Change(NamedTuple):
    job: str
    change: str  # the first of the above that applies
    from_staff: str | None
    to_staff: str | None
    from_start: float | None
    to_start: float | None


def is_replanned(problem: Problem) -> bool:
    """Not from a plan of other days, which only tells whom the customers have seen, nor as a rota's own locks."""
    if (earlier := problem.earlier) is None:
        return False
    return bool(earlier.routes or earlier.moved or not (earlier.seen or earlier.locks or earlier.accepted))


def changes(problem: Problem, routes: Sequence[Route]) -> list[Change]:
    """By the time that they were, or are, to start."""
    return sorted(_changes(problem, routes), key=lambda each: each.from_start or each.to_start or 0.0)


def _changes(problem: Problem, routes: Sequence[Route]) -> Iterator[Change]:
    if not ((earlier := problem.earlier) and is_replanned(problem)):
        return
    moved, broken = moved_jobs(problem, routes), broken_promises(problem, routes)
    served: dict[str, dict[int | None, str]] = {}
    starts: dict[str, float] = {}
    for route, number in zip(routes, earlier_numbers(problem, routes), strict=True):
        for visit in route.visits:
            served.setdefault(visit.job, {})[number] = route.staff
            starts[visit.job] = max(visit.start, starts.get(visit.job, visit.start))
    for job, before in earlier.crews.items():
        now, start, told = served.get(job, {}), starts.get(job), earlier.told(job)
        if start is None:
            kind = UNSERVED if job in problem.job_by_id else CANCELLED
        elif job in broken or job in moved:
            kind = BROKEN if job in broken else MOVED
        elif abs(start - told) > SAME_TIME and show_time(start, problem.clock) != show_time(
            told, problem.clock
        ):
            kind = RETIMED
        else:
            continue
        # Of a crew: one who has left it and one who has joined it, or else one who stays.
        left = next((number for number in before if number not in now), next(iter(before)))
        joined = next((staff for number, staff in now.items() if number not in before), None)
        staff = joined or now.get(left) or next(iter(now.values()), None)
        yield Change(job, kind, earlier.routes[left].staff, staff, told, start)
    for job, now in served.items():
        if job not in earlier.crews:
            yield Change(job, ADDED, None, next(iter(now.values())), None, starts[job])


def moved_jobs(problem: Problem, routes: Sequence[Route]) -> set[str]:
    """Those that another person serves, or the same on another day. One new member of a crew is enough."""
    planned = problem.earlier.crews if problem.earlier else {}
    return {
        job
        for route, number in zip(routes, earlier_numbers(problem, routes), strict=True)
        for job in route.jobs
        if job in planned and number not in planned[job]
    }


def broken_promises(problem: Problem, routes: Sequence[Route]) -> set[str]:
    """Of the jobs that are served. One that is left out is told as unserved."""
    broken = binding_promises(problem) & {job for route in routes for job in route.jobs}
    for route in routes if broken else ():
        past = past_of(problem, problem.staff_by_id[route.staff], route.jobs)
        broken -= kept_on(problem, route, len(past.jobs) if past else 0)
    return broken


def earlier_numbers(problem: Problem, routes: Sequence[Route]) -> list[int | None]:
    """Which route of the earlier plan each continues. People of one type are told apart by the jobs that they keep."""
    numbers: list[int | None] = [None] * len(routes)
    if not problem.earlier:
        return numbers
    # A route continues one of the same staff type with the same past.
    unmatched: dict[Beginning, list[int]] = {}
    for index, route in enumerate(routes):
        past = past_of(problem, problem.staff_by_id[route.staff], route.jobs)
        unmatched.setdefault((route.staff, past.jobs if past else ()), []).append(index)
    done = {past.number: past.jobs for past in pasts(problem).values()}
    planned, rivals = problem.earlier.crews, dict[Beginning, list[int]]()
    for number, route in enumerate(problem.earlier.routes):
        jobs = done.get(number, ())
        rivals.setdefault((route.staff, jobs if (route.staff, jobs) in unmatched else ()), []).append(number)
    for beginning, indices in unmatched.items():
        columns = {number: column for column, number in enumerate(rivals.get(beginning, ()))}
        kept = Counter(
            (row, columns[number])
            for row, index in enumerate(indices)
            for job in {*routes[index].jobs}
            for number in planned.get(job, ())
            if number in columns
        )
        best_pairs = _best_pairs if len(indices) * len(columns) <= MOST_PAIRS else _best_of_many_pairs
        for row, column in best_pairs(kept, len(indices), len(columns)):
            numbers[indices[row]] = rivals[beginning][column]
    return numbers


def _best_pairs(kept: Counter[Pair], rows: int, columns: int) -> list[Pair]:
    gains = np.zeros((rows, columns), np.int64)
    for pair, jobs in kept.items():
        gains[pair] = jobs
    if gains.size <= 1:
        return [(0, 0)] * gains.size
    best = gains.argmax(axis=1)
    if len(set(best)) == len(best):
        return list(enumerate(best))
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return list(zip(*linear_sum_assignment(gains, maximize=True), strict=True))


def _best_of_many_pairs(kept: Counter[Pair], rows: int, columns: int) -> list[Pair]:
    """Without a table of them all. Each row has a spare column, so that it may go without a partner."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    gains = {pair: jobs + 1 for pair, jobs in kept.items()} | {(row, columns + row): 1 for row in range(rows)}
    graph = csr_array((list(gains.values()), np.array(list(gains), np.int32).T), (rows, columns + rows))
    pairs = zip(*min_weight_full_bipartite_matching(graph, maximize=True), strict=True)
    return [(row, column) for row, column in pairs if column < columns]
