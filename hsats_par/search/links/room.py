"""What a plan notes about its links between an edit and their settling. None of it is copied."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Records, new_records
from hsats_par.search.index_set import IndexSet, new_index_set

# A node as a trial sees it. It holds while its turn is the present one.
TRIAL = [
    ("turn", np.int64),
    ("route", np.int64),
    ("staff", np.int64),
    ("next", np.int64),
    ("leg_time", np.float64),
    ("start", np.float64),  # on its own day's clock
    ("floor", np.float64),  # what its links alone ask for
]
COUNTER = [("turn", np.int64), ("count", np.int64)]


class Marks(NamedTuple):
    moved: IndexSet  # jobs that have entered or left a route
    edited: IndexSet  # routes on which a job may start earlier than before
    unsettled: IndexSet  # routes on which one may have to start later
    unpriced: IndexSet
    waiting: IndexSet  # nodes whose delay a trial has still to pass on
    trials: Records  # [node]
    delays: Records  # [node]: how often it was put off in one settling
    passed: np.ndarray  # [node]: the turn in which a walk last came by
    turn: np.ndarray
    route_of: np.ndarray  # [staff type]: where their route last was


def new_marks(nodes: int, routes: int, types: int) -> Marks:
    return Marks(
        moved=new_index_set(nodes),
        edited=new_index_set(routes),
        unsettled=new_index_set(routes),
        unpriced=new_index_set(routes),
        waiting=new_index_set(nodes),
        trials=np.asarray(new_records(nodes, TRIAL)),
        delays=np.asarray(new_records(nodes, COUNTER)),
        passed=np.zeros(nodes, np.int64),
        turn=np.zeros(1, np.int64),
        route_of=np.zeros(types, np.int64),
    )
