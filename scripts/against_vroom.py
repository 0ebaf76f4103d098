"""Solves generated problems in VROOM's format, with VROOM as the judge."""

import argparse
import json
import logging
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
from peers.vroom_files import judged, random_problem, rank, solved, with_shipments

import hsats_par

PROBLEMS, SIZES = 20, (15, 30, 60, 100)


def run(seed: int, shipments: bool) -> dict[str, Any]:
    logging.disable(logging.WARNING)
    problem = random_problem(seed, SIZES[seed % len(SIZES)])
    problem = with_shipments(problem, seed) if shipments else problem
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "problem.json")).write_text(json.dumps(problem))
        result = hsats_par.solve(path, workers=1, out=Path(folder, "out"))
        hsats_par.export(result, path := Path(folder, "solution.json"), format="vroom")
        ours, seconds = json.loads(path.read_text()), result.runs["seconds"][0].as_py()
    started, theirs = time.process_time(), solved(problem)
    their_seconds = time.process_time() - started
    # Both are priced by the same judge.
    theirs, verdict = judged(problem, theirs), judged(problem, ours)["summary"]
    return {
        "seed": seed,
        "feasible": not verdict["violations"],
        "same price": verdict["cost"] == ours["summary"]["cost"],
        "better": rank(ours) < rank(theirs),
        "worse": rank(ours) > rank(theirs),
        "ours": rank(ours)[:3],
        "VROOM": rank(theirs)[:3],
        "seconds": round(seconds, 1),
        "VROOM's": round(their_seconds, 1),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument(
        "--shipments", action="store_true", help="with shipments, and pickups beside deliveries"
    )
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + PROBLEMS)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        table = pd.DataFrame(pool.map(run, seeds, [arguments.shipments] * PROBLEMS))
    print(table.to_string(index=False))
    print(table.drop(columns=["seed", "ours", "VROOM"]).sum().to_string())
