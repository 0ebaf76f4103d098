"""Small days with any mix of the rules of a working day, and the slow, obvious way to time a route."""

import math
from dataclasses import replace
from itertools import accumulate

import numpy as np

from hsats_par import Break, Job, Problem, StaffType, TravelTable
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
HORIZON = 120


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
    """Tries every minute to leave, and at every minute everything that the person could do next."""
    travel = [int(leg.time) for leg in legs_of(problem, staff, jobs)]

    def can_take(breaks, now, until=math.inf):
        for each in breaks:
            if max(now, each.earliest) > each.latest:
                return False
            now = max(now, each.earliest) + each.duration
        return now <= until

    # For each moment and state (jobs done, minutes left to drive, breaks taken), the latest leave that gets there.
    reached = [{} for _ in range(2 * HORIZON)]

    def reach(moment, state, leave):
        reached[int(moment)][state] = max(reached[int(moment)].get(state, -1), leave)

    least = math.inf
    for now in range(int(staff.shift_start), int(staff.shift_end) + 1):
        for taken in range(len(staff.breaks) + 1):
            if can_take(staff.breaks[:taken], -math.inf, until=now):
                reach(now, (0, travel[0], taken), now)
        for done in range(len(jobs) + 1):  # in this order, since a job may take no time
            for (_, left, taken), leave in [each for each in reached[now].items() if each[0][0] == done]:
                reach(now + 1, (done, max(left - 1, 0), taken), leave)
                for each in staff.breaks[taken : taken + 1]:
                    if each.earliest <= now <= each.latest:
                        reach(now + each.duration, (done, left, taken + 1), leave)
                if left:
                    continue
                if done == len(jobs):
                    least = min(least, now - leave if can_take(staff.breaks[taken:], now) else math.inf)
                elif any(opens <= now <= closes for opens, closes in jobs[done].start_windows):
                    reach(now + jobs[done].duration, (done + 1, travel[done + 1], taken), leave)
    return least


def random_routes(problem, seed, count):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        order = rng.permutation(len(problem.jobs))[: rng.integers(1, 5)]
        yield problem.staff[rng.integers(len(problem.staff))], [problem.jobs[job] for job in order]
