"""The edits that every algorithm is made of. Each keeps the plan's totals and its lists of changes right."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, larger, wide, with_rules
from hsats_par.search.index_set import add
from hsats_par.search.legs import COST, leg
from hsats_par.search.links.marks import note_move
from hsats_par.search.plan_arrays import NONE, PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.pay import cheapest_taker, cost_now, day_of
from hsats_par.search.rules.upkeep import after_edit, after_refresh, carry, repay
from hsats_par.search.staffing import can_serve, cheapest_cover, employ
from hsats_par.search.timing import (
    breaks_a_rule,
    departure,
    latest_arrival,
    pull_back,
    push_forward,
    warped_departure,
)


@inlined
def salary_of(problem: ProblemArrays, plan: PlanArrays, index: int) -> float:
    return problem.staff[plan.routes[index].staff].salary


@inlined
def leg_cost(problem: ProblemArrays, plan: PlanArrays, origin: int, destination: int) -> float:
    return leg(problem.network, plan.nodes[origin].place, plan.nodes[destination].place)[COST]


@kernel
def link(problem: ProblemArrays, plan: PlanArrays, origin: int, destination: int) -> None:
    first, second = plan.nodes[origin], plan.nodes[destination]
    first.next, first.next_place, second.prev = destination, second.place, origin
    time, first.leg_cost = leg(problem.network, first.place, second.place)
    first.leg_time = time if problem.scales.timed else 0.0
    add(plan.changed, origin)
    add(plan.changed, destination)


@kernel
def open_route(problem: ProblemArrays, plan: PlanArrays, staff: int) -> int:
    """An empty route for one person, whose salary counts from now on; NONE if every slot is taken."""
    for index in range(plan.totals.first_free, len(plan.routes)):
        route = plan.routes[index]
        if route.staff == NONE:
            plan.totals.slots, plan.totals.first_free = max(plan.totals.slots, index + 1), index + 1
            head, tail = plan.nodes[route.head], plan.nodes[route.tail]
            head.prev, head.next, tail.prev, tail.next = NONE, route.tail, route.head, NONE
            set_staff(problem, plan, index, staff)
            refresh(problem, plan, index)
            return index
    return NONE


@kernel
def set_staff(problem: ProblemArrays, plan: PlanArrays, index: int, staff: int) -> None:
    """Hands a route to another type, or closes it with NONE. Another base needs a `refresh` or `repair`."""
    route = plan.routes[index]
    employ(problem, plan, route.staff, -1)
    employ(problem, plan, staff, 1)
    route.staff = staff
    add(plan.touched, index)
    head, tail = plan.nodes[route.head], plan.nodes[route.tail]
    if staff == NONE:
        head.leave, route.warp, route.unschedulable = np.inf, 0.0, False
        plan.totals.first_free = min(plan.totals.first_free, index)
        add(plan.changed, route.head)
    else:
        person = problem.staff[staff]
        head.place, head.leave, head.due = person.home, person.shift_start, person.due
        tail.place, tail.earliest, tail.due = person.finish, person.shift_start, person.due
        tail.deadline = np.inf
        link(problem, plan, route.head, head.next)
        link(problem, plan, tail.prev, route.tail)
    repay(problem, plan, index)


@kernel
def book(problem: ProblemArrays, plan: PlanArrays, job: int, index: int) -> None:
    """Counts an unserved job as served by a route, or a served one as unserved with NONE."""
    left_out = 1 if index == NONE else -1
    add(plan.touched, plan.nodes[job].route if index == NONE else index)
    plan.nodes[job].route = index
    add(plan.changed, job)
    note_move(problem, plan, job)
    plan.totals.unserved += left_out
    plan.totals.missing += left_out * problem.jobs[job].required
    plan.totals.dropped += left_out * problem.jobs[job].drop_cost


@kernel
def take_out(problem: ProblemArrays, plan: PlanArrays, job: int) -> None:
    """Unlinks a job and marks it loose. Its route then needs a `repair`."""
    link(problem, plan, plan.nodes[job].prev, plan.nodes[job].next)
    book(problem, plan, job, NONE)
    plan.nodes[job].leave = np.inf
    add(plan.loose, job)


@kernel
def put_in(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> None:
    """Links an unserved job in behind the node `before`. Its route then needs a `repair`."""
    link(problem, plan, job, plan.nodes[before].next)
    link(problem, plan, before, job)
    book(problem, plan, job, plan.nodes[before].route)
    add(plan.loose, job)


@kernel
def insert(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> None:
    """`put_in` that needs no refresh. In a route that stays on time, it updates only what changes."""
    node, previous = plan.nodes[job], plan.nodes[before]
    old_leg, old_time = previous.leg_cost, previous.leg_time
    put_in(problem, plan, job, before)
    node.leave = departure(node, previous.leave + previous.leg_time)
    node.deadline, node.warp = previous.deadline, 0.0
    if plan.routes[node.route].warp > 0 or node.leave + node.leg_time > node.deadline:
        refresh(problem, plan, node.route)
        return
    detour = previous.leg_cost + node.leg_cost - old_leg
    plan.routes[node.route].size += 1
    plan.routes[node.route].travel += detour
    plan.totals.travel += detour
    for word in range(len(plan.free)):
        plan.able[node.route, word] &= problem.able[job, word]
    push_forward(plan, job)
    pull_back(plan, job)
    carry(problem, plan, node.route, job, 1.0)
    after_edit(problem, plan, before, job, old_time)


@kernel
def remove(problem: ProblemArrays, plan: PlanArrays, first: int, count: int) -> int:
    """`take_out` for consecutive jobs that needs no refresh, in the manner of `insert`. Returns the next node."""
    index, before = plan.nodes[first].route, plan.nodes[first].prev
    route, previous = plan.routes[index], plan.nodes[before]
    saving, old_time, job = previous.leg_cost, previous.leg_time, first
    for _ in range(count):
        node = plan.nodes[job]
        saving, previous.deadline, node.leave = saving + node.leg_cost, node.deadline, np.inf
        book(problem, plan, job, NONE)
        carry(problem, plan, index, job, -1.0)
        add(plan.loose, job)
        job = node.next
    link(problem, plan, before, job)
    if route.warp > 0 or route.size == count or previous.leave + previous.leg_time > previous.deadline:
        refresh(problem, plan, index)
        return job
    route.size -= count
    route.travel -= saving - previous.leg_cost
    plan.totals.travel -= saving - previous.leg_cost
    if problem.scales.choosy:
        _find_able(problem, plan, index)
    push_forward(plan, before)
    pull_back(plan, before)
    after_edit(problem, plan, before, before, old_time)
    return job


@inlined
def _find_able(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    route = plan.routes[index]
    for word in range(len(plan.free)):
        able, job = wide(-1), plan.nodes[route.head].next
        while job != route.tail:
            able, job = able & problem.able[job, word], plan.nodes[job].next
        plan.able[index, word] = able


@kernel
def refresh(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """Recomputes all that follows from a route's links."""
    route, nodes = plan.routes[index], plan.nodes
    for word in range(len(plan.free)):
        plan.able[index, word] = -1
    node = nodes[route.head]
    node.route = index
    add(plan.changed, route.head)
    travel, warp, position, leave = 0.0, 0.0, 0, node.leave
    while node.next != NONE:
        if node.next != route.tail:
            for word in range(len(plan.free)):
                plan.able[index, word] &= problem.able[node.next, word]
        following = nodes[node.next]
        add(plan.changed, node.next)
        travel, position = travel + node.leg_cost, position + 1
        warp += larger(leave + node.leg_time - following.due, 0.0)
        leave = warped_departure(following, leave + node.leg_time)
        following.route, following.position, following.leave = index, position, leave
        node = following
    while node.prev != NONE:
        deadline = latest_arrival(node)
        node = nodes[node.prev]
        node.deadline = deadline
        node.warp = larger(node.leave + node.leg_time - deadline, 0.0)
    plan.totals.travel += travel - route.travel
    route.travel, route.warp, route.size = travel, warp, position - 1
    add(plan.touched, index)
    after_refresh(problem, plan, index)


