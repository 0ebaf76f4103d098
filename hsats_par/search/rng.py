"""A chain's own random stream (SplitMix64). Its whole state is one number, so it is easy to save."""

import numpy as np

from hsats_par.search.compiled import kernel, wide

Rng = np.ndarray


@kernel
def scramble(value: np.uint64) -> np.uint64:
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return wide(scramble(rng[0]) >> np.uint64(11)) * 2.0**-53


@kernel
def below(rng: Rng, bound: int) -> int:
    return int(uniform(rng) * bound)


@kernel
def chance(rng: Rng, probability: float) -> bool:
    return uniform(rng) < probability


@kernel
def near(neighbours: np.ndarray, row: int, rng: Rng) -> int:
    """One of the first entries of a row that lists the nearest first; the nearer, the likelier."""
    return wide(neighbours[row, int(uniform(rng) ** 2 * min(neighbours.shape[1], 24))])


@kernel
def tolerated_rise(rng: Rng, temperature: float) -> float:
    """The annealing rule as a threshold: a rise of d is below it with probability exp(-d / temperature)."""
    return -temperature * np.log(1.0 - uniform(rng))
