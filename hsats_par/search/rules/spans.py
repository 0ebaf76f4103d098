"""A span is one way to time a stretch of a day.

Begun at t, which is no later than `last`, it is over at `max(t + length, ready)`.
Legs, jobs and breaks are spans, and so is one span after another. A row holds the ways that no other way beats.
"""

import numpy as np

from hsats_par.search.compiled import Record, inlined, larger, smaller
from hsats_par.search.problem_arrays import SLACK
from hsats_par.search.rules.room import Summaries

Span = tuple[float, float, float]  # its length, `ready` and `last`
Price = tuple[float, float]  # and the greatest lateness
LENGTH, READY, LAST = 0, 1, 2


@inlined
def span_of(way: Record) -> Span:
    return way.length, way.ready, way.last


@inlined
def in_time(first: Span, second: Span) -> bool:
    return first[READY] <= second[LAST] + SLACK


@inlined
def then(first: Span, second: Span) -> Span:
    """If the two are not `in_time`, the delay is taken as it comes."""
    last = smaller(first[LAST], larger(second[LAST], first[READY]) - first[LENGTH])
    return first[LENGTH] + second[LENGTH], larger(first[READY] + second[LENGTH], second[READY]), last


@inlined
def taking(time: float) -> Span:
    return time, -np.inf, np.inf


@inlined
def least_length(span: Span) -> float:
    return larger(span[LENGTH], span[READY] - span[LAST])


@inlined
def keep(summaries: Summaries, row: int, span: Span, breaks: int, price: Price) -> None:
    """Adds a way to a row, unless another is as good. Those that it beats are dropped."""
    length, ready, last = least_length(span), span[READY], span[LAST]
    ways, kept = summaries.spans, 0
    for position in range(summaries.rows[row].spans):
        way = ways[row, position]
        alike = way.breaks == breaks
        if (
            alike
            & (way.price <= price[0])
            & (way.length <= length)
            & (way.ready <= ready)
            & (way.last >= last)
        ):
            return
        if (
            not alike
            & (way.price >= price[0])
            & (way.length >= length)
            & (way.ready >= ready)
            & (way.last <= last)
        ):
            if kept < position:
                ways[row, kept] = way
            kept += 1
    if kept < ways.shape[1]:  # those that there is room for are still valid timings
        new = ways[row, kept]
        new.length, new.ready, new.last, new.breaks = length, ready, last, breaks
        new.price, new.worst = price
        summaries.rows[row].spans = kept + 1
