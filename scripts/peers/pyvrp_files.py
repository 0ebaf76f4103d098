"""PyVRP on a published instance, through its own reader."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp

from peers.budget import cpu_budget

UNITS = {"dimacs": 10, "exact": 1000, "round": 1}
BARRED = 2**43


def solve_file(path: Path, rounding: str, seconds: float, seed: int, sol: Path) -> None:
    data = _with_milder_bars(pyvrp.read(path, rounding))
    spent = cpu_budget(seconds)
    best = pyvrp.solve(data, lambda _: spent(), seed=seed, collect_stats=False).best
    # Its reader names each type after its vehicles.
    vehicles = [list(map(int, kind.name.split(","))) for kind in data.vehicle_types()]
    with sol.open("w") as file:
        for route in best.routes():
            nodes = (data.client(stop.idx).location for stop in route if stop.is_client())
            print(f"Route #{vehicles[route.vehicle_type()].pop(0) + 1}:", *nodes, file=file)


def price(path: Path, rounding: str, sol: Path) -> float:
    """In the file's unit; infinite if PyVRP finds a rule broken."""
    data = pyvrp.read(path, rounding)
    solution = pyvrp.read_solution(sol, data)
    if not solution.is_feasible():
        return math.inf
    hundredths = max(kind.unit_distance_cost for kind in data.vehicle_types()) >= 10
    cost = pyvrp.CostEvaluator([0] * data.num_load_dimensions, 0, 0).cost(solution)
    return cost / UNITS[rounding] / (100 if hundredths else 1)


def _with_milder_bars(data: Any) -> Any:
    """It bars a vehicle from a client by arcs so long that its search stalls. Twice the horizon bars as well."""
    if max(matrix.max() for matrix in data.distance_matrices()) < BARRED:
        return data
    longest = 2 * max(kind.tw_late for kind in data.vehicle_types())
    return data.replace(
        distance_matrices=[np.minimum(matrix, longest) for matrix in data.distance_matrices()],
        duration_matrices=[np.minimum(matrix, longest) for matrix in data.duration_matrices()],
    )
