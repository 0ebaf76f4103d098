"""Figures as JSON has them."""

import math

from hsats_par.model.clock import show_time
from hsats_par.model.problem import Problem


def money(amount: float) -> float | None:
    """None for the cost of a route that cannot be driven."""
    return round(amount, 6) + 0.0 if math.isfinite(amount) else None


def time_of(problem: Problem, minutes: float) -> str | float | None:
    """As the day writes it."""
    return show_time(minutes, problem.clock) if problem.clock else money(minutes)