@kernel
def repair(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """Refreshes a route and takes out jobs until it keeps every rule: even a removal can break one."""
    refresh(problem, plan, index)
    route = plan.routes[index]
    while route.size and breaks_a_rule(plan, index):
        node = plan.nodes[route.head]  # up to the first job that is late, or else to the last
        while (
            node.leave + node.leg_time <= plan.nodes[node.next].due
            and plan.nodes[node.next].next != route.tail
        ):
            node = plan.nodes[node.next]
        take_out(problem, plan, node.next)
        refresh(problem, plan, index)


@kernel
def evict_unqualified(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """Takes out the jobs that the route's staff type may not serve. It then needs a `refresh` or `repair`."""
    route = plan.routes[index]
    job = plan.nodes[route.head].next
    while job != route.tail:
        if not can_serve(problem, route.staff, job):
            take_out(problem, plan, job)
        job = plan.nodes[job].next


@kernel
def shed_salary(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """Closes an empty route; hands any other to the cheapest type that can take it over."""
    route = plan.routes[index]
    if route.size == 0:
        set_staff(problem, plan, index, NONE)
        return
    cheaper = _cheaper_type(problem, plan, index)
    if cheaper != NONE:
        set_staff(problem, plan, index, cheaper)


def _cheaper_by_salary(problem: ProblemArrays, plan: PlanArrays, index: int) -> int:
    route = plan.routes[index]
    cheapest = cheapest_cover(problem, plan, index, plan.nodes[route.head].next)
    return cheapest if cheapest < route.staff else NONE


@with_rules(otherwise=_cheaper_by_salary)
def _cheaper_type(problem: ProblemArrays, plan: PlanArrays, index: int) -> int:
    """Or an equally cheap one that comes earlier in the order, which keeps the more able free."""
    route = plan.routes[index]
    now, epsilon, no_jobs = cost_now(problem, route), problem.scales.epsilon, (wide(NONE), wide(NONE))
    cost, cheapest = cheapest_taker(problem, plan, index, no_jobs, day_of(route, index), now + epsilon)
    return cheapest if cheapest < route.staff or cost < now - epsilon else NONE


@kernel
def restaff_to_cover(problem: ProblemArrays, plan: PlanArrays, index: int) -> None:
    """After a route's jobs have changed: hands it to someone who may serve them all, or evicts the rest."""
    refresh(problem, plan, index)
    route = plan.routes[index]
    if not plan.able[index, route.staff >> 6] >> (route.staff & 63) & 1:
        cover = cheapest_cover(problem, plan, index, plan.nodes[route.head].next)
        if cover != NONE:
            set_staff(problem, plan, index, cover)
        evict_unqualified(problem, plan, index)
        refresh(problem, plan, index)
