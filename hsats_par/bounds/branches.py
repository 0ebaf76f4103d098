"""A part of all plans, and how to split it where the relaxation's answer is not a plan."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

Column = tuple[int, tuple[int, ...]]  # a staff type, and its jobs in order
WHOLE = 1e-5


class Answer(NamedTuple):
    """The master problem's: routes, each with its share, and the share of each job that is left out."""

    columns: list[Column]
    shares: np.ndarray
    dropped: np.ndarray

    @property
    def is_whole(self) -> bool:
        return bool((self.shares > 1 - WHOLE).all())


@dataclass(frozen=True)
class Branch:
    fewest: np.ndarray  # for each row of `Relaxation.counted`
    most: np.ndarray
    arcs: tuple[tuple[int, int, bool], ...] = ()  # from, to, and whether it is the only way on or none
    owners: tuple[tuple[int, int, bool], ...] = ()  # job, staff type or -1 for no one, and likewise

    def allowed_arcs(self, jobs: int) -> np.ndarray:
        allowed = np.ones((jobs + 2, jobs + 2), bool)
        for origin, following, used in self.arcs:
            before = allowed[origin, following]
            if used:
                allowed[origin] = allowed[:, following] = False
            allowed[origin, following] = used and before
        return allowed

    def allowed_owners(self, jobs: int, types: int) -> np.ndarray:
        """[node, staff type], with a last column for leaving the job out."""
        allowed = np.ones((jobs + 2, types + 1), bool)
        for job, staff, chosen in self.owners:
            before = allowed[job, staff]
            if chosen:
                allowed[job] = False
            allowed[job, staff] = chosen and before
        return allowed


Split = tuple[Branch, Branch]


def splits_by_count(branch: Branch, answer: Answer, counted: np.ndarray, rows: slice) -> list[Split]:
    """The most fractional first."""
    totals = counted[:, [staff for staff, _ in answer.columns]] @ answer.shares
    splits = []
    for row in sorted(range(len(totals))[rows], key=lambda row: -_fraction(totals[row])):
        if _fraction(totals[row]) > WHOLE:
            most, fewest = branch.most.copy(), branch.fewest.copy()
            most[row], fewest[row] = np.floor(totals[row]), np.ceil(totals[row])
            splits.append((replace(branch, most=most), replace(branch, fewest=fewest)))
    return splits


def splits_by_job(branch: Branch, answer: Answer, most: int) -> list[Split]:
    """On whether a job is served, on an arc between two, or on who serves one."""
    arcs: dict[tuple[int, int], float] = {}
    owners = {(job, -1): share for job, share in enumerate(answer.dropped.tolist())}
    for (staff, jobs), share in zip(answer.columns, answer.shares.tolist(), strict=True):
        for arc in pairwise(jobs):
            arcs[arc] = arcs.get(arc, 0.0) + share
        for job in jobs:
            owners[job, staff] = owners.get((job, staff), 0.0) + share
    splits = []
    for owner in _most_open(owners, branch.owners)[:most]:
        without, with_it = (
            replace(branch, owners=(*branch.owners, (*owner, used))) for used in (False, True)
        )
        splits.append((without, with_it))
    for arc in _most_open(arcs, branch.arcs)[:most]:
        without, with_it = (replace(branch, arcs=(*branch.arcs, (*arc, used))) for used in (False, True))
        splits.append((without, with_it))
    return splits


def _most_open(
    shares: dict[tuple[int, int], float], decided: tuple[tuple[int, int, bool], ...]
) -> list[tuple[int, int]]:
    known = {each[:2] for each in decided}
    open_ones = [key for key in shares if _fraction(shares[key]) > WHOLE and key not in known]
    return sorted(open_ones, key=lambda key: -_fraction(shares[key]))


def _fraction(value: float) -> float:
    return abs(value - round(value))
