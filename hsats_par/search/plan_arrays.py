"""A plan as the arrays that kernels change: each route a doubly linked list of nodes.

Node j is job j. Each route slot has two more nodes, its `head` at home and its `tail` at the finish.
"""

from typing import Any, NamedTuple

import numpy as np

from hsats_par.search.compiled import Record, Records, kernel, new_record, new_records, wide
from hsats_par.search.index_set import IndexSet, new_index_set
from hsats_par.search.links.room import new_marks
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.room import Summaries, new_summaries

NONE = -1

NODE = [
    ("place", np.uint32),
    ("next_place", np.uint32),
    ("leave", np.float64),  # the earliest departure; infinite for a node that is not in use
    ("deadline", np.float64),  # the latest arrival at the next node that keeps the rest on time
    ("leg_cost", np.float64),  # to the next node
    ("warp", np.float64),  # by how much the next node's deadline is missed
    ("route", np.int64),  # NONE for an unserved job
    ("prev", np.int64),
    ("next", np.int64),
    ("position", np.int64),  # from 0 at the head; set by `refresh` only
    ("leg_time", np.float64),
    ("earliest", np.float64),
    ("due", np.float64),
    ("duration", np.float64),
]
LINKED_NODE = [
    *NODE,
    (
        "start",
        np.float64,
    ),  # as its links last saw it, from the first day's midnight; minus infinity if they have not
    ("midnight", np.float64),  # of its day
    ("cause", np.int64),  # the job whose link has put its `earliest` later, or NONE
    ("person", np.int64),  # whom its customer is booked as seeing, or NONE
]
ROUTE = [
    ("staff", np.int64),  # NONE for a slot that is not in use
    ("size", np.int64),
    ("head", np.int64),
    ("tail", np.int64),
    ("travel", np.float64),
    ("warp", np.float64),  # the lateness at its stops, if each of them put the clock back to its due time
    ("unschedulable", np.bool_),  # no choice of windows and breaks is valid
    ("late", np.float64),  # the warp, and what the rules of a day add to it
    ("over", np.float64),  # beyond the limits of its tallies
    ("driven", np.float64),  # its travel time, where a rule needs it
    ("work", np.float64),  # likewise, the durations of its jobs
    ("idle", np.float64),  # of its length, the most that could be filled with more work
    ("length", np.float64),  # of the day, where a rule needs it
    ("pay", np.float64),  # for hours, an own rate and all penalties; it is part of the total salary
    ("fees", np.float64),  # of its jobs, for this staff type
    ("price", np.float64),  # of its timing: broken promises, lateness and waiting
    ("worst", np.float64),  # its greatest lateness
    ("counted", np.int64),  # 1 if its length is in the totals for balance
    ("deviation", np.float64),  # of that length from the usual one
]
TOTALS = [
    ("travel", np.float64),
    ("salary", np.float64),
    ("dropped", np.float64),
    ("late", np.float64),
    ("over", np.float64),
    ("late_routes", np.int64),
    ("over_routes", np.int64),
    ("missing", np.int64),  # the weight of the required jobs unserved
    ("unserved", np.int64),
    ("people", np.int64),
    # For balance: the routes with a job, the sums of their deviations and of those squared, and the price.
    ("days", np.int64),
    ("deviations", np.float64),
    ("squares", np.float64),
    ("uneven", np.float64),  # part of the salary
    ("worst", np.float64),  # of the routes; its price is part of the salary too
    ("slots", np.int64),  # no route lies at or beyond this slot
    ("first_free", np.int64),  # no slot before this one is free
    ("jobs", np.int64),  # that the plan answers for
]


class PlanArrays(NamedTuple):
    nodes: Records
    routes: Records
    able: np.ndarray  # [route]: a bit for each staff type that may serve all its jobs
    used: np.ndarray  # [staff type]: people at work
    free: np.ndarray  # a bit for each staff type with someone left
    loads: (
        np.ndarray
    )  # [route, tally]: the highest count of its jobs. One more row is for a route as it might be
    summaries: Summaries
    marks: Any  # Marks, or None without links
    totals: Record
    touched: IndexSet  # routes changed since the last commit
    changed: IndexSet  # likewise, nodes
    loose: IndexSet  # jobs taken out, or up for insertion, since then


def empty_plan(problem: ProblemArrays, own: np.ndarray | None = None) -> PlanArrays:
    """With `own`, the plan of a part: it answers for those jobs alone."""
    jobs, words = problem.able.shape
    answered = problem.jobs if own is None else problem.jobs[own]
    slots = min(2 * len(answered) + 2, int(problem.scales.most_people), int(problem.staff["count"].sum()) + 1)
    nodes = new_records(jobs + 2 * slots, LINKED_NODE if problem.links else NODE)
    nodes.route, nodes.leave = NONE, np.inf
    if problem.links:
        nodes.start, nodes.cause, nodes.person = -np.inf, NONE, NONE
    nodes.place[:jobs] = np.arange(jobs)
    for field in ("earliest", "due", "duration"):
        nodes[field][:jobs] = problem.jobs[field] if problem.scales.timed or field == "due" else 0.0
    routes = new_records(slots, ROUTE)
    routes.staff = NONE
    routes.head = jobs + 2 * np.arange(slots)
    routes.tail = routes.head + 1
    available = np.pad(problem.staff["count"] > 0, (0, 64 * words - len(problem.staff)))
    dropped, missing = answered["drop_cost"].sum(), answered["required"].sum()
    return PlanArrays(
        nodes=np.asarray(nodes),
        routes=np.asarray(routes),
        able=np.zeros((slots, words), np.int64),
        used=np.zeros(len(problem.staff), np.int64),
        free=np.packbits(available, bitorder="little").view(np.int64),
        loads=np.zeros((slots + 1, len(problem.rules.tallies) if problem.rules else 0)),
        summaries=new_summaries(problem.rules, problem.steps, len(nodes), slots, jobs),
        marks=new_marks(len(nodes), slots, len(problem.staff)) if problem.links else None,
        totals=new_record(
            TOTALS, dropped=dropped, missing=missing, unserved=len(answered), jobs=len(answered)
        ),
        touched=new_index_set(slots),
        changed=new_index_set(len(nodes)),
        loose=new_index_set(jobs),
    )


@kernel
def cost(plan: PlanArrays) -> float:
    return plan.totals.travel + plan.totals.salary + plan.totals.dropped


@kernel
def book_overruns(plan: PlanArrays, route: Record, late: float, over: float) -> None:
    totals = plan.totals
    totals.late_routes += wide(late > 0) - wide(route.late > 0)
    totals.over_routes += wide(over > 0) - wide(route.over > 0)
    # Exactly 0 once no route has any, whatever rounding has left.
    totals.late = totals.late + (late - route.late) if totals.late_routes else 0.0
    totals.over = totals.over + (over - route.over) if totals.over_routes else 0.0
    route.late, route.over = late, over


@kernel
def is_valid(plan: PlanArrays) -> bool:
    return plan.totals.late_routes + plan.totals.over_routes == 0


@kernel
def excess(problem: ProblemArrays, plan: PlanArrays, other: PlanArrays) -> float:
    """How much worse `plan` is than `other` by the objective; negative if it is better."""
    return cost(plan) - cost(other) + problem.scales.missing * (plan.totals.missing - other.totals.missing)


@kernel
def penalty(problem: ProblemArrays, job: int) -> float:
    """What leaving the job out adds to the objective."""
    return problem.scales.missing * problem.jobs[job].required + problem.jobs[job].drop_cost


@kernel
def is_job(problem: ProblemArrays, node: int) -> bool:
    return node < len(problem.jobs)
