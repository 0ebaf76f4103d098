"""Subset-row cuts with limited memory (Jepsen et al., 2008; Pecin et al., 2017).

Of any three jobs, at most one route serves two. A route that strays from the cut's memory between the two is not
counted, which keeps labelling quick.
"""

from collections.abc import Sequence

import numpy as np

MOST_CUTS, MOST_A_ROUND, MOST_A_JOB = 63, 30, 3  # each has a bit
LEAST_VIOLATION = 0.08


class Cuts:
    def __init__(self, jobs: int) -> None:
        self.members, self.remembers = np.zeros((2, jobs + 2), np.int64)

    def counts(self, routes: np.ndarray) -> np.ndarray:
        """[route, cut]. The routes are rows of jobs, filled up with a node that is none."""
        counts, state = np.zeros((len(routes), 64), np.int8), np.zeros(len(routes), np.int64)
        for nodes in routes.T if self.members.any() else ():
            state &= self.remembers[nodes]
            if (hits := state & self.members[nodes]).any():
                counts += np.unpackbits(hits.view(np.uint8).reshape(-1, 8), axis=1, bitorder="little").view(
                    np.int8
                )
            state ^= self.members[nodes]
        return counts[:, :MOST_CUTS]

    def renew(self, routes: Sequence[tuple[int, ...]], shares: np.ndarray, places: np.ndarray) -> list[int]:
        """Puts the cuts that these routes violate most into the `places`. Returns those that it has filled."""
        filled = []
        for place, triple in zip(
            places[:MOST_A_ROUND].tolist(), self._violated(routes, shares), strict=False
        ):
            self.members &= ~(bit := 1 << place)
            self.remembers &= ~bit
            self.members[list(triple)] |= bit
            self.remembers[list(triple)] |= bit
            for jobs in routes:
                visits = [position for position, job in enumerate(jobs) if job in triple]
                for first, second in zip(visits[::2], visits[1::2], strict=False):
                    self.remembers[list(jobs[first:second])] |= bit
            filled.append(place)
        return filled

    def _violated(self, routes: Sequence[tuple[int, ...]], shares: np.ndarray) -> list[tuple[int, int, int]]:
        served = np.zeros((len(routes), len(self.members)))
        for row, jobs in zip(served, routes, strict=True):
            row[list(jobs)] = 1
        pairs, found = served.T @ (shares[:, None] * served), []
        for first in range(len(pairs)):
            own = served[:, first] > 0
            triples = served[own].T @ (shares[own, None] * served[own])
            excess = np.triu(pairs[first] + pairs[first][:, None] + pairs - 2 * triples - 1, 1)[first + 1 :]
            best = np.argsort(-excess, axis=None)[: min(int((excess > LEAST_VIOLATION).sum()), 10)]
            found += [
                (-excess.flat[each], first, first + 1 + each // len(pairs), each % len(pairs))
                for each in best.tolist()
            ]
        chosen, uses = [], np.zeros(len(pairs))
        for _, *triple in sorted(found):
            if uses[triple].max() < MOST_A_JOB:
                uses[triple] += 1
                chosen.append((triple[0], triple[1], triple[2]))
        return chosen
