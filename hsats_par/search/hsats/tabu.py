"""The tabu list (section 3.3.2): the objects of Table 2, each barred for `tabu_length` iterations."""

import numpy as np

from hsats_par.search.compiled import Records, kernel, new_records, wide
from hsats_par.search.moves.operators import ONE_RELOCATE, OR_OPT, TWO_OPT, TWO_OPT_STAR, TWO_RELOCATE
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.rng import scramble

# The rows of Table 2.
ARC, STRETCH, PAIR, RETURN = range(4)


def empty_tabu_list(jobs: int) -> Records:
    """A hash table, roomy enough that few entries are overwritten before they expire."""
    return np.asarray(new_records(1 << (32 * jobs).bit_length(), [("key", np.int64), ("until", np.int64)]))


@kernel
def tabu_objects(plan: PlanArrays, operator: int, i: int, j: int, route: int) -> tuple[int, int]:
    """The keys of a move's objects. `route` is the one that 2-relocate leaves, or that it would enter."""
    after_i, after_j = plan.nodes[i].next, plan.nodes[j].next
    if operator == TWO_OPT:
        return _key(ARC, i, j, 0), _key(ARC, after_i, after_j, 0)
    if operator == TWO_OPT_STAR:
        return _key(ARC, i, after_j, 0), _key(ARC, j, after_i, 0)
    if operator == OR_OPT:
        return _key(STRETCH, i, after_i, j), NONE
    if operator == TWO_RELOCATE:
        return _key(RETURN, route, i, 0), NONE
    if operator == ONE_RELOCATE:  # not in Table 2
        return NONE, NONE
    return _key(PAIR, min(i, j), max(i, j), 0), NONE


@kernel
def is_tabu(tabu: Records, keys: tuple[int, int], iteration: int) -> bool:
    for key in keys:
        entry = tabu[_slot(tabu, key)]
        if key != NONE and entry.key == key and iteration < entry.until:
            return True
    return False


@kernel
def bar(tabu: Records, keys: tuple[int, int], until: int) -> None:
    for key in keys:
        if key != NONE:
            entry = tabu[_slot(tabu, key)]
            entry.key, entry.until = key, until


@kernel
def _key(kind: int, first: int, second: int, third: int) -> int:
    return kind << 60 | first << 40 | second << 20 | third


@kernel
def _slot(tabu: Records, key: int) -> int:
    return wide(scramble(np.uint64(key)) >> np.uint64(1)) & (len(tabu) - 1)
