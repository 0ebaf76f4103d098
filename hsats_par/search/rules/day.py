"""The ways to time a day, stop by stop: forwards from home, backwards from the finish, and the two joined."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger
from hsats_par.search.links.prices import priced_work
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.breaks import before_break, free_after, on_break
from hsats_par.search.rules.room import Summaries
from hsats_par.search.rules.spans import (
    LAST,
    READY,
    Span,
    in_time,
    keep,
    least_length,
    span_of,
    taking,
    then,
)
from hsats_par.search.rules.windows import duration_of, is_open, work_in

# A day's length, which is infinite if there is no valid timing; its price, and its greatest lateness.
Timing = tuple[float, float, float]
FREE = (0.0, 0.0)


@kernel
def time_home(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    """With none of the breaks taken beforehand, or the first, and so on."""
    rules, start = problem.rules, problem.staff[staff].shift_start
    summaries.rows[row].spans, ready = 0, start
    for taken in range(rules.terms[staff].breaks + 1):
        pause = rules.breaks[staff, taken]
        if ready <= pause.closes + SLACK:
            keep(
                summaries, row, _as_beginning(problem, (0.0, ready, larger(pause.closes, ready))), taken, FREE
            )
        ready = free_after(pause, start)


@kernel
def time_finish(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    rules = problem.rules
    summaries.rows[row].spans = 0
    for taken in range(rules.terms[staff].breaks + 1):
        home = then((0.0, -np.inf, rules.terms[staff].shift_end), before_break(rules.breaks[staff, taken]))
        keep(summaries, row, home, taken, FREE)


@inlined
def time_onward(
    problem: ProblemArrays,
    summaries: Summaries,
    staff: int,
    rows: tuple[int, int],
    stop: Record,
    priced: bool,
) -> None:
    """From the first row to the second: along a leg, with any number of the next breaks on it, and through a job."""
    rules, (source, target) = problem.rules, rows
    summaries.rows[target].spans, lenient = 0, not rules.in_use.choices
    closes, duration = problem.jobs[stop.job].due, duration_of(problem, staff, stop)
    for position in range(summaries.rows[source].spans):
        way = summaries.spans[source, position]
        arrival = then(span_of(way), taking(stop.travel))
        for taken in range(way.breaks, rules.terms[staff].breaks + 1):
            pause = rules.breaks[staff, taken]
            if arrival[READY] > closes and not lenient:
                break
            for number in range(rules.windows.shape[1] - 1):
                window = rules.windows[stop.job, number]
                work = work_in(window, duration, stop.floor, stop.ceiling)
                if not (lenient or (in_time(arrival, work) & is_open(window, stop.floor, stop.ceiling))):
                    continue
                work, (price, late) = priced_work(problem, staff, stop.job, arrival, work, priced)
                done = then(arrival, work)
                if done[READY] > pause.closes + SLACK or window.opens == np.inf:
                    break
                price += way.price + rules.in_use.promise * window.broken
                beginning = _as_beginning(problem, then(done, before_break(pause)))
                keep(summaries, target, beginning, taken, (price, larger(late, way.worst)))
                if not window.broken and (done[LAST] == way.last or not rules.in_use.length):
                    break  # a later window would gain nothing
            arrival = then(arrival, on_break(pause))


@inlined
def time_backward(
    problem: ProblemArrays, summaries: Summaries, staff: int, rows: tuple[int, int], stop: Record
) -> None:
    """Likewise in reverse: the stop's travel is that of the leg after it."""
    rules, (source, target), start = problem.rules, rows, problem.staff[staff].shift_start
    summaries.rows[target].spans, lenient = 0, not rules.in_use.choices
    duration = duration_of(problem, staff, stop)
    for position in range(summaries.rows[source].spans):
        way = summaries.spans[source, position]
        rest = span_of(way)
        for taken in range(way.breaks, -1, -1):
            onward = then(before_break(rules.breaks[staff, taken]), then(taking(stop.travel), rest))
            previous = rules.breaks[staff, max(taken - 1, 0)]
            free = free_after(previous, start) if taken else start
            for number in range(rules.windows.shape[1] - 2, -1, -1):
                window = rules.windows[stop.job, number]
                work = work_in(window, duration, stop.floor, stop.ceiling)
                usable = (
                    in_time(work, onward)
                    & is_open(window, stop.floor, stop.ceiling)
                    & (window.opens < np.inf)
                )
                if not (lenient or usable):
                    continue
                end = then(work, onward)
                if not lenient and free > end[LAST] + SLACK:
                    break
                price = way.price + rules.in_use.promise * window.broken
                keep(summaries, target, _as_end(problem, end), taken, (price, 0.0))
                if not window.broken and (end[READY] == onward[READY] or not rules.in_use.length):
                    break  # an earlier window would gain nothing
            if not in_time(on_break(previous), rest):
                break
            rest = then(on_break(previous), rest)


@inlined
def best_timing(
    problem: ProblemArrays, summaries: Summaries, staff: int, rows: tuple[int, int], travel: float
) -> Timing:
    """Of a beginning, a leg and an end: the cheapest that is not too long, or else the shortest."""
    best = (np.inf, 0.0, 0.0)
    for first in range(summaries.rows[rows[0]].spans):
        for second in range(summaries.rows[rows[1]].spans):
            beginning, end = summaries.spans[rows[0], first], summaries.spans[rows[1], second]
            fits, whole = _joined(problem, staff, beginning, travel, end)
            if fits:
                length = least_length(whole) if problem.rules.in_use.length else 0.0
                if is_better(problem, staff, length, beginning.price + end.price, best):
                    best = length, beginning.price + end.price, beginning.worst
    return best


@inlined
def is_better(problem: ProblemArrays, staff: int, length: float, price: float, best: Timing) -> bool:
    terms = problem.rules.terms[staff]
    by_price = (price != best[1]) & (larger(length, best[0]) < terms.max_length)
    return price - best[1] < terms.hourly * (best[0] - length) if by_price else length < best[0]


@kernel
def earliest_end(
    problem: ProblemArrays, summaries: Summaries, staff: int, rows: tuple[int, int], travel: float
) -> float:
    """Of the beginning, in any valid timing of the whole. Leaving home early may make the day too long."""
    longest, earliest = problem.rules.terms[staff].max_length, np.inf
    for first in range(summaries.rows[rows[0]].spans):
        for second in range(summaries.rows[rows[1]].spans):
            beginning, end = summaries.spans[rows[0], first], summaries.spans[rows[1], second]
            fits, whole = _joined(problem, staff, beginning, travel, end)
            if fits and least_length(whole) <= longest:
                leave = whole[READY] - (longest - SLACK)
                earliest = min(earliest, larger(beginning.ready, leave + beginning.length))
    return earliest


@inlined
def _joined(
    problem: ProblemArrays, staff: int, beginning: Record, travel: float, end: Record
) -> tuple[bool, Span]:
    arrival = then(span_of(beginning), taking(travel))
    for taken in range(beginning.breaks, end.breaks):
        arrival = then(arrival, on_break(problem.rules.breaks[staff, taken]))
    fits = (beginning.breaks <= end.breaks) & in_time(arrival, span_of(end))
    return fits | (not problem.rules.in_use.choices), then(arrival, span_of(end))


@inlined
def _as_beginning(problem: ProblemArrays, span: Span) -> Span:
    """Where the length does not count, only being ready does, and far fewer ways remain."""
    return span if problem.rules.in_use.length else (0.0, span[READY], np.inf)


@inlined
def _as_end(problem: ProblemArrays, span: Span) -> Span:
    return span if problem.rules.in_use.length else (0.0, -np.inf, span[LAST])
