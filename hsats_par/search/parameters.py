"""The algorithms' parameters, each with its default and its range. docs/algorithms.md explains them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, ClassVar

from hsats_par.model.errors import InputError, suggestion

# In typical legs. Each scout of a long run pays one of these for a route, to see how many routes are best.
ROUTE_PRICES = (0.0, -8.0, 10.0)
VERY_LARGE = 1500  # jobs, from which on the search sweeps through the plan, and no longer hops about in it
MANY = 1_000_000_000


def setting(default: float, low: float, high: float) -> Any:
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True)
class Parameters:
    """What all algorithms have: how their chains exchange plans."""

    # At 100 jobs, on a typical server core. Used for estimates and to size epochs.
    SECONDS_AN_ITERATION: ClassVar[float]
    DEFAULT_ITERATIONS: ClassVar[int]

    epochs: int = setting(12, 1, 100_000)
    restart_every: int = setting(2, 1, MANY)
    elites: int = setting(4, 1, 100)

    def __post_init__(self) -> None:
        for parameter in fields(self):
            value, (low, high) = getattr(self, parameter.name), parameter.metadata["range"]
            whole = parameter.type is int
            if (
                not isinstance(value, Real)
                or not low <= value <= high
                or (whole and value != math.floor(value))
            ):
                kind = "a whole number" if whole else "a number"
                bounds = f"from {low:g} to {high:g}" if high < MANY else f"of at least {low:g}"
                raise InputError(f"--param {parameter.name} must be {kind} {bounds}, not {value!r}")
            object.__setattr__(self, parameter.name, math.floor(value) if whole else float(value))

    @property
    def recombination_period(self) -> int:
        """In epochs; 0 for never."""
        return 0

    @property
    def scouting(self) -> bool:
        return False

    def divides(self, jobs: int) -> bool:
        """Whether the chains share out one plan of this size."""
        return False

    def default_iterations(self, jobs: int) -> int:
        """Linear in the jobs up to 100, and much slower beyond, so that the largest problem takes seconds."""
        size = jobs / 100
        return int(round(self.DEFAULT_ITERATIONS * (max(size, 0.1) if size < 1 else size ** (1 / 3)), -2))

    def iteration_seconds(self, jobs: int) -> float:
        return self.SECONDS_AN_ITERATION


@dataclass(frozen=True)
class LocalSearch(Parameters):
    """LS: the paper's construction, operators and staffing steps, with no annealing and no tabu list."""

    SECONDS_AN_ITERATION = 25e-6
    DEFAULT_ITERATIONS = 50_000

    # The paper's values.
    rand: float = setting(0.1, 0, 1)
    p_h: float = setting(0.3, 0, 1)
    p_l: float = setting(0.1, 0, 1)
    m: int = setting(20, 0, MANY)  # unless given, `parameters_of` makes it the tabu list's length
    # Not given in the paper.
    max: int = setting(400, 1, MANY)
    path_max: int = setting(50, 0, MANY)
    empty_paths: int = setting(3, 0, 1000)
    neighbours: int = setting(8, 1, 64)
    insertion_alpha: float = setting(1.0, 0, 1)
    insertion_mu: float = setting(1.0, 0, 100)
    insertion_lambda: float = setting(1.0, 0, 100)
    # Other readings of the paper, which 1 switches on. docs/paper.md measures them.
    skip_opening: int = setting(0, 0, 1)
    convert_once: int = setting(0, 0, 1)
    empty_paths_once: int = setting(0, 0, 1)

    def default_iterations(self, jobs: int) -> int:
        # An iteration removes a share of all jobs, so a larger problem already gets more work from each.
        return super().default_iterations(min(jobs, 100))

    def iteration_seconds(self, jobs: int) -> float:
        return self.SECONDS_AN_ITERATION * (jobs / 100) ** 1.3


@dataclass(frozen=True)
class Annealing(LocalSearch):
    """LS + SA."""

    t0: float = setting(10.0, 0, 1e15)
    alpha: float = setting(0.999, 0, 1)
    no_impr: int = setting(10, 0, MANY)
    heat_once: int = setting(0, 0, 1)  # another reading, like those of LS


@dataclass(frozen=True)
class Hsats(Annealing):
    tabu_length: int = setting(20, 0, MANY)


