"""Travel between places, as the user or a road map gives it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_MAGNITUDE
from hsats_par.model.values import refuse_repeats, settle

UNREACHABLE = 1e9


@dataclass(frozen=True, eq=False)
class TravelTable:
    """Travel from row to column, between job ids, `depot` and the ids of staff with their own home.

    A time that is NaN, infinite or 1e9 and more means unreachable. `distance` defaults to `time`.
    """

    ids: tuple[str, ...]
    time: np.ndarray
    distance: np.ndarray = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        ids = tuple(map(str, self.ids))
        refuse_repeats(ids, "travel table")
        time = _travel_matrix(self.time, len(ids), "time")
        distance = time if self.distance is None else _travel_matrix(self.distance, len(ids), "distance")
        time[np.isinf(distance)] = math.inf
        settle(self, ids=ids, time=time, distance=time if np.array_equal(time, distance) else distance)

    def __repr__(self) -> str:
        return f"TravelTable({len(self.ids)} places)"

    @cached_property
    def index(self) -> dict[str, int]:
        return {place: row for row, place in enumerate(self.ids)}


def _travel_matrix(values: Any, size: int, what: str) -> np.ndarray:
    matrix = np.array(values, dtype=np.float64, order="C")
    if matrix.shape != (size, size):
        raise InputError(f"travel table: {size} ids, but {what} has the shape {matrix.shape}")
    if (matrix < 0).any():
        raise InputError(f"travel table: a {what} is negative")
    matrix[~(matrix < (UNREACHABLE if what == "time" else MAX_MAGNITUDE))] = math.inf
    np.fill_diagonal(matrix, 0.0)
    return matrix
