"""Rush hours, rests and the buffer, as the arrays that kernels read."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.past import Resumed
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Record, Records, new_record
from hsats_par.search.steps.fleet_arrays import FleetArrays, encode_fleet

# Of the day, with one speed. Its times count from midnight.
PHASE = [
    ("end", np.float64),
    ("factor", np.float64),
    ("speed", np.float64),  # one over the factor
    ("slowing", np.float64),  # the next time that traffic gets slower
    ("changes", np.bool_),  # whether the speed does at its end
]
DUTY = [
    ("longest", np.float64),
    ("rest", np.float64),
    # For someone who is out: the end of their last rest, or else infinity, and when they can go to another job.
    ("rested", np.float64),
    ("sets_out", np.float64),
]
IN_USE = [("buffer", np.float64), ("rests", np.bool_)]


class Steps(NamedTuple):
    phases: Records
    duties: Records  # [staff type]
    anchors: np.ndarray  # [job]: whether it is one
    fleet: FleetArrays
    in_use: Record


def encode_steps(problem: Problem, types: list[StaffType]) -> Steps | None:
    if not problem.is_timed_stepwise:
        return None
    traffic, anchors = problem.traffic, problem.anchors if isinstance(problem, Remainder) else {}
    phases = [
        (end, factor, 1 / factor, traffic.next_slowing(start), end in traffic.changes(start, end + 1))
        for (start, end), factor in zip(pairwise(traffic.bounds), traffic.factors, strict=True)
    ]
    return Steps(
        phases=np.array(phases, np.dtype(PHASE, align=True)),
        duties=np.array(list(map(duty_of, types)), np.dtype(DUTY, align=True)),
        anchors=np.array([job.id in anchors for job in problem.jobs]),
        fleet=encode_fleet(problem, types),
        in_use=new_record(IN_USE, buffer=problem.buffer, rests=any(staff.must_rest for staff in types)),
    )


def duty_of(staff: StaffType) -> tuple[float, float, float, float]:
    if isinstance(staff, Resumed):
        return (
            staff.break_after,
            staff.break_duration,
            staff.rested if staff.must_rest else math.inf,
            staff.sets_out,
        )
    return staff.break_after, staff.break_duration, math.inf, -math.inf
