"""The published rules of the home-care and the Li and Lim problems. They share no code with hsats-par.

Each function takes an instance's file and a plan's text, and raises `ValueError` if the plan breaks a rule.
"""

import gzip
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

TOLERANCE = 1e-3  # of times in home care


class Score(NamedTuple):
    vehicles: int
    cost: float  # for Li and Lim, the distance


class Node(NamedTuple):
    id: float
    x: float
    y: float
    demand: float
    opens: float
    closes: float
    service: float
    pickup: float
    delivery: float


def home_care_instance(path: Path) -> dict[str, Any]:
    return json.loads(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())


def li_lim_instance(path: Path) -> tuple[int, int, list[Node]]:
    """The number of vehicles, their capacity, and the nodes from the depot on."""
    fleet, *rows = (list(map(float, line.split())) for line in path.read_text().splitlines() if line.strip())
    return int(fleet[0]), int(fleet[1]), [Node(*row) for row in rows]


def home_care_score(path: Path, plan: str) -> Score:
    instance = home_care_instance(path)
    rows = {patient["id"]: row for row, patient in enumerate(instance["patients"], start=1)}
    abilities = {each["id"]: each["abilities"] for each in instance["caregivers"]}
    routes = [route for route in json.loads(plan)["routes"] if route.get("locations")]
    made, travel = {}, 0.0
    for route in routes:
        able, here, free = abilities.pop(route["caregiver_id"], ()), 0, 0.0
        for visit in route["locations"]:
            patient, service = (visit.get(key) or visit[f"{key}_id"] for key in ("patient", "service"))
            leg = instance["distances"][here][rows[patient]]
            _require(service in able and (patient, service) not in made, f"who serves {patient}")
            _require(visit["arrival_time"] >= free + leg - TOLERANCE, f"the way to {patient}")
            made[patient, service] = visit["arrival_time"], visit["departure_time"], route["caregiver_id"]
            here, free, travel = rows[patient], visit["departure_time"], travel + leg
        travel += instance["distances"][here][0]

    usual, lateness = {each["id"]: each["default_duration"] for each in instance["services"]}, []
    for patient in instance["patients"]:
        (opens, closes), name, visits = patient["time_window"], patient["id"], []
        for need in patient["required_caregivers"]:
            _require((name, need["service"]) in made, f"a visit to {name} is missing")
            start, end, caregiver = made.pop((name, need["service"]))
            duration = need.get("duration", usual[need["service"]])
            _require(
                start >= opens - TOLERANCE and abs(end - start - duration) <= TOLERANCE,
                f"the times of {name}",
            )
            lateness.append(max(start - closes, 0))
            visits.append((start, caregiver))
        if len(visits) == 2:
            (first, one), (second, other) = visits
            least, most = patient["synchronization"].get("distance", (0, 0))
            _require(
                one != other and least - TOLERANCE <= second - first <= most + TOLERANCE,
                f"the pair at {name}",
            )
    _require(not made, "a visit that no one needs")
    return Score(len(routes), (travel + sum(lateness) + max(lateness)) / 3)


def li_lim_score(path: Path, plan: str) -> Score:
    vehicles, capacity, nodes = li_lim_instance(path)
    lines = (line.partition(":")[2].split() for line in plan.splitlines() if line.startswith("Route"))
    routes = [list(map(int, line)) for line in lines if line]
    _require(
        sorted(stop for route in routes for stop in route) == list(range(1, len(nodes))), "each stop once"
    )
    _require(len(routes) <= vehicles, "the number of vehicles")
    distance = 0.0
    for route in routes:
        here, time, load, seen = nodes[0], 0.0, 0.0, {0.0}
        for node in (nodes[stop] for stop in (*route, 0)):
            leg = math.hypot(node.x - here.x, node.y - here.y)
            time, load = max(time + here.service + leg, node.opens), load + node.demand
            _require(time <= node.closes + 1e-6, f"the window of {node.id:g}")
            _require(load <= capacity and node.pickup in seen, f"the load at {node.id:g}")
            here, distance = node, distance + leg
            seen.add(node.id)
    return Score(len(routes), distance)


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise ValueError(f"the plan breaks a published rule: {rule}")
