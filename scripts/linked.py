"""Runs the published problems with links, and prints how far the plans are from the records.

    python scripts/linked.py FOLDER... [--solvers hsats-plus vroom]

An instance is a home-care file or one of Li and Lim's, with its best known plan beside it. A run gets 10 core-seconds
up to 50 patients or about 100 stops, and 60 beyond. A solver is one of ours as NAME[:SETTING=VALUE,...], or, for Li and
Lim alone, vroom[:exploration=LEVEL], whose limit is in wall time. Every plan is exported, and then judged by
the published rules.
"""

import argparse
import logging
import multiprocessing
import os
import re
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd
from benchmark import solve_with_ours
from peers.published_rules import Score, home_care_instance, home_care_score, li_lim_instance, li_lim_score

import hsats_par
from hsats_par.readers.locating import expanded

SHORT_SECONDS, LONG_SECONDS = 10, 60
SAME = 1e-3  # costs that differ by less are equal


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str
    is_home_care: bool
    family: str
    size: int  # patients, or stops in whole hundreds

    @classmethod
    def at(cls, path: Path) -> "Instance":
        name = re.sub(r"\.(txt|json(\.gz)?)$", "", path.name)
        if ".json" in path.suffixes:
            return cls(path, name, True, name[:6], len(home_care_instance(path)["patients"]))
        family = re.sub(r"(?<=\d).*", "", name)
        return cls(path, name, False, family, max(len(li_lim_instance(path)[2]) // 100, 1) * 100)

    @property
    def is_small(self) -> bool:
        return self.size <= (50 if self.is_home_care else 100)

    @property
    def plan_name(self) -> str:
        return self.name + (".sol.json" if self.is_home_care else ".sol")

    def score(self, plan: Path) -> Score:
        return (home_care_score if self.is_home_care else li_lim_score)(self.path, plan.read_text())

    def beats(self, one: Score, other: Score) -> bool:
        if self.is_home_care or one.vehicles == other.vehicles:
            return one.cost < other.cost - SAME
        return one.vehicles < other.vehicles


def half_of(instances: list[Instance], half: str) -> list[Instance]:
    """Like the squares of a chessboard, by family and size. The search is tuned on one half only."""
    families = [list(family) for _, family in groupby(instances, lambda each: each.family)]
    # Two families in turn start alike, so that each half has short and long routes of every size.
    starts = [(number + 1) // 2 + (half == "unseen") for number in range(len(families))]
    return [each for family, start in zip(families, starts, strict=True) for each in family[start % 2 :: 2]]


def run(instance: Instance, solver: str, seed: int, share: float, records: Path) -> dict[str, Any]:
    logging.disable(logging.WARNING)
    problem = hsats_par.read_problem(instance.path)
    budget = share * (SHORT_SECONDS if instance.is_small else LONG_SECONDS)
    if solver.startswith("vroom"):
        from peers.vroom_files import li_lim_routes

        started, level = time.process_time(), int(solver.partition(":exploration=")[2] or 5)
        routes = [(problem.staff[0].id, stops) for stops in li_lim_routes(instance.path, budget, level)]
        seconds = time.process_time() - started
    else:
        routes, row = solve_with_ours(problem, solver, budget, seed)
        seconds = row["seconds"]
    plan, record = (
        hsats_par.check(problem, routes),
        instance.score(instance.path.with_name(instance.plan_name)),
    )
    row = {
        "set": "home care" if instance.is_home_care else "Li and Lim",
        "budget": budget,
        "size": instance.size,
        "instance": instance.name,
        "solver": solver,
        "seed": seed,
        "seconds": seconds,
        "failed": bool(plan.violations or plan.unserved),
    }
    if row["failed"]:
        return row
    with tempfile.TemporaryDirectory() as scratch:
        hsats_par.export(plan, file := Path(scratch, instance.plan_name))
        score = instance.score(file)
        if abs(score.cost - (plan.cost - plan.salary)) > SAME:
            raise ValueError(f"{instance.name}: {score.cost} by the published rules, but {plan.cost} by ours")
        if instance.beats(score, record):
            keep(instance, file, records / instance.plan_name)
    comparable = instance.is_home_care or score.vehicles == record.vehicles
    return row | {
        **score._asdict(),
        "record_vehicles": record.vehicles,
        "record": record.cost,
        "gap": 100 * (score.cost / record.cost - 1) if comparable else None,
        "reached": not instance.beats(record, score),
        "beaten": instance.beats(score, record),
    }


def keep(instance: Instance, plan: Path, kept: Path) -> None:
    """Unless a plan that is as good was kept before."""
    if not kept.exists() or instance.beats(instance.score(plan), instance.score(kept)):
        kept.parent.mkdir(parents=True, exist_ok=True)
        (partial := kept.with_name(f"{kept.name}.{os.getpid()}")).write_bytes(plan.read_bytes())
        partial.replace(kept)
        print(f"A plan that beats the record is in {kept}", flush=True)


def summary(table: pd.DataFrame) -> str:
    """A run that leaves a job out has failed, and counts in no other figure."""
    figures = ["vehicles", "record_vehicles", "cost", "record", "gap", "reached", "beaten"]
    table = table.reindex(columns=table.columns.union(figures, sort=False)).astype(
        dict.fromkeys(figures, float)
    )
    parts = []
    for name, runs in table.groupby("set"):
        by_instance = runs.groupby(["size", "instance", "solver"])[[*figures[:5], "seconds", "failed"]].mean()
        groups = {
            "small": runs["budget"] == runs["budget"].min(),
            "large": runs["budget"] > runs["budget"].min(),
        }
        overall = {
            (f"size {some['size'].min()} to {some['size'].max()}", solver): totals(some, name != "home care")
            for chosen in (*(runs[each] for each in groups.values()), runs)
            for solver, some in chosen.groupby("solver", sort=False)
        }
        parts += [name, by_instance.round(2).to_string(), pd.DataFrame(overall).T.round(2).to_string()]
    return "\n\n".join(parts)


def totals(runs: pd.DataFrame, vehicles_first: bool) -> dict[str, float]:
    counts = {"runs": len(runs), **runs[["failed", "reached", "beaten"]].sum()}
    if vehicles_first:
        counts["vehicles above, %"] = 100 * (runs["vehicles"].mean() / runs["record_vehicles"].mean() - 1)
        counts["equal vehicles"] = runs["gap"].count()
    return counts | {"mean gap, %": runs["gap"].mean(), "worst gap, %": runs["gap"].max()}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("paths", nargs="+", type=Path, help="folders, or instances")
    parser.add_argument("--solvers", nargs="+", default=["hsats-plus"])
    parser.add_argument("--half", choices=("tuning", "unseen"), help="of whole folders")
    parser.add_argument("--sizes", type=int, nargs=2, default=(0, 10**9), metavar=("LEAST", "MOST"))
    parser.add_argument("--share", type=float, default=1.0, help="of the usual time")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument(
        "--records", type=Path, default=Path("results/records"), help="for plans that beat one"
    )
    parser.add_argument("--out", type=Path, help="a new Parquet file for every run's figures")
    arguments = parser.parse_args()
    if arguments.out and arguments.out.exists():
        parser.error(f"{arguments.out} exists; choose another --out")

    trials = []
    found = [Instance.at(path) for path in expanded(arguments.paths) if isinstance(path, Path)]
    found.sort(key=lambda each: (each.family, each.size, each.name))
    for is_home_care in (True, False):
        instances = [each for each in found if each.is_home_care == is_home_care]
        trials += [
            (instance, solver, seed, arguments.share, arguments.records)
            for instance in (half_of(instances, arguments.half) if arguments.half else instances)
            if arguments.sizes[0] <= instance.size <= arguments.sizes[1]
            for solver in arguments.solvers
            # VROOM has no seed, and cannot link two routes.
            for seed in range(not is_home_care if solver.startswith("vroom") else arguments.seeds)
        ]
    if not trials:
        parser.error("there is nothing to run")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(arguments.processes, multiprocessing.get_context("spawn")) as pool:
        table = pd.DataFrame(pool.map(run, *zip(*trials, strict=True)))
    if arguments.out:
        table.to_parquet(arguments.out)
    print(summary(table))


if __name__ == "__main__":
    main()
