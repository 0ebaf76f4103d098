"""What goes into an epoch and comes out of it. Free of Numba, so that the driver need not import it."""

from dataclasses import dataclass

from hsats_par.search.reassembly import RegionResult
from hsats_par.search.snapshot import Snapshot

# What is compiled as one: an algorithm, and whether it is for problems with route rules.
Kernels = tuple[str, bool]
BOUND_KERNELS: Kernels = ("bound", False)


@dataclass(frozen=True)
class ChainState:
    rng: int
    current: Snapshot
    best: Snapshot
    stage_best: Snapshot | None = None  # HSATS only
    memory: tuple[bytes, ...] = ()  # the algorithm's own arrays
    region_results: tuple[RegionResult, ...] = ()  # to be joined with those of the run's other chains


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
    sharers: int = 1  # the chains that share plans, this one included
    common_seed: int = 0  # the same for all of them, and new in each epoch
    start: Snapshot | None = None  # a plan to begin with, in place of building one
