"""Branch, cut and price. The branch with the lowest bound is always next, and that bound holds for all plans."""

import heapq
import math
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from hsats_par.bounds.branches import Answer, Branch, Column, Split, splits_by_count, splits_by_job
from hsats_par.bounds.generation import Generator, Node
from hsats_par.bounds.pricing import GaveUp
from hsats_par.bounds.relaxation import Relaxation

TOTALS, OTHER_COUNTS = slice(0, 2), slice(2, None)
CANDIDATES = 4  # of each kind of split
# Routes are tightened while an exact round of pricing takes less than this share of the time, and while that pays.
AFFORDABLE, WORTHWHILE = 0.012, 0.02
SLOW = 0.0015  # of the time, for an exact round of pricing
STRIDE = 0.35  # of the gap: how far a slow branch is raised above the next lowest
LAST_LOOK = 0.03  # of the time, for a cheaper plan among the routes


class Tree:
    def __init__(
        self,
        relaxation: Relaxation,
        routes: Sequence[Column],
        incumbent: tuple[int, float],
        offer: Callable[[list[Column]], float],
        deadline: float,
    ) -> None:
        """`routes` begin with the incumbent's. `offer` takes a plan, and returns the lowest true cost so far."""
        self._relaxation, self._offer = relaxation, offer
        self._generator = Generator(relaxation, incumbent[1], incumbent[0], deadline)
        self._seconds = self._generator.seconds_left
        self._generator.master.add(routes)
        self._root = self._everything(incumbent[1])
        self._open = [Node(0.0, self._root, self._first_prices(routes))]
        self._lowest_leaf = math.inf

    def search(self) -> float:
        """The bound, once the tree is complete or the time or the room has run out."""
        generator = self._generator
        generator.deadline -= LAST_LOOK * self._seconds
        with suppress(GaveUp):
            while self._open:
                self._work_on_lowest()
        bound = min(generator.cost, self._lowest_leaf, *(node.bound for node in self._open))
        if bound > 0 and bound < generator.closing:
            generator.master.enter(self._root)
            seconds = min(generator.seconds_left, 0) + LAST_LOOK * self._seconds / 2
            self._offer(generator.master.best_plan(generator.cost, seconds) if seconds > 0 else [])
        return bound

    def _work_on_lowest(self) -> None:
        """The node stays among the open ones until its children are there, since the time may run out at any point."""
        generator, node = self._generator, self._open[0]
        before, branches = node.bound, [node.branch]
        if (
            node.bound < generator.closing
            and generator.converge(node, self._goal())
            and node.bound < generator.closing
        ):
            branches = list(self._follow(node, gain=(node.bound - before) / (generator.cost - before)))
        heapq.heappop(self._open)
        if node.bound >= generator.closing or not branches:
            self._lowest_leaf = min(self._lowest_leaf, node.bound)
        else:
            for branch in branches:
                heapq.heappush(self._open, Node(node.bound, branch, node.middle))

    def _goal(self) -> float:
        """Where pricing is slow, it is of no use to raise the lowest bound far above the next."""
        generator = self._generator
        if len(self._open) == 1 or generator.pricing_seconds < SLOW * self._seconds:
            return generator.closing
        rival = min(self._open[1:3]).bound
        return min(rival + STRIDE * (generator.cost - rival), generator.closing)

    def _follow(self, node: Node, gain: float) -> Sequence[Branch]:
        """Its two halves; or itself again, with tighter routes; or nothing, if its answer is a plan."""
        generator, master = self._generator, self._generator.master
        answer, counted = master.answer(), self._relaxation.counted
        if splits := splits_by_count(node.branch, answer, counted, TOTALS):
            return splits[0]
        if generator.pricing_seconds < AFFORDABLE * self._seconds and gain > WORTHWHILE:
            if generator.memory.grow(jobs for _, jobs in answer.columns):
                master.straighten(generator.memory.allow)
                return [node.branch]
            if master.renew_cuts():
                return [node.branch]
        splits = splits_by_count(node.branch, answer, counted, OTHER_COUNTS)[: 2 * CANDIDATES]
        if splits := splits + splits_by_job(node.branch, answer, CANDIDATES):
            return self._strongest(node, splits)
        self._take(answer)
        return []

    def _strongest(self, node: Node, splits: list[Split]) -> Split:
        """By what each half costs with the routes that are known."""
        generator, master = self._generator, self._generator.master
        master.box(node.middle, 2 * generator.first_reach())

        def rise(branch: Branch) -> float:
            master.enter(branch)
            value = generator.solve_master(after_branching=True)
            return max(min(value, generator.cost) - node.bound, 1e-6)

        return max(splits, key=lambda split: math.prod(map(rise, split)))

    def _take(self, answer: Answer) -> None:
        self._generator.cost = self._offer(
            [each for each, share in zip(answer.columns, answer.shares, strict=True) if share > 0.5]
        )

    def _everything(self, cost: float) -> Branch:
        """No cheaper plan has more routes, or more salary, than the cost pays for."""
        relaxation = self._relaxation
        people, salaries = relaxation.counts.astype(float), relaxation.least_salaries
        most = relaxation.counted @ people
        most = np.minimum(most, relaxation.counted.max(axis=1) * relaxation.jobs)
        if (paid := salaries[people > 0]).size and paid.min() > 0:
            most = np.minimum(
                most, np.floor(cost * (relaxation.counted[:, people > 0] / paid).max(axis=1) + 1e-6)
            )
        return Branch(np.zeros(len(most)), most)

    def _first_prices(self, routes: Sequence[Column]) -> np.ndarray:
        """Each job's even share of its route."""
        relaxation = self._relaxation
        prices = np.append(relaxation.drop_costs, np.zeros(len(relaxation.counted)))
        for staff, jobs in reversed(routes):
            prices[list(jobs)] = np.nan_to_num(relaxation.cost_of(staff, jobs) / len(jobs), posinf=0.0)
        return prices
