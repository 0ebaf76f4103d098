"""What goes into an epoch and comes out of it. Free of Numba, so that the driver need not import it."""

import math
from dataclasses import dataclass

from hsats_par.model.problem import Problem
from hsats_par.search.parameters import DEFAULT_ALGORITHM, VERY_LARGE
from hsats_par.search.reassembly import PartResult
from hsats_par.search.snapshot import Snapshot

# What is compiled as one: an algorithm, and how much the problems that it is for may have.
Kernels = tuple[str, int]
PLAIN, WITH_RULES, WITH_LINKS, WITH_STEPS = 0, 1, 2, 4  # which add up
BOUND_KERNELS: Kernels = ("bound", PLAIN)
SAVINGS = "savings"


def kernels_of(algorithm: str, problem: Problem) -> set[Kernels]:
    kind = problem.has_route_rules, problem.ties_routes, problem.is_timed_stepwise
    return kernels_for(algorithm, *kind, len(problem.jobs))


def kernels_for(algorithm: str, rules: bool, links: bool, steps: bool, jobs: int) -> set[Kernels]:
    starts_by_savings = algorithm == DEFAULT_ALGORITHM and jobs >= VERY_LARGE and not links
    kind = WITH_RULES * rules + WITH_LINKS * links + WITH_STEPS * steps
    return {(algorithm, kind), (SAVINGS if starts_by_savings else algorithm, kind)}


@dataclass(frozen=True)
class ChainState:
    rng: int | None  # None until the chain has used its stream
    current: Snapshot
    best: Snapshot
    stage_best: Snapshot | None = None  # HSATS only
    memory: tuple[bytes, ...] = ()  # the algorithm's own arrays
    part_result: PartResult | None = None  # to be joined with those of the run's other chains


@dataclass(frozen=True)
class Quota:
    """An epoch's share of the budget, in iterations or else in seconds, and where in the budget it lies."""

    iterations: int | None
    seconds: float
    progress_from: float
    progress_to: float


@dataclass(frozen=True)
class Epoch:
    state: ChainState | None  # None at the start
    chain: int
    seed: int  # of the chain's own random stream
    sharers: int = 0  # the chains that work on parts of one plan; 0 if this one has its own
    common_seed: int = 0  # the same for all of them, and new in each epoch
    iterations: float = math.inf  # about how many all chains make from hot to cold
    scout: int = 0
    start: Snapshot | None = None  # a plan to begin with, in place of building one
