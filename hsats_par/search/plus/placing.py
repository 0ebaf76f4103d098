"""Puts a job at its cheapest position, and a pickup with its delivery."""

from hsats_par.search.compiled import inlined, wide, with_links
from hsats_par.search.index_set import add, clear
from hsats_par.search.links.arrays import EARLIER, LATER
from hsats_par.search.links.mending import mend, take_away
from hsats_par.search.links.settling import settle
from hsats_par.search.links.ties import ties_of
from hsats_par.search.plan_arrays import NONE
from hsats_par.search.plus.atlas import show, show_changes
from hsats_par.search.plus.pairs import best_pair_offer
from hsats_par.search.plus.scan import best_offer
from hsats_par.search.plus.workspace import Workspace
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.routes import insert, open_route, set_staff
from hsats_par.search.rules.stretch import just

# The share of places that a daring job overlooks; of the iterations in which a served one dares, and an unserved one.
DARING, DARE, STUCK_DARE = 0.5, 0.08, 0.5
TRIES = 3  # positions, where the trial of one may be wrong


def _place_one(problem: ProblemArrays, work: Workspace, job: int, limit: float, rebate: float) -> bool:
    _, before, staff = best_offer(work, job, limit, -rebate)
    return _put(work, job, before, staff) != NONE


@with_links(otherwise=_place_one)
def place(problem: ProblemArrays, work: Workspace, job: int, limit: float, rebate: float) -> bool:
    """False if no position costs less than `limit`."""
    plan, (first, second), placed = work.trial, _with_partner(problem, work, job), False
    work.daring[0] = _daring(problem, work, job, second)
    for _ in range(TRIES):
        if second == NONE:
            _, before, staff = best_offer(work, job, limit, -rebate)
            added = just(job, before)
        else:
            _, added, staff = best_pair_offer(work, first, second, limit)
        before = _put(work, first, added.before, staff)
        if before == NONE:
            break
        if second != NONE:
            _put(work, second, first if added.last == added.before else added.last, staff)
        placed = settle(problem, plan) == NONE
        if placed:
            break
        add(work.refused, before)
        for each in (first, second):
            if each != NONE:
                take_away(problem, plan, each)
        mend(problem, plan)
        show_changes(work.atlas, plan.changed, plan)
    clear(work.refused)
    return placed


@inlined
def _daring(problem: ProblemArrays, work: Workspace, job: int, second: int) -> float:
    """A job's cheapest place may leave none for a partner that is still to come. So now and then it takes another."""
    waiting = 0
    for each in (job, second):
        for tie in ties_of(problem, job if each == NONE else each):
            waiting += work.trial.nodes[tie.other].route == NONE
    if waiting <= 2 * (second != NONE):
        return 0.0
    is_stuck = work.current.nodes[job].route == NONE and work.daring[1] < STUCK_DARE
    return DARING * (is_stuck or work.daring[1] < DARE)


@inlined
def _with_partner(problem: ProblemArrays, work: Workspace, job: int) -> tuple[int, int]:
    """The pickup and a delivery, if the job is one of two such that are both unserved."""
    for tie in ties_of(problem, job):
        if tie.by >= EARLIER and tie.needs and work.trial.nodes[tie.other].route == NONE:
            return (job, tie.other) if tie.by == LATER else (tie.other, job)
    return job, wide(NONE)


@inlined
def _put(work: Workspace, job: int, before: int, staff: int) -> int:
    """As an offer says. Returns the node that the job then follows, or NONE."""
    problem, plan = work.problem, work.trial
    if before == NONE and staff != NONE:
        route = open_route(problem, plan, staff)
        before = plan.routes[route].head if route != NONE else NONE
    if before != NONE:
        if staff != plan.routes[plan.nodes[before].route].staff:
            set_staff(problem, plan, plan.nodes[before].route, staff)
        insert(problem, plan, job, before)
        show(work.atlas, plan, before)
        show(work.atlas, plan, job)
    return before
