"""The time of an iteration and of the first compile.

python scripts/speed.py paper [--beside FOLDER]    the paper's problem; FOLDER has another version's hsats_par
python scripts/speed.py rules                      what each rule of a working day costs, at 100 and 1,000 jobs
python scripts/speed.py times [DAY...]            likewise the rules of times; and rush hours on these days
python scripts/speed.py links DAY...               default runs of days, with a fifth of their jobs linked
"""

import argparse
import logging
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import hsats_par

INSTANCES, ROUNDS = ("C104", "R101", "R205", "RC105"), 5
ITERATIONS = {"hsats-plus": 100_000, "hsats": 15_000}
RUSH_HOURS = hsats_par.RushHour(450, 570, 1.5), hsats_par.RushHour(990, 1110, 1.5)
TIMING = """
import hsats_par
runs = hsats_par.solve({0!r}, algorithm={1!r}, iterations={2}, share="none", workers=1, out="out", overwrite=True).runs
print(1e6 * sum(runs["seconds"].to_pylist()) / sum(runs["iterations"].to_pylist()))
"""


def paper(beside: Path | None) -> None:
    """The versions take turns, so that a change in the machine's speed falls on both."""
    for algorithm, iterations in ITERATIONS.items():
        with tempfile.TemporaryDirectory() as scratch:
            versions = {"this": ""} | ({"other": str(beside.absolute())} if beside else {})
            figures: dict[str, list[tuple[float, float]]] = {name: [] for name in versions}
            for turn in range(ROUNDS):
                for name, path in versions.items():
                    cache = {"HSATS_PAR_CACHE": f"{scratch}/{min(turn, 2)}", "PYTHONPATH": path}
                    first = _timed(TIMING.format("C101", algorithm, 4), scratch, cache)[0]
                    each = _timed(TIMING.format(INSTANCES, algorithm, iterations), scratch, cache)[1]
                    figures[name].append((first, each))
        for name, rows in figures.items():
            first, each = min(row[0] for row in rows[:3]), min(row[1] for row in rows)
            print(f"{algorithm:11}{name:6}first command {first:5.1f} s, an iteration {each:6.2f} µs")


def _timed(script: str, folder: str, environment: dict[str, str]) -> tuple[float, float]:
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=folder, env=os.environ | environment
    )
    return time.perf_counter() - started, float(printed)


def plain_day(jobs: int, rng: np.random.Generator) -> hsats_par.Problem:
    """Three trades, about eight jobs a person, and windows of six hours."""

    def job(number: int) -> hsats_par.Job:
        opens, place = rng.uniform(420, 720), tuple(rng.uniform(0, 60, 2))
        work: dict[str, Any] = {"duration": rng.uniform(20, 60), "skills": {"abc"[number % 3]}}
        return hsats_par.Job(str(number), place, earliest=opens, latest=opens + 360, **work)

    shift: dict[str, Any] = {"count": None, "shift_start": 450, "shift_end": 1080}
    staff = [
        hsats_par.StaffType(held, skills=frozenset(held), cost=100 + 40 * len(held), **shift)
        for held in ("a", "b", "c", "ab", "ac", "bc", "abc")
    ]
    return hsats_par.Problem(tuple(map(job, range(jobs))), tuple(staff), depot=(30, 30))


def with_rules(problem: hsats_par.Problem, rules: list[str]) -> hsats_par.Problem:
    def ruled_job(job: hsats_par.Job) -> hsats_par.Job:
        number, opens = int(job.id), job.earliest
        windows = [(opens, opens + 120), (opens + 240, opens + 360)]
        changes: dict[str, dict[str, Any]] = {
            "windows": {"earliest": -np.inf, "latest": np.inf, "windows": windows},
            "loads": {"demand": {"": 1 + number % 5, "ladders": number % 2}},
            "priority": {"priority": (1, 1, 10, 100)[number % 4]},
        }
        return replace(
            job, **{name: value for rule in rules for name, value in changes.get(rule, {}).items()}
        )

    def ruled_staff(staff: hsats_par.StaffType) -> hsats_par.StaffType:
        changes: dict[str, dict[str, Any]] = {
            "break": {"breaks": [hsats_par.Break(720, 810, 30)]},
            "loads": {"capacity": {"": 30, "ladders": 6}},
            "max_duration": {"max_duration": 540},
            "max_jobs": {"max_jobs": 10},
            "max_distance": {"max_distance": 160},
            "pay": {"hourly_cost": 12, "overtime_after": 480, "overtime_cost": 10},
            "rates": {"cost_per_distance": 0.8 + 0.1 * len(staff.skills)},
            "end_at": {"end_at": "0"},
            "break_after": {"break_after": 270, "break_duration": 30},
            "pace": {"pace": 1.25 if len(staff.skills) == 1 else 1.0},
        }
        return replace(
            staff, **{name: value for rule in rules for name, value in changes.get(rule, {}).items()}
        )

    return replace(
        problem,
        jobs=tuple(map(ruled_job, problem.jobs)),
        staff=tuple(map(ruled_staff, problem.staff)),
        rush_hours=RUSH_HOURS * ("rush_hours" in rules),
        buffer=5 * ("buffer" in rules),
    )


