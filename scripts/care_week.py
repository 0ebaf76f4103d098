"""Plans generated weeks of home care on one core, and prints what each continuity cost buys and what it costs.

    python scripts/care_week.py [--seeds 3] [--continuity-costs 0 10 25] [-- FLAGS OF SOLVE]

A week has 600 visits to 120 customers, and 25 carers with a roster. Each is written as a workbook and solved by the
command, with the default budget. `seconds` is the wall time of that whole command, once the search is compiled.
`cost` is without the price of continuity, and `people` is the mean number of different people that a customer sees.
The last table has the means over the seeds, and compares them with those of the first continuity cost.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

import pandas as pd

import hsats_par
from hsats_par.exports.care_week import READING, care_week
from hsats_par.exports.example_day import write_tables
from hsats_par.readers.settings_file import as_flags


def solve(workbook: Path, continuity_cost: float, flags: list[str]) -> dict[str, float]:
    out = workbook.with_name("result")
    command = [str(Path(sys.executable).with_name("hsats-par")), "solve", str(workbook), *flags]
    command += as_flags(READING | {"continuity_cost": continuity_cost, "workers": 1, "out": out})
    started = time.perf_counter()
    done = subprocess.run([*command, "--overwrite"], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - started
    if done.returncode:
        sys.exit(done.stderr)
    solution = hsats_par.open_result(out).solution()
    plan, problem = solution.plan, solution.problem
    seen: dict[str, set[str]] = {}
    for route in plan.routes:
        for job in route.jobs:
            seen.setdefault(problem.job_by_id[job].extra["customer"], set()).add(
                problem.staff_by_id[route.staff].person
            )
    return {
        "seconds": seconds,
        "unserved": len(plan.unserved),
        "cost": plan.cost - continuity_cost * sum(len(people) - 1 for people in seen.values()),
        "people": mean(map(len, seen.values())),
    }


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--continuity-costs", type=float, nargs="+", default=[0, 10, 25])
    parser.add_argument("--customers", type=int, default=120)
    parser.add_argument("--people", type=int, default=25)
    parser.add_argument("--keep", type=Path, help="a new folder for the weeks")
    parser.add_argument("flags", nargs="*", help="for solve, after --")
    arguments = parser.parse_args()

    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        small = write_tables(care_week(10, 7), Path(scratch, "warm-up"), "week.xlsx")
        solve(small, max(arguments.continuity_costs), ["--iterations", "100"])  # compiles the search
        for seed in range(arguments.seeds):
            week = care_week(arguments.customers, arguments.people, seed)
            workbook = write_tables(week, Path(arguments.keep or scratch, f"care-{seed}"), "week.xlsx")
            for cost in arguments.continuity_costs:
                rows.append({"seed": seed, "continuity cost": cost, **solve(workbook, cost, arguments.flags)})
                print(
                    ", ".join(f"{name} {round(value, 2):g}" for name, value in rows[-1].items()), flush=True
                )
    means = pd.DataFrame(rows).drop(columns="seed").groupby("continuity cost", sort=False).mean()
    for name in ("cost", "people"):
        means[f"{name}, %"] = 100 * (means[name] / means[name].iloc[0] - 1)
    print(f"\n{means.round(2).to_string()}")


if __name__ == "__main__":
    main()
