"""Where a plan keeps the summaries of its routes. They are worked out when they are needed, and never copied."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import Records, inlined, new_records
from hsats_par.search.rules.arrays import Rules
from hsats_par.search.steps.arrays import Steps

SPAN = [
    ("length", np.float64),
    ("ready", np.float64),
    ("last", np.float64),
    ("price", np.float64),  # of broken promises, and of late starts where those are counted
    ("worst", np.float64),  # the greatest lateness, likewise
    ("breaks", np.int64),  # taken by where it meets the rest of the route
]
STEPWISE_SPAN = [*SPAN, ("duty", np.float64), ("rested", np.float64)]
COUNT = [("start", np.float64), ("end", np.float64), ("peak", np.float64)]
ROW = [("stamp", np.int64), ("spans", np.int64)]  # it holds while the stamp is that of its route
STEPWISE_ROW = [
    *ROW,
    (
        "buffer",
        np.float64,
    ),  # of a beginning: to keep, if a job follows. Of an end: 1 if a buffer comes before it
    ("latest", np.float64),  # of an end: the latest arrival, were there no pauses
]
STOP = [
    ("job", np.int64),
    ("travel", np.float64),  # the time to get there
    ("duration", np.float64),  # at least
    ("floor", np.float64),  # these two narrow its windows
    ("ceiling", np.float64),
]
# Rows: two to work in, two for a route that is not yet open, and then two for each node.
WORKING, HOME, FINISH, FIRST_NODE = 0, 2, 3, 4
MOST_SPANS, MOST_STEPWISE = 64, 24


class Summaries(NamedTuple):
    rows: Records
    spans: Records  # [row, way]
    counts: Records  # [row, tally]; only where there are pickups
    stamps: np.ndarray  # [route], and then the last one that was given out
    stops: Records  # the stretch in hand
    # Of a fleet's route in hand: its jobs, when it is ready with each number of breaks, and its loads.
    order: np.ndarray
    ready: np.ndarray
    on_board: np.ndarray


def new_summaries(rules: Rules | None, steps: Steps | None, nodes: int, routes: int, jobs: int) -> Summaries:
    rows = ways = tallies = 0
    if rules:
        in_use, (_, windows), (_, breaks) = rules.in_use, rules.windows.shape, rules.breaks.shape
        rows, tallies = FIRST_NODE + 2 * nodes, len(rules.tallies) * in_use.pickups
        ways = min(2 * windows * breaks, MOST_SPANS) if in_use.choices else int(in_use.timed)
        if steps and (in_use.length or steps.in_use.rests):
            ways = max(ways, MOST_STEPWISE)
    return Summaries(
        rows=np.asarray(new_records(rows, STEPWISE_ROW if steps else ROW)),
        spans=np.zeros((rows, ways), np.dtype(STEPWISE_SPAN if steps else SPAN, align=True)),
        counts=np.zeros((rows, tallies), np.dtype(COUNT, align=True)),
        stamps=np.ones(routes + 1, np.int64),
        stops=np.asarray(new_records(jobs + 2 if rules else 0, STOP)),
        order=np.zeros(jobs if steps else 0, np.int64),
        ready=np.zeros(rules.breaks.shape[1] if rules else 0),
        on_board=np.zeros(steps.fleet.cargo.shape[1] if steps else 0),
    )


@inlined
def ahead_row(node: int) -> int:
    """From home until the node is left."""
    return FIRST_NODE + 2 * node


@inlined
def behind_row(node: int) -> int:
    """From the arrival at the next node to the finish."""
    return FIRST_NODE + 2 * node + 1
