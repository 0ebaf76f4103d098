"""Generated problems in VROOM's format, and VROOM as their judge. They have every matrix, so it asks no server."""

import copy
import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import vroom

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


def solved(problem: Json) -> Json:
    """At its deepest exploration."""
    return _input(problem).solve(exploration_level=5, nb_threads=1).to_dict()


def judged(problem: Json, solution: Json) -> Json:
    """VROOM's own times, costs and violations for the steps of a solution."""
    planned = copy.deepcopy(problem)
    steps = {route["vehicle"]: route["steps"] for route in solution["routes"]}
    for vehicle in planned["vehicles"]:
        if vehicle["id"] in steps:
            vehicle["steps"] = [
                {key: step[key] for key in ("type", "id") if key in step} for step in steps[vehicle["id"]]
            ]
    return _input(planned).check().to_dict()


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
