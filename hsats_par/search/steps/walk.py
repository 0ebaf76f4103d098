"""The ways to time a day, step by step: from home, along each leg with its pauses, and to the finish."""

import numpy as np

from hsats_par.model.clock import DAY
from hsats_par.search.compiled import Record, inlined, kernel, larger, smaller
from hsats_par.search.links.prices import priced_work
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.breaks import before_break, free_after
from hsats_par.search.rules.room import Summaries
from hsats_par.search.rules.spans import LAST, LENGTH, READY, Price, taking
from hsats_par.search.rules.windows import duration_of, is_open, work_in
from hsats_par.search.steps.traffic import FAR_OFF, arrival, departure, drive, next_phase, phase_at
from hsats_par.search.steps.ways import (
    DUTY,
    RESTED,
    Way,
    after,
    after_rest,
    is_possible,
    keep_way,
    needs_rest,
    way_of,
)

MOST_RESTS = 100  # on one leg
FINISH = -1  # as the job of a stop


@kernel
def step_home(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    """With none of the breaks taken beforehand, or the first, and so on; also whenever the speed changes."""
    rules, phases, start = problem.rules, problem.steps.phases, problem.staff[staff].shift_start
    duty, ready = problem.steps.duties[staff], start
    floats = rules.in_use.length or duty.rest > 0
    summaries.rows[row].spans, summaries.rows[row].buffer = 0, 0.0
    for taken in range(rules.terms[staff].breaks + 1):
        pause, leave, moment = rules.breaks[staff, taken], ready, phase_at(phases, ready)
        while leave == ready or (floats and leave < smaller(rules.terms[staff].shift_end, ready + DAY)):
            while not phases[moment[1]].changes and moment[0] < leave + DAY:
                moment = next_phase(phases, moment)
            until = moment[0] + phases[moment[1]].end if phases[moment[1]].changes else np.inf
            home = (0.0, leave, until, leave - duty.rested if duty.rested < np.inf else 0.0, duty.rested)
            home = after(home, before_break(pause), duty.longest)
            if is_possible(home):
                keep_way(problem, summaries, row, staff, home, taken, (0.0, 0.0))
            leave, moment = until, next_phase(phases, moment)
        ready = free_after(pause, start)


@kernel
def step_onward(
    problem: ProblemArrays,
    summaries: Summaries,
    staff: int,
    rows: tuple[int, int],
    stop: Record,
    priced: bool,
) -> None:
    """From the first row to the second: along a leg, with any number of the next breaks on it, and through its stop."""
    rules, duty, (source, target) = problem.rules, problem.steps.duties[staff], rows
    is_job = stop.job != FINISH and not problem.steps.anchors[stop.job]
    closes = rules.terms[staff].shift_end + SLACK
    closes = closes if stop.job == FINISH else smaller(closes, problem.jobs[stop.job].due)
    wait = summaries.rows[source].buffer
    summaries.rows[target].spans, summaries.rows[target].buffer = 0, problem.steps.in_use.buffer * is_job
    for position in range(summaries.rows[source].spans):
        known = summaries.spans[source, position]
        if is_job and _goes_straight_on(problem, staff, known, stop, priced):
            _step_straight_on(problem, summaries, (target, staff), known, stop, wait)
            continue
        way, left, price = way_of(known), stop.travel, (known.price, known.worst)
        if is_job:
            way = after(way, (wait, duty.sets_out + wait, np.inf), duty.longest)
        for taken in range(known.breaks, rules.terms[staff].breaks + 1):
            if way[READY] + left > closes:
                break
            pause = rules.breaks[staff, taken]
            there = _driven(problem, duty, way, left, (np.inf, np.inf))[0]
            for rests in range(1 + (stop.job != FINISH and needs_rest(problem, staff, there))):
                there = after_rest(there, duty.rest) if rests else there
                if there[READY] <= closes:
                    _work(problem, summaries, (target, staff, taken), stop, there, price, priced)
            if taken == rules.terms[staff].breaks:
                break
            is_rest = 0 < duty.rest <= pause.duration
            way, left = _driven(problem, duty, way, left, (pause.opens if is_rest else np.inf, pause.closes))
            paused = _paused(duty, way, pause, is_rest)
            way = paused if is_possible(paused) else _paused(duty, after_rest(way, duty.rest), pause, is_rest)


@inlined
def is_plain(problem: ProblemArrays, staff: int, known: Record) -> bool:
    """Whether the rest of the day only has to be in time: its length is free, and it has no pause or promise."""
    rules = problem.rules
    is_free = not (rules.in_use.length or rules.in_use.promise or needs_rest(problem, staff, way_of(known)))
    return is_free and known.breaks == rules.terms[staff].breaks


@inlined
def _goes_straight_on(problem: ProblemArrays, staff: int, known: Record, stop: Record, priced: bool) -> bool:
    return not priced and is_plain(problem, staff, known) and known.ready + stop.travel < FAR_OFF


@inlined
def _step_straight_on(
    problem: ProblemArrays,
    summaries: Summaries,
    where: tuple[int, int],
    known: Record,
    stop: Record,
    wait: float,
) -> None:
    """The usual case of a step, in a fraction of the time."""
    (row, staff), windows = where, problem.rules.windows
    sets_out = larger(known.ready, problem.steps.duties[staff].sets_out) + wait
    if sets_out + stop.travel > problem.rules.terms[staff].shift_end + SLACK:
        return
    there = larger(arrival(problem.steps.phases, sets_out, stop.travel), stop.floor)
    for number in range(windows.shape[1] - 1):
        start = larger(there, windows[stop.job, number].opens)
        if start <= smaller(windows[stop.job, number].closes, stop.ceiling) + SLACK and start < np.inf:
            done = (0.0, start + duration_of(problem, staff, stop), np.inf, 0.0, np.inf)
            keep_way(problem, summaries, row, staff, done, known.breaks, (known.price, known.worst))
            return


@kernel
def step_back(
    problem: ProblemArrays, summaries: Summaries, staff: int, rows: tuple[int, int], stop: Record
) -> None:
    """The latest arrival at the stop, from that at the next. Its travel is that of the leg after it."""
    windows, following, own = problem.rules.windows, summaries.rows[rows[0]], summaries.rows[rows[1]]
    own.buffer, own.latest = not problem.steps.anchors[stop.job], -np.inf
    if following.latest - stop.travel < problem.staff[staff].shift_start - SLACK:
        return
    last = departure(problem.steps.phases, following.latest, stop.travel) - duration_of(problem, staff, stop)
    last -= problem.steps.in_use.buffer * own.buffer * following.buffer
    for number in range(windows.shape[1] - 1):
        window = windows[stop.job, number]
        if larger(window.opens, stop.floor) <= smaller(last, window.closes + SLACK) and window.opens < np.inf:
            own.latest = smaller(last, window.closes + SLACK)


@kernel
def step_finish(problem: ProblemArrays, summaries: Summaries, staff: int, row: int) -> None:
    summaries.rows[row].buffer, summaries.rows[row].latest = 0.0, problem.rules.terms[staff].shift_end + SLACK


@inlined
def _work(
    problem: ProblemArrays,
    summaries: Summaries,
    where: tuple[int, int, int],
    stop: Record,
    there: Way,
    price: Price,
    priced: bool,
) -> None:
    rules, (row, staff, taken) = problem.rules, where
    longest, due = problem.steps.duties[staff].longest, before_break(rules.breaks[staff, taken])
    if stop.job == FINISH:
        done = after(after(there, (0.0, -np.inf, rules.terms[staff].shift_end), longest), due, longest)
        if is_possible(done):
            keep_way(problem, summaries, row, staff, done, taken, price)
        return
    duration = duration_of(problem, staff, stop)
    for number in range(rules.windows.shape[1] - 1):
        window = rules.windows[stop.job, number]
        work = work_in(window, duration, stop.floor, stop.ceiling)
        if there[READY] > work[LAST] + SLACK or not is_open(window, stop.floor, stop.ceiling):
            continue
        work, (own, late) = priced_work(problem, staff, stop.job, there[:3], work, priced)
        done = after(after(there, work, longest), due, longest)
        if not is_possible(done):
            return
        own += price[0] + rules.in_use.promise * window.broken
        keep_way(problem, summaries, row, staff, done, taken, (own, larger(late, price[1])))
        if not (window.broken or rules.in_use.length or longest < np.inf):
            return  # a later window would gain nothing


@inlined
def _driven(
    problem: ProblemArrays, duty: Record, way: Way, left: float, pause: tuple[float, float]
) -> tuple[Way, float]:
    """To the end of the leg or until a pause is due, with the rests that this needs; and what is left.

    The pause has the time from which it can serve as a rest, and its latest start.
    """
    phases, due = problem.steps.phases, pause[1]
    for _ in range(MOST_RESTS):
        if not is_possible(way):
            break
        now = way[READY]
        moment, tired = phase_at(phases, now), now + (duty.longest - way[DUTY])
        due = smaller(due, tired) if tired >= pause[0] else due
        until = larger(smaller(due, tired), now)
        stops, rest = drive(phases, moment, now, left, until + SLACK)
        if rest > 0:
            stops, rest = drive(phases, moment, now, left, until)
        slowing = moment[0] + phases[moment[1]].slowing if rest < left else np.inf
        way, left = (
            after(way, (stops - now, -np.inf, larger(slowing - (stops - now), now)), duty.longest),
            rest,
        )
        if rest <= 0 or due <= tired:
            return way, rest
        way = after_rest(way, duty.rest)
    return (way[LENGTH], np.inf, way[LAST], way[DUTY], way[RESTED]), left


@inlined
def _paused(duty: Record, way: Way, pause: Record, is_rest: bool) -> Way:
    way = after(way, (0.0, pause.opens, pause.closes), duty.longest)
    way = after(way, taking(pause.duration), np.inf if is_rest else duty.longest)
    return (way[LENGTH], way[READY], way[LAST], 0.0, way[READY]) if is_rest else way
