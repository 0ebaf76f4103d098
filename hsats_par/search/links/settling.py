"""After edits: the earliest starts that keep all links. Delays without a cause are undone, and new ones passed on."""

import numpy as np

from hsats_par.search.compiled import Record, inlined, kernel, larger, wide
from hsats_par.search.index_set import add, pop, remove_at, size
from hsats_par.search.links.arrays import EARLIER
from hsats_par.search.links.booking import book_starts, earliest_start
from hsats_par.search.links.faces import book_face
from hsats_par.search.links.marks import next_turn
from hsats_par.search.links.shifts import NOTICEABLE
from hsats_par.search.links.ties import may_serve_both, ties_of
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.routes import refresh
from hsats_par.search.rules.summaries import outdate_behind
from hsats_par.search.timing import push_forward

MOST_DELAYS = 40  # of one job in one settling; any more, and routes are waiting for each other


@kernel
def settle(problem: ProblemArrays, plan: PlanArrays) -> int:
    """NONE, or a job whose links cannot be kept. It can be called again once the plan has changed."""
    marks, turn, position = plan.marks, next_turn(plan), wide(0)
    while size(marks.moved):
        job = pop(marks.moved)
        book_face(problem, plan, job)
        _keep_pace(problem, plan, job)
        _lower_floor(problem, plan, job)
        _note_earlier_start(problem, plan, job, -np.inf)
    while size(marks.edited):
        _loosen(problem, plan, pop(marks.edited))
    while size(marks.unsettled):
        position = position + 1 if position + 1 < size(marks.unsettled) else 0  # each gets its turn
        index = marks.unsettled.items[position]
        remove_at(marks.unsettled, position)
        culprit = _tighten(problem, plan, index, turn)
        if culprit != NONE:
            add(marks.unsettled, index)
            return culprit
        add(marks.unpriced, index)
    while size(marks.unpriced):
        culprit = book_starts(problem, plan, pop(marks.unpriced))
        if culprit != NONE:
            return culprit
    return NONE


