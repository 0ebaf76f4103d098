"""Puts a large plan together again from its parts. Free of Numba, since the driver does it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hsats_par.search.snapshot import ENTRY, Snapshot, best_of, joined


@dataclass(frozen=True)
class PartResult:
    """What an epoch made of one part of a large plan."""

    part: int
    current: Snapshot
    best: Snapshot
    shares: bytes  # a float for each of `jobs`: its part of the cost of `current`
    jobs: bytes
    people: bytes  # for each staff type: how many the part may use


def reassembled(results: Iterable[PartResult]) -> tuple[Snapshot, Snapshot]:
    """The current and the best plan. Where several chains searched one part, the gains of all count."""
    parts: dict[int, list[PartResult]] = {}
    for result in results:
        parts.setdefault(result.part, []).append(result)
    currents, bests = [], []
    for rivals in parts.values():
        leader, *others = sorted(rivals, key=lambda rival: rival.current.objective)
        for other in others:
            leader = _crossed(leader, other)
        currents.append(leader.current)
        bests.append(best_of(leader.current, *(rival.best for rival in rivals)))
    return joined(currents), joined(bests)


def _crossed(leader: PartResult, rival: PartResult) -> PartResult:
    """Wherever some routes of each serve the same jobs, the leader takes the rival's if they cost less."""
    if leader.current.missing or rival.current.missing or not leader.shares:
        return leader
    jobs, people = np.frombuffer(leader.jobs, ENTRY), np.frombuffer(leader.people, ENTRY)
    packed = [np.frombuffer(each.current.routes, ENTRY) for each in (leader, rival)]
    groups = _groups(packed, int(jobs.max()) + 1)
    own_shares, rival_shares = np.frombuffer(leader.shares), np.frombuffer(rival.shares)
    gains = np.bincount(groups[jobs], own_shares - rival_shares, len(groups))
    taken = (gains > 1e-9 * leader.current.cost)[groups]
    if not taken.any():
        return leader
    routes = np.append(packed[0][~taken[_first_jobs(packed[0])]], packed[1][taken[_first_jobs(packed[1])]])
    if (np.bincount(~routes[routes < 0], minlength=len(people)) > people).any():
        return leader
    shares = np.where(taken[jobs], rival_shares, own_shares)
    return replace(
        leader,
        current=replace(leader.current, cost=float(shares.sum()), routes=routes.tobytes()),
        shares=shares.tobytes(),
    )


def _first_jobs(packed: np.ndarray) -> np.ndarray:
    """For each entry, the first job of its route."""
    return packed[np.flatnonzero(packed < 0) + 1][np.cumsum(packed < 0) - 1]


def _groups(plans: list[np.ndarray], size: int) -> np.ndarray:
    """For each job, the lowest one that it is linked to by sharing routes in either plan."""
    links = [(packed[packed >= 0], _first_jobs(packed)[packed >= 0]) for packed in plans]
    groups, before = np.arange(size), np.arange(0)
    while not np.array_equal(groups, before):
        before = groups.copy()
        for jobs, firsts in links:
            np.minimum.at(groups, firsts, groups[jobs])
            groups[jobs] = groups[firsts]
        groups = groups[groups]
    return groups
