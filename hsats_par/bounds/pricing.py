"""Pricing: the routes of a staff type that would improve the master problem."""

import time
from typing import NamedTuple

import numpy as np

from hsats_par.bounds.cuts import Cuts
from hsats_par.bounds.labelling import BUCKETS, JOINT, LABEL, Graph, Labels, extend_to_halfway, join
from hsats_par.bounds.neighbourhoods import Neighbourhoods
from hsats_par.bounds.relaxation import Relaxation
from hsats_par.search.compiled import new_record

MOST_LABELS, LONGEST_FRONT = 1_500_000, 1000  # these limit the memory
STEPS_A_SECOND = 5e7  # at first; then as measured
ROUTES_A_TYPE = 25
LIMITS = [
    ("source", np.int64),
    ("capacity", np.float64),
    ("break_duration", np.float64),
    ("halfway", np.float64),
    ("exact", np.bool_),
    ("steps", np.int64),
]
QUICK, THOROUGH, EXACT = range(3)  # at the first, labels are compared without their memories and loads
ARCS = {QUICK: 40, THOROUGH: 20}  # the cheapest out of each job
NEAREST = 6  # and these too, since short jobs have low prices and would never be among the cheapest


class GaveUp(Exception):
    """The time or the room has run out."""


class Priced(NamedTuple):
    least: float  # the least reduced cost, or 0; it is proven only at `EXACT`
    routes: list[tuple[int, ...]]


class Pricer:
    def __init__(self, relaxation: Relaxation, memory: Neighbourhoods, cuts: Cuts, deadline: float) -> None:
        self._relaxation, self._memory, self._cuts, self._deadline = relaxation, memory, cuts, deadline
        nodes = relaxation.jobs + 2
        self._room = Labels(
            np.empty(MOST_LABELS, LABEL),
            np.empty(MOST_LABELS, np.int32),
            np.empty((nodes, LONGEST_FRONT), LABEL),
            np.zeros(nodes, np.int64),
            np.zeros((nodes, BUCKETS), np.int32),
            np.zeros((nodes, nodes), np.int32),
        )
        self._least, self._speed = np.empty((nodes, BUCKETS)), STEPS_A_SECOND
        self._halfway = np.full(len(relaxation.counts), 0.5)  # as a share of the day

    def price(self, staff: int, prices: np.ndarray, cut_prices: np.ndarray, effort: int) -> Priced:
        """`prices` are added to the arcs, and are infinite for those that are forbidden."""
        started, own = time.thread_time(), self._relaxation.graph(staff)
        cost, jobs = own.cost + prices, self._relaxation.jobs
        if (arcs := ARCS.get(effort, jobs)) < jobs:
            among = cost[:jobs, :jobs]
            nearest = np.where(among < np.inf, own.cost[:jobs, :jobs], np.inf)
            among[~(_are_least(among, arcs) | _are_least(nearest, NEAREST))] = np.inf
        first, last = own.opens[jobs, 0], own.closes[-1, 0]
        steps = int((self._deadline - started) * self._speed)
        limits = new_record(LIMITS, source=jobs, capacity=own.capacity, exact=effort >= THOROUGH, steps=steps)
        limits.break_duration, limits.halfway = (
            own.break_duration,
            first + self._halfway[staff] * (last - first),
        )
        priced = np.int64(sum(1 << int(cut) for cut in np.flatnonzero(cut_prices)))
        common = (
            self._memory.neighbours,
            self._memory.bits,
            self._cuts.members & priced,
            self._cuts.remembers,
            cut_prices,
        )
        graph = Graph(
            cost, own.time, own.opens, own.closes, own.demand, own.break_by, own.after_break, *common, limits
        )

        forward = self._settled(graph)
        limits.source, limits.halfway = jobs + 1, -limits.halfway
        backward = self._settled(_mirrored(graph))
        limits.halfway = -limits.halfway
        order = np.lexsort((backward["cost"], backward["node"]))
        joints, tails = np.zeros(jobs + 2, JOINT), backward.take(order)
        if not join(
            graph, forward, tails, np.searchsorted(tails["node"], np.arange(jobs + 3)), self._least, joints
        ):
            raise GaveUp
        if (made := steps - limits.steps) > STEPS_A_SECOND / 10:
            self._speed = min(0.7 * made / max(time.thread_time() - started, 1e-3), 4 * STEPS_A_SECOND)
        if effort == EXACT:  # so that both halves have about as many labels
            self._halfway[staff] += 0.04 * np.clip(np.log(len(backward) / len(forward)), -1, 1)
            self._halfway[staff] = np.clip(self._halfway[staff], 0.05, 0.95)
        best = sorted(joint for joint in joints.tolist() if joint[0] < 0)[:ROUTES_A_TYPE]
        routes = [(*reversed(_path(forward, head)), *_path(backward, order[tail])) for _, head, tail in best]
        return Priced(best[0][0] if best else 0.0, routes)

    def _settled(self, graph: Graph) -> np.ndarray:
        if (count := extend_to_halfway(graph, self._room)) < 0:
            raise GaveUp
        indices = np.flatnonzero(self._room.all["settled"][:count])
        settled = self._room.all.take(indices)
        settled["parent"] = np.searchsorted(indices, settled["parent"])
        return settled


def _are_least(values: np.ndarray, count: int) -> np.ndarray:
    return values <= np.partition(values, count, axis=1)[:, count, None]


def _mirrored(graph: Graph) -> Graph:
    real = graph.opens < np.inf
    opens, closes = (np.sort(np.where(real, -times, np.inf), axis=1) for times in (graph.closes, graph.opens))
    return graph._replace(
        cost=graph.cost.T.copy(),
        time=graph.time.T.copy(),
        opens=opens,
        closes=closes,
        break_by=-graph.after_break,
        after_break=-graph.break_by,
    )


def _path(labels: np.ndarray, index: int) -> list[int]:
    """The jobs from a label back to its end of the day."""
    nodes, parents, jobs = labels["node"], labels["parent"], []
    while index:
        jobs.append(int(nodes[index]))
        index = parents[index]
    return jobs
