"""The paper's statistics over the runs of one key."""

import math
import statistics
from collections.abc import Sequence

from hsats_par.results.tables import Sample
from hsats_par.runs.setup import Setup


def summary_row(
    setup: Setup, samples: Sequence[Sample], best_known: float | None = None
) -> dict[str, object]:
    costs = [sample.cost for sample in samples]
    count, mean = len(costs), statistics.fmean(costs)
    row: dict[str, object] = {
        "runs": count,
        "best": min(samples).cost,
        "mean": mean,
        "median": statistics.median(costs),
        "worst": max(samples).cost,
        "mean_routes": statistics.fmean(sample.routes for sample in samples),
        "mean_seconds": mean_seconds([sample.seconds for sample in samples]),
        "mean_required_unserved": statistics.fmean(sample.required_unserved for sample in samples),
        "independent": setup.independent,
        "complete": count == setup.runs,
    }
    if best_known is not None:
        row["best_known"] = best_known
        # A plan that leaves required jobs out is not cheap, but incomplete.
        for name, cost, sample in (
            ("gap", mean, max(samples)),
            ("best_gap", min(samples).cost, min(samples)),
        ):
            row[name] = cost / best_known - 1 if best_known and not sample.required_unserved else None
    if count > 1:
        from scipy.special import stdtrit  # far quicker to import than scipy.stats

        std = statistics.stdev(costs)
        margin = float(stdtrit(count - 1, 0.975)) * std / math.sqrt(count)
        row |= {
            "std": std,
            "cv": std / mean if mean else None,
            "ci95_low": mean - margin,
            "ci95_high": mean + margin,
        }
    return row


def mean_seconds(seconds: Sequence[float | None]) -> float | None:
    """Another solver's runs may come without their times."""
    return None if None in seconds else statistics.fmean(each or 0.0 for each in seconds)
