"""A route as it would be after a change: its beginning, a stretch of stops that is laid anew, and its end."""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import inlined, kernel, wide, with_steps
from hsats_par.search.legs import COST, TIME, leg, leg_into
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.counts import PEAK, count_at, count_of, plus
from hsats_par.search.rules.day import Timing, best_timing
from hsats_par.search.rules.room import FINISH, HOME, WORKING
from hsats_par.search.rules.summaries import ahead, behind, go_onward, note_stop, sum_up_finish, sum_up_home
from hsats_par.search.steps.ends import walked_timing
from hsats_par.search.steps.vehicles import vehicle_timing


class Added(NamedTuple):
    """A job, and perhaps a second one after it, each with the node of the route that it is to follow."""

    job: int
    before: int
    second: int
    last: int


class Stretch(NamedTuple):
    """Its stops are in `plan.summaries.stops`. They stand for those after `origin`, up to `end`."""

    staff: int
    route: int  # NONE for one that is not yet open, like the two nodes
    origin: int
    end: int
    stops: int
    onward: float  # the travel time after the last stop
    cost: float  # these three are what it adds to the route: travel, travel time and work
    time: float
    work: float


@inlined
def just(job: int, before: int) -> Added:
    return Added(job, before, wide(NONE), before)


@inlined
def one_stop(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> Stretch:
    """`lay` for the usual case."""
    previous = plan.nodes[before]
    there, onward = (
        leg_into(problem.network, previous.place, job),
        leg(problem.network, job, previous.next_place),
    )
    note_stop(plan, wide(0), job, there[TIME])
    cost, time = (
        there[COST] + onward[COST] - previous.leg_cost,
        there[TIME] + onward[TIME] - previous.leg_time,
    )
    staff, work = plan.routes[previous.route].staff, plan.nodes[job].duration
    return Stretch(staff, previous.route, before, before, wide(1), onward[TIME], cost, time, work)


@kernel
def lay(problem: ProblemArrays, plan: PlanArrays, added: Added, origin: int, end: int) -> Stretch:
    nodes, node, place, stops = plan.nodes, origin, wide(plan.nodes[origin].place), wide(0)
    cost = time = work = 0.0
    while True:
        here = nodes[node]
        for job, before in ((added.job, added.before), (added.second, added.last)):
            if before == node and job != NONE:
                there = leg_into(problem.network, place, job)
                note_stop(plan, stops, job, there[TIME])
                cost, time, work = cost + there[COST], time + there[TIME], work + nodes[job].duration
                place, stops = job, stops + 1
        onward = (
            (here.leg_time, here.leg_cost)
            if place == here.place
            else leg(problem.network, place, here.next_place)
        )
        cost, time = cost + (onward[COST] - here.leg_cost), time + (onward[TIME] - here.leg_time)
        if node == end:
            return Stretch(
                plan.routes[here.route].staff, here.route, origin, end, stops, onward[TIME], cost, time, work
            )
        note_stop(plan, stops, here.next, onward[TIME])
        node, place, stops = here.next, here.next, stops + 1


@inlined
def lay_whole(problem: ProblemArrays, plan: PlanArrays, added: Added, index: int) -> Stretch:
    route = plan.routes[index]
    return lay(problem, plan, added, route.head, plan.nodes[route.tail].prev)


@kernel
def lay_alone(problem: ProblemArrays, plan: PlanArrays, added: Added, staff: int) -> Stretch:
    place, stops, none = problem.staff[staff].home, wide(0), wide(NONE)
    cost = time = work = 0.0
    for job in (added.job, added.second):
        if job != NONE:
            there = leg_into(problem.network, place, job)
            note_stop(plan, stops, job, there[TIME])
            cost, time, work = cost + there[COST], time + there[TIME], work + plan.nodes[job].duration
            place, stops = job, stops + 1
    back = leg(problem.network, place, problem.staff[staff].finish)
    return Stretch(staff, none, none, none, stops, back[TIME], cost + back[COST], time + back[TIME], work)


@inlined
def nothing_behind(plan: PlanArrays, node: int) -> Stretch:
    """The route as it is, cut at the leg that leaves this node."""
    here = plan.nodes[node]
    return Stretch(
        plan.routes[here.route].staff, here.route, node, node, wide(0), here.leg_time, 0.0, 0.0, 0.0
    )


@kernel
def timing_with(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch, priced: bool) -> Timing:
    """If `priced`, with the prices of the starts in the stretch."""
    is_known, timing = _by_its_vehicle(problem, plan, stretch)
    if is_known:
        return timing
    row = _beginning(problem, plan, stretch)
    for position in range(stretch.stops):
        rows = row, WORKING + position % 2
        go_onward(problem, plan.summaries, stretch.staff, rows, plan.summaries.stops[position], priced)
        row = rows[1]
    if not plan.summaries.rows[row].spans:
        return np.inf, 0.0, 0.0
    return _with_end(problem, plan, stretch, row)


def _no_fleet(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch) -> tuple[bool, Timing]:
    return False, (0.0, 0.0, 0.0)


@with_steps(otherwise=_no_fleet)
def _by_its_vehicle(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch) -> tuple[bool, Timing]:
    """In a fleet nothing concatenates: a later delivery is on board during an earlier break."""
    if not len(problem.steps.fleet.vehicles):
        return False, (0.0, 0.0, 0.0)
    order, count, nodes = plan.summaries.order, wide(0), plan.nodes
    node = stretch.origin if stretch.route == NONE else plan.routes[stretch.route].head
    while node != stretch.origin:
        node = order[count] = nodes[node].next
        count += 1
    for position in range(stretch.stops):
        order[count], count = plan.summaries.stops[position].job, count + 1
    node = len(problem.jobs) if stretch.route == NONE else nodes[stretch.end].next
    while is_job(problem, node):
        order[count], count, node = node, count + 1, nodes[node].next
    return True, vehicle_timing(problem, plan, stretch.staff, count)


def _joined_with_end(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch, row: int) -> Timing:
    rows = row, _end(problem, plan, stretch)
    return best_timing(problem, plan.summaries, stretch.staff, rows, stretch.onward)


@with_steps(otherwise=_joined_with_end)
def _with_end(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch, row: int) -> Timing:
    return walked_timing(problem, plan, stretch.staff, row, stretch.end, stretch.onward)


@kernel
def count_with(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch, target: int) -> None:
    """Where there are pickups: puts the highest counts into a row of `plan.loads`."""
    beginning, end, counts = (
        _beginning(problem, plan, stretch),
        _end(problem, plan, stretch),
        plan.summaries.counts,
    )
    for tally in range(counts.shape[1]):
        count = count_of(counts[beginning, tally])
        for position in range(stretch.stops):
            count = plus(count, count_at(problem, plan.summaries.stops[position].job, tally))
        plan.loads[target, tally] = plus(count, count_of(counts[end, tally]))[PEAK]


@inlined
def _beginning(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch) -> int:
    if stretch.route != NONE:
        return ahead(problem, plan, stretch.origin)
    sum_up_home(problem, plan, stretch.staff, wide(HOME))
    return wide(HOME)


@inlined
def _end(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch) -> int:
    if stretch.route != NONE:
        return behind(problem, plan, stretch.end)
    sum_up_finish(problem, plan, stretch.staff, wide(FINISH))
    return wide(FINISH)
