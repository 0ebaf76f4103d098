"""Solves generated problems in VROOM's format, with VROOM as the judge.

With --mixed, there are 100 problems that mix every feature, solved one after the other. VROOM solves each at its
default level on one thread, and a warm `Solver` with one worker gets no more than the time that this took. On both
sides that is the time on the clock from the file to the answer. The aim: VROOM accepts all our plans and prices them as
we do, and by its ranking we are at least as good on 90 and better on 50. It needs a quiet machine.
"""

import argparse
import json
import logging
import multiprocessing
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
from peers.vroom_files import (
    Json,
    judged,
    mixed_problem,
    random_problem,
    rank,
    solved,
    solved_file,
    with_shipments,
)

import hsats_par
from hsats_par.exports.vroom import vroom_solution_of

PROBLEMS, SIZES = 20, (15, 30, 60, 100)
MIXED_PROBLEMS = 100
# Of VROOM's time, what is kept back for stopping the search, checking its plan and writing the answer.
SPARED_SHARE, SPARED_SECONDS = 0.03, 0.05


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
    return compared(seed, problem, ours, theirs) | {"seconds": seconds, "VROOM's": their_seconds}


def run_mixed(seeds: range) -> Iterator[dict[str, Any]]:
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder, hsats_par.Solver(workers=1) as solver:
        path = Path(folder, "problem.json")
        for seed in seeds:
            path.write_text(json.dumps(problem := mixed_problem(seed)))
            solver.start(path, iterations=1, seed=1).wait()  # compiles any kernels that are new
            started, theirs = time.perf_counter(), solved_file(path)
            their_seconds = time.perf_counter() - started
            limit = max((1 - SPARED_SHARE) * their_seconds - SPARED_SECONDS, their_seconds / 2)
            started = time.perf_counter()
            ours = vroom_solution_of(solver.start(path, time_limit=limit).wait())
            seconds = time.perf_counter() - started
            times = {"in time": seconds <= their_seconds, "seconds": seconds, "VROOM's": their_seconds}
            yield compared(seed, problem, json.loads(ours), theirs) | times


def compared(seed: int, problem: Json, ours: Json, theirs: Json) -> dict[str, Any]:
    """Both are priced by the same judge, and a plan of ours that it refuses is worse."""
    verdict, theirs = judged(problem, ours), judged(problem, theirs)
    feasible = not verdict["summary"]["violations"]
    return {
        "seed": seed,
        "tasks": len(problem["jobs"]) + 2 * len(problem.get("shipments", ())),
        "feasible": feasible,
        "same price": verdict["summary"]["cost"] == ours["summary"]["cost"],
        "better": feasible and rank(verdict) < rank(theirs),
        "equal": feasible and rank(verdict) == rank(theirs),
        "worse": not feasible or rank(verdict) > rank(theirs),
        "ours": rank(verdict)[:3],
        "VROOM": rank(theirs)[:3],
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    kinds = parser.add_mutually_exclusive_group()
    kinds.add_argument(
        "--shipments", action="store_true", help="with shipments, and pickups beside deliveries"
    )
    kinds.add_argument("--mixed", action="store_true", help="with every feature, and in VROOM's time")
    parser.add_argument("--problems", type=int, help=f"default: {PROBLEMS}, or {MIXED_PROBLEMS} with --mixed")
    arguments = parser.parse_args()
    count = arguments.problems or (MIXED_PROBLEMS if arguments.mixed else PROBLEMS)
    seeds = range(arguments.first_seed, arguments.first_seed + count)
    if arguments.mixed:
        table = pd.DataFrame(run_mixed(seeds))
    else:
        with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
            table = pd.DataFrame(pool.map(run, seeds, [arguments.shipments] * count))
    print(table.round(3).to_string(index=False))
    print(f"\nOf {count} problems:")
    for name, total in table.drop(columns=["seed", "tasks", "ours", "VROOM"]).sum().items():
        print(f"{name:<11}{total:g}")
