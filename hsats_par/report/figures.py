"""The report's figures, for notebooks."""

from functools import cached_property
from typing import Any

import plotly.graph_objects as go

from hsats_par.model.errors import InputError
from hsats_par.report import study_charts
from hsats_par.report.route_map import can_be_mapped, route_map
from hsats_par.report.timeline import timeline
from hsats_par.results.result import Solution
from hsats_par.study.opening import Folder, opened


class Figures:
    """Plotly figures of a result. The arguments after it choose the plan, as in `Result.solution`."""

    def __init__(self, result: Folder, instance: str | None = None, **choice: Any) -> None:
        self._result, self._instance, self._choice = opened(result), instance, choice

    @cached_property
    def solution(self) -> Solution:
        return self._result.solution(self._instance, **self._choice)

    def route_map(self) -> go.Figure:
        if not can_be_mapped(self.solution.problem):
            raise InputError("a map needs coordinates for every job")
        return route_map(self.solution.problem, self.solution.plan)

    def timeline(self) -> go.Figure:
        return timeline(self.solution.problem, self.solution.plan)

    def cost_split(self) -> go.Figure:
        return study_charts.cost_split(self.solution.plan)

    def spread(self) -> go.Figure:
        """Of all the result's runs."""
        return study_charts.spread(self._result.runs.to_pandas())

    def convergence(self) -> go.Figure:
        """Of the chosen plan's run."""
        setup, run = self.solution.setup, self.solution.run
        return study_charts.convergence(
            self._result.rows_of("trace", setup, run).to_pandas(), setup, self.solution.plan.cost
        )
