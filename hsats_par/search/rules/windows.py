"""A job's windows, as spans. Those of a promised job are cut where the promise begins and ends."""

from hsats_par.search.compiled import Record, inlined, larger, smaller
from hsats_par.search.problem_arrays import SLACK
from hsats_par.search.rules.spans import Span


@inlined
def is_open(window: Record, floor: float, ceiling: float) -> bool:
    return larger(window.opens, floor) <= smaller(window.closes, ceiling) + SLACK


@inlined
def work_in(window: Record, floor: float, ceiling: float) -> Span:
    return window.duration, larger(window.opens, floor) + window.duration, smaller(window.closes, ceiling)
