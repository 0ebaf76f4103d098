"""What Solomon and VRPLIB files have in common: depots, customers and a fleet."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.problem import DEPOT, Numbering, Point, Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.degrees import look_like_degrees

NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.IGNORECASE | re.ASCII)
FILLED_LINE = re.compile(r"^[^\S\n]*([^\s#].*)", re.MULTILINE)


@dataclass(frozen=True)
class Stop:
    where: str  # the file and line, for messages
    id: str
    location: Point | None
    earliest: float
    latest: float
    duration: float
    demand: float = 0.0
    prize: float = 0.0


@dataclass(frozen=True)
class Vehicle:
    capacity: float = math.inf
    depot: int = 0  # its position among the depots
    fixed_cost: float = 0.0
    rate: float = 1.0
    max_duration: float = math.inf
    max_distance: float = math.inf
    allowed: frozenset[str] | None = None  # the ids of the only customers that it may serve


@dataclass(frozen=True)
class BenchmarkFile:
    name: str
    file: str
    depots: Sequence[Stop]
    customers: Sequence[Stop]
    vehicles: Sequence[Vehicle]
    unlimited: bool = False  # there are any number of the one vehicle
    matrix: np.ndarray | None = None  # the depots first
    geographic: bool = False
    rounding: str = "none"  # that the file asks for
    always_classic: bool = False  # its type is not the paper's


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers, one at a time."""
    number, counted = 1, 0
    for line in FILLED_LINE.finditer(text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield number, line[1].rstrip()


def finite(text: str, where: str, what: str) -> float:
    if not NUMBER.fullmatch(text):
        raise InputError(f"{where}: {what} is {text[:40]!r}, not a number")
    if not math.isfinite(value := float(text)):
        raise InputError(f"{where}: {what} is {text!r}, not a finite number")
    return value


def whole(text: str, where: str, what: str) -> int:
    if not (value := finite(text, where, what)).is_integer():
        raise InputError(f"{where}: {what} is {text!r}, not a whole number")
    return int(value)


def plain_problem(read: BenchmarkFile) -> Problem:
    """The problem of distance alone, without demand or fleet. Skills are drawn later."""
    (depot,), jobs = read.depots, _jobs(read)
    anyone = StaffType("any", count=None, shift_start=depot.earliest, shift_end=depot.latest)
    return _problem(read, jobs, [anyone], {DEPOT: 0}, depot=depot.location)


def classic_problem(read: BenchmarkFile) -> Problem:
    """The file's own problem. Equal vehicles are one staff type."""
    fleet = Counter(read.vehicles)
    refuse_too_many("staff types", len(fleet), read.file)
    ids = {vehicle: "vehicle" if len(fleet) == 1 else f"type {n}" for n, vehicle in enumerate(fleet, start=1)}
    several_depots = len(read.depots) > 1
    staff = [
        StaffType(
            ids[vehicle],
            cost=vehicle.fixed_cost,
            count=None if read.unlimited else count,
            home=read.depots[vehicle.depot].location if several_depots else None,
            shift_start=read.depots[vehicle.depot].earliest,
            shift_end=read.depots[vehicle.depot].latest,
            capacity={"": vehicle.capacity},
            max_duration=vehicle.max_duration,
            max_distance=vehicle.max_distance,
            cost_per_distance=None if vehicle.rate == 1 else vehicle.rate,
        )
        for vehicle, count in fleet.items()
    ]
    jobs, restricted = [], [each for each in fleet if each.allowed is not None]
    for job, stop in zip(_jobs(read), read.customers, strict=True):
        barred = {each for each in restricted if stop.id not in (each.allowed or ())}
        allowed = tuple(ids[each] for each in fleet if each not in barred) if barred else None
        own: dict[str, Any] = {"demand": {"": stop.demand}, "drop_cost": stop.prize or None}
        with told_at(stop.where):
            jobs.append(replace(job, assigned_to=allowed, **own))
    in_order = sorted((stop.id for stop in (*read.depots, *read.customers)), key=int)
    nodes = {node: number for number, node in enumerate(in_order)}
    return _problem(
        read,
        jobs,
        staff,
        {ids[each]: each.depot for each in fleet} if several_depots else {DEPOT: 0},
        depot=None if several_depots else read.depots[0].location,
        read_with=("classic",),
        numbering=Numbering(
            {job.id: nodes[job.id] for job in jobs},
            tuple(map(ids.__getitem__, read.vehicles)) * (len(fleet) > 1),
        ),
    )


@contextmanager
def told_at(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _problem(
    read: BenchmarkFile, jobs: list[Job], staff: list[StaffType], homes: dict[str, int], **more: Any
) -> Problem:
    """`homes` gives each home's depot."""
    travel = None
    if read.matrix is not None:
        rows = [*homes.values(), *range(len(read.depots), len(read.matrix))]
        travel = TravelTable((*homes, *(job.id for job in jobs)), read.matrix[np.ix_(rows, rows)])
    with told_at(read.file):
        return Problem(
            tuple(jobs),
            tuple(staff),
            travel=travel,
            geographic=read.geographic,
            rounding=read.rounding,
            name=read.name,
            **more,
        )


def _jobs(read: BenchmarkFile) -> list[Job]:
    if not read.customers:
        raise InputError(f"{read.file}: there is a depot but no customer; is the file cut short?")
    refuse_too_many("jobs", len(read.customers), read.file)
    seen: dict[str, Stop] = {}
    jobs = []
    for stop in (*read.depots, *read.customers):
        if stop.id in seen:
            raise InputError(f"{stop.where}: the id {stop.id} is repeated (first at {seen[stop.id].where})")
        seen[stop.id] = stop
        if stop.latest < stop.earliest:
            window = f"ends ({stop.latest:g}) before it starts ({stop.earliest:g})"
            raise InputError(f"{stop.where}: the window of {stop.id} {window}")
        with told_at(stop.where):
            jobs.append(
                Job(
                    stop.id, stop.location, earliest=stop.earliest, latest=stop.latest, duration=stop.duration
                )
            )
    _refuse_degrees(read)
    return jobs[len(read.depots) :]


def _refuse_degrees(read: BenchmarkFile) -> None:
    depot, points = (
        read.depots[0],
        [stop.location for stop in (*read.depots, *read.customers) if stop.location],
    )
    timed = math.isfinite(depot.latest) and not read.geographic and read.matrix is None
    if timed and look_like_degrees(points, depot.latest - depot.earliest):
        raise InputError(
            f"{depot.where}: the coordinates look like degrees, and as x and y they would make travel almost free. "
            "Head their columns lat and lon, in a Solomon file or in planner tables"
        )
