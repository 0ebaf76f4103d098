"""Which jobs each job remembers: the nearest that a route could circle back to, and more where routes do circle."""

from collections.abc import Iterable, Iterator

import numpy as np

FIRST_SIZE, LARGEST_SIZE = 6, 20
GROWTH = 1.5  # at a time, for each job; the shortest circles go first


class Neighbourhoods:
    def __init__(self, circles: np.ndarray) -> None:
        """`circles` is as `Relaxation.circle_costs`."""
        nodes = len(circles) + 2
        self.neighbours, self.bits = (
            np.zeros((nodes, LARGEST_SIZE), np.int32),
            np.zeros((nodes, nodes), np.int32),
        )
        self._sizes = np.zeros(nodes, int)
        for job, others in enumerate(np.argsort(circles, kind="stable")[:, :FIRST_SIZE].tolist()):
            for other in (job, *(each for each in others if circles[job, each] < np.inf)):
                self._add(job, other)

    def allow(self, jobs: tuple[int, ...]) -> bool:
        return all(not self.bits[between, job].all() for job, between in _circles(jobs))

    def grow(self, routes: Iterable[tuple[int, ...]]) -> bool:
        """Forbids their circles, where there is room. Returns whether there was."""
        before = self._sizes.sum()
        circles = sorted((each for jobs in routes for each in _circles(jobs)), key=lambda each: len(each[1]))
        for job, between in circles:
            if self._sizes.sum() - before > GROWTH * len(self._sizes):
                break
            if all(self.bits[other, job] or self._sizes[other] < LARGEST_SIZE for other in between):
                for other in between:
                    self._add(other, job)
        return bool(self._sizes.sum() > before)

    def _add(self, job: int, other: int) -> None:
        if not self.bits[job, other]:
            self.neighbours[job, self._sizes[job]], self.bits[job, other] = other, 1 << self._sizes[job]
            self._sizes[job] += 1


def _circles(jobs: tuple[int, ...]) -> Iterator[tuple[int, list[int]]]:
    """A job that comes again, with those in between."""
    last: dict[int, int] = {}
    for position, job in enumerate(jobs if len(set(jobs)) < len(jobs) else ()):
        if job in last:
            yield job, list(jobs[last[job] + 1 : position])
        last[job] = position
