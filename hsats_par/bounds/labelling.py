"""The cheapest ng-routes (Baldacci, Mingozzi and Roberti, 2011), by labelling from both ends of the day.

A route may return to a job only after a stop that does not have that job among its neighbours. Labels are settled
in the order of their times, so a later one need only be compared by cost, load, memory and cuts. The search from
the end is the same search, on a graph that is mirrored in time.

All kernels of this package are in this one file, since Numba's cache notices changes to no other.
"""

from typing import NamedTuple

import numpy as np

from hsats_par.search.compiled import (
    Record,
    Records,
    by_reference,
    entry_point,
    inlined,
    kernel,
    larger,
    lowest_bit,
    wide,
)

LABEL = np.dtype(
    [
        ("time", np.float64),  # at which work at its node starts
        ("cost", np.float64),
        ("load", np.float64),
        ("cuts", np.int64),  # a bit for each subset-row cut that one more of its jobs would count in
        ("memory", np.int32),  # a bit for each neighbour of its node that may not come next
        ("node", np.int32),
        ("parent", np.int32),
        ("settled", np.int32),
    ]
)
JOINT = np.dtype([("cost", np.float64), ("forward", np.int64), ("backward", np.int64)])
BUCKETS = 32
OWES_BREAK = (
    1 << 30
)  # in a memory: so a label that has had its break beats one that has not, and two that owe never join


class Graph(NamedTuple):
    """The nodes are the jobs, and then the two ends of a day."""

    cost: np.ndarray  # [from, to]; infinite where there is no arc
    time: np.ndarray  # [from, to]: from the start of one job to the arrival at the next
    opens: np.ndarray  # [node, window]; after the last comes one that never opens
    closes: np.ndarray
    demand: np.ndarray
    break_by: np.ndarray  # [node]: the latest start of work that still lets the break follow
    after_break: np.ndarray  # [node]: the earliest arrival with the break behind one
    neighbours: np.ndarray  # [node, bit]; the first is the node itself
    bits: np.ndarray  # [node, other]: the other's bit in this node's memory, or 0
    members: np.ndarray  # [node]: a bit for each cut that it is one of the three jobs of
    remembers: np.ndarray  # [node]: a bit for each cut that is not forgotten here
    cut_prices: np.ndarray
    limits: Record  # source, capacity, break_duration, halfway, exact, and the steps that are left


class Labels(NamedTuple):
    all: Records
    heap: np.ndarray
    front: Records  # [node]: the settled labels that no other beats, time aside
    sizes: np.ndarray
    cheapest: np.ndarray  # [node, bucket of time]: the index of a label, settled or not; 0 for none
    arcs: np.ndarray  # [node]: the jobs that it has an arc to, and then -1


@entry_point
def extend_to_halfway(given: Graph, room: Labels) -> int:
    """Returns how many labels there are, or -1 if the room or the steps run out."""
    graph, labels = by_reference(given), by_reference(room)
    limits, jobs = graph.limits, len(graph.demand) - 2
    for node in range(jobs + 2):
        _prepare(graph, labels, node)
    origin = graph.opens[limits.source, 0]
    width = larger(limits.halfway - origin, 1e-9) / (BUCKETS - 1)
    first = labels.all[0]
    first.time, first.cost, first.load, first.cuts = graph.opens[limits.source, 0], 0.0, 0.0, 0
    first.memory, first.node, first.parent, first.settled = (
        OWES_BREAK * (limits.break_duration > 0),
        limits.source,
        -1,
        0,
    )
    labels.heap[0], count, waiting = 0, 1, 1
    while waiting:
        index = _pop(labels, waiting)
        label, waiting = labels.all[index], waiting - 1
        rival = labels.cheapest[label.node, _bucket(label.time, origin, width)]
        if (rival != 0 and rival != index and _outruns(graph, labels.all[rival], label)) or _is_beaten(
            graph, labels, label
        ):
            continue
        _settle(graph, labels, label)
        limits.steps -= jobs
        if limits.steps < 0 or count + 2 * jobs >= len(labels.all):
            return -1
        for job in labels.arcs[label.node]:
            if job < 0:
                break
            for pause in range(_ways_on(label)):
                new = labels.all[count]
                if _extended(graph, label, job, pause, new) and _is_kept(
                    graph, labels, count, _bucket(new.time, origin, width)
                ):
                    new.parent = index
                    _push(labels, waiting, count)
                    count, waiting = count + 1, waiting + 1
    return count


