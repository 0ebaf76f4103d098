"""A problem as the bound sees it: every valid route is still valid, and costs no more.

It keeps skills, windows, shifts, rates, and each type's tightest limit and longest break. The other limits and breaks,
overtime and the pay for waiting are dropped.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hsats_par.model.pauses import Break
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.remainder import remainder
from hsats_par.search.network import Network
from hsats_par.search.problem_arrays import encode
from hsats_par.search.snapshot import staff_in_search_order

LEEWAY = 1e-5  # more than the checker allows
NO_BREAK = Break(0, 0, 0)
MOST_SKILLS = 12  # whose holders are counted


@dataclass(frozen=True)
class TypeGraph:
    """As `labelling.Graph`, without prices. The salary is part of the first arc."""

    cost: np.ndarray
    time: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    demand: np.ndarray
    capacity: float
    break_by: np.ndarray
    after_break: np.ndarray
    break_duration: float


class Relaxation:
    def __init__(self, problem: Problem, network: Network) -> None:
        self.arrays = arrays = encode(problem, network)
        self.jobs, self.counts = len(arrays.jobs), arrays.staff["count"]
        self.able = (
            np.unpackbits(arrays.able.view(np.uint8), axis=1, bitorder="little")[:, : len(self.counts)] > 0
        )
        self.drop_costs, self.weights = arrays.jobs["drop_cost"], arrays.jobs["required"]
        types = staff_in_search_order(remainder(problem))
        self._breaks = list(map(_longest_break, types))
        self.salaries = np.array([staff.cost for staff in types])
        rounds = problem.conventions.cost_rounding != "none"  # each route's times and costs, perhaps down
        rounding = [rounds * (2 + problem.rate(staff) + staff.driving_cost) for staff in types]
        self.least_salaries = self.salaries - rounding
        skills = sorted(problem.skills)[:MOST_SKILLS]
        holders = [[skill in staff.skills for staff in types] for skill in skills]
        # What is counted, and must be whole: [row, staff type]. Salaries come in steps.
        self.counted = np.array(
            [_in_steps(self.salaries), np.ones(len(types)), *holders, *np.eye(len(types))], float
        )
        self.graph = lru_cache(32)(self._graph)

    def cost_of(self, staff: int, jobs: tuple[int, ...]) -> float:
        return float(self.graph(staff).cost[[self.jobs, *jobs], [*jobs, self.jobs + 1]].sum())

    def can_drive(self, staff: int, jobs: tuple[int, ...]) -> bool:
        """By the first window of each job, breaks aside. Without the triangle inequality, a short cut may fail."""
        graph, path = self.graph(staff), [self.jobs, *jobs, self.jobs + 1]
        driven = np.append(0, np.cumsum(graph.time[path[:-1], path[1:]]))
        starts = driven + np.maximum.accumulate(graph.opens[path, 0] - driven)
        return bool((starts <= graph.closes[path, 0]).all())

    def circle_costs(self) -> np.ndarray:
        """[job, other]: the travel from the other to the job and back; infinite if their windows rule that out."""
        jobs, network, count = self.arrays.jobs, self.arrays.network, self.jobs
        time, cost = network.time[:count, :count] + jobs["duration"][:, None], network.cost[:count, :count]
        there = np.maximum(jobs["earliest"] + time.T, jobs["earliest"][:, None])
        possible = (
            (there <= jobs["due"][:, None]) & (there + time <= jobs["due"]) & ~np.eye(count, dtype=bool)
        )
        return np.where(possible, cost + cost.T, np.inf)

    def _graph(self, staff: int) -> TypeGraph:
        arrays, count, person = self.arrays, self.jobs, self.arrays.staff[staff]
        places = np.ix_(*[[*range(count), person["home"], person["finish"]]] * 2)
        travel, cost = arrays.network.time[places], arrays.network.cost[places]
        duration = np.append(arrays.jobs["duration"], (0, 0))
        demand, capacity = np.zeros(count + 2), math.inf
        if rules := arrays.rules:
            terms = rules.terms[staff]
            cost = (
                terms["rate"] * cost
                + (terms["hourly"] + terms["driving"]) * travel
                + terms["hourly"] * duration
            )
            cost[:, :count] += rules.fees[:, staff] if rules.fees.size else 0.0
            cost[:, :count] += rules.demand @ rules.rates[staff]
        cost[count] += self.least_salaries[staff]
        time, (opens, closes) = travel + duration[:, None], self._windows(staff)
        last = np.where(opens < np.inf, closes, -np.inf).max(axis=1)
        usable = np.append(self.able[:, staff], (True, True))
        arcs = np.outer(usable, usable) & (
            np.maximum(opens[:, :1], opens[count, 0]) + time <= np.minimum(last, last[-1])
        )
        arcs[:, count] = arcs[-1] = arcs[count, -1] = False
        np.fill_diagonal(arcs, False)
        if rules:
            demand[:count], capacity = self._tightest_limit(
                staff, np.where(arcs, travel, np.inf).min(axis=0)[:count]
            )

        # No route that visits each job once takes longer than this.
        pause = self._breaks[staff]
        longest = (
            np.where(opens < np.inf, opens, pause.earliest).max()
            + pause.duration
            + np.where(arcs, time, 0).max(axis=1).sum()
            + LEEWAY
        )
        closes = np.where(opens < np.inf, np.minimum(closes, min(longest, last[-1])), np.inf)
        opens = np.maximum(opens, opens[count, 0])
        if last.min() >= longest:  # then the clock may as well count the load, or else the jobs
            steps, most = (demand, capacity) if capacity < math.inf else (np.arange(count + 2) < count, count)
            time, demand, capacity = np.tile(steps.astype(float), (count + 2, 1)), 0 * demand, math.inf
            opens, closes = (np.tile([bound, np.inf], (count + 2, 1)) for bound in (0.0, most))
            pause = NO_BREAK
        timing = (
            pause.latest + LEEWAY - duration,
            np.full(count + 2, pause.earliest + pause.duration),
            pause.duration,
        )
        return TypeGraph(np.where(arcs, cost, np.inf), time, opens, closes, demand, capacity, *timing)

    def _windows(self, staff: int) -> tuple[np.ndarray, np.ndarray]:
        jobs, rules, person = self.arrays.jobs, self.arrays.rules, self.arrays.staff[staff]
        opens, closes = np.full((2, self.jobs + 2, rules.windows.shape[1] if rules else 2), np.inf)
        if rules:
            opens[:-2], closes[:-2] = rules.windows["opens"], rules.windows["closes"]
        else:
            opens[:-2, 0], closes[:-2, 0] = jobs["earliest"], jobs["due"]
        opens[-2:, 0], closes[-2:, 0] = person["shift_start"], person["due"]
        return opens, closes + LEEWAY

    def _tightest_limit(self, staff: int, shortest_way_in: np.ndarray) -> tuple[np.ndarray, float]:
        rules, able = self.arrays.rules, self.able[:, staff] & (shortest_way_in < np.inf)
        terms, driving = rules.terms[staff], np.where(able, shortest_way_in, 0.0)
        counts = rules.demand + np.outer(driving, rules.tallies["per_time"])
        limits = list(zip(counts.T, rules.capacity[staff], strict=True))
        limits.append((driving + self.arrays.jobs["duration"], terms["max_length"]))
        demand, capacity = max(limits, key=lambda limit: limit[0][able].sum() / limit[1])
        return (demand, capacity + LEEWAY) if demand[able].sum() > capacity else (0 * demand, math.inf)


def _longest_break(staff: StaffType) -> Break:
    """Of those that lie within the shift wherever they are taken, and so on some leg of the route."""
    within = (
        each
        for each in staff.pauses
        if staff.shift_start <= each.earliest and each.latest + each.duration <= staff.shift_end
    )
    return max(within, key=lambda each: each.duration, default=NO_BREAK)


def _in_steps(salaries: np.ndarray) -> np.ndarray:
    """As multiples of their common divisor, if that is large enough to be of use."""
    if not salaries.any() or not np.array_equal(salaries, salaries.round()):
        return np.ones(len(salaries))
    steps = salaries / np.gcd.reduce(salaries.astype(np.int64))
    return steps if steps.max() <= 40 else np.ones(len(salaries))
