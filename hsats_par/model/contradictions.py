"""Links that no plan can keep, whoever works and wherever the jobs are."""

from collections import deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple, TypeVar

from hsats_par.model.job import Job
from hsats_par.model.link import Link, LinkError
from hsats_par.model.values import TIME_TOLERANCE

Item = TypeVar("Item", bound=Hashable)
MOST_NAMED = 8


class Push(NamedTuple):
    """The target starts at least `lag` after the source."""

    source: str
    target: str
    lag: float
    link: Link | None = None


def refuse_contradictions(links: Sequence[Link], jobs: Mapping[str, Job]) -> None:
    _refuse_chains_of_pickups(links, jobs)
    order = _in_order(links)
    _refuse_being_one_and_two(links, jobs)
    if circle := _circle_of_delays(links, jobs, order):
        names = [push.source for push in circle]
        rules = ", ".join(dict.fromkeys(push.link.rule for push in circle if push.link))
        raise LinkError(
            f"the links of the jobs {_listed(names)} contradict each other: "
            f"no times keep all of them ({rules}), given the durations and gaps",
            *names,
        )


def groups_of(pairs: Iterable[tuple[Item, Item]]) -> dict[Item, Item]:
    """For each item, one that stands for all that the pairs connect it to."""
    leaders: dict[Item, Item] = {}

    def leader(item: Item) -> Item:
        while (above := leaders.setdefault(item, item)) != item:
            leaders[item] = leaders[above]
            item = leaders[item]
        return item

    for one, other in pairs:
        leaders[leader(other)] = leader(one)
    return {item: leader(item) for item in leaders}


def _refuse_chains_of_pickups(links: Sequence[Link], jobs: Mapping[str, Job]) -> None:
    for link in links:
        if link.rule == "picked_up_at" and (source := jobs[link.first].picked_up_at) is not None:
            raise LinkError(
                f"job {link.second!r} is picked_up_at {link.first!r}, which is itself picked_up_at {source!r}; "
                "such a chain is not possible, so give each collection a job of its own",
                link.second,
                link.first,
            )


def _in_order(links: Sequence[Link]) -> list[str]:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for link in links:
        sorter.add(link.first)
        sorter.add(link.second, *[link.first] * (link.rule == "after" or link.by == "route"))
    try:
        return list(sorter.static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
        steps = ", ".join(f"{one!r} is after {other!r}" for one, other in pairwise(circle[: MOST_NAMED + 1]))
        more = ", and so on" * (len(circle) > MOST_NAMED + 1)
        raise LinkError(f"the links form a cycle: {steps}{more}", *circle[:-1]) from None


def _refuse_being_one_and_two(links: Sequence[Link], jobs: Mapping[str, Job]) -> None:
    """A crew can be two people at once, so nothing follows by way of its job."""
    alone = [each for each in links if jobs[each.first].people == jobs[each.second].people == 1]
    person = groups_of((each.first, each.second) for each in alone if each.by in ("same", "route"))
    moment = groups_of((each.first, each.second) for each in links if each.rule == "together_with")
    first_of: dict[tuple[str, str], str] = {}
    apart = [(first_of.setdefault((at, person.get(job, job)), job), job) for job, at in moment.items()]
    for one, other in [*apart, *((each.first, each.second) for each in links if each.by == "different")]:
        if one != other and person.get(one, one) == person.get(other, other):
            raise LinkError(
                f"the links of the jobs {one!r} and {other!r} contradict each other: they need different people "
                "(together_with), and also one person (same_person_as or picked_up_at)",
                one,
                other,
            )


def _circle_of_delays(links: Sequence[Link], jobs: Mapping[str, Job], order: list[str]) -> list[Push]:
    pushes: dict[str, list[Push]] = {job: [] for job in order}
    for link in links:
        least = max(link.least, jobs[link.first].duration) if link.by == "route" else link.least
        pushes[link.first].append(Push(link.first, link.second, least, link))
        pushes[link.second].append(Push(link.second, link.first, -link.most, link))
    return endless_circle(pushes)


def endless_circle(pushes: Mapping[str, Sequence[Push]]) -> list[Push]:
    """Of pushes, which are given by their sources. Bellman and Ford's relaxation, with a look now and then."""
    start, queue, queued, steps = dict.fromkeys(pushes, 0.0), deque(pushes), set(pushes), 0
    cause: dict[str, Push] = {}
    while queue:
        queued.remove(job := queue.popleft())
        for push in pushes[job]:
            if start[job] + push.lag > start[push.target] + TIME_TOLERANCE:
                start[push.target], cause[push.target] = start[job] + push.lag, push
                queue.extend({push.target} - queued)
                queued.add(push.target)
        if (steps := steps + 1) % len(pushes) == 0 and (circle := _circle_among(cause)):
            return circle
    return []


def _circle_among(cause: Mapping[str, Push]) -> list[Push]:
    walk_of: dict[str, str] = {}
    for first in cause:
        job = first
        while job in cause and job not in walk_of:
            walk_of[job], job = first, cause[job].source
        if walk_of.get(job) == first:
            circle = [cause[job]]
            while circle[-1].source != job:
                circle.append(cause[circle[-1].source])
            return circle[::-1]
    return []


def _listed(names: Sequence[str]) -> str:
    shown = [*map(repr, names[:MOST_NAMED]), *[f"{len(names) - MOST_NAMED} more"] * (len(names) > MOST_NAMED)]
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