@entry_point
def join(
    given: Graph, forward: Records, backward: Records, starts: np.ndarray, least: np.ndarray, joints: Records
) -> bool:
    """Finds, for each node, the cheapest route whose second half begins there. False if the steps run out.

    `backward` is sorted by node and cost, and `starts` says where each node's labels begin. `least` is room to work in.
    """
    graph = by_reference(given)
    limits, end = graph.limits, len(graph.demand) - 1
    width = larger(graph.closes[end, 0] - limits.halfway, 1e-9) / (BUCKETS - 1)
    _least_by_time(backward, limits.halfway, width, least)
    for index in range(len(forward)):
        label = forward[index]
        limits.steps -= end
        if limits.steps < 0:
            return False
        for node in range(end + 1):
            cost, joint = label.cost + graph.cost[label.node, node], joints[node]
            for pause in range(_ways_on(label)):
                arrival = _arrival(graph, label, node, pause)
                if (
                    arrival == np.inf
                    or cost + least[node, _bucket(arrival, limits.halfway, width)] >= joint.cost
                ):
                    continue
                if node != end and _start(graph, node, arrival) <= limits.halfway:
                    continue  # the first half goes on there
                memory = _carried(graph, label, node, arrival, pause)
                for other in range(starts[node], starts[node + 1]):
                    tail = backward[other]
                    limits.steps -= 1
                    if cost + tail.cost >= joint.cost:
                        break
                    if (
                        arrival > -tail.time
                        or memory & tail.memory
                        or label.load + tail.load > limits.capacity
                    ):
                        continue
                    total = cost + tail.cost + _price(graph, label.cuts & tail.cuts)
                    if total < joint.cost:
                        joint.cost, joint.forward, joint.backward = total, index, other
    return True


@kernel
def _prepare(graph: Graph, labels: Labels, node: int) -> None:
    labels.sizes[node], count = 0, 0
    for bucket in range(BUCKETS):
        labels.cheapest[node, bucket] = 0
    for job in range(len(graph.demand) - 2):
        labels.arcs[node, count] = job
        count += graph.cost[node, job] < np.inf
    labels.arcs[node, count] = -1


@kernel
def _least_by_time(backward: Records, halfway: float, width: float, least: np.ndarray) -> None:
    """[node, bucket]: the least cost of a second half for someone who arrives within that bucket."""
    for node in range(len(least)):
        for bucket in range(BUCKETS):
            least[node, bucket] = np.inf
    for tail in backward:
        for bucket in range(_bucket(-tail.time, halfway, width) + 1):
            least[tail.node, bucket] = min(least[tail.node, bucket], tail.cost)


@inlined
def _bucket(time: float, halfway: float, width: float) -> int:
    return int(min(larger(time - halfway, 0.0) / width, BUCKETS - 1))


@inlined
def _ways_on(label: Record) -> int:
    """Straight on, and perhaps with a pause for the break."""
    return 2 if label.memory & OWES_BREAK else 1


@inlined
def _arrival(graph: Graph, label: Record, node: int, pause: int) -> float:
    arrival = label.time + graph.time[label.node, node]
    if not pause:
        return arrival
    in_time = label.time <= graph.break_by[label.node]
    return larger(arrival + graph.limits.break_duration, graph.after_break[node]) if in_time else np.inf


@inlined
def _is_kept(graph: Graph, labels: Labels, index: int, bucket: int) -> bool:
    new = labels.all[index]
    rival = labels.cheapest[new.node, bucket]
    if (rival and _outruns(graph, labels.all[rival], new)) or _is_beaten(graph, labels, new):
        return False
    if not rival or new.cost < labels.all[rival].cost:
        labels.cheapest[new.node, bucket] = index
    return True


