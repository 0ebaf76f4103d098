"""What goes into an epoch and comes out of it. Free of Numba, so that the driver need not import it."""

from collections.abc import Iterable
from dataclasses import dataclass

from hsats_par.search.snapshot import Snapshot, best_of, joined

# What is compiled as one: an algorithm, and whether it is for problems with route rules.
Kernels = tuple[str, bool]


@dataclass(frozen=True)
class RegionResult:
    """What an epoch made of one region of a large plan."""

    region: int
    current: Snapshot
    best: Snapshot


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


def reassembled(region_results: Iterable[RegionResult]) -> tuple[Snapshot, Snapshot]:
    """The current and the best plan. Where several chains searched one region, the best of them counts."""
    regions: dict[int, list[RegionResult]] = {}
    for result in region_results:
        regions.setdefault(result.region, []).append(result)
    currents = [best_of(*(result.current for result in rivals)) for rivals in regions.values()]
    bests = [best_of(*(result.best for result in rivals)) for rivals in regions.values()]
    return joined(currents), joined(bests)
