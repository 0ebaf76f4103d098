"""Generated problems in VROOM's format, and VROOM as their judge. They have every matrix, so it asks no server."""

import copy
import json
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import vroom

from peers.published_rules import Node, li_lim_instance
from peers.vroom_mixes import mixed_problem as mixed_problem

Json = dict[str, Any]


def random_problem(seed: int, jobs: int) -> Json:
    """Each has its own mix of what the format offers."""
    rng, vehicles = np.random.default_rng(seed), max(jobs // 7, 2)
    uses = {
        name
        for name in (
            "skills",
            "windows",
            "breaks",
            "loads",
            "priority",
            "fixed",
            "rates",
            "limits",
            "ends",
            "setup",
        )
        if rng.random() < 0.6
    }
    start, pricing = (
        int(rng.choice([0, 28_800, 1_772_438_400])),
        rng.choice(["hours", "km", "matrix"], p=[0.5, 0.35, 0.15]),
    )

    def whole(low: int, high: int) -> int:
        return int(rng.integers(low, high + 1))

    def under(name: str, **keys: Any) -> Json:
        return keys if name in uses and rng.random() < 0.8 else {}

    def job(number: int) -> Json:
        opens = start + whole(0, 14_000)
        windows = [[opens, opens + whole(1800, 7200)], [opens + 10_000, opens + 14_000]][: whole(1, 2)]
        load = {"delivery": [whole(1, 9), 0], "pickup": [0, whole(0, 3)]}
        extras = (
            under("skills", skills=[whole(1, 3)])
            | under("windows", time_windows=windows)
            | under("loads", **load)
        )
        extras |= under("priority", priority=whole(0, 3) ** 3) | under("setup", setup=whole(0, 300))
        return {"id": number + 1, "location_index": 2 + number, "service": whole(300, 2400), **extras}

    def vehicle(number: int) -> Json:
        ends = [{"start_index": whole(0, 1), "end_index": whole(0, 1)}, {"start_index": 1}, {"end_index": 0}][
            whole(0, 2)
        ]
        costs = under("fixed", fixed=whole(1000, 9000))
        if pricing != "matrix":
            costs |= under("rates", per_hour=whole(1800, 7200), per_task_hour=whole(0, 1) * 720)
            costs |= {"per_km": whole(20, 200)} if pricing == "km" else {}
        limits = {
            "max_tasks": whole(5, 9),
            "max_travel_time": whole(5000, 12_000),
            "max_distance": whole(60_000, 150_000),
        }
        if pricing == "matrix":
            del limits["max_distance"]
        lunch = {"id": 1, "time_windows": [[start + 12_600, start + 18_000]], "service": 1800}
        entry = {"id": number + 1, "time_window": [start, start + whole(25_000, 32_000)], "costs": costs}
        entry |= (
            (ends if "ends" in uses else {"start_index": 0, "end_index": 0})
            | under("breaks", breaks=[lunch])
            | under("limits", **limits)
        )
        entry |= {"skills": sorted({1 + number % 3, whole(1, 3)})} if "skills" in uses else {}
        return entry | ({"capacity": [whole(25, 50), whole(8, 15)]} if "loads" in uses else {})

    points = rng.uniform(0, 25_000, (jobs + 2, 2))
    metres = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1.2, 1.4, (jobs + 2, jobs + 2))
    matrices = {"durations": metres / rng.uniform(11, 14, metres.shape), "distances": metres}
    matrices |= {"costs": metres * rng.uniform(0.05, 0.1, metres.shape)} if pricing == "matrix" else {}
    return {
        "jobs": list(map(job, range(jobs))),
        "vehicles": list(map(vehicle, range(vehicles))),
        "matrices": {"car": {name: matrix.round().astype(int).tolist() for name, matrix in matrices.items()}},
    }