@inlined
def _extended(graph: Graph, label: Record, job: int, pause: int, new: Record) -> bool:
    new.time = _start(graph, job, _arrival(graph, label, job, pause))
    new.load = label.load + graph.demand[job]
    if (
        new.time > graph.limits.halfway
        or new.load > graph.limits.capacity
        or label.memory & graph.bits[label.node, job]
    ):
        return False
    cuts = label.cuts & graph.remembers[job]
    new.cost = label.cost + graph.cost[label.node, job] + _price(graph, cuts & graph.members[job])
    new.cuts, new.memory = cuts ^ graph.members[job], _carried(graph, label, job, new.time, pause) | 1
    new.node, new.settled = job, 0
    return not new.memory & OWES_BREAK or new.time <= graph.break_by[job]


@inlined
def _start(graph: Graph, node: int, arrival: float) -> float:
    window = 0
    while arrival > graph.closes[node, window]:
        window += 1
    return larger(arrival, graph.opens[node, window])


@inlined
def _carried(graph: Graph, label: Record, node: int, time: float, pause: int) -> int:
    """The label's memory, as the next node holds it. A job that it is too late for need not be remembered."""
    memory, left = wide(0 if pause else label.memory & OWES_BREAK), wide(label.memory & ~OWES_BREAK)
    while left:
        other = graph.neighbours[label.node, lowest_bit(left)]
        if time <= graph.closes[other, 0] or graph.opens[other, 1] < np.inf:
            memory |= graph.bits[node, other]
        left &= left - 1
    return memory


@inlined
def _price(graph: Graph, cuts: int) -> float:
    total = 0.0
    while cuts:
        total += graph.cut_prices[lowest_bit(cuts)]
        cuts &= cuts - 1
    return total


@inlined
def _beats(graph: Graph, one: Record, other: Record) -> bool:
    if one.cost > other.cost or one.memory & ~other.memory & OWES_BREAK:
        return False
    return not graph.limits.exact or (
        one.load <= other.load
        and not one.memory & ~other.memory
        and one.cost + _price(graph, one.cuts & ~other.cuts) <= other.cost
    )


@inlined
def _outruns(graph: Graph, one: Record, other: Record) -> bool:
    """Of two labels at about the same time. Where nothing is to be proven, that is near enough."""
    return (one.time <= other.time or not graph.limits.exact) and _beats(graph, one, other)


@inlined
def _is_beaten(graph: Graph, labels: Labels, label: Record) -> bool:
    """The front is sorted by cost."""
    for position in range(labels.sizes[label.node]):
        rival = labels.front[label.node, position]
        graph.limits.steps -= 1
        if rival.cost > label.cost:
            return False
        if _beats(graph, rival, label):
            return True
    return False


@kernel
def _settle(graph: Graph, labels: Labels, label: Record) -> None:
    front, kept = labels.front[label.node], 0
    label.settled = 1
    graph.limits.steps -= labels.sizes[label.node]
    for position in range(labels.sizes[label.node]):
        if not _beats(graph, label, front[position]):
            front[kept] = front[position]
            kept += 1
    kept = min(kept, len(front) - 1)  # a full front loses its dearest, which only lets more labels live
    labels.sizes[label.node] = kept + 1
    while kept and front[kept - 1].cost > label.cost:
        front[kept] = front[kept - 1]
        kept -= 1
    front[kept] = label


@kernel
def _push(labels: Labels, size: int, index: int) -> None:
    heap, time = labels.heap, labels.all[index].time
    while size and labels.all[heap[(size - 1) // 2]].time > time:
        heap[size] = heap[(size - 1) // 2]
        size = (size - 1) // 2
    heap[size] = index


@kernel
def _pop(labels: Labels, size: int) -> int:
    heap, hole = labels.heap, 0
    first, last = heap[0], heap[size - 1]
    while 2 * hole + 2 < size:
        child = 2 * hole + 1
        child += labels.all[heap[child + 1]].time < labels.all[heap[child]].time
        if labels.all[heap[child]].time >= labels.all[last].time:
            break
        heap[hole], hole = heap[child], child
    heap[hole] = last
    return first
