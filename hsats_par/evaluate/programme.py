"""A small linear or mixed-integer programme, solved by HiGHS without a clock, so that its answer is repeatable."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

MOST_NODES = 200
TINY = 1e-9

Terms = Mapping[int, float]  # the factor of each column


class Sum(defaultdict[int, float]):
    def __init__(self) -> None:
        super().__init__(float)


class Programme:
    def __init__(self) -> None:
        self._bounds: list[tuple[float, float]] = []
        self._rows: list[tuple[Terms, float, float]] = []
        self.choices: list[int] = []

    def number(self, least: float = -math.inf, most: float = math.inf) -> int:
        self._bounds.append((least, most))
        return len(self._bounds) - 1

    def choice(self, known: bool | None = None) -> int:
        """A column that is 0 or 1."""
        if known is not None:
            return self.number(known, known)
        self.choices.append(self.number(0.0, 1.0))
        return self.choices[-1]

    def require(self, terms: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        self._rows.append(({column: factor for column, factor in terms.items() if factor}, least, most))

    def minimise(
        self, aims: Sequence[Terms], guess: Terms | None = None, may_choose: bool = True
    ) -> list[float] | None:
        """Each aim ranks before the next. `guess` has values for the choices. None if no solution is found."""
        aims = [aim for aim in aims if any(aim.values())] or [{}]
        made = self._best_choices(aims, guess) if self.choices and may_choose else guess or {}
        if made is None:
            return None
        # With the choices made, the simplex method gives a corner that is free of the tolerances of whole numbers.
        highs, values = self._highs(), None
        for column, value in made.items():
            highs.changeColBounds(column, value, value)
        for aim in aims:
            if not self._solved(highs, aim):
                break
            values = list(highs.getSolution().col_value)
            _keep_optimal(highs)
        return values

    def _best_choices(self, aims: Sequence[Terms], guess: Terms | None) -> Terms | None:
        highs = self._highs()
        highs.changeColsIntegrality(
            len(self.choices), _indices(self.choices), np.ones(len(self.choices), np.uint8)
        )
        for aim in aims:
            if not self._solved(highs, aim, guess):
                break
            values, best = highs.getSolution().col_value, highs.getInfo().objective_function_value
            guess = {column: float(round(values[column])) for column in self.choices}
            highs.addRow(-math.inf, best + 1e-7, len(aim), _indices(aim), np.array([*aim.values()], float))
        return guess

    def _solved(self, highs: Any, aim: Terms, guess: Terms | None = None) -> bool:
        costs = np.zeros(len(self._bounds))
        costs[list(aim)] = list(aim.values())
        highs.changeColsCost(len(costs), _indices(range(len(costs))), costs)
        if guess:
            highs.setSolution(len(guess), _indices(guess), np.array([*guess.values()], float))
        if highs.run().name == "kError":  # the caller's own use of HiGHS has fixed the number of threads
            highs.setOptionValue("threads", 0)
            highs.run()
        return highs.getInfo().primal_solution_status == 2  # feasible

    def _highs(self) -> Any:
        import highspy  # slow to import, and seldom needed

        highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.addVars(len(self._bounds), *np.array(self._bounds, float).T.copy())
        rows = [terms for terms, _, _ in self._rows]
        least, most = np.array([limits for _, *limits in self._rows], float).reshape(-1, 2).T.copy()
        starts = _indices(accumulate(map(len, rows), initial=0))
        columns = _indices(column for terms in rows for column in terms)
        factors = np.array([factor for terms in rows for factor in terms.values()], float)
        highs.addRows(len(rows), least, most, len(factors), starts[:-1], columns, factors)
        return highs


def _keep_optimal(highs: Any) -> None:
    """The optimal solutions are those that keep every bound that has a price."""
    solution, model = highs.getSolution(), highs.getLp()
    for duals, lower, upper, change in (
        (solution.col_dual, model.col_lower_, model.col_upper_, highs.changeColBounds),
        (solution.row_dual, model.row_lower_, model.row_upper_, highs.changeRowBounds),
    ):
        for index, dual in enumerate(duals):
            if abs(dual) > TINY and math.isfinite(bound := lower[index] if dual > 0 else upper[index]):
                change(index, bound, bound)


def _indices(given: Any) -> np.ndarray:
    return np.fromiter(given, np.int32)


_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1e-7,
    "mip_feasibility_tolerance": 1e-7,
    "mip_max_nodes": MOST_NODES,
}
