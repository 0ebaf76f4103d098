"""What a user asks for, checked, and expanded into set-ups."""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import get_args

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.values import settle, several
from hsats_par.readers.inputs import Input
from hsats_par.runs.setup import Setup, Share
from hsats_par.search.parameters import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    changed_parameters,
    parameters_of,
    retired_among,
)
from hsats_par.solver.budget import Budget, settle_whole
from hsats_par.solver.sizing import MAX_CHAINS, Sizing
from hsats_par.solver.skill_draw import SkillDraw

log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Request(Budget, SkillDraw):
    """How to search."""

    runs: int = 1
    chains: int | None = None
    share: Share = "run"
    seed: int = 0
    algorithm: str | Sequence[str] = DEFAULT_ALGORITHM
    params: Mapping[str, float | Sequence[float]] | None = None

    def __post_init__(self) -> None:
        settle_whole(self, "runs", 1, optional=False)
        settle_whole(self, "chains", 1, MAX_CHAINS)
        settle_whole(self, "seed", 0, optional=False)
        refuse_too_many("runs", self.runs, "--runs")
        if self.share not in get_args(Share):
            raise InputError(f"--share must be run, none or all, not {self.share!r}")
        if not isinstance(self.params, Mapping | None):
            raise InputError(f"params must be a dict such as {{'rand': 0.2}}, not {self.params!r}")
        grid = {str(name): several(values) for name, values in (self.params or {}).items()}
        settle(self, algorithm=list(map(str, several(self.algorithm))), params=grid)
        Budget.__post_init__(self)
        SkillDraw.__post_init__(self)
        self.variants()
        for name in retired_among(several(self.algorithm), grid):
            log.warning(f"--param {name} has no effect: that part of the search did not pay, and is gone")

    def variants(self) -> list[tuple[str, dict[str, float]]]:
        """The grid of algorithms and parameter values. A parameter applies to the algorithms that have it."""
        algorithms = several(self.algorithm)
        params = {name: several(values) for name, values in (self.params or {}).items()}
        if not algorithms:
            raise InputError("--algorithm needs a name")
        for name in algorithms:
            if name not in ALGORITHMS:
                known = ", ".join(ALGORITHMS)
                raise InputError(
                    f"--algorithm must be one of {known}, not {name!r}{suggestion(name, ALGORITHMS)}"
                )
        refuse_too_many("runs", math.prod(map(len, params.values())) * self.runs, "--param")
        grid = [dict(zip(params, values, strict=True)) for values in product(*params.values())]
        if not grid:
            raise InputError("a parameter has no value")
        variants = {
            (name, tuple(sorted(changed_parameters(name, values, algorithms).items()))): None
            for name in algorithms
            for values in grid
        }
        return [(name, dict(changed)) for name, changed in variants]

    def for_inputs(self, inputs: Sequence[Input]) -> "Request":
        """With the time limit that a file asks for, if no other budget is given."""
        asking = [each for each in inputs if each.time_limit]
        if not asking or self.iterations or self.seconds or self.time_limit:
            return self
        if len(inputs) > 1:
            log.warning(f"The time limit of {asking[0].problem.name} counts only if it is solved alone")
            return self
        return replace(self, time_limit=asking[0].time_limit)

    def setups(self, inputs: Sequence[Input], workers: float, watched: bool = False) -> list[Setup]:
        """A search that is `watched` may be asked for its best plan, or cancelled, at any time."""
        self.refuse_if_unused(inputs)
        pairs = list(product(inputs, self.variants()))
        total = len(pairs) * self.runs
        refuse_too_many("runs", total, "all instances and variants together")
        sizing = Sizing(self, self.chains, self.share != "none", workers / total, watched)
        return [self._setup(each, *variant, sizing) for each, variant in pairs]

    def _setup(self, source: Input, algorithm: str, params: dict[str, float], sizing: Sizing) -> Setup:
        if source.problem.ties_routes and algorithm != DEFAULT_ALGORITHM:
            unknown = (
                "linked jobs, crews or prices for lateness"
                if source.problem.has_links
                else "split shifts, max_week_hours or continuity cost"
            )
            raise InputError(
                f"--algorithm {algorithm} is the paper's, and knows no {unknown}, "
                f"which {source.problem.name} has; use {DEFAULT_ALGORITHM}"
            )
        salary = self.salary_for(source)
        return Setup(
            instance=source.problem.name,
            skills=len(salary) if source.benchmark else len(source.problem.skills),
            algorithm=algorithm,
            params=params,
            salary=salary,
            draw=self.draw if salary else None,
            runs=self.runs,
            share=self.share,
            seed=self.seed,
            seconds=self.seconds and float(self.seconds),
            **sizing.of(source.problem, parameters_of(algorithm, params))._asdict(),
        )
