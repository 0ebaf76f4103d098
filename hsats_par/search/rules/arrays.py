"""A problem's route rules as the arrays that kernels read."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.promises import stretches
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Record, Records, new_record, new_records
from hsats_par.search.network import horizon, unit_rate
from hsats_par.search.rules.counted import RULES
from hsats_par.search.rules.counted.tally import Tally

Row = TypeVar("Row")

TERMS = [
    ("rate", np.float64),  # times the network's cost
    ("hourly", np.float64),  # for each unit of time, like `overtime`
    ("overtime", np.float64),
    ("overtime_after", np.float64),
    ("max_length", np.float64),
    ("shift_end", np.float64),
    ("breaks", np.int64),
    ("pace", np.float64),  # times that of the quickest, which the jobs' durations are for
    ("driving", np.float64),  # what the tallies charge for each unit of travel time
    ("usual", np.float64),  # balance measures lengths from here, which keeps its sums small
]
TALLY = [
    ("per_cost", np.float64),  # of travel, in the network
    ("per_time", np.float64),
    ("most", np.float64),  # that anyone may have
    ("weight", np.float64),  # makes what a typical job adds count as 1; 0 if no one has a limit
]
WINDOW = [("opens", np.float64), ("closes", np.float64), ("duration", np.float64), ("broken", np.int64)]
IN_USE = [
    ("timed", np.bool_),  # routes need spans
    ("length", np.bool_),  # the day's length is limited or paid
    ("choices", np.bool_),  # the nodes' own times do not tell whether a route is on time
    ("driving", np.bool_),  # travel time is counted
    ("pickups", np.bool_),  # a tally is not always highest at the start
    ("least_driving", np.float64),
    ("least_hourly", np.float64),
    ("longest", np.float64),  # day that anyone may have
    ("fees", np.bool_),  # it matters who serves a job, or on which day
    ("promise", np.float64),  # the price of breaking one
    ("balance", np.float64),  # for each square of a unit of time
    # Of those whose day is over, and who are no staff type any more, as in the plan's totals.
    ("days_over", np.int64),
    ("deviations_over", np.float64),
    ("squares_over", np.float64),
]


class Rules(NamedTuple):
    terms: Records  # [staff type]
    tallies: Records
    demand: np.ndarray  # [job, tally]
    change: np.ndarray  # likewise; no rows without pickups
    capacity: np.ndarray  # [staff type, tally]
    rates: np.ndarray  # likewise
    breaks: Records  # [staff type, break]: when it may start; after the last comes one that is never due
    windows: Records  # [job, window]; after the last comes one that never opens
    fees: np.ndarray  # [job, staff type]; no columns if there are none
    in_use: Record


def encode_rules(problem: Problem, types: list[StaffType]) -> Rules | None:
    if not problem.has_route_rules:
        return None
    counted = [tally for rule in RULES for tally in rule(problem) if _matters(problem, tally, types)]
    anchors = problem.anchors if isinstance(problem, Remainder) else {}
    demand = _table(
        counted, problem.jobs, lambda tally, job: 0.0 if job.id in anchors else tally.per_job(job)
    )
    change = _table(counted, problem.jobs, lambda tally, job: tally.change(job))
    capacity = _table(counted, types, partial(_limit, problem))
    rates = _table(counted, types, lambda tally, staff: tally.rate(staff))
    tallies = new_records(len(counted), TALLY)
    tallies.per_cost = [tally.per_distance / unit_rate(problem) for tally in counted]
    tallies.per_time = [tally.per_travel_time for tally in counted]
    tallies.most = capacity.max(axis=0) + LOAD_TOLERANCE
    promised, fees = {}, np.zeros((len(problem.jobs), 0))
    if isinstance(problem, Remainder):
        promised, fees = problem.promised, problem.fees(types) if problem.has_fees else fees
    terms = _terms(problem, types, driving=rates @ tallies.per_time)
    in_use = new_record(
        IN_USE,
        driving=tallies.per_time.any(),
        pickups=change.any(),
        least_driving=terms["driving"].min(),
        least_hourly=terms["hourly"].min(),
        longest=terms["max_length"].max(),
        timed=problem.has_day_rules or bool(promised),
        fees=fees.size > 0,
        length=any(staff.length_matters for staff in types),
        choices=bool(promised)
        or problem.is_timed_stepwise
        or problem.has_paces
        or any(staff.pauses for staff in types)
        or any(len(job.windows) > 1 for job in problem.jobs),
    )
    breaks = [
        [(each.earliest, each.latest, each.duration, False) for each in staff.pauses] for staff in types
    ]
    windows = [
        [
            (opens, closes, job.duration, broken)
            for opens, closes, broken in stretches(job, promised.get(job.id))
        ]
        for job in problem.jobs
    ]
    return Rules(
        terms=terms,
        tallies=np.asarray(tallies),
        demand=demand,
        change=change[: len(change) * in_use.pickups],
        capacity=capacity + LOAD_TOLERANCE / 2,
        rates=rates,
        breaks=_windows(breaks),
        windows=_windows(windows),
        fees=fees,
        in_use=in_use,
    )


def weigh_tallies(rules: Rules, leg: float, time: float) -> None:
    """Given the cost and the time of a typical leg."""
    tallies, amounts = rules.tallies, np.maximum(rules.demand, rules.change if len(rules.change) else 0.0)
    typical = amounts.sum(axis=0) / np.maximum((amounts > 0).sum(axis=0), 1)
    typical += tallies["per_cost"] * leg + tallies["per_time"] * time
    tallies["weight"] = np.isfinite(rules.capacity).any(axis=0) / np.where(typical, typical, 1.0)


def _matters(problem: Problem, tally: Tally, types: list[StaffType]) -> bool:
    return any(tally.rate(staff) or _limit(problem, tally, staff) < math.inf for staff in types)


def _limit(problem: Problem, tally: Tally, staff: StaffType) -> float:
    """Less what the person's day has counted so far."""
    if (limit := tally.limit(staff)) is None:
        return math.inf
    if not (
        tally.counts_the_past and isinstance(problem, Remainder) and (past := problem.origins[staff.id].past)
    ):
        return limit
    spent = sum(tally.per_job(problem.whole.job_by_id[job]) for job in past.jobs)
    return max(
        limit - spent - tally.per_distance * past.distance - tally.per_travel_time * past.travel_time, 0.0
    )


def _table(tallies: list[Tally], rows: Sequence[Row], value: Callable[[Tally, Row], float]) -> np.ndarray:
    return np.array([value(tally, row) for row in rows for tally in tallies], float).reshape(
        len(rows), len(tallies)
    )


def _terms(problem: Problem, types: list[StaffType], driving: np.ndarray) -> Records:
    last = horizon(problem)[1]
    unit, records = unit_rate(problem), new_records(len(types), TERMS)
    for index, staff in enumerate(types):
        records[index] = (
            problem.rate(staff) / unit,
            staff.hourly_cost / HOUR,
            staff.overtime_cost / HOUR,
            staff.overtime_after,
            staff.max_duration + 0.9 * TIME_TOLERANCE,
            min(staff.shift_end, last),
            len(staff.pauses),
            staff.pace / problem.quickest,
            driving[index],
            0.0,
        )
    return np.asarray(records)


def _windows(rows: list[list[tuple[float, float, float, bool]]]) -> Records:
    never, most = (math.inf, math.inf, 0.0, False), max(map(len, rows))
    return np.array([row + [never] * (most + 1 - len(row)) for row in rows], np.dtype(WINDOW, align=True))
