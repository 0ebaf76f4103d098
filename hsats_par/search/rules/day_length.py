"""The least length of a day with breaks and several windows: `model/shortest_day.py`, compiled.

The ways to have reached a stop lie in one row of `plan.ways`, and those to the next are written to the other.
"""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, larger, smaller, wide
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import SLACK, ProblemArrays

Ways = tuple[int, int]  # the row, and how many there are
Timing = tuple[float, int]  # its length, and the promises that it breaks


@kernel
def route_length(problem: ProblemArrays, plan: PlanArrays, index: int) -> Timing:
    """Infinite if there is no valid timing."""
    route = plan.routes[index]
    ways, node = _set_out(problem, plan, route.staff), plan.nodes[route.head]
    while node.next != NONE:
        ways = _go_on(problem, plan, route.staff, ways, node.leg_time, node.next)
        node = plan.nodes[node.next]
    return _best(problem, plan, route.staff, ways)


@kernel
def length_with(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> Timing:
    """Of the route of the node `before`, with the job put in behind that."""
    route, network = plan.routes[plan.nodes[before].route], problem.network
    ways, node = _set_out(problem, plan, route.staff), route.head
    while node != route.tail and ways[1]:
        here = plan.nodes[node]
        following, travel = here.next, here.leg_time
        if node == before:
            following, travel = job, network.time_into[job, here.place]
        elif node == job:
            following, travel = plan.nodes[before].next, network.time[job, plan.nodes[before].next_place]
        ways, node = _go_on(problem, plan, route.staff, ways, travel, following), following
    return _best(problem, plan, route.staff, ways)


@kernel
def solo_length(problem: ProblemArrays, plan: PlanArrays, staff: int, job: int) -> Timing:
    network, person = problem.network, problem.staff[staff]
    ways = _set_out(problem, plan, staff)
    ways = _go_on(problem, plan, staff, ways, network.time_into[job, person.home], job)
    return _best(
        problem,
        plan,
        staff,
        _go_on(problem, plan, staff, ways, network.time[job, person.finish], len(problem.jobs)),
    )


@kernel
def _set_out(problem: ProblemArrays, plan: PlanArrays, staff: int) -> Ways:
    """With none of the breaks taken beforehand, or the first, and so on."""
    rules, start = problem.rules, problem.staff[staff].shift_start
    # Where the length does not count, leaving at once is never worse, and far fewer ways remain.
    last_leave = np.inf if rules.in_use.length else start
    ways, ready = (wide(0), wide(0)), start
    for taken in range(rules.terms[staff].breaks + 1):
        pause = rules.breaks[staff, taken]
        ways = _keep(plan, ways, 0.0, ready, last_leave, (taken, wide(0)), pause.closes)
        ready = larger(start, pause.opens + pause.duration)
    return ways


@kernel
def _go_on(
    problem: ProblemArrays, plan: PlanArrays, staff: int, ways: Ways, travel: float, node: int
) -> Ways:
    """Along a leg, with any number of the next breaks on it, and through the work at the node."""
    rules, onward = problem.rules, (1 - ways[0], wide(0))
    terms = rules.terms[staff]
    for way in plan.ways[ways[0], : ways[1]]:
        length, arrival = way.length + travel, way.ready + travel
        for taken in range(way.breaks, terms.breaks + 1):
            pause = rules.breaks[staff, taken]
            if node < len(problem.jobs):
                for window in rules.windows[node]:
                    if window.opens == np.inf:
                        break
                    if arrival <= window.closes + SLACK:
                        last_leave = smaller(way.last_leave, larger(window.closes, arrival) - length)
                        ready = larger(arrival, window.opens) + window.duration
                        onward = _keep(
                            plan,
                            onward,
                            length + window.duration,
                            ready,
                            last_leave,
                            (taken, way.broken + window.broken),
                            pause.closes,
                        )
                        if last_leave == way.last_leave and not window.broken:
                            break  # a later window would gain nothing
            elif arrival <= terms.shift_end + SLACK:
                last_leave = smaller(way.last_leave, larger(terms.shift_end, arrival) - length)
                onward = _keep(
                    plan, onward, length, arrival, last_leave, (taken, wide(way.broken)), pause.closes
                )
            length, arrival = length + pause.duration, larger(arrival, pause.opens) + pause.duration
    return onward


@inlined
def _keep(
    plan: PlanArrays,
    ways: Ways,
    length: float,
    ready: float,
    last_leave: float,
    counts: tuple[int, int],
    break_due: float,
) -> Ways:
    """Adds a way, unless it misses the next break or another is as good. Those that it beats are dropped.

    It `counts` the breaks taken and the promises broken.
    """
    taken, broken = counts
    if ready > break_due + SLACK:
        return ways
    last_leave = smaller(last_leave, larger(break_due, ready) - length)
    length = larger(length, ready - last_leave)
    row, kept = ways[0], wide(0)
    for position in range(ways[1]):
        other = plan.ways[row, position]
        if (
            other.breaks >= taken
            and other.broken <= broken
            and other.length <= length
            and other.ready <= ready
            and other.last_leave >= last_leave
        ):
            return ways
        if (
            other.breaks > taken
            or other.broken < broken
            or other.length < length
            or other.ready < ready
            or other.last_leave > last_leave
        ):
            plan.ways[row, kept] = other
            kept += 1
    if kept == plan.ways.shape[1]:
        return ways  # those that there is room for are still valid timings
    new = plan.ways[row, kept]
    new.length, new.ready, new.last_leave, new.breaks, new.broken = length, ready, last_leave, taken, broken
    return row, kept + 1


@inlined
def _best(problem: ProblemArrays, plan: PlanArrays, staff: int, ways: Ways) -> Timing:
    """The shortest of those that keep the most promises; if all are too long, just the shortest."""
    longest, least, broken = problem.rules.terms[staff].max_length, np.inf, wide(0)
    for way in plan.ways[ways[0], : ways[1]]:
        by_promises = least < np.inf and way.broken != broken and larger(way.length, least) <= longest
        if way.broken < broken if by_promises else way.length < least:
            least, broken = way.length, wide(way.broken)
    return least, broken
