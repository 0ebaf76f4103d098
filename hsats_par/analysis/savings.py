"""Lower bounds in plain words. Figures are rounded so that what is said stays true."""

import math
from statistics import fmean

from hsats_par.results.result import Result, Solution, key_of
from hsats_par.runs.setup import Key


def bound_in_words(result: Result, solution: Solution) -> list[str]:
    """No sentence if that run has not been bounded."""
    if (row := result.bound_of(solution)) is None:
        return []
    plan = solution.plan
    rivals = "No plan that serves as much" if plan.required_unserved else "No plan"
    if row["lower_bound"] is None:
        sentences = [f"There is no useful bound: {row['note']}."]
    elif row["optimal"]:
        sentences = ["This plan is proven optimal: no plan costs less."]
    elif row["gap"] == 0:
        sentences = [f"{rivals} costs less than this one."]
    else:
        least, saving = _rounded_down(row["lower_bound"], row["gap"]), _percent_up(row["gap"])
        sentences = [f"{rivals} costs less than {least}: at most {saving} could be saved."]
    if (cost := row["cheaper_cost"]) is not None:
        sentences.append(
            f"Bounding found a cheaper plan, of {cost:,.2f}. `hsats-par export --cheaper` writes it."
        )
    return sentences


def savings_by_setup(result: Result) -> dict[Key, str]:
    """The mean of what its runs could save at most."""
    found: dict[Key, list[dict[str, float | None]]] = {}
    for row in result.bounds.to_pylist():
        found.setdefault(key_of(row), []).append(row)
    savings = {}
    for key, rows in found.items():
        gaps = [gap for row in rows if (gap := row["gap"]) is not None]
        if all(row["optimal"] for row in rows):
            savings[key] = "optimal"
        elif gaps:
            savings[key] = _percent_up(fmean(gaps)) + f" ({len(gaps)} of {len(rows)} runs)" * (
                len(gaps) < len(rows)
            )
        else:
            savings[key] = "no useful bound"
    return savings


def _rounded_down(bound: float, gap: float) -> str:
    """To a whole number where the cents are nothing beside the gap."""
    return f"{math.floor(bound):,}" if bound * gap > 10 else f"{math.floor(100 * bound) / 100:,.2f}"


def _percent_up(share: float) -> str:
    digits = 1 if share >= 0.005 else 2
    return f"{math.ceil(share * 10 ** (2 + digits)) / 10**digits:.{digits}f}%"
