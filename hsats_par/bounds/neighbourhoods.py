"""Which jobs each job remembers. They start small, and grow where the relaxation's routes go in circles."""

from collections.abc import Iterable, Iterator

import numpy as np

FIRST_SIZE, LARGEST_SIZE = 6, 20


class Neighbourhoods:
    def __init__(self, nearby: np.ndarray) -> None:
        """`nearby` has each job itself first."""
        nodes = len(nearby) + 2
        self.neighbours, self.bits = (
            np.zeros((nodes, LARGEST_SIZE), np.int32),
            np.zeros((nodes, nodes), np.int32),
        )
        self._sizes = np.zeros(nodes, int)
        for job, others in enumerate(nearby[:, :FIRST_SIZE].tolist()):
            for other in (job, *others):
                self._add(job, other)

    def allow(self, jobs: tuple[int, ...]) -> bool:
        return all(not self.bits[between, job].all() for job, between in _circles(jobs))

    def grow(self, routes: Iterable[tuple[int, ...]]) -> bool:
        """Forbids their circles, where there is room. Returns whether there was."""
        before = self._sizes.sum()
        for job, between in sorted(
            (each for jobs in routes for each in _circles(jobs)), key=lambda each: len(each[1])
        ):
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
