"""Column generation within one branch. Each exact round of pricing proves a bound, converged or not."""

import time
from dataclasses import dataclass, field

import numpy as np

from hsats_par.bounds.branches import Branch, Column
from hsats_par.bounds.cuts import Cuts
from hsats_par.bounds.master import Master, Prices
from hsats_par.bounds.neighbourhoods import Neighbourhoods
from hsats_par.bounds.pricing import EXACT, QUICK, THOROUGH, GaveUp, Pricer
from hsats_par.bounds.proof import negligible
from hsats_par.bounds.relaxation import Relaxation

REACH, WIDENING = 0.3, 1.5  # of a job's mean cost: how far its price may first move
INERTIA = 0.5
FEW_ROUTES = 15  # with fewer, a round of pricing tries harder
NEAR_ENOUGH = 0.05  # of the gap
ROUGHLY = 0.3  # of the gap: near enough early on, when splits are still to come
EARLY = 0.3  # of the time
PROVE_EVERY = 0.3  # of the time: a bound is proven at least this often


@dataclass(order=True)
class Node:
    bound: float
    branch: Branch = field(compare=False)
    middle: np.ndarray = field(compare=False)  # of the box for its prices


class Generator:
    def __init__(self, relaxation: Relaxation, cost: float, missing: int, deadline: float) -> None:
        """Only plans are of interest that cost less, and leave out required jobs of no more weight."""
        self.relaxation, self.cost, self.deadline = relaxation, cost, deadline
        self.memory, self._cuts = Neighbourhoods(relaxation.circle_costs()), Cuts(relaxation.jobs)
        self.master = Master(relaxation, self._cuts, missing)
        self._pricer = Pricer(relaxation, self.memory, self._cuts, deadline)
        self.seconds, self._proven_at = self.seconds_left, time.thread_time()
        self.pricing_seconds = 0.0  # of the last exact round

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.thread_time()

    @property
    def closing(self) -> float:
        """The bound at which a branch holds no cheaper plan."""
        return self.cost - negligible(self.cost)

    def first_reach(self) -> np.ndarray:
        jobs = self.relaxation.jobs
        return REACH * self.cost / jobs * np.append(np.ones(jobs), np.full(len(self.relaxation.counted), 4.0))

    def converge(self, node: Node, goal: float) -> bool:
        """Raises the node's bound until little is left to gain, or, which returns False, until it reaches the goal.

        Routes are priced at a running mean of the master problem's prices (Neame, 1999), and its box follows that mean.
        """
        master, reach, prices, inertia = self.master, self.first_reach(), None, 0.0
        master.enter(node.branch)
        allowed = (
            node.branch.allowed_arcs(self.relaxation.jobs),
            node.branch.allowed_owners(*self.relaxation.able.shape),
        )
        while True:
            master.box(node.middle, reach)
            value = self.solve_master(after_branching=prices is None)
            latest, slack = master.prices(), master.slack()
            prices = latest.drawn_towards(prices or latest, inertia)
            node.middle, near_enough = prices.boxed, self._near_enough(value)
            overdue = time.thread_time() > self._proven_at + PROVE_EVERY * self.seconds
            for effort in (EXACT,) if overdue else (QUICK, THOROUGH, EXACT):
                columns, least = self._price(node.branch, allowed, prices, effort)
                estimate = self._lagrangian(node.branch, allowed[1], prices, least)
                settled = not slack.any() and (value - estimate <= near_enough or not (columns or inertia))
                if not settled and estimate < goal and (effort > QUICK or len(columns) >= FEW_ROUTES):
                    break
            if effort == EXACT:
                node.bound = max(node.bound, estimate)
                if settled or node.bound >= goal:
                    return settled
            if columns:
                master.trim()
            if master.add(columns):
                inertia = INERTIA
            elif inertia or slack.any():
                inertia, reach = 0.0, np.where(slack, WIDENING * reach, reach)
            elif effort == EXACT:  # what is left is the rounding of the master problem
                return True

    def solve_master(self, after_branching: bool) -> float:
        if self.seconds_left <= 0 or (value := self.master.solve(self.seconds_left, after_branching)) is None:
            raise GaveUp
        return value

    def _near_enough(self, value: float) -> float:
        share = ROUGHLY if self.seconds_left > (1 - EARLY) * self.seconds else NEAR_ENOUGH
        return 0.0 if self.master.answer().is_whole else share * max(self.cost - value, 0.0)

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
            worthwhile = least[staff] < -(1e-4 if effort < EXACT else 1e-9) * self.cost / jobs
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
