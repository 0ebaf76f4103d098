"""Breaks, as spans. Whoever is ready by a break's latest start can take it, on the road if need be."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, larger
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.spans import Span


@inlined
def before_break(pause: Record) -> Span:
    """Follows each stop until the break is taken."""
    return 0.0, -np.inf, pause.closes


@inlined
def on_break(pause: Record) -> Span:
    """Follows the leg on which it is taken."""
    return pause.duration, pause.opens + pause.duration, np.inf


@inlined
def time_on_breaks(problem: ProblemArrays, staff: int, last_leave: float, first_finish: float) -> float:
    """Of those that can be neither over before leaving nor put off until the finish."""
    total = 0.0
    for taken in range(problem.rules.terms[staff].breaks):
        pause = problem.rules.breaks[staff, taken]
        total += pause.duration * (
            (last_leave < pause.opens + pause.duration) & (first_finish > pause.closes + SLACK)
        )
    return total


@inlined
def free_after(pause: Record, shift_start: float) -> float:
    """If it is taken before leaving home."""
    return larger(shift_start, pause.opens + pause.duration)