def rules() -> None:
    names = [
        "break",
        "windows",
        "loads",
        "max_duration",
        "max_jobs",
        "max_distance",
        "pay",
        "rates",
        "end_at",
        "priority",
    ]
    _on_plain_days({**{name: [name] for name in names}, "all": names})


def times(days: list[Path]) -> None:
    _on_plain_days({name: [name] for name in ("rush_hours", "buffer", "break_after", "pace")})
    for path in days:
        day = hsats_par.read_problem(path)
        _compare(path.name, {"none": day, "rush_hours": replace(day, rush_hours=RUSH_HOURS)})


def _on_plain_days(mixes: dict[str, list[str]]) -> None:
    for jobs in (100, 1000):
        day = plain_day(jobs, np.random.default_rng(jobs))
        _compare(f"{jobs} jobs", {"none": day, **{name: with_rules(day, mix) for name, mix in mixes.items()}})


def _compare(label: str, problems: dict[str, hsats_par.Problem]) -> None:
    """They take turns, so that a change in the machine's speed falls on all."""
    rounds = [{name: _microseconds(problem) for name, problem in problems.items()} for _ in range(3)]
    each = {name: statistics.median(row[name] for row in rounds) for name in problems}
    for name, time_taken in each.items():
        print(f"{label:11}{name:13}{time_taken:6.2f} µs  {time_taken / each['none']:.2f} times")


def _microseconds(problem: hsats_par.Problem) -> float:
    with tempfile.TemporaryDirectory() as out:
        result = hsats_par.solve(problem, iterations=80_000, chains=1, share="none", workers=1, out=out)
        (run,) = result.runs.to_pylist()
    return 1e6 * run["seconds"] / run["iterations"]


def with_links(day: hsats_par.Problem) -> hsats_par.Problem:
    """In turn a crew, two visits in order, and two by one person. Some windows go, so that all can be served."""
    jobs, linked = list(day.jobs), 0
    while linked < len(jobs) / 5:
        crew, first, second, one, other = jobs[linked : linked + 5]
        anytime: dict[str, Any] = {"earliest": -np.inf, "latest": np.inf, "windows": ()}
        jobs[linked : linked + 5] = [
            replace(crew, people=2, helper_skills=frozenset()),
            replace(first, **anytime),
            replace(second, after=(first.id,), min_gap=30, **anytime),
            one,
            replace(other, same_person_as=one.id, skills=one.skills, **anytime),
        ]
        linked += 5
    return replace(day, jobs=tuple(jobs))


def links(days: list[Path]) -> None:
    for path in days:
        with tempfile.TemporaryDirectory() as out:
            result = hsats_par.solve(with_links(hsats_par.read_problem(path)), workers=1, out=out)
            (run,) = result.runs.to_pylist()
        print(
            f"{path.name}: {run['seconds']:.1f} s, cost {run['cost']:.1f}, {run['required_unserved']} unserved"
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("what", choices=("paper", "rules", "times", "links"))
    parser.add_argument("days", nargs="*", type=Path)
    parser.add_argument("--beside", type=Path)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    if arguments.what == "paper":
        paper(arguments.beside)
    elif arguments.what == "links":
        links(arguments.days)
    elif arguments.what == "times":
        times(arguments.days)
    else:
        rules()


if __name__ == "__main__":
    main()
