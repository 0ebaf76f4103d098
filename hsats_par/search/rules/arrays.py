"""A problem's route rules as the arrays that kernels read."""

import math
from typing import NamedTuple

import numpy as np

from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.promises import stretches
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Record, Records, new_record, new_records
from hsats_par.search.network import horizon, unit_rate

TERMS = [
    ("rate", np.float64),  # times the network's cost
    ("hourly", np.float64),  # for each unit of time, like `overtime`
    ("overtime", np.float64),
    ("overtime_after", np.float64),
    ("max_length", np.float64),
    ("max_travel", np.float64),  # in the network's cost
    ("shift_end", np.float64),
    ("breaks", np.int64),
    ("driving", np.float64),  # for each unit of travel time
    ("max_driven", np.float64),
    ("usual", np.float64),  # balance measures lengths from here, which keeps its sums small
]
SPAN = [("opens", np.float64), ("closes", np.float64), ("duration", np.float64), ("broken", np.int64)]
IN_USE = [
    ("timed", np.bool_),  # routes have to be walked for their timing
    ("length", np.bool_),  # the day's length is limited or paid
    ("choices", np.bool_),  # there are breaks to place, or windows to choose from
    ("driving", np.bool_),  # travel time is limited or paid
    ("least_driving", np.float64),
    ("most_load", np.float64),  # of the first kind, in any van
    ("fees", np.bool_),  # it matters who serves a job, or when
    ("promise", np.float64),  # the price of breaking one
    ("balance", np.float64),  # for each square of a unit of time
    # Of those whose day is over, and who are no staff type any more, as in the plan's totals.
    ("days_over", np.int64),
    ("deviations_over", np.float64),
    ("squares_over", np.float64),
]


class Rules(NamedTuple):
    terms: Records  # [staff type]
    capacity: np.ndarray  # [staff type, load]
    breaks: Records  # [staff type, break]: when it may start; after the last comes one that is never due
    demand: np.ndarray  # [job, load]
    weights: np.ndarray  # [load]: makes a typical demand count as 1
    windows: Records  # [job, window]; after the last comes one that never opens
    fees: np.ndarray  # [job, staff type]; no columns if there are none
    in_use: Record

    def of_jobs(self, jobs: np.ndarray) -> "Rules":
        return self._replace(demand=self.demand[jobs], windows=self.windows[jobs], fees=self.fees[jobs])


def encode_rules(problem: Problem, types: list[StaffType]) -> Rules | None:
    if not problem.has_route_rules:
        return None
    demand, capacity = _loads(problem, types)
    promised, fees = {}, np.zeros((len(problem.jobs), 0))
    if isinstance(problem, Remainder):
        promised, priced = problem.promised, problem.fees(types)
        fees = priced if promised or priced.any() else fees
    if any(staff.working_cost for staff in types):
        paid = np.outer(
            [job.duration for job in problem.jobs], [staff.working_cost / HOUR for staff in types]
        )
        fees = paid + fees if fees.size else paid
    in_use = new_record(
        IN_USE,
        driving=any(staff.driving_cost or staff.max_travel_time < math.inf for staff in types),
        least_driving=min(staff.driving_cost for staff in types) / HOUR,
        most_load=capacity[:, :1].max(initial=0.0) + LOAD_TOLERANCE,
        timed=problem.has_day_rules or bool(promised),
        fees=fees.size > 0,
        length=bool(promised) or any(staff.length_matters for staff in types),
        choices=bool(promised)
        or any(staff.breaks for staff in types)
        or any(len(job.windows) > 1 for job in problem.jobs),
    )
    breaks = [
        [(each.earliest, each.latest, each.duration, False) for each in staff.break_starts] for staff in types
    ]
    windows = [
        [
            (opens, closes, job.duration, broken)
            for opens, closes, broken in stretches(job, promised.get(job.id))
        ]
        for job in problem.jobs
    ]
    return Rules(
        terms=_terms(problem, types),
        capacity=capacity + LOAD_TOLERANCE / 2,
        breaks=_spans(breaks),
        demand=demand,
        weights=(demand > 0).sum(axis=0) / demand.sum(axis=0),
        windows=_spans(windows),
        fees=fees,
        in_use=in_use,
    )


def _loads(problem: Problem, types: list[StaffType]) -> tuple[np.ndarray, np.ndarray]:
    """`max_jobs` is one more load, of which each job takes one."""
    demand = [[job.demand.get(name, 0.0) for name in problem.loads] + [1.0] for job in problem.jobs]
    capacity = [
        [staff.capacity.get(name, math.inf) for name in problem.loads]
        + [math.inf if staff.max_jobs is None else staff.max_jobs]
        for staff in types
    ]
    used = len(problem.loads) + any(staff.max_jobs is not None for staff in types)
    return np.array(demand, float)[:, :used].copy(), np.array(capacity, float)[:, :used].copy()


def _terms(problem: Problem, types: list[StaffType]) -> Records:
    last = horizon(problem)[1]
    unit, records = unit_rate(problem), new_records(len(types), TERMS)
    for index, staff in enumerate(types):
        records[index] = (
            problem.rate(staff) / unit,
            staff.hourly_cost / HOUR,
            staff.overtime_cost / HOUR,
            staff.overtime_after,
            staff.max_duration + 0.9 * TIME_TOLERANCE,
            (staff.max_distance + LOAD_TOLERANCE / 2) * unit,
            min(staff.shift_end, last),
            len(staff.breaks),
            staff.driving_cost / HOUR,
            staff.max_travel_time + TIME_TOLERANCE / 2,
            0.0,
        )
    return np.asarray(records)


def _spans(rows: list[list[tuple[float, float, float, bool]]]) -> Records:
    never, most = (math.inf, math.inf, 0.0, False), max(map(len, rows))
    return np.array([row + [never] * (most + 1 - len(row)) for row in rows], np.dtype(SPAN, align=True))
