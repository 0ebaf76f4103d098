"""The paper's statistics over the runs of one key."""

import math
import statistics
from collections.abc import Sequence

from hsats_par.results.manifest import InputRecord
from hsats_par.results.tables import Sample
from hsats_par.runs.setup import Setup


def summary_row(
    setup: Setup, samples: Sequence[Sample], record: InputRecord | None = None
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
    if record and record.best_known is not None:
        row |= {"best_known": record.best_known, "best_known_routes": record.best_known_routes}
        row |= {"gap": _gap(samples, record), "best_gap": _gap([min(samples)], record)}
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


def _gap(samples: Sequence[Sample], record: InputRecord) -> float | None:
    """Where fewest vehicles come first it is of the distance, which compares only at equal vehicles."""
    vehicles = record.best_known_routes
    # A plan that leaves required jobs out is not cheap, but incomplete.
    if any(sample.required_unserved or vehicles not in (None, sample.routes) for sample in samples):
        return None
    fixed = record.vehicle_cost * (vehicles or 0)
    best_known = (record.best_known or 0.0) - fixed
    return (
        (statistics.fmean(sample.cost for sample in samples) - fixed) / best_known - 1 if best_known else None
    )


def mean_seconds(seconds: Sequence[float | None]) -> float | None:
    """Another solver's runs may come without their times."""
    return None if None in seconds else statistics.fmean(each or 0.0 for each in seconds)
