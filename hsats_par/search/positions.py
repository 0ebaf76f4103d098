"""What it costs to put a job somewhere: behind a node, or on a route of its own."""

import numpy as np

from hsats_par.search.compiled import inlined, kernel, wide
from hsats_par.search.plan_arrays import PlanArrays
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.timing import departure


def room_for_positions(problem: ProblemArrays, plan: PlanArrays) -> np.ndarray:
    return np.zeros(problem.network.predecessors.shape[1] + len(plan.routes) + 1, np.uint32)


@inlined
def detour(problem: ProblemArrays, plan: PlanArrays, job: int, before: int) -> float:
    """The travel that the job adds behind the node `before`."""
    network, previous = problem.network, plan.nodes[before]
    return network.cost_into[job, previous.place] + network.cost[job, previous.next_place] - previous.leg_cost


@kernel
def find_positions(
    problem: ProblemArrays, plan: PlanArrays, job: int, neighbours: int, found: np.ndarray
) -> int:
    """Lists the nodes behind which the job is on time, among its neighbours and the routes' heads.

    Returns how many there are. The loops have no branches, and are where most of the search's time goes.
    """
    # Copies, which the compiler can keep in registers: it cannot tell that `found` overlaps nothing.
    nodes, time_into, time_from = plan.nodes, problem.network.time_into[job], problem.network.time[job]
    earliest, due, duration = nodes[job].earliest, nodes[job].due, nodes[job].duration

    def note(before: np.uint32, count: np.uint32) -> np.uint32:
        previous = nodes[before]
        start = max(previous.leave + time_into[previous.place], earliest)
        found[count] = before
        # `&`, not `and`: these tests are too erratic for branch prediction.
        on_time = (start <= due) & (start + duration + time_from[previous.next_place] <= previous.deadline)
        return np.uint32(count + np.uint32(on_time))

    count = np.uint32(0)
    for before in problem.network.predecessors[job, : min(neighbours, problem.network.preceded[job])]:
        count = note(before, count)
    for head in range(len(problem.jobs), len(problem.jobs) + 2 * plan.totals.slots, 2):
        count = note(np.uint32(head), count)
    return wide(count)


@kernel
def solo_travel(problem: ProblemArrays, plan: PlanArrays, staff: int, job: int) -> float:
    """The travel cost of a route with this job alone; infinite if the type's shift does not allow it."""
    network, person = problem.network, problem.staff[staff]
    leave = departure(plan.nodes[job], person.shift_start + network.time_into[job, person.home])
    if leave + network.time[job, person.finish] > person.due:
        return np.inf
    return network.cost_into[job, person.home] + network.cost[job, person.finish]
