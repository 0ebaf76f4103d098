"""Is a mixed staff cheaper than an all-skilled or a single-skilled one? staff_mix.py [RUNS [SECONDS]]

Solves the paper's instances with hsats-plus, on the same draws, under each rule.
"""

import sys
import tempfile

import pandas as pd

import hsats_par

BARRED = 100_000  # a salary that no plan would pay
SALARIES = {"mixed": [100, 200, 300], "all-skilled": [300, 300, 300], "single-skilled": [100, BARRED, BARRED]}


def mean_costs(salary: list[int], runs: int, seconds: float) -> pd.Series:
    with tempfile.TemporaryDirectory() as out:
        result = hsats_par.solve("paper", salary=salary, runs=runs, seconds=seconds, out=out)
        return result.summary.to_pandas().set_index("instance")["mean"]


def main(runs: str = "5", seconds: str = "0.5") -> None:
    table = pd.DataFrame({rule: mean_costs(pay, int(runs), float(seconds)) for rule, pay in SALARIES.items()})
    dearer = 100 * (table.div(table["mixed"], axis=0) - 1).drop(columns="mixed")
    print(table.join(dearer.add_suffix(", % dearer")).round(2).to_string())
    print(dearer.agg(["mean", "min", "max"]).round(2).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
