"""The master problem: shares of known routes that serve each job once, by HiGHS.

Its rows are the jobs, the counts, the weight of required jobs left out, and the cuts. The prices of the first two
kinds are kept in a box, by columns that make up for any lack or excess; without that, they swing for a long time.
"""

from collections.abc import Callable, Iterable
from itertools import compress
from typing import Any, NamedTuple

import highspy
import numpy as np

from hsats_par.bounds.branches import Answer, Branch, Column
from hsats_par.bounds.cuts import MOST_CUTS, Cuts
from hsats_par.bounds.relaxation import Relaxation
from hsats_par.search.highs import run

MOST_COLUMNS, COLUMNS_KEPT = 1400, 800
TINY = 1e-7


class Prices(NamedTuple):
    boxed: np.ndarray  # of the jobs, and then of the counts
    missing: float  # for each unit of weight; this and the cuts' are not negative
    cuts: np.ndarray

    def drawn_towards(self, other: "Prices", share: float) -> "Prices":
        pairs: Iterable[tuple[Any, Any]] = zip(self, other, strict=True)
        return Prices._make(own + share * (theirs - own) for own, theirs in pairs)


class Master:
    def __init__(self, relaxation: Relaxation, cuts: Cuts, missing: int) -> None:
        self._relaxation, self._cuts, self._jobs = relaxation, cuts, relaxation.jobs
        self._boxed = boxed = self._jobs + len(relaxation.counted)
        self.droppable = relaxation.weights <= missing
        self.weights = np.where(self.droppable, relaxation.weights / max(missing, 1), 0.0)
        self.columns: list[Column] = []
        self._known: set[Column] = set()
        # For each column: the start, its jobs, and the end until the row is full.
        self._paths = np.zeros((0, 2), np.int16)
        self._first = 2 * boxed + self._jobs  # of the routes: the slacks and the jobs left out come before
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        lower = np.concatenate([np.ones(boxed), np.full(1 + MOST_CUTS, -np.inf)])
        highs.addRows(
            len(lower),
            lower,
            np.ones(len(lower)),
            0,
            np.zeros(len(lower), np.int32),
            np.zeros(0, np.int32),
            np.zeros(0),
        )
        fixed = np.zeros((self._first, len(lower)))
        fixed[:, :boxed] = np.vstack([np.eye(boxed), -np.eye(boxed), np.eye(self._jobs, boxed)])
        fixed[2 * boxed :, boxed] = self.weights
        self._add(np.append(np.zeros(2 * boxed), relaxation.drop_costs), fixed)
        # No count may be exceeded, or a route that is cheap by the box would be taken without end.
        zeros = np.zeros(len(relaxation.counted))
        highs.changeColsBounds(len(zeros), _indices(boxed + self._jobs, len(zeros)), zeros, zeros)

    def add(self, columns: Iterable[Column]) -> int:
        """Returns how many were new."""
        new = [each for each in dict.fromkeys(columns) if each not in self._known]
        costs = np.array([self._relaxation.cost_of(*each) for each in new])
        new, costs = (
            [each for each, cost in zip(new, costs, strict=True) if cost < np.inf],
            costs[costs < np.inf],
        )
        if new:
            width = max(self._paths.shape[1], *(len(jobs) + 2 for _, jobs in new))
            paths = np.array(
                [[self._jobs, *jobs, *[self._jobs + 1] * (width - len(jobs) - 1)] for _, jobs in new],
                np.int16,
            )
            self._add(costs, self._coefficients(new, paths))
            self._paths = np.vstack(
                [np.pad(self._paths, ((0, 0), (0, width - self._paths.shape[1])), "edge"), paths]
            )
            self.columns += new
            self._known.update(new)
        return len(new)

    def enter(self, branch: Branch) -> None:
        arcs, owners = (
            branch.allowed_arcs(self._jobs),
            branch.allowed_owners(self._jobs, len(self._relaxation.counts)),
        )
        types, paths = np.array([staff for staff, _ in self.columns], int), self._paths
        routes = arcs[paths[:, :-1], paths[:, 1:]].all(axis=1) & owners[paths, types[:, None]].all(axis=1)
        upper = np.append(self.droppable & owners[:-2, -1], np.where(routes, np.inf, 0.0))
        self._highs.changeColsBounds(
            len(upper), _indices(2 * self._boxed, len(upper)), np.zeros(len(upper)), upper
        )
        for row, bounds in enumerate(zip(branch.fewest, branch.most, strict=True), start=self._jobs):
            self._highs.changeRowBounds(row, *bounds)

    def box(self, middle: np.ndarray, reach: np.ndarray) -> None:
        self._highs.changeColsCost(
            2 * self._boxed, _indices(0, 2 * self._boxed), np.append(middle + reach, reach - middle)
        )

    def solve(self, seconds: float, after_branching: bool = False) -> float | None:
        """The value, or None if there is none in time."""
        limit = self._highs.getRunTime() + max(seconds, 1e-3)
        run(self._highs, time_limit=limit, simplex_strategy=1 if after_branching else 4)  # dual or primal
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            run(self._highs, simplex_strategy=1)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        self._solution = self._highs.getSolution()
        self._values = np.array(self._solution.col_value)
        return self._highs.getInfo().objective_function_value

    def prices(self) -> Prices:
        duals = np.array(self._solution.row_dual)
        upper = np.where(duals[self._boxed :] < -TINY, -duals[self._boxed :], 0.0)
        return Prices(duals[: self._boxed], upper[0], upper[1:])

    def slack(self) -> np.ndarray:
        """For each boxed row, whether its price is held back by the box."""
        return (self._values[: 2 * self._boxed] > TINY).reshape(2, -1).any(axis=0)

    def answer(self) -> Answer:
        values = self._values
        used = np.flatnonzero(values[self._first :] > TINY)
        return Answer(
            [self.columns[each] for each in used],
            values[self._first + used],
            values[2 * self._boxed : self._first],
        )

    def straighten(self, allowed: Callable[[tuple[int, ...]], bool]) -> None:
        """A route that is no longer allowed loses its second visits."""
        unwanted = np.array([not allowed(jobs) for _, jobs in self.columns])
        mended = [(staff, tuple(dict.fromkeys(jobs))) for staff, jobs in compress(self.columns, unwanted)]
        self._delete(unwanted)
        self.add(each for each in mended if self._relaxation.can_drive(*each))

    def trim(self) -> None:
        """Just after solving."""
        if len(self.columns) > MOST_COLUMNS:
            reduced = np.abs(np.array(self._solution.col_dual[self._first :]))
            self._delete(reduced > max(np.sort(reduced)[COLUMNS_KEPT], TINY))

    def renew_cuts(self) -> bool:
        """Just after solving. Those that have no price make room for those that the answer violates."""
        answer, places = self.answer(), np.flatnonzero(self.prices().cuts == 0)
        if not (filled := self._cuts.renew([jobs for _, jobs in answer.columns], answer.shares, places)):
            return False
        # HiGHS changes single coefficients slowly, so all the cuts' rows are put in anew.
        basis, counts = self._highs.getBasis(), self._cuts.counts(self._paths).T
        self._highs.deleteRows(MOST_CUTS, _indices(self._boxed + 1, MOST_CUTS))
        rows, columns = np.nonzero(counts)
        entries = (
            np.searchsorted(rows, np.arange(MOST_CUTS)).astype(np.int32),
            (self._first + columns).astype(np.int32),
        )
        self._highs.addRows(
            MOST_CUTS,
            np.full(MOST_CUTS, -np.inf),
            np.ones(MOST_CUTS),
            len(rows),
            *entries,
            counts[rows, columns].astype(float),
        )
        self._highs.setBasis(basis)
        return bool(filled)

    def best_plan(self, below: float, seconds: float) -> list[Column]:
        """The cheapest whole choice of the routes that is found in time; none unless it is below that cost."""
        self.straighten(lambda jobs: len(set(jobs)) == len(jobs))
        slacks, routes = 2 * self._boxed, len(self.columns)
        self._highs.changeColsBounds(slacks, _indices(0, slacks), np.zeros(slacks), np.zeros(slacks))
        self._highs.changeColsIntegrality(routes, _indices(self._first, routes), np.ones(routes, np.uint8))
        mip = highspy.Highs()  # with a clock of its own
        mip.setOptionValue("output_flag", False)
        mip.passModel(self._highs.getModel())
        run(mip, time_limit=max(seconds, 1e-3), objective_bound=below, mip_rel_gap=0.0)
        if mip.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return []
        return [
            self.columns[each]
            for each in np.flatnonzero(np.array(mip.getSolution().col_value[self._first :]) > 0.5)
        ]

    def _coefficients(self, columns: list[Column], paths: np.ndarray) -> np.ndarray:
        visits = np.zeros((len(columns), self._jobs + 2))
        np.add.at(visits, (np.arange(len(columns))[:, None], paths), 1)
        counts = self._relaxation.counted[:, [staff for staff, _ in columns]].T
        return np.hstack([visits[:, :-2], counts, np.zeros((len(columns), 1)), self._cuts.counts(paths)])

    def _add(self, costs: np.ndarray, coefficients: np.ndarray) -> None:
        columns, rows = np.nonzero(coefficients)
        starts, count = np.searchsorted(columns, np.arange(len(costs))).astype(np.int32), len(costs)
        self._highs.addCols(
            count,
            costs,
            np.zeros(count),
            np.full(count, np.inf),
            len(rows),
            starts,
            rows.astype(np.int32),
            coefficients[columns, rows],
        )

    def _delete(self, unwanted: np.ndarray) -> None:
        if unwanted.any():
            self._highs.deleteCols(
                int(unwanted.sum()), (self._first + np.flatnonzero(unwanted)).astype(np.int32)
            )
            self.columns = [each for each, goes in zip(self.columns, unwanted, strict=True) if not goes]
            self._known, self._paths = set(self.columns), self._paths[~unwanted]


def _indices(first: int, count: int) -> np.ndarray:
    return np.arange(first, first + count, dtype=np.int32)
