"""A way to have got somewhere: a span for the day, and one for the time on duty since the last rest."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, larger, smaller
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.room import Summaries
from hsats_par.search.rules.spans import LAST, LENGTH, READY, Price, Span

# The day's span, the time on duty, and the latest that the last rest may end. It is impossible if never ready.
Way = tuple[float, float, float, float, float]
DUTY, RESTED = 3, 4


@inlined
def way_of(record: Record) -> Way:
    return record.length, record.ready, record.last, record.duty, record.rested


@inlined
def is_possible(way: Way) -> bool:
    return way[READY] < np.inf


@inlined
def after(way: Way, step: Span, longest: float) -> Way:
    """Impossible if the step cannot start in time, or if it ends after more than `longest` on duty."""
    closes, ready = larger(step[LAST], way[READY]), larger(way[READY] + step[LENGTH], step[READY])
    last, rested = smaller(way[LAST], closes - way[LENGTH]), smaller(way[RESTED], closes - way[DUTY])
    length, duty = (
        larger(way[LENGTH] + step[LENGTH], ready - last),
        larger(way[DUTY] + step[LENGTH], ready - rested),
    )
    fits = (way[READY] <= step[LAST] + SLACK) & (duty <= longest + SLACK)
    return length, ready if fits else np.inf, last, duty, rested


@inlined
def after_rest(way: Way, duration: float) -> Way:
    """It may last longer."""
    return way[LENGTH] + duration, way[READY] + duration, way[LAST], 0.0, np.inf


@inlined
def needs_rest(problem: ProblemArrays, staff: int, way: Way) -> bool:
    """Whether another may be due before the shift is over."""
    return (
        way[READY] + (problem.steps.duties[staff].longest - way[DUTY]) < problem.rules.terms[staff].shift_end
    )


@inlined
def keep_way(
    problem: ProblemArrays, summaries: Summaries, row: int, staff: int, way: Way, breaks: int, price: Price
) -> None:
    """Like `spans.keep`. What does not count for this person is left out, so that far fewer ways remain."""
    length, ready, last, duty, rested = way
    if not needs_rest(problem, staff, way):
        duty, rested = 0.0, np.inf
    if not (
        problem.rules.in_use.length or (problem.steps.duties[staff].rest and len(problem.steps.phases) > 1)
    ):
        length, last = 0.0, np.inf
    ways, kept = summaries.spans, 0
    for position in range(summaries.rows[row].spans):
        old = ways[row, position]
        alike = old.breaks == breaks
        better = (old.price <= price[0]) & (old.length <= length) & (old.ready <= ready) & (old.last >= last)
        if alike & better & (old.duty <= duty) & (old.rested >= rested):
            return
        worse = (old.price >= price[0]) & (old.length >= length) & (old.ready >= ready) & (old.last <= last)
        if not (alike & worse & (old.duty >= duty) & (old.rested <= rested)):
            if kept < position:
                ways[row, kept] = old
            kept += 1
    if kept < ways.shape[1]:
        new = ways[row, kept]
        new.length, new.ready, new.last, new.duty, new.rested = length, ready, last, duty, rested
        new.price, new.worst, new.breaks = price[0], price[1], breaks
        summaries.rows[row].spans = kept + 1
