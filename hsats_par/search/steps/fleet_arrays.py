"""A fleet's own travel, times and breaks, as the arrays that kernels read. Without a fleet they are empty."""

import math
from typing import NamedTuple

import numpy as np

from hsats_par.model.cargo import cargo
from hsats_par.model.limits import LIMITS
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.replan.alike import rates_of
from hsats_par.replan.remainder import Remainder
from hsats_par.search.compiled import Records, new_records
from hsats_par.search.network import places_of

VEHICLE = [
    ("profile", np.int64),
    ("kind", np.int64),
    *(
        (name, np.float64)
        for name in ("slowness", "per_time", "per_distance", "per_work", "max_time", "max_distance")
    ),
]
LEG = np.dtype([(name, np.float64) for name in ("time", "distance", "cost")], align=True)
TASK = np.dtype([("setup", np.float64), ("service", np.float64)], align=True)


class FleetArrays(NamedTuple):
    vehicles: Records  # [staff type]
    legs: Records  # [profile, from, to], by the network's places
    tasks: Records  # [kind, job]
    spots: np.ndarray  # [place]
    break_windows: np.ndarray  # [staff type, break, window, opens or closes]; the last never opens
    break_loads: np.ndarray  # [staff type, break, load]: the most. Only loads that some break limits are here
    cargo: np.ndarray  # [job, load, loaded at the start or changed there]


def encode_fleet(problem: Problem, types: list[StaffType]) -> FleetArrays:
    if not (isinstance(problem, Remainder) and (fleet := problem.whole.fleet) and problem.travel):
        none = np.zeros((0, 0, 0))
        vehicles, legs, tasks = np.asarray(new_records(0, VEHICLE)), none.astype(LEG), np.zeros((0, 0), TASK)
        return FleetArrays(vehicles, legs, tasks, np.zeros(0, np.int64), np.zeros((0, 0, 0, 0)), none, none)
    whole, rows = problem.whole, [problem.travel.index[place.id] for place in places_of(problem)]
    own, jobs = [problem.origins[staff.id].staff for staff in types], rows[: len(problem.jobs)]
    legs = np.zeros((len(fleet.profiles), len(rows) + 1, len(rows) + 1), LEG)  # with nowhere as the last
    for table, profile in zip(legs, fleet.profiles, strict=True):
        for name in (name for name in ("time", "distance", "cost") if getattr(profile, name) is not None):
            table[name][:-1, :-1] = getattr(profile, name)[np.ix_(rows, rows)]
    tasks = np.zeros((len(fleet.setups), len(jobs)), TASK)
    tasks["setup"], tasks["service"] = fleet.setups[:, jobs], fleet.services[:, jobs]
    breaks = [fleet.vehicles[staff.id].breaks for staff in own]
    loads = [name for name in whole.loads if any(name in each.max_load for own in breaks for each in own)]
    most = max((len(each.windows) for own in breaks for each in own), default=0)
    windows = np.full((len(types), LIMITS["breaks a day"], most + 1, 2), math.inf)
    limits = np.full((len(types), LIMITS["breaks a day"], len(loads)), math.inf)
    for staff, number, each in (
        (staff, *each) for staff, own in enumerate(breaks) for each in enumerate(own)
    ):
        windows[staff, number, : len(each.windows)] = each.windows
        limits[staff, number] = [each.max_load.get(name, math.inf) + LOAD_TOLERANCE / 2 for name in loads]
    cargoes = [cargo(whole, whole.job_by_id[job.id]) for job in problem.jobs]
    amounts = [
        [(each.loaded.get(name, 0.0), each.change.get(name, 0.0)) for name in loads] for each in cargoes
    ]
    return FleetArrays(
        np.array([terms_of(whole, staff) for staff in own], np.dtype(VEHICLE, align=True)),
        legs,
        tasks,
        fleet.spots[rows].astype(np.int64),
        windows,
        limits,
        np.array(amounts, float).reshape(len(jobs), len(loads), 2),
    )


def terms_of(whole: Problem, staff: StaffType) -> tuple[float, ...]:
    assert whole.fleet
    vehicle = whole.fleet.vehicles[staff.id]
    rates = rates_of(whole, staff) if whole.fleet.profiles[vehicle.profile].cost is None else (0.0, 0.0)
    limits = staff.max_travel_time + TIME_TOLERANCE / 2, staff.max_distance + LOAD_TOLERANCE / 2
    return vehicle.profile, vehicle.kind, vehicle.slowness, *rates, staff.working_cost / HOUR, *limits


def identity_in_fleet(problem: Problem, staff: StaffType) -> object:
    """What two vehicles must share, for one to take over the other's route as it is."""
    if not (isinstance(problem, Remainder) and (fleet := problem.whole.fleet)):
        return None
    own = problem.origins[staff.id].staff
    return terms_of(problem.whole, own), repr(fleet.vehicles[own.id].breaks)


def dearest_route(fleet: FleetArrays) -> float:
    """Nor do all of a plan's routes together cost more, their salaries aside."""
    if not len(vehicles := fleet.vehicles):
        return 0.0
    rates = {"cost": 1.0, "time": vehicles["per_time"].max(), "distance": vehicles["per_distance"].max()}
    work = vehicles["per_work"].max() * (fleet.tasks["setup"] + fleet.tasks["service"]).max()
    return fleet.tasks.shape[1] * (
        work + 2 * sum(rate * fleet.legs[name].max() for name, rate in rates.items())
    )
