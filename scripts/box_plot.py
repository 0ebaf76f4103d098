"""An example: reads a result folder with pandas alone, and draws a box plot by algorithm.

hsats-par solve R101 --algorithm hsats-plus,hsats,ls --runs 10
python scripts/box_plot.py results/latest costs.png
"""

import sys

import pandas as pd

folder, picture = sys.argv[1:]
runs = pd.read_parquet(f"{folder}/runs.parquet")
# Relative to the mean of each instance, so that several instances can share one plot.
runs["percent"] = 100 * (runs["cost"] / runs.groupby(["instance", "skills"])["cost"].transform("mean") - 1)
axes = runs.boxplot(column="percent", by="algorithm")
axes.set(title="", ylabel="Cost above the instance's mean (%)")
axes.figure.suptitle("")
axes.figure.savefig(picture)
print(runs.groupby("algorithm")["percent"].median().round(2).to_string())
