"""What a user asks for, checked, and expanded into set-ups."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Integral, Real
from typing import get_args

from hsats_par.model.draw import default_salary, with_drawn_skills
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.limits import MAX_DRAWN_SKILLS, MAX_MAGNITUDE, refuse_too_many
from hsats_par.model.problem import Problem
from hsats_par.readers.inputs import Input
from hsats_par.runs.setup import Setup, Share
from hsats_par.search.parameters import ALGORITHMS, DEFAULT_ALGORITHM, changed_parameters, parameters_of

DEFAULT_SKILLS = 3
DEFAULT_CHAINS = 4
MAX_CHAINS = 1024
LARGEST_WHOLE = 2**62  # what the result tables can hold
# A chain's epoch is the most that a lost worker or a stopped command loses.
LONGEST_EPOCH_SECONDS = 3.0
SHORTEST_EPOCH_SECONDS = 0.008  # for each 100 jobs; in a shorter one, setting up would take all the time
DIVIDED_EPOCHS = 4  # times as many for a plan in regions, whose borders only move between epochs


@dataclass(frozen=True, kw_only=True)
class Request:
    runs: int = 1
    chains: int | None = None
    share: Share = "run"
    seed: int = 0
    algorithms: Sequence[str] = (DEFAULT_ALGORITHM,)
    params: Mapping[str, Sequence[float]] = field(default_factory=dict)
    skills: int | None = None
    salary: Sequence[float] | None = None
    draw: int | None = None
    iterations: int | None = None
    seconds: float | None = None
    time_limit: float | None = None

    def __post_init__(self) -> None:
        for name, low, high in (
            ("runs", 1, LARGEST_WHOLE),
            ("chains", 1, MAX_CHAINS),
            ("seed", 0, LARGEST_WHOLE),
            ("skills", 0, MAX_DRAWN_SKILLS),
            ("draw", 0, LARGEST_WHOLE),
            ("iterations", 1, LARGEST_WHOLE),
        ):
            value = getattr(self, name)
            if value is not None or name in ("runs", "seed"):
                _require_whole(name, value, low, high)
                object.__setattr__(self, name, int(value))
        refuse_too_many("runs", self.runs, "--runs")
        if self.share not in get_args(Share):
            raise InputError(f"--share must be run, none or all, not {self.share!r}")
        self._check_budget()
        self._check_salary()
        self.variants()

    def variants(self) -> list[tuple[str, dict[str, float]]]:
        """The grid of algorithms and parameter values. A parameter applies to the algorithms that have it."""
        if not self.algorithms:
            raise InputError("--algorithm needs a name")
        for name in self.algorithms:
            if name not in ALGORITHMS:
                known = ", ".join(ALGORITHMS)
                raise InputError(
                    f"--algorithm must be one of {known}, not {name!r}{suggestion(str(name), ALGORITHMS)}"
                )
        refuse_too_many("runs", math.prod(map(len, self.params.values())) * self.runs, "--param")
        grid = [dict(zip(self.params, values, strict=True)) for values in product(*self.params.values())]
        if not grid:
            raise InputError("a parameter has no value")
        variants = {
            (name, tuple(sorted(changed_parameters(name, values, self.algorithms).items()))): None
            for name in self.algorithms
            for values in grid
        }
        return [(name, dict(changed)) for name, changed in variants]

    def setups(self, inputs: Sequence[Input], workers: float) -> list[Setup]:
        if not any(each.benchmark for each in inputs):
            for name in ("skills", "salary", "draw"):
                if getattr(self, name) is not None:
                    raise InputError(
                        f"--{name} is for benchmark files; planner tables bring their own skills and costs"
                    )
        pairs = list(product(inputs, self.variants()))
        total = len(pairs) * self.runs
        refuse_too_many("runs", total, "all instances and variants together")
        chains = self.chains or DEFAULT_CHAINS
        if self.time_limit and not self.chains:
            chains = min(max(chains, math.ceil(workers / total)), MAX_CHAINS)
        time_share = self.time_limit and self.time_limit * min(workers / total, chains)
        return [self._setup(each, *variant, chains, time_share) for each, variant in pairs]

    def first_problem(self, source: Input) -> Problem:
        """What run 0 would solve."""
        setup = self.setups([source], workers=1)[0]
        return with_drawn_skills(source.problem, setup.draw_of(0), setup.salary)

    def _setup(
        self, source: Input, algorithm: str, params: dict[str, float], chains: int, time_share: float | None
    ) -> Setup:
        jobs, parameters = len(source.problem.jobs), parameters_of(algorithm, params)
        timed = self.seconds or time_share
        iterations = None if timed else self.iterations or parameters.default_iterations(jobs)
        seconds = timed or (iterations or 0) * parameters.iteration_seconds(jobs)
        epochs = max(
            parameters.epochs * (DIVIDED_EPOCHS if parameters.divides(jobs) else 1),
            math.ceil(seconds / chains / LONGEST_EPOCH_SECONDS),
        )
        room = iterations or seconds / (SHORTEST_EPOCH_SECONDS * max(jobs / 100, 1))
        salary = self._drawn_salary() if source.benchmark else ()
        return Setup(
            instance=source.problem.name,
            skills=len(salary) if source.benchmark else len(source.problem.skills),
            algorithm=algorithm,
            params=params,
            salary=salary,
            draw=self.draw if salary else None,
            runs=self.runs,
            chains=chains,
            epochs=max(min(epochs, int(room // chains)), 1),
            share=self.share,
            seed=self.seed,
            iterations=iterations,
            seconds=self.seconds and float(self.seconds),
        )

    def _drawn_salary(self) -> tuple[float, ...]:
        if self.salary is not None:
            return tuple(map(float, self.salary))
        return default_salary(DEFAULT_SKILLS if self.skills is None else self.skills)

    def _check_budget(self) -> None:
        budgets = {
            "--iterations": self.iterations,
            "--seconds": self.seconds,
            "--time-limit": self.time_limit,
        }
        given = {flag: value for flag, value in budgets.items() if value is not None}
        if len(given) > 1:
            raise InputError(f"give one budget, not both {' and '.join(list(given)[:2])}")
        for flag, value in given.items():
            if flag != "--iterations" and not (isinstance(value, Real) and 0 < float(value) <= 1e8):
                raise InputError(f"{flag} must be a number of seconds above 0, not {value!r}")

    def _check_salary(self) -> None:
        if self.salary is None:
            return
        if isinstance(self.salary, str | Real) or not all(
            isinstance(cost, Real) and 0 <= float(cost) <= MAX_MAGNITUDE for cost in self.salary
        ):
            raise InputError(
                f"--salary must be a list of costs of 0 or more, such as 100,200,300; not {self.salary!r}"
            )
        if self.skills is not None and len(self.salary) != self.skills:
            raise InputError(
                f"--salary needs one cost for each number of skills held: {self.skills}, not {len(self.salary)}"
            )
        if not 1 <= len(self.salary) <= MAX_DRAWN_SKILLS:
            raise InputError(
                f"--salary needs from 1 to {MAX_DRAWN_SKILLS} costs, one for each number of skills held"
            )


def _require_whole(name: str, value: object, low: int, high: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        bounds = f"of at least {low}" if high == LARGEST_WHOLE else f"from {low} to {high}"
        raise InputError(f"--{name} must be a whole number {bounds}, not {value!r}")
