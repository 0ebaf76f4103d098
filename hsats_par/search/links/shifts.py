"""The trial of an insertion: the delays that it would pass along routes and links, and their price. It changes no plan.

It knows no breaks, and takes a job's windows as one. So an insertion that it allows may still have to be undone.
"""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, smaller, truth, wide, with_links
from hsats_par.search.index_set import add, clear, pop, size
from hsats_par.search.links.arrays import EARLIER, LATER
from hsats_par.search.links.faces import price_of_face
from hsats_par.search.links.marks import next_turn
from hsats_par.search.links.people import cost_of_hiring, longest_in_week
from hsats_par.search.links.prices import price_of_start
from hsats_par.search.links.ties import may_serve_both, ties_of
from hsats_par.search.plan_arrays import NONE, PlanArrays, is_job
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.stretch import Added, Stretch, lay_whole, timing_with

NOTICEABLE = SLACK / 4  # of a delay
LAPS = 4  # how often one of two added jobs may be put off, before that is taken for a deadlock


def _no_shifts(
    problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, limit: float
) -> float:
    return 0.0


@with_links(otherwise=_no_shifts)
def price_of_shifts(
    problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, limit: float
) -> float:
    """Infinite if a link would break. It is exact if it is below `limit`.

    Where routes have spans, the changed route's own prices are left to `own_prices`.
    """
    if not _suits_the_ties(problem, plan, added, stretch):
        return np.inf
    price = _price_of_person(problem, plan, added, stretch)
    if price >= limit or not problem.links.in_use.timed:
        return price
    return price + _try_out(problem, plan, added, stretch, limit - price)


@inlined
def _price_of_person(problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch) -> float:
    """For a split day and for a new face. Infinite if even the least that the day grows is too much for its week."""
    links, price, length = problem.links, 0.0, stretch.time + stretch.work
    if stretch.route == NONE:
        price = cost_of_hiring(problem, plan, stretch.staff)
    elif links.in_use.weeks:
        route = plan.routes[stretch.route]
        length = route.length + larger(length - route.idle, 0.0) if length > 0 else 0.0
    if links.in_use.continuity:
        person = links.people[stretch.staff].person
        price += price_of_face(problem, plan, added.job, person)
        if (
            added.second != NONE
            and links.starts[added.second].first_visit != links.starts[added.job].first_visit
        ):
            price += price_of_face(problem, plan, added.second, person)
    return np.inf if links.in_use.weeks and length > longest_in_week(problem, plan, stretch.staff) else price


def _promises_only(
    problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, length: float, price: float
) -> float:
    return price


@with_links(otherwise=_promises_only)
def own_prices(
    problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, length: float, price: float
) -> float:
    """Of the changed route, given that of its promises. Prices of starts do not concatenate, so it is walked."""
    if problem.links.in_use.weeks and length > longest_in_week(problem, plan, stretch.staff):
        return np.inf
    if not problem.links.in_use.priced:
        return price
    if stretch.route != NONE:
        stretch = lay_whole(problem, plan, added, stretch.route)
    _narrow_stops(plan, stretch)
    return timing_with(problem, plan, stretch, truth(True))[1]


@inlined
def _suits_the_ties(problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch) -> bool:
    for job, before in ((added.job, added.before), (added.second, added.last)):
        if job == NONE:
            break
        for tie in ties_of(problem, job):
            route = plan.nodes[tie.other].route
            if route == NONE:
                continue
            if not may_serve_both(
                problem, tie, (stretch.route, stretch.staff), (route, plan.routes[route].staff)
            ):
                return False
            if tie.by >= EARLIER and _comes_after(plan, tie.other, before) != (tie.by == LATER):
                return False
    return True


@kernel
def _comes_after(plan: PlanArrays, job: int, node: int) -> bool:
    node = plan.nodes[node].next
    while node != NONE and node != job:
        node = plan.nodes[node].next
    return node == job


