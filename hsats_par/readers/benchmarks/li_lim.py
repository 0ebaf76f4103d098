"""Li and Lim's pickup-and-delivery files: a line for the fleet, then a row of nine numbers for each node."""

import math
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS, refuse_too_many
from hsats_par.model.problem import Problem
from hsats_par.readers.benchmarks.fleet import (
    NUMBER,
    BenchmarkFile,
    Stop,
    Vehicle,
    classic_problem,
    filled_lines,
    finite,
    told_at,
    whole,
)

FLEET = ("vehicles", "capacity", "speed")
COLUMNS = ("id", "x", "y", "demand", "opens", "closes", "service", "pickup", "delivery")
VEHICLE_COST = 1e6


class _Node(NamedTuple):
    stop: Stop
    pickup: str | None
    delivery: str | None


def is_li_lim(text: str) -> bool:
    rows = [line.split(maxsplit=len(COLUMNS)) for _, line in islice(filled_lines(text), 2)]
    shaped = [len(row) for row in rows] == [len(FLEET), len(COLUMNS)]
    return shaped and all(NUMBER.fullmatch(row[0]) for row in rows)


def parse_li_lim(text: str, name: str, file: str) -> Problem:
    head, *rows = ((f"{file}, line {n}", line) for n, line in islice(filled_lines(text), LIMITS["jobs"] + 3))
    count, capacity = _fleet(*head)
    depot, *nodes = (_node(*row) for row in rows)
    if depot.stop.id != "0" or depot.stop.duration or depot.stop.demand or depot.pickup or depot.delivery:
        raise InputError(
            f"{depot.stop.where}: the first row must be the depot, node 0, with no demand, service or partner"
        )
    # A delivery has the load; its pickup follows from that.
    stops = [replace(node.stop, demand=max(-node.stop.demand, 0.0)) for node in nodes]
    vehicles = [Vehicle(capacity, fixed_cost=_vehicle_cost(depot.stop, stops))] * count
    problem = classic_problem(BenchmarkFile(name, file, [depot.stop], stops, vehicles))
    _refuse_unpaired(nodes)
    jobs = (replace(job, picked_up_at=node.pickup) for job, node in zip(problem.jobs, nodes, strict=True))
    with told_at(file):
        return replace(problem, jobs=tuple(jobs), read_with=())


def puts_vehicles_first(problem: Problem) -> bool:
    """Of the published problems, only these have pickups."""
    return problem.numbering is not None and problem.has_pickups


def _vehicle_cost(depot: Stop, stops: list[Stop]) -> float:
    """No plan is longer than a round trip to each stop, so no detour is worth a vehicle."""
    longest = 2 * sum(math.dist(depot.location or (), stop.location or ()) for stop in stops)
    return max(VEHICLE_COST, 10.0 ** math.ceil(math.log10(min(longest + 1, 1e300))))


def _fleet(where: str, line: str) -> tuple[int, float]:
    vehicles, capacity, speed = line.split()
    if (count := whole(vehicles, where, "the number of vehicles")) < 1:
        raise InputError(f"{where}: there must be at least 1 vehicle")
    refuse_too_many("vehicles", count, where)
    if (load := finite(capacity, where, "the capacity")) < 0:
        raise InputError(f"{where}: the capacity is negative")
    if finite(speed, where, "the speed") not in (0, 1):  # some of the published files say 0, and mean 1
        raise InputError(f"{where}: the speed is {speed}, but in Li and Lim's problem time equals distance")
    return count, load


def _node(where: str, line: str) -> _Node:
    if len(fields := line.split(maxsplit=100)) != len(COLUMNS):
        hint = "; is the file cut short?" * (len(fields) < len(COLUMNS))
        raise InputError(f"{where}: {len(fields)} values, where 9 belong ({', '.join(COLUMNS)}){hint}")
    row = dict(zip(COLUMNS, fields, strict=True))
    x, y, demand, opens, closes, service = (finite(row[name], where, name) for name in COLUMNS[1:7])
    own, pickup, delivery = (whole(row[name], where, name) for name in ("id", "pickup", "delivery"))
    stop = Stop(where, str(own), (x, y), opens, closes, service, demand)
    return _Node(stop, *(str(partner) if partner else None for partner in (pickup, delivery)))


def _refuse_unpaired(nodes: list[_Node]) -> None:
    by_id = {node.stop.id: node for node in nodes}
    for stop, pickup, delivery in nodes:
        if bool(pickup) == bool(delivery):
            raise InputError(
                f"{stop.where}: node {stop.id} must name its pickup or its delivery, and 0 as the other"
            )
        partner = f"the {'pickup' if pickup else 'delivery'} of node {stop.id}, node {pickup or delivery},"
        if (other := by_id.get(pickup or delivery or "")) is None:
            raise InputError(f"{stop.where}: {partner} is missing; is the file cut short?")
        if (other.delivery if pickup else other.pickup) != stop.id:
            raise InputError(f"{stop.where}: {partner} does not name it in turn (see {other.stop.where})")
        if delivery and (stop.demand < 0 or other.stop.demand != -stop.demand):
            raise InputError(
                f"{stop.where}: node {stop.id} has a demand of {stop.demand:g}, and its delivery, node {delivery}, "
                f"of {other.stop.demand:g}. A pickup's is positive, and its delivery's the opposite"
            )
