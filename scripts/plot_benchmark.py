"""Plots cost against time from benchmark.py's output: plot_benchmark.py benchmark.parquet plot.png"""

import sys

import matplotlib.pyplot as plt
import pandas as pd

from hsats_par.report.style import COLOURS


def main(source: str, target: str) -> None:
    table = pd.read_parquet(source)
    means = (
        table[~table["solver"].str.contains(":")]
        .groupby(["solver", "budget"], sort=False)[["seconds", "gap"]]
        .mean()
    )
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    for colour, (solver, points) in zip(COLOURS, means.groupby("solver", sort=False), strict=False):
        points = points.sort_values("seconds")
        axes.plot(points["seconds"], points["gap"], "o-", color=colour)
        axes.annotate(
            solver, points.iloc[-1], xytext=(8, 0), textcoords="offset points", color=colour, va="center"
        )
    axes.set(xscale="log", xlabel="Core-seconds", ylabel="Mean cost above the best known (%)")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.4)
    axes.set_xlim(right=2.5 * means["seconds"].max())
    axes.set_ylim(min(means["gap"].min(), 0) - 0.05, 2 * means["gap"].max())
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(target, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:])
