"""Tests of whether two samples of costs differ. What is undefined is None, never NaN."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

TIE = 1e-9  # relative; closer costs are one plan's, summed in another order

Costs = Sequence[float] | np.ndarray


@dataclass(frozen=True)
class Difference:
    """Of the second sample's mean from the first's."""

    difference: float | None = None
    ci95_low: float | None = None
    ci95_high: float | None = None
    t: float | None = None
    t_p: float | None = None
    wilcoxon_p: float | None = None


def weigh_difference(first: Costs, second: Costs, paired: bool) -> Difference:
    """Paired: the paired t-test and Wilcoxon's signed ranks. Else Welch's t-test and Wilcoxon's rank sum."""
    from scipy import stats

    old, new = _without_rounding_noise(first, second)
    difference = float(new.mean() - old.mean())
    identical = np.array_equal(old, new) if paired else np.array_equal(np.sort(old), np.sort(new))
    if identical or min(len(old), len(new)) < 2 or np.ptp(np.concatenate([old, new])) == 0:
        return Difference(0.0 if identical else difference)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # SciPy's, about one sample being constant
        ranks = stats.wilcoxon(new - old) if paired else stats.mannwhitneyu(new, old)
        spread = np.ptp(new - old) if paired else np.ptp(old) + np.ptp(new)
        if spread <= TIE * np.abs(old).max():
            return Difference(difference, wilcoxon_p=float(ranks.pvalue))
        t_test = stats.ttest_rel(new, old) if paired else stats.ttest_ind(new, old, equal_var=False)
    figures = *t_test.confidence_interval(0.95), t_test.statistic, t_test.pvalue, ranks.pvalue
    return Difference(difference, *map(float, figures))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's step-down correction, over the tests that could be made."""
    made = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, index) in enumerate(made):
        highest = adjusted[index] = min(max(highest, (len(made) - rank) * p), 1.0)
    return adjusted


def _without_rounding_noise(first: Costs, second: Costs) -> tuple[np.ndarray, np.ndarray]:
    values, inverse = np.unique(np.concatenate([first, second]), return_inverse=True)
    distinct = np.append(True, np.diff(values) > TIE * np.abs(values[1:]))
    snapped = values[distinct][np.cumsum(distinct) - 1][inverse]
    return snapped[: len(first)], snapped[len(first) :]
