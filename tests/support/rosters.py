"""Small days and weeks with any mix of the rules of rosters and times, and a replay that shares nothing with them."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import numpy as np

from hsats_par import Absence, InputError, RushHour
from hsats_par.model.travel import legs_of
from hsats_par.replan.days import over_days

STEPWISE_RULES = ("break_after", "rush_hours", "buffer")
ROSTER_RULES = (
    *STEPWISE_RULES,
    "shifts",
    "unavailable",
    "max_week_hours",
    "pace",
    "repeat",
    "continuity",
    "place",
)
DAYS = [date(2026, 3, 7) + timedelta(days) for days in range(3)]  # Saturday to Monday
SLACK = 1e-5


def with_roster(problem, seed, rules=None, days=None):
    """For a `random_day`. The rules that need several days bring them."""
    rng = np.random.default_rng([seed, 2])
    rules = {rule for rule in ROSTER_RULES if rng.random() < 0.35} if rules is None else set(rules)
    days = (DAYS[: 3 if "repeat" in rules else 1 + (rng.random() < 0.4)]) if days is None else days

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def under(rule, **fields):
        return fields if rule in rules and rng.random() < 0.7 else {}

    def person(staff):
        start, end, gap, away = staff.shift_start, staff.shift_end, whole(35, 65), whole(10, 100)
        absence = Absence(
            away, away + whole(3, 20), [str(rng.choice(days))] if days[1:] and whole(0, 1) else None
        )
        fields = {
            **under(
                "shifts", shift_start=0, shift_end=math.inf, shifts=[(start, gap), (gap + whole(0, 10), end)]
            ),
            **under("unavailable", unavailable=[absence]),
            **under("max_week_hours", max_week_hours=whole(30, 70 * len(days)) / 60),
            **under("break_after", break_after=whole(20, 50), break_duration=whole(2, 10)),
            **under("pace", pace=rng.choice([0.5, 1.5, 2])),
        }
        named = {"shifts", "max_week_hours"} & fields.keys() or "continuity" in rules
        return replace(staff, **fields, **({"count": 1} if named else {}))

    def task(job):
        fields = under("continuity", customer=f"c{whole(0, len(problem.jobs) // 3)}")
        fields |= under("place", place=str(rng.choice([each.id for each in problem.jobs])))
        if days[1:] and whole(0, 1):
            fields |= dict.fromkeys(("release_date", "due_date"), rng.choice(days))
        return replace(job, **fields, people=min(job.people, len(problem.staff)))

    rush = whole(0, 50)
    hours = [RushHour(rush, rush + whole(5, 30), rng.choice([1.5, 2, 3])), RushHour(85, whole(90, 110), 2)]
    problem = replace(
        problem,
        jobs=list(map(task, problem.jobs)),
        staff=list(map(person, problem.staff)),
        rush_hours=hours[: whole(1, 2) * ("rush_hours" in rules)],
        buffer=whole(1, 6) * ("buffer" in rules),
        continuity_cost=whole(5, 40) * ("continuity" in rules),
    )
    if not days[1:]:
        return problem
    for job in problem.jobs[: (1 + len(problem.jobs) // 10) * ("repeat" in rules)]:
        terms = [{"repeat": "sat; mon"}, {"repeat": 7}, {"repeat": 5}, {"repeat": 3, "min_days_between": 2}][
            whole(0, 3)
        ]
        again = replace(job, release_date=None, due_date=None, **terms)
        repeating = replace(problem, jobs=[again if each is job else each for each in problem.jobs])
        with suppress(InputError):  # another job may be linked to it
            problem = over_days(repeating, days) and repeating
    return over_days(problem, days)


def driven(problem, first, last):
    """On empty roads, by adding up each whole minute's share."""
    total, now = Fraction(0), Fraction(first)
    while now < last:
        end = min(Fraction(math.floor(now) + 1), Fraction(last))
        factors = [
            each.factor for each in problem.rush_hours if (now - each.start) % 1440 < each.end - each.start
        ]
        total, now = total + (end - now) / Fraction(factors[0] if factors else 1), end
    return float(total)


def assert_can_be_driven(problem, plan):
    """Leg by leg, from the times that the plan tells."""
    crews = {}
    for route in plan.routes:
        for job in route.jobs:
            crews.setdefault(job, []).append(problem.staff_by_id[route.staff].pace)
    for route in plan.routes:
        staff, jobs = problem.staff_by_id[route.staff], [problem.job_by_id[job] for job in route.jobs]
        assert staff.shift_start - SLACK <= route.leave
        assert route.finish <= staff.shift_end + SLACK
        off = [(each.start, each.end) for each in (*route.breaks, *staff.unavailable)]
        for job, visit in zip(jobs, route.visits, strict=True):
            assert any(opens - SLACK <= visit.start <= closes + SLACK for opens, closes in job.start_windows)
            assert abs(visit.end - visit.start - job.duration * max(crews[job.id])) < SLACK
            assert not any(start + SLACK < visit.end and visit.start < end - SLACK for start, end in off)
        sets_out = [
            route.leave,
            *(each.end + problem.buffer for each in route.visits[:-1]),
            route.visits[-1].end,
        ]
        due = [*(each.start for each in route.visits), route.finish]
        for now, until, leg in zip(sets_out, due, legs_of(problem, staff, jobs), strict=True):
            covered = 0.0
            for start, end in [*sorted(off), (until, until)]:
                covered, now = covered + driven(problem, now, min(start, until)), max(now, end)
            assert covered >= leg.time - SLACK
        rests = [
            each for each in route.breaks_within_day if each.end - each.start > staff.break_duration - SLACK
        ]
        ends, starts = (
            [route.leave, *(each.end for each in rests)],
            [*(each.start for each in rests), route.finish],
        )
        assert all(start - end <= staff.break_after + SLACK for end, start in zip(ends, starts, strict=True))