def with_shipments(problem: Json, seed: int) -> Json:
    """About half of its jobs become the steps of shipments, and the others collect what is also delivered."""
    rng, jobs = np.random.default_rng(seed), copy.deepcopy(problem["jobs"])
    shipments = []
    for number in range(1, len(jobs) // 4 + 1):
        steps = sorted((jobs.pop(), jobs.pop()), key=lambda job: job.get("time_windows", [[0]])[0])
        shared = {
            key: job.pop(key) for job in steps for key in ("skills", "priority", "delivery") if key in job
        }
        shared |= {"amount": [2 * shared.pop("delivery")[0], number % 3]} if "delivery" in shared else {}
        pickup, delivery = (
            {key: job[key] for key in job if key != "pickup"} | {"id": number} for job in steps
        )
        shipments.append({"pickup": pickup, "delivery": delivery, **shared})
    for job in (job for job in jobs if "pickup" in job):
        job["pickup"][0] = int(rng.integers(0, 20))
    return problem | {"jobs": jobs, "shipments": shipments}


def li_lim_routes(path: Path, seconds: float, exploration: int) -> list[list[str]]:
    """Travel times are rounded up to a ten-thousandth, so that every route is valid. A vehicle costs 100,000."""
    (vehicles, capacity, nodes), ticks, cents = li_lim_instance(path), 10_000, 100

    def window(node: Node) -> list[int]:
        return [round(ticks * node.opens), round(ticks * node.closes)]

    def step(node: Node) -> Json:
        place = dict.fromkeys(("id", "location_index"), int(node.id))
        return place | {"service": round(ticks * node.service), "time_windows": [window(node)]}

    points = np.array([(node.x, node.y) for node in nodes])
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    costs = (cents * lengths).round().astype(int).tolist()
    vehicle = {"start_index": 0, "end_index": 0, "capacity": [capacity], "time_window": window(nodes[0])}
    durations = np.ceil(ticks * lengths).astype(int).tolist()
    problem = {
        "vehicles": [vehicle | {"id": each, "costs": {"fixed": 100_000 * cents}} for each in range(vehicles)],
        "shipments": [
            {"amount": [int(node.demand)], "pickup": step(node), "delivery": step(nodes[int(node.delivery)])}
            for node in nodes
            if node.delivery
        ],
        "matrices": {"car": {"durations": durations, "distances": costs, "costs": costs}},
    }
    solution = _input(problem).solve(exploration, nb_threads=1, timeout=timedelta(seconds=seconds)).to_dict()
    return [[str(each["id"]) for each in route["steps"] if "id" in each] for route in solution["routes"]]


def solved(problem: Json) -> Json:
    """At its deepest exploration."""
    return _input(problem).solve(exploration_level=5, nb_threads=1).to_dict()


def solved_file(path: Path) -> Json:
    """As `solved`, which is also VROOM's default."""
    return vroom.Input.from_json(path).solve(exploration_level=5, nb_threads=1).to_dict()


def judged(problem: Json, solution: Json) -> Json:
    """VROOM's own times, costs and violations for the steps of a solution."""
    planned = copy.deepcopy(problem)
    steps = {route["vehicle"]: route["steps"] for route in solution["routes"]}
    for vehicle in planned["vehicles"]:
        vehicle.pop("steps", None)
        if vehicle["id"] in steps:
            vehicle["steps"] = [
                {key: step[key] for key in ("type", "id") if key in step} for step in steps[vehicle["id"]]
            ]
    return checked(planned)


def checked(problem: Json) -> Json:
    """VROOM's answer in plan mode."""
    solution = _input(problem).check()
    # pyvroom would leave the distances out of its JSON.
    solution._distances = all("distances" in each for each in problem.get("matrices", {"car": ()}).values())
    return solution.to_dict()


def verdict(problem: Json, solution: Json) -> tuple[bool, int]:
    """Whether VROOM finds a solution feasible, and what it says that it costs."""
    summary = judged(problem, solution)["summary"]
    return not summary["violations"], summary["cost"]


def rank(solution: Json) -> tuple[int, ...]:
    """As VROOM ranks; lower is better."""
    summary = solution["summary"]
    return (
        -summary["priority"],
        summary["unassigned"],
        summary["cost"],
        summary["routes"],
        summary["duration"],
    )


def _input(problem: Json) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "problem.json")).write_text(json.dumps(problem))
        return vroom.Input.from_json(path)
