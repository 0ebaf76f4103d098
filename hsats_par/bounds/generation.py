"""Column generation within one branch. Each exact round of pricing proves a bound, converged or not."""

import time
from dataclasses import dataclass, field

import numpy as np

from hsats_par.bounds.branches import Branch, Column
from hsats_par.bounds.cuts import Cuts
from hsats_par.bounds.master import Master, Prices
from hsats_par.bounds.neighbourhoods import Neighbourhoods
from hsats_par.bounds.pricing import EXACT, QUICK, THOROUGH, GaveUp, Pricer
from hsats_par.bounds.relaxation import Relaxation

CLOSED = 1e-7  # a gap, as a share of the cost, that is none
REACH, WIDENING = 0.15, 1.5  # of a job's mean cost: how far its price may first move
SERIOUS = 0.1  # of what the master problem promises: a gain that moves the box
NEAR_ENOUGH = 0.05  # of the gap
PROVE_EVERY = 0.15  # of the time: a bound is proven at least this often


@dataclass(order=True)
class Node:
    bound: float
    branch: Branch = field(compare=False)
    middle: np.ndarray = field(compare=False)  # of the box for its prices


class Generator:
    def __init__(self, relaxation: Relaxation, cost: float, missing: int, deadline: float) -> None:
        """Only plans are of interest that cost less, and leave out required jobs of no more weight."""
        self.relaxation, self.cost, self.deadline = relaxation, cost, deadline
        self.memory, self._cuts = Neighbourhoods(relaxation.arrays.network.nearby), Cuts(relaxation.jobs)
        self.master = Master(relaxation, self._cuts, missing)
        self._pricer = Pricer(relaxation, self.memory, self._cuts, deadline)
        self._patience, self._proven_at = PROVE_EVERY * self.seconds_left, time.thread_time()
        self.pricing_seconds = 0.0  # of the last exact round

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.thread_time()

    def is_closed(self, bound: float) -> bool:
        return bound >= self.cost * (1 - CLOSED)

    def first_reach(self) -> np.ndarray:
        jobs = self.relaxation.jobs
        return REACH * self.cost / jobs * np.append(np.ones(jobs), np.full(len(self.relaxation.counted), 4.0))

    def converge(self, node: Node) -> None:
        """Raises the node's bound until little is left to gain, or until it is closed.

        The box follows the prices whenever those promise a better bound than its middle does.
        """
        master, reach, promised, fresh = self.master, self.first_reach(), -np.inf, True
        master.enter(node.branch)
        master.box(node.middle, reach)
        allowed = (
            node.branch.allowed_arcs(self.relaxation.jobs),
            node.branch.allowed_owners(*self.relaxation.able.shape),
        )
        while True:
            if self.seconds_left <= 0 or (value := master.solve(self.seconds_left, fresh)) is None:
                raise GaveUp
            prices, slack, fresh = master.prices(), master.slack(), False
            near_enough = NEAR_ENOUGH * max(self.cost - value, 0.0) * (not master.answer().is_whole)
            overdue = time.thread_time() > self._proven_at + self._patience
            for effort in (EXACT,) if overdue else (QUICK, THOROUGH, EXACT):
                columns, least = self._price(node.branch, allowed, prices, effort)
                estimate = self._lagrangian(node.branch, allowed[1], prices, least)
                settled = not columns or value - estimate <= near_enough
                if not self.is_closed(estimate) and (not settled or slack.any()):
                    break
            if effort == EXACT:
                node.bound = max(node.bound, estimate)
                if self.is_closed(node.bound) or (settled and not slack.any()):
                    node.middle = prices.boxed
                    return
            if columns:
                master.trim()
            if not master.add(columns) and effort == EXACT and not slack.any():
                return
            if settled or (estimate - promised > SERIOUS * (value - promised)):
                node.middle, promised = prices.boxed, estimate
                reach = np.where(slack & settled, WIDENING * reach, reach)
                master.box(node.middle, reach)
            promised = max(promised, estimate) if promised == -np.inf else promised

    def _price(
        self, branch: Branch, allowed: tuple[np.ndarray, np.ndarray], prices: Prices, effort: int
    ) -> tuple[list[Column], np.ndarray]:
        relaxation, jobs, started = self.relaxation, self.relaxation.jobs, time.thread_time()
        columns, least = list[Column](), np.zeros(len(relaxation.counts))
        arcs = np.where(allowed[0], np.append(-prices.boxed[:jobs], (0, 0)), np.inf)
        for staff in np.flatnonzero(self._most_people(branch)).tolist():
            own = arcs + np.where(allowed[1][:, staff], 0, np.inf)
            own[jobs] -= prices.boxed[jobs:] @ relaxation.counted[:, staff]
            least[staff], routes = self._pricer.price(staff, own, prices.cuts, effort)
            worthwhile = least[staff] < -(1e-4 if effort < EXACT else CLOSED / 100) * self.cost / jobs
            columns += [(staff, route) for route in routes if worthwhile]
        if effort == EXACT:
            self._proven_at = time.thread_time()
            self.pricing_seconds = self._proven_at - started
        return columns, least

    def _most_people(self, branch: Branch) -> np.ndarray:
        counted = self.relaxation.counted
        return np.floor(np.where(counted > 0, branch.most[:, None] / counted.clip(1), np.inf).min(axis=0))

    def _lagrangian(self, branch: Branch, owners: np.ndarray, prices: Prices, least: np.ndarray) -> float:
        """What every plan of the branch costs at least, by any prices and the least reduced costs that they give."""
        relaxation, master = self.relaxation, self.master
        of_jobs, of_counts = np.split(prices.boxed, [relaxation.jobs])
        dropping = relaxation.drop_costs - of_jobs + prices.missing * master.weights
        value = of_jobs.sum() + dropping[master.droppable & owners[:-2, -1]].clip(None, 0).sum()
        value += (
            np.minimum(of_counts * branch.fewest, of_counts * branch.most).sum()
            - prices.missing
            - prices.cuts.sum()
        )
        people = self._most_people(branch)
        return float(
            value + max(_knapsack(least, people, relaxation.counted[row], branch.most[row]) for row in (0, 1))
        )


def _knapsack(values: np.ndarray, most: np.ndarray, weights: np.ndarray, room: float) -> float:
    """The least sum of these values, none above 0, in fractions if need be."""
    total = 0.0
    for index in np.argsort(values / weights.clip(1e-12)):
        taken = min(most[index], room / weights[index]) if weights[index] else most[index]
        total, room = total + taken * values[index], room - taken * weights[index]
    return total