@kernel
def _loosen(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    add(plan.marks.unsettled, index)
    if route.staff == NONE or not (problem.links.in_use.timed or problem.links.in_use.continuity):
        return
    midnight, job = problem.links.people[route.staff].midnight, plan.nodes[route.head].next
    while job != route.tail:
        node = plan.nodes[job]
        if problem.links.starts[job].watched:
            book_face(problem, plan, job)
            _keep_pace(problem, plan, job)
            if node.midnight != midnight:
                node.midnight = midnight
                _lower_floor(problem, plan, job)
            if problem.links.starts[job].pinned:
                start = earliest_start(problem, plan, job) + midnight
                if start < node.start - NOTICEABLE:
                    _note_earlier_start(problem, plan, job, start)
        job = node.next


@inlined
def _keep_pace(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    """Others depend on how long a pinned job takes, so its node knows: as long as for the slowest of its crew."""
    if not (problem.links.in_use.paced and problem.links.starts[job].pinned):
        return
    pace = _pace_at(problem, plan, job)
    for tie in ties_of(problem, job):
        pace = larger(pace, _pace_at(problem, plan, tie.other)) if tie.crew else pace
    _set_duration(problem, plan, job, problem.jobs[job].duration * pace)
    for tie in ties_of(problem, job):
        if tie.crew:
            _set_duration(problem, plan, tie.other, problem.jobs[job].duration * pace)


@inlined
def _pace_at(problem: ProblemArrays, plan: PlanArrays, job: int) -> float:
    route = plan.nodes[job].route
    return 1.0 if route == NONE else problem.rules.terms[plan.routes[route].staff].pace


@kernel
def _set_duration(problem: ProblemArrays, plan: PlanArrays, job: int, duration: float) -> None:
    node = plan.nodes[job]
    if node.duration != duration:
        node.duration = duration
        _lower_floor(problem, plan, job)
        _note_earlier_start(problem, plan, job, -np.inf)
        if node.route != NONE:
            refresh(problem, plan, node.route)


@inlined
def _by_pace(problem: ProblemArrays, plan: PlanArrays, job: int, tie: Record) -> float:
    """How much later the job must start, against the other, than the tie says."""
    first = tie.other if tie.gap > 0 else job
    return tie.gap * (plan.nodes[first].duration - problem.links.starts[first].duration) if tie.gap else 0.0


@kernel
def _note_earlier_start(problem: ProblemArrays, plan: PlanArrays, job: int, start: float) -> None:
    plan.nodes[job].start = start
    add(plan.changed, job)
    for tie in ties_of(problem, job):
        if plan.nodes[tie.other].cause == job:
            _lower_floor(problem, plan, tie.other)


@kernel
def _lower_floor(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    node, own = plan.nodes[job], problem.jobs[job].earliest
    node.cause = NONE
    add(plan.changed, job)
    if node.earliest != own and problem.links.in_use.timed:
        _set_floor(problem, plan, job, own)
        if node.route != NONE:
            add(plan.marks.edited, node.route)


@kernel
def _set_floor(problem: ProblemArrays, plan: PlanArrays, job: int, floor: float) -> None:
    node = plan.nodes[job]
    node.earliest = floor
    add(plan.changed, job)
    if node.route == NONE:
        return
    add(plan.touched, node.route)
    if plan.routes[node.route].warp > 0:
        refresh(problem, plan, node.route)
    push_forward(plan, node.prev)
    if problem.rules.in_use.timed:
        outdate_behind(plan, node.prev)


@kernel
def _tighten(problem: ProblemArrays, plan: PlanArrays, index: int, turn: int) -> int:
    """Puts off the route's jobs as far as their links ask for. Returns one that cannot keep them, or NONE."""
    route, walk = plan.routes[index], next_turn(plan)
    job = plan.nodes[route.head].next if route.staff != NONE else route.tail
    while job != route.tail:
        plan.marks.passed[job] = walk
        if problem.links.starts[job].watched:
            if not _has_the_right_company(problem, plan, job, walk):
                return job
            if problem.links.starts[job].pinned and not _wait_for_ties(problem, plan, job, turn):
                return job
        job = plan.nodes[job].next
    return NONE


@inlined
def _has_the_right_company(problem: ProblemArrays, plan: PlanArrays, job: int, walk: int) -> bool:
    index = plan.nodes[job].route
    for tie in ties_of(problem, job):
        other = plan.nodes[tie.other].route
        if other != NONE:
            servers = (index, plan.routes[index].staff), (other, plan.routes[other].staff)
            if not may_serve_both(problem, tie, servers[0], servers[1]):
                return False
            if tie.by == EARLIER and plan.marks.passed[tie.other] != walk:
                return False
    return True


@inlined
def _wait_for_ties(problem: ProblemArrays, plan: PlanArrays, job: int, turn: int) -> bool:
    node, terms, delays = plan.nodes[job], problem.links.starts[job], plan.marks.delays[job]
    floor, cause, start = terms.not_before, wide(NONE), earliest_start(problem, plan, job)
    for tie in ties_of(problem, job):
        asked = plan.nodes[tie.other].start + tie.behind + _by_pace(problem, plan, job, tie)
        if asked > floor:
            floor, cause = asked, tie.other
    floor -= node.midnight
    if floor > start + NOTICEABLE:
        delays.turn, delays.count = turn, 1 + delays.count * (delays.turn == turn)
        if (
            floor > node.due
            or floor + node.duration + node.leg_time > node.deadline
            or delays.count > MOST_DELAYS
        ):
            return False
        node.cause = cause
        _set_floor(problem, plan, job, floor)
        start = earliest_start(problem, plan, job)
        if problem.rules.in_use.timed:  # a break, or leaving home, may move too
            add(plan.marks.unsettled, node.route)
    start += node.midnight
    if start == np.inf or start > terms.not_after + SLACK:
        return False
    if start > node.start:
        node.start = start
        add(plan.changed, job)
        for tie in ties_of(problem, job):
            other = plan.nodes[tie.other]
            asked = start + tie.ahead - _by_pace(problem, plan, job, tie)
            if other.route != NONE and asked > other.start + NOTICEABLE:
                add(plan.marks.unsettled, other.route)
    return True
