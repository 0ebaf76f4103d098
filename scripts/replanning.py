"""Changing a plan, and several days: replanning.py [urgent] [warm] [balance] [week] --days FOLDER...

The folders are planner tables whose times are minutes of the day. Those of 120 jobs serve for the urgent job.
"""

import argparse
import logging
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import hsats_par
from hsats_par import Job, Problem, Result, StaffType

SCRATCH = tempfile.TemporaryDirectory()
NOON = 690


def solve(problem: Any, **options: Any) -> Result:
    return hsats_par.solve(problem, workers=1, out=tempfile.mkdtemp(dir=SCRATCH.name), **options)


def moved(result: Result) -> int:
    changes = result.changes.to_pandas().dropna(subset=["from_staff", "to_staff"])
    return int(((changes["from_staff"] != changes["to_staff"]) | (changes["change"] == "moved")).sum())


def urgent(days: list[Path], arguments: argparse.Namespace) -> None:
    """At 11:30 a job comes in that must start within two hours. It is one of the day's own, held back."""
    rows = []
    for day in (day for day in days if len(hsats_par.read_problem(day).jobs) == 120):
        jobs = pd.read_csv(day / "jobs.csv", dtype=str)
        for row in np.random.default_rng(0).choice(np.arange(1, len(jobs)), arguments.seeds, replace=False):
            folder = Path(tempfile.mkdtemp(dir=SCRATCH.name))
            jobs.drop(row).to_csv(folder / "morning.csv", index=False)
            jobs.assign(windows=jobs["windows"].mask(jobs.index == row, f"{NOON}-{NOON + 120}")).to_csv(
                folder / "noon.csv", index=False
            )
            files = {table: day / f"{table}.csv" for table in ("staff", "travel")}
            morning = solve(folder / "morning.csv", **files)
            flags = [f"--{name}={value}" for name, value in files.items()]
            flags += [f"--from={morning.folder}", "--now=11:30", f"--change-cost={arguments.change_cost}"]
            started = time.perf_counter()
            command = [sys.executable, "-m", "hsats_par.cli", "solve", str(folder / "noon.csv"), *flags]
            subprocess.run([*command, f"--out={folder / 'out'}"], check=True, capture_output=True)
            seconds, kept = time.perf_counter() - started, hsats_par.open_result(folder / "out")
            anew = solve(
                folder / "noon.csv",
                **files,
                from_plan=morning,
                now=NOON,
                iterations=450_000,
                params={"head_start": 0},
            )
            dearer = 100 * ((kept.best.cost - kept.best.penalty) / anew.best.cost - 1)
            unserved = kept.best.required_unserved - anew.best.required_unserved
            rows.append(
                (
                    seconds,
                    moved(kept),
                    moved(anew),
                    dearer,
                    100 * (kept.best.cost / anew.best.cost - 1),
                    unserved,
                )
            )
    names = ["seconds", "moved", "moved anew", "% dearer", "% with penalty", "more unserved"]
    print(pd.DataFrame(rows, columns=names).agg(["mean", "max"]).round(2).to_string())


def warm(days: list[Path], arguments: argparse.Namespace) -> None:
    """The morning's plan lacks 2.5% of the jobs, and has as many that are then cancelled."""
    gaps = []
    for day, seed in ((day, seed) for day in days for seed in range(arguments.seeds)):
        whole = hsats_par.read_problem(day)
        changed = np.random.default_rng(seed).permutation(len(whole.jobs))[: round(0.05 * len(whole.jobs))]
        before, after = (
            replace(whole, jobs=tuple(job for index, job in enumerate(whole.jobs) if index not in gone))
            for gone in (changed[::2], changed[1::2])
        )
        good, cold = solve(before, seconds=4, seed=seed), solve(after, seconds=2, seed=seed).best
        hot = solve(after, from_plan=good, seconds=0.2, seed=seed).best
        gaps.append(100 * (hot.cost / cold.cost - 1) if hot.rank[:2] <= cold.rank[:2] else np.inf)
    print(
        f"0.2 s from the plan, against 2 s from nothing: {_mean(gaps)} dearer; "
        f"as cheap in {sum(gap <= 0 for gap in gaps)} of {len(gaps)}"
    )