@kernel
def _try_out(problem: ProblemArrays, plan: PlanArrays, added: Added, stretch: Stretch, limit: float) -> float:
    links, nodes, waiting, turn = problem.links, plan.nodes, plan.marks.waiting, next_turn(plan)
    left_out = stretch.route if problem.rules.in_use.timed else wide(-2)
    clear(waiting)
    arrival = _lay_out(problem, plan, stretch, turn)
    price, worst, laps = (
        0.0,
        larger(plan.totals.worst, links.in_use.worst_so_far),
        LAPS * (added.second != NONE),
    )
    paid = worst
    for job in (added.second, added.job):
        if job != NONE:
            trial, midnight = plan.marks.trials[job], links.people[stretch.staff].midnight
            trial.floor = _floor(problem, plan, job, midnight)
            trial.start = larger(trial.floor, arrival)
            if trial.start > smaller(nodes[job].due, links.starts[job].not_after - midnight + SLACK):
                return np.inf
            own, late = price_of_start(links.starts[job], trial.start, midnight)
            price, worst = price + own * (trial.route != left_out), larger(worst, late)
            add(waiting, job)
    while size(waiting):
        if price + links.in_use.worst_rate * (worst - paid) >= limit:
            return np.inf
        job = pop(waiting)
        source, terms = plan.marks.trials[job], links.starts[job]
        moment = source.start + links.people[source.staff].midnight
        for position in range(terms.first_tie, terms.end_tie + 1):
            is_tie = position < terms.end_tie  # the last one stands for the leg onward
            other = links.ties[position].other if is_tie else source.next
            if not is_job(problem, other):
                if source.start + nodes[job].duration + source.leg_time > problem.staff[source.staff].due:
                    return np.inf
                continue
            if nodes[other].route == NONE and plan.marks.trials[other].turn != turn:
                continue
            target = _trial_of(problem, plan, other, turn)
            midnight = links.people[target.staff].midnight
            if is_tie:
                start = moment + links.ties[position].ahead - midnight
                target.floor = larger(target.floor, start)
            else:
                start = source.start + nodes[job].duration + source.leg_time
            if start > target.start + NOTICEABLE:
                laps -= nodes[other].route == NONE
                if laps < 0:
                    return np.inf
                if start > smaller(nodes[other].due, links.starts[other].not_after - midnight + SLACK):
                    return np.inf
                new, late = price_of_start(links.starts[other], start, midnight)
                old = price_of_start(links.starts[other], target.start, midnight)[0]
                price, worst, target.start = (
                    price + (new - old) * (target.route != left_out),
                    larger(worst, late),
                    start,
                )
                add(waiting, other)
    _narrow_stops(plan, stretch)
    return price + links.in_use.worst_rate * (worst - paid)


@inlined
def _lay_out(problem: ProblemArrays, plan: PlanArrays, stretch: Stretch, turn: int) -> float:
    """Puts the stretch into the trial, and returns the arrival at its first stop."""
    stops, following = plan.summaries.stops, len(problem.jobs)
    if stretch.route != NONE:
        following = plan.nodes[stretch.end].next
    travel = stretch.onward
    for position in range(stretch.stops - 1, -1, -1):
        job = stops[position].job
        trial = plan.marks.trials[job]
        trial.turn, trial.route, trial.staff = turn, stretch.route, stretch.staff
        trial.next, trial.leg_time, following, travel = following, travel, job, stops[position].travel
        trial.start, trial.floor = _start_now(plan, job), plan.nodes[job].earliest
    if stretch.route == NONE:
        return problem.staff[stretch.staff].shift_start + travel
    if is_job(problem, stretch.origin):
        trial = _trial_of(problem, plan, stretch.origin, turn)
        trial.next, trial.leg_time = following, travel
    return plan.nodes[stretch.origin].leave + travel


@inlined
def _trial_of(problem: ProblemArrays, plan: PlanArrays, job: int, turn: int) -> Record:
    trial, node = plan.marks.trials[job], plan.nodes[job]
    if trial.turn != turn:
        trial.turn, trial.route, trial.staff = turn, node.route, plan.routes[node.route].staff
        trial.next, trial.leg_time, trial.start, trial.floor = (
            node.next,
            node.leg_time,
            _start_now(plan, job),
            node.earliest,
        )
    return trial


@inlined
def _start_now(plan: PlanArrays, job: int) -> float:
    """Breaks aside, as the trial has it."""
    return plan.nodes[job].leave - plan.nodes[job].duration


@inlined
def _floor(problem: ProblemArrays, plan: PlanArrays, job: int, midnight: float) -> float:
    floor = problem.links.starts[job].not_before
    for tie in ties_of(problem, job):
        floor = larger(floor, plan.nodes[tie.other].start + tie.behind)
    return larger(plan.nodes[job].earliest, floor - midnight)


@inlined
def _narrow_stops(plan: PlanArrays, stretch: Stretch) -> None:
    """To what the links asked for in the last trial."""
    for position in range(stretch.stops):
        stop = plan.summaries.stops[position]
        if plan.marks.trials[stop.job].turn == plan.marks.turn[0]:
            stop.floor = plan.marks.trials[stop.job].floor
