"""Each job's neighbours. In a large problem they are chosen among its nearest, which takes linear time."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hsats_par.model.values import TIME_TOLERANCE

NEIGHBOURS = 64
# How far a wait between two jobs makes them seem apart, against the same time spent travelling.
WAIT_WEIGHT = 0.2
MOST_COMPARED = 2000  # jobs, beyond which only the nearest are compared, if there are coordinates
CANDIDATES = 192
_CELLS = 1 << 18  # pairs at a time, to keep temporary arrays small

Times = Callable[[np.ndarray, np.ndarray], np.ndarray]  # from places to places, broadcast


def neighbour_lists(windows: np.ndarray, times: Times, points: np.ndarray | None) -> list[np.ndarray]:
    """The fields of a `Network` from `nearby` on.

    `windows` has each job's earliest start, latest start and duration, and its first and last day.
    """
    count, (earliest, latest, duration, first_day, last_day) = len(windows), np.ascontiguousarray(windows.T)
    everyone, tree = np.arange(count), None
    if points is not None and count > MOST_COMPARED:
        from scipy.spatial import KDTree  # slow to import

        tree = KDTree(points)
    dated = first_day.max() > last_day.min()
    width = count if tree is None else CANDIDATES if np.isfinite(latest).any() else NEIGHBOURS + 1

    def separation(first: np.ndarray, second: np.ndarray, travel: np.ndarray) -> np.ndarray:
        """How badly `second` follows `first`: travel plus forced waiting; infinite if it cannot."""
        busy = duration[first] + np.minimum(travel, np.finfo(float).max / 4)
        wait = np.maximum(earliest[second] - latest[first] - busy, 0.0)
        impossible = (earliest[first] + busy > latest[second] + TIME_TOLERANCE) | (first == second)
        return np.where(impossible, np.inf, travel + WAIT_WEIGHT * wait)

    lists = [np.empty((count, min(count, NEIGHBOURS)), np.uint32) for _ in range(3)]
    preceded, order = np.empty(count, np.int64), everyone if tree is None else tree.indices
    approaches = np.empty(lists[1].shape, np.float32)
    for block in np.array_split(order, -(-count * width // _CELLS)):
        job = block[:, None]
        others = (
            np.broadcast_to(everyone, (len(block), count)) if tree is None else _nearest(tree, block, width)
        )
        outward = times(job, others)
        inward = times(others, job) if points is None else outward
        around = np.where(job == others, -1.0, np.minimum(outward, inward))
        scores = [around, separation(others, job, inward), separation(job, others, outward)]
        if dated:
            never_meet = (first_day[job] > last_day[others]) | (last_day[job] < first_day[others])
            scores = [np.where(never_meet, np.inf, each) for each in scores]
        columns = list(map(_lowest, scores))
        for chosen, lowest in zip(lists, columns, strict=True):
            chosen[block] = np.take_along_axis(others, lowest, axis=1)
        approaches[block] = np.minimum(np.take_along_axis(inward, columns[1], axis=1) * (1 - 1e-6), 1e30)
        preceded[block] = np.isfinite(scores[1]).sum(axis=1)
    return [*lists, approaches, preceded, order.astype(np.int64)]


def _nearest(tree: Any, jobs: np.ndarray, count: int) -> np.ndarray:
    found = tree.query(tree.data[jobs], count)[1]
    # Among many at one address, a job may miss itself.
    lacking = ~(found == jobs[:, None]).any(axis=1)
    found[lacking, -1] = jobs[lacking]
    return found


def _lowest(scores: np.ndarray) -> np.ndarray:
    # With its column in the last bits each score is unique, so every processor's fast sort gives one order.
    keys = np.ascontiguousarray(scores).view(np.int64) & ~0xFFFF | np.arange(scores.shape[1])
    return np.sort(keys, axis=1)[:, :NEIGHBOURS] & 0xFFFF