def balance(days: list[Path], arguments: argparse.Namespace) -> None:
    rows = []
    for day, seed in ((day, seed) for day in days for seed in range(arguments.seeds)):
        plain, even = (solve(day, seed=seed, balance=weight).best for weight in (0, arguments.balance))
        spreads = [np.ptp([route.length for route in plan.routes]) for plan in (plain, even)]
        dearer = 100 * ((even.cost - even.penalty) / plain.cost - 1)
        rows.append((day.name, *spreads, dearer, len(even.routes) - len(plain.routes)))
    table = (
        pd.DataFrame(rows, columns=["day", "spread", "balanced", "% dearer", "more people"])
        .groupby("day")
        .mean()
    )
    table.loc["all"] = table.mean()
    print(table.round(2).to_string())


def week(days: list[Path], arguments: argparse.Namespace) -> None:
    """Day by day, a job that can wait is optional at a drop cost. The best of several such costs is the rival."""
    for seed in range(arguments.seeds):
        problem, dates = random_week(seed)
        started = time.perf_counter()
        together = solve(problem, days=dates).best
        seconds = time.perf_counter() - started
        unserved, cost = min(_day_by_day(problem, dates, drop_cost) for drop_cost in (30, 40, 60, None))
        print(
            f"Together {together.cost:.0f} in {seconds:.0f} s, {together.required_unserved} unserved; "
            f"day by day {cost:.0f}, {unserved} unserved: {100 * (1 - together.cost / cost):.1f}% cheaper"
        )


def _day_by_day(problem: Problem, dates: list[date], drop_cost: float | None) -> tuple[int, float]:
    waiting, cost = list(problem.jobs), 0.0
    for today in dates:
        jobs = [
            replace(
                job,
                drop_cost=None if job.due_date == today else drop_cost,
                priority=100 if job.due_date == today else 1,
            )
            for job in waiting
            if job.may_be_on(today)
        ]
        plan = solve(replace(problem, jobs=tuple(jobs)), days=[today], seconds=2).best
        served = {job for route in plan.routes for job in route.jobs}
        waiting, cost = (
            [job for job in waiting if job.id not in served],
            cost + plan.travel_cost + plan.salary,
        )
    return len(waiting), cost


def random_week(seed: int) -> tuple[Problem, list[date]]:
    """1,000 jobs in four trades, a third of them on a fixed date, and 40 people who start from home and have lunch."""
    rng, dates = np.random.default_rng(seed), [date(2026, 3, 2) + timedelta(day) for day in range(5)]

    def job(number: int) -> Job:
        first, last = sorted(rng.integers(5, size=2)) if number % 3 else [rng.integers(5)] * 2
        earliest, latest = ((480, 720), (720, 960), (480, 960))[rng.integers(3)]
        times: dict[str, Any] = {
            "earliest": earliest,
            "latest": latest,
            "release_date": dates[first],
            "due_date": dates[last],
        }
        return Job(
            str(number),
            tuple(rng.uniform(0, 60, 2)),
            duration=float(rng.choice([30, 45, 60, 90])),
            skills=rng.choice([*"abcd"]),
            **times,
        )

    def person(number: int) -> StaffType:
        skills = frozenset({"abcd"[number % 4], *rng.choice([*"abcd"], rng.integers(3))})
        hours: dict[str, Any] = {"shift_start": 450, "shift_end": 1020, "breaks": [(690, 810, 30)]}
        days = ("mon", "tue", "wed", "thu") if number % 5 == 0 else None
        return StaffType(
            f"p{number}",
            skills=skills,
            cost=130 + 30 * len(skills),
            home=tuple(rng.uniform(0, 60, 2)),
            days=days,
            **hours,
        )

    return Problem(tuple(map(job, range(1000))), tuple(map(person, range(40)))), dates


def _mean(values: list[float]) -> str:
    return f"{statistics.fmean(values):+.2f}% ± {pd.Series(values).sem():.2f}"


def main() -> None:
    benchmarks = {each.__name__: each for each in (urgent, warm, balance, week)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", nargs="+", choices=benchmarks)
    parser.add_argument("--days", nargs="+", type=Path, default=[])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--change-cost", type=float, default=15)
    parser.add_argument("--balance", type=float, default=10)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    for name in arguments.what:
        benchmarks[name](arguments.days, arguments)


if __name__ == "__main__":
    main()
