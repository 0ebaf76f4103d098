"""Small days with any mix of the rules of a working day, and the slow, obvious way to time a route."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from typing import get_args

import numpy as np
import pytest

from hsats_par import Break, InputError, Job, Link, Problem, StaffType, TravelTable
from hsats_par.model.link import By, Needs
from hsats_par.model.travel import legs_of

RULES = (
    "breaks",
    "windows",
    "loads",
    "max_duration",
    "max_jobs",
    "max_distance",
    "pay",
    "rates",
    "end_at",
    "priority",
)
LINK_RULES = (
    "people",
    "together_with",
    "after",
    "same_person_as",
    "picked_up_at",
    "pickup",
    "late_cost",
    "wait_cost",
    "worst_late_cost",
    "links",
)
HORIZON = 120


def seeds(quick, count):
    """For `parametrize`: all but the quick ones are marked as slow."""
    return [pytest.param(seed, marks=() if seed in quick else pytest.mark.slow) for seed in range(count)]


def random_day(seed, jobs, types=3, rules=None):
    """All times are whole numbers. Travel is asymmetric, and breaks the triangle inequality."""
    rng = np.random.default_rng(seed)
    rules = {rule for rule in RULES if rng.random() < 0.5} if rules is None else set(rules)

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def under(rule, **fields):
        return fields if rule in rules and rng.random() < 0.75 else {}

    def skills(share):
        return {skill for skill in "ab" if rng.random() < share}

    def windows(count):
        bounds = sorted(rng.choice(HORIZON, 2 * count, replace=False).tolist())
        return list(zip(bounds[::2], bounds[1::2], strict=True))

    def breaks():
        opens = accumulate(whole(12, 40) for _ in range(whole(1, 3)))
        return [Break(earliest, earliest + whole(0, 20), whole(1, 12)) for earliest in opens]

    # People who share these can take over each other's routes.
    bases = [
        {"shift_start": whole(0, 20), "shift_end": whole(80, HORIZON), "returns": rng.random() < 0.75}
        | under("breaks", breaks=breaks())
        | under("end_at", end_at=f"j{whole(0, jobs - 1)}")
        for _ in range(2)
    ]
    staff = [
        StaffType(
            f"s{number}",
            skills=skills(0.75),
            cost=whole(0, 40),
            count=whole(1, 2),
            **bases[whole(0, 1)],
            **under("loads", capacity={"": whole(4, 14), "ladders": whole(0, 3)}),
            **under("max_duration", max_duration=whole(30, 90)),
            **under("max_jobs", max_jobs=whole(1, 4)),
            **under("max_distance", max_distance=whole(20, 70)),
            **under(
                "pay", hourly_cost=whole(0, 60), overtime_after=whole(20, 60), overtime_cost=whole(0, 90)
            ),
            **under("rates", cost_per_distance=whole(0, 6) / 2),
        )
        for number in range(types)
    ]
    if "loads" in rules:
        staff[0] = replace(staff[0], capacity={"": whole(4, 14), "ladders": 2})
    tasks = [
        Job(
            f"j{number}",
            duration=whole(0, 14),
            skills=skills(0.2),
            drop_cost=whole(0, 70) if rng.random() < 0.2 else None,
            **(under("windows", windows=windows(whole(2, 3))) or {"windows": windows(1) * whole(0, 1)}),
            **under("loads", demand={"": whole(1, 6), "ladders": whole(0, 1)}),
            **under("priority", priority=rng.choice([0, 1, 2, 10, 100])),
        )
        for number in range(jobs)
    ]
    ids = ["depot", *(job.id for job in tasks)]
    travel = TravelTable(ids, *rng.integers(1, 20, (2, len(ids), len(ids))))
    return Problem(tasks, staff, travel=travel, name=f"day-{seed}")


def least_length(problem, staff, jobs):
    return least_lengths(problem, staff, jobs).get((), math.inf)


def least_lengths(problem, staff, jobs, watched=()):
    """By the starts of the watched jobs. Tries every minute to leave, and then everything that could be done next."""
    travel = [int(leg.time) for leg in legs_of(problem, staff, jobs)]

    def can_take(breaks, now, until=math.inf):
        for each in breaks:
            if max(now, each.earliest) > each.latest:
                return False
            now = max(now, each.earliest) + each.duration
        return now <= until

    # For each moment and state (jobs done, minutes left to drive, breaks taken, starts), the latest leave to get there.
    reached = [{} for _ in range(2 * HORIZON)]

    def reach(moment, state, leave):
        reached[int(moment)][state] = max(reached[int(moment)].get(state, -1), leave)

    least = {}
    for now in range(int(staff.shift_start), int(staff.shift_end) + 1):
        for taken in range(len(staff.breaks) + 1):
            if can_take(staff.breaks[:taken], -math.inf, until=now):
                reach(now, (0, travel[0], taken, ()), now)
        for done in range(len(jobs) + 1):  # in this order, since a job may take no time
            for (_, left, taken, starts), leave in [
                each for each in reached[now].items() if each[0][0] == done
            ]:
                reach(now + 1, (done, max(left - 1, 0), taken, starts), leave)
                for each in staff.breaks[taken : taken + 1]:
                    if each.earliest <= now <= each.latest:
                        reach(now + each.duration, (done, left, taken + 1, starts), leave)
                if left:
                    continue
                if done == len(jobs):
                    if can_take(staff.breaks[taken:], now):
                        least[starts] = min(least.get(starts, math.inf), now - leave)
                elif any(opens <= now <= closes for opens, closes in jobs[done].start_windows):
                    started = (*starts, now) if jobs[done].id in watched else starts
                    reach(now + jobs[done].duration, (done + 1, travel[done + 1], taken, started), leave)
    return least


def random_routes(problem, seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        order = rng.permutation(len(problem.jobs))[: rng.integers(1, 5)]
        yield problem.staff[rng.integers(len(problem.staff))], [problem.jobs[job] for job in order]


def linked_day(seed, jobs, types=3, rules=None, link_rules=None):
    """`random_day`, with any mix of `LINK_RULES` too."""
    return with_links(random_day(seed, jobs, types, rules), seed, link_rules)


def with_links(problem, seed, rules=None, scale=20):
    """Gaps and allowances are whole numbers of up to about `scale`. A link that contradicts the others is left out."""
    rng = np.random.default_rng([seed, 1])
    rules = [rule for rule in LINK_RULES if rng.random() < 0.4] if rules is None else rules

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def sometimes(**fields):
        return fields if rng.random() < 0.5 else {}

    def changed(rule, job, other):
        if rule == "links":
            lags = sometimes(least=whole(-scale, scale // 2)) | sometimes(most=whole(scale // 2, scale))
            kind = {"by": rng.choice(get_args(By)), "needs": rng.choice(get_args(Needs))}
            link = Link(other, job.id, **lags, **{name: str(value) for name, value in kind.items()})
            return replace(problem, links=[*problem.links, link])
        if rule == "worst_late_cost":
            return replace(problem, worst_late_cost=whole(10, 120))
        gap = whole(0, scale // 2)
        fields = {
            "people": {"people": 2 + (rng.random() < 0.15)}
            | sometimes(helper_skills=["any", "b"][whole(0, 1)]),
            "together_with": {"together_with": other},
            "after": {"after": other, "min_gap": 0, "max_gap": math.inf}
            | sometimes(min_gap=gap)
            | sometimes(max_gap=gap + whole(0, scale)),
            "same_person_as": {"same_person_as": other},
            "picked_up_at": {"picked_up_at": other},
            "pickup": {"pickup": {name: whole(1, 6) for name in problem.loads[:1]}},
            "late_cost": {"late_cost": whole(0, 120)} | sometimes(max_late=whole(0, scale)),
            "wait_cost": {"wait_cost": whole(1, 60)},
        }[rule]
        return replace(
            problem, jobs=[replace(job, **fields) if each is job else each for each in problem.jobs]
        )

    for rule in rules:
        for _ in range(whole(1, 1 + len(problem.jobs) // 6) * (1 + (rule == "late_cost"))):
            job, other = (problem.jobs[each] for each in rng.choice(len(problem.jobs), 2, replace=False))
            with suppress(InputError):
                problem = changed(rule, job, other.id)
    return problem