@dataclass(frozen=True)
class Plus(Parameters):
    SECONDS_AN_ITERATION = 4.2e-6
    DEFAULT_ITERATIONS = 450_000
    LEAST_A_JOB = 60  # iterations of the default budget

    # Perturbation and reinsertion
    removed: float = setting(12.0, 1, 1000)
    string: float = setting(15.0, 1, 1000)
    restaff: float = setting(0.2, 0, 1)
    reconnect: float = setting(0.1, 0, 1)
    companions: float = setting(0.5, 0, 1)
    customers: float = setting(0.2, 0, 1)
    neighbours: int = setting(64, 1, 64)
    eager: float = setting(0.35, 0, 1)
    # Rules at a price
    dismissing: float = setting(0.6, 0, 0.9)
    overruns: int = setting(1, 0, 1)
    leniency: float = setting(0.03, 0, 0.5)
    markup: float = setting(1.0, 0, 100)
    # Annealing; temperatures are in typical legs
    hot: float = setting(1.5, 0.001, 1000)
    cold: float = setting(0.25, 0.0001, 1000)
    head_start: float = setting(0.6, 0, 1)
    # Cooperation
    recombine_every: int = setting(6, 0, MANY)
    pool_gap: float = setting(0.03, 0, 10)
    pool_size: int = setting(2500, 1, 1_000_000)
    columns: int = setting(500, 1, 1_000_000)
    scouts: int = setting(1, 0, 1)
    region: int = setting(150, 10, MANY)
    part_routes: int = setting(20, 1, MANY)

    @property
    def recombination_period(self) -> int:
        return self.recombine_every

    @property
    def scouting(self) -> bool:
        return bool(self.scouts)

    def divides(self, jobs: int) -> bool:
        return jobs > 1.5 * self.region

    def default_iterations(self, jobs: int) -> int:
        # A day of 30 jobs whose shifts are fully booked is as hard as a loose one of 100.
        return max(super().default_iterations(max(jobs, min(jobs * jobs // 9, 100))), self.LEAST_A_JOB * jobs)

    def iteration_seconds(self, jobs: int) -> float:
        return self.SECONDS_AN_ITERATION * min(max(jobs / 100, 0.25), 2.5) ** 0.5


DEFAULT_ALGORITHM = "hsats-plus"
ALGORITHMS: dict[str, type[Parameters]] = {
    "hsats-plus": Plus,
    "hsats": Hsats,
    "ls-sa": Annealing,
    "ls": LocalSearch,
}
# Other spellings of the paper's symbols.
ALIASES = {"r": "empty_paths", "\N{GREEK SMALL LETTER ALPHA}": "alpha", "t_0": "t0", "ph": "p_h", "pl": "p_l"}
# Released names that are still accepted.
RETIRED = {"hsats-plus": ("force", "starting_mix")}


def parameters_of(algorithm: str, changed: Mapping[str, Any]) -> Parameters:
    chosen = ALGORITHMS[algorithm](**changed)
    # Section 3.4.1 ties m to the tabu step. With no tabu list m keeps its default, as it does in LS + SA.
    if isinstance(chosen, Hsats) and chosen.tabu_length and "m" not in changed:
        return replace(chosen, m=chosen.tabu_length)
    return chosen


def still_known(algorithm: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """An older result folder may record parameters that have since been removed."""
    return {name: value for name, value in values.items() if name in _names(algorithm)}


def changed_parameters(algorithm: str, given: Mapping[str, float], among: Iterable[str]) -> dict[str, float]:
    """Those of `given` that the algorithm has, and that differ from what it would take without them.

    A name that none of the algorithms `among` has is refused.
    """
    values = {}
    for typed, value in given.items():
        name = _spelt_out(typed)
        if retired_among(among, [typed]):
            continue
        known = list(dict.fromkeys(known for other in among for known in _names(other)))
        if name not in known:
            owners = [other for other in ALGORITHMS if name in _names(other)]
            hint = f"it belongs to --algorithm {owners[0]}" if owners else f"there are {', '.join(known)}"
            raise InputError(
                f"{', '.join(among)} has no parameter {typed!r}{'' if owners else suggestion(name, known)}; {hint}"
            )
        if name in _names(algorithm):
            values[name] = value
    chosen = parameters_of(algorithm, values)
    return {
        name: float(getattr(chosen, name))
        for name in values
        if chosen != parameters_of(algorithm, {other: values[other] for other in values if other != name})
    }


def retired_among(algorithms: Iterable[str], given: Iterable[str]) -> list[str]:
    return [
        typed for typed in given if any(_spelt_out(typed) in RETIRED.get(each, ()) for each in algorithms)
    ]


def _spelt_out(typed: str) -> str:
    name = typed.lower().replace("-", "_")
    return ALIASES.get(name, name)


def _names(algorithm: str) -> list[str]:
    return [parameter.name for parameter in fields(ALGORITHMS[algorithm])]
