"""Sets a result folder's means beside the paper's Tables 10 and 11: against_paper.py results/latest"""

import sys

import pandas as pd

import hsats_par
from hsats_par.paper.published import published_mean
from hsats_par.results.result import key_of


def main(folder: str) -> None:
    result = hsats_par.open_result(folder)
    setups = {setup.key: setup for setup in result.manifest.setups}
    rows = []
    for row in result.summary.to_pylist():
        figure = published_mean(setups[key_of(row)], result.manifest.inputs[row["instance"]])
        if figure and figure.value:
            rows.append(row | {"paper": figure.value, "percent": 100 * (row["mean"] / figure.value - 1)})
    table = pd.DataFrame(rows)
    print(
        table[["instance", "skills", "algorithm", "runs", "mean", "paper", "percent"]]
        .round(2)
        .to_string(index=False)
    )
    print(
        table.groupby(["skills", "algorithm", "variant"])["percent"].agg(["mean", "max"]).round(2).to_string()
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
