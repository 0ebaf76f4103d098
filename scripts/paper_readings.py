"""What do other readings of the paper cost? paper_readings.py [RUNS [ITERATIONS]]

Solves the paper's instances in its own set-up, on one core. Each run with a changed parameter is paired with
the run that has the defaults, on the same instance, draw and seed.
"""

import sys
import tempfile
from functools import cache

import pandas as pd

import hsats_par

READINGS = [
    ("hsats", {"skip_opening": 1}),
    ("ls", {"skip_opening": 1}),
    ("hsats", {"convert_once": 1}),
    ("hsats", {"empty_paths_once": 1}),
    ("hsats", {"heat_once": 1}),
    ("hsats", {"convert_once": 1, "empty_paths_once": 1, "heat_once": 1}),
    ("hsats", {"m": 5}),
]


@cache
def costs(algorithm: str, runs: int, iterations: int, **params: int) -> pd.Series:
    with tempfile.TemporaryDirectory() as out:
        result = hsats_par.solve(
            "paper",
            algorithm=algorithm,
            params=params,
            chains=1,
            share="none",
            runs=runs,
            iterations=iterations,
            workers=1,
            out=out,
        )
        return result.runs.to_pandas().set_index(["instance", "run"])["cost"]


def main(runs: str = "4", iterations: str = "10000") -> None:
    budget = int(runs), int(iterations)
    print("algorithm  pairs  % dearer  standard error  parameters")
    for algorithm, params in READINGS:
        dearer = 100 * (costs(algorithm, *budget, **params) / costs(algorithm, *budget) - 1)
        changed = " ".join(f"{name}={value}" for name, value in params.items())
        figures = f"{len(dearer):5}  {dearer.mean():+8.2f}  {dearer.sem():14.2f}"
        print(f"{algorithm:9}  {figures}  {changed}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
