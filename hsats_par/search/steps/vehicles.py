"""A whole route of a fleet's vehicle: whether it can drive it, and what it costs beyond the network's least."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, smaller, wide
from hsats_par.search.legs import COST, leg
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.day import Timing


@kernel
def vehicle_timing(problem: ProblemArrays, plan: PlanArrays, staff: int, count: int) -> Timing:
    """Of the first jobs in `summaries.order`. It has a time for each number of breaks that may be over by then."""
    fleet, order, ready = problem.steps.fleet, plan.summaries.order, plan.summaries.ready
    vehicle, breaks, place = (
        fleet.vehicles[staff],
        problem.rules.terms[staff].breaks,
        problem.staff[staff].home,
    )
    for taken in range(breaks + 1):
        ready[taken] = np.inf if taken else problem.staff[staff].shift_start
    for load in range(fleet.cargo.shape[1]):
        plan.summaries.on_board[load] = 0.0
        for position in range(count):
            plan.summaries.on_board[load] += fleet.cargo[order[position], load, 0]
    price = time = distance = 0.0
    for position in range(count + 1 if count else 0):
        stop = order[position] if position < count else problem.staff[staff].finish
        way = fleet.legs[vehicle.profile, place, stop]
        price += way.cost + vehicle.per_time * way.time + vehicle.per_distance * way.distance
        price -= leg(problem.network, place, stop)[COST]
        time, distance = time + vehicle.slowness * way.time, distance + way.distance
        for taken in range(breaks, -1, -1):
            _drive(problem, plan, staff, taken, vehicle.slowness * way.time)
        if position < count:
            task = fleet.tasks[vehicle.kind, stop]
            duration = task.service + task.setup * (fleet.spots[place] != fleet.spots[stop])
            price += vehicle.per_work * (duration - problem.jobs[stop].duration)
            if not _work(problem, plan, breaks, stop, duration):
                return np.inf, 0.0, 0.0
        place = stop
    in_time = count == 0 or ready[breaks] <= problem.staff[staff].due
    if in_time and time <= vehicle.max_time and distance <= vehicle.max_distance:
        return 0.0, price, 0.0
    return np.inf, 0.0, 0.0


@inlined
def _drive(problem: ProblemArrays, plan: PlanArrays, staff: int, taken: int, left: float) -> None:
    """From having had so many breaks to having had as many or more. Those with more have been driven already."""
    ready = plan.summaries.ready
    now, ready[taken] = ready[taken], ready[taken] + left
    for number in range(taken, problem.rules.terms[staff].breaks):
        pause = problem.rules.breaks[staff, number]
        opens, closes = _window(problem, plan, staff, number, pause, now)
        if opens == np.inf:
            return
        driven = larger(smaller(left, closes - now), 0.0)
        now, left = larger(now + driven, opens) + pause.duration, left - driven
        ready[number + 1] = smaller(ready[number + 1], now + left)


@inlined
def _window(
    problem: ProblemArrays, plan: PlanArrays, staff: int, number: int, pause: Record, now: float
) -> tuple[float, float]:
    """The first in which the break can still start; one that never opens if there is none, or too much on board."""
    fleet = problem.steps.fleet
    for load in range(fleet.cargo.shape[1]):
        if plan.summaries.on_board[load] > fleet.break_loads[staff, number, load]:
            return np.inf, np.inf
    for window in range(fleet.break_windows.shape[2]):
        opens = larger(fleet.break_windows[staff, number, window, 0], pause.opens)
        closes = smaller(fleet.break_windows[staff, number, window, 1], pause.closes)
        if opens <= closes and now <= closes + SLACK:
            return opens, closes
    return np.inf, np.inf


@inlined
def _work(problem: ProblemArrays, plan: PlanArrays, breaks: int, job: int, duration: float) -> bool:
    """Whether any way is in time for the job."""
    ready, windows, in_time = plan.summaries.ready, problem.rules.windows, False
    for taken in range(breaks + 1):
        number = wide(0)
        while ready[taken] > windows[job, number].closes + SLACK:
            number += 1
        ready[taken] = larger(ready[taken], windows[job, number].opens) + duration
        in_time |= ready[taken] < np.inf
    for load in range(problem.steps.fleet.cargo.shape[1]):
        plan.summaries.on_board[load] += problem.steps.fleet.cargo[job, load, 1]
    return in_time
