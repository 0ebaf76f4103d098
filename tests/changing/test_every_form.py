"""A plan means the same in whatever form it comes back, also on the second and third re-plan of a day."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import hsats_par
from hsats_par import Break, Job, Problem, StaffType
from hsats_par.model.clock import DAY, Clock
from hsats_par.model.plan import source_of
from hsats_par.readers.plans.files import written_plan
from hsats_par.replan.days import over_days
from hsats_par.replan.past import pasts
from hsats_par.study.audit import checked_plan
from support.roster_day import to_be_solved

QUICK = {"iterations": 400, "chains": 1, "params": {"epochs": 2}, "workers": 1}
SEEDS, WITH_ROSTERS = range(9), (9, 11)
DAYS = (date(2026, 3, 2), date(2026, 3, 3))


def random_job(name, rng):
    """No time is a whole minute, so that a rota has to round them all."""
    opens = rng.uniform(480, 840)
    window = {"earliest": opens, "latest": opens + rng.uniform(5, 150)} if rng.random() < 0.7 else {}
    return Job(name, tuple(rng.uniform(-35, 35, 2)), duration=rng.uniform(15, 70), **window)


def morning(seed, rng):
    staff = [
        StaffType(
            name,
            cost=40,
            count=count,
            shift_start=480,
            shift_end=rng.uniform(900, 1020),
            hourly_cost=12 * (seed % 2),
            returns=rng.random() < 0.8,
            breaks=[Break(600, 660, 10.3), Break(720, 780, 30)][rng.integers(3) :],
        )
        for name, count in (("Ann", 1), ("Ben", 1), ("Agency", 2))
    ]
    clock = Clock(DAYS[0] if seed % 6 == 1 else None, twelve_hour=seed % 4 == 0)
    day = Problem([random_job(f"j{each}", rng) for each in range(9)], staff, depot=(0, 0), clock=clock)
    if seed not in SEEDS:
        day = with_rosters(day, rng)
    if seed % 3 == 2:
        return replace(over_days(day, DAYS), read_with=(f"days={DAYS[0]}..{DAYS[1]}",))
    return day


def with_rosters(day, rng):
    ann, ben, _ = day.staff
    noon, away = rng.uniform(640, 700), rng.uniform(560, 760)
    staff = [
        replace(ann, shift_start=0, shift_end=np.inf, shifts=[(480, noon), (noon + 70, 1020)], breaks=()),
        replace(ben, unavailable=[(away, away + 25.5)], pace=1.2),
        StaffType("Cy", cost=40, shift_start=480, shift_end=1000, break_after=130, break_duration=15.2),
    ]
    jobs = [replace(job, customer=f"c{rng.integers(4)}") for job in day.jobs]
    return replace(day, jobs=jobs, staff=staff, buffer=3.3, rush_hours=[(500, 620, 1.4)], continuity_cost=6)


def disturbed(day, plan, now, rng):
    """Jobs are added, cancelled, late or done early, and a shift is cut short."""
    jobs, staff = dict(day.job_by_id), list(day.staff)
    for route in plan.routes:
        time = now - day.midnight_of(day.staff_by_id[route.staff])
        for visit in route.visits:
            job, luck = jobs[visit.job], rng.random()
            if visit.start > time and luck < 0.15:
                del jobs[job.id]
            elif visit.start < time < visit.end + 40 and not job.has_begun:
                records = [
                    {"status": "done", "actual_end": rng.uniform(max(visit.start, time - 15), time)},
                    {"status": "started", "actual_start": rng.uniform(visit.start, time)},
                    {"status": "done"},
                    {},
                ]
                jobs[job.id] = replace(job, **records[int(luck * 4)])
            elif job.status == "started" and visit.end < time:
                jobs[job.id] = replace(job, status="done")
    added = [random_job(f"new at {now:.2f} {each}", rng) for each in range(2)]
    if rng.random() < 0.4:
        ill = rng.integers(len(staff))
        end = max(staff[ill].shift_start, now % DAY + rng.uniform(0, 90))
        staff[ill] = replace(staff[ill], shift_end=min(staff[ill].shift_end, end))
    return replace(day, jobs=(*jobs.values(), *added), staff=tuple(staff))


def fixed(problem):
    """Who has done, or is on the way to, what, and where they stand."""
    return {
        past.jobs: pytest.approx(
            [past.leave, past.ready, past.free, len(past.breaks)]
            + [time for visit in past.visits for time in (visit.start, visit.end)]
        )
        for past in pasts(problem).values()
    }


@pytest.mark.parametrize(
    "seed", [*SEEDS, *(pytest.param(seed, marks=pytest.mark.slow) for seed in WITH_ROSTERS)]
)
@pytest.mark.quick_every(2)
def test_a_day_is_planned_anew_alike_from_every_form(seed, tmp_path):
    rng = np.random.default_rng(seed)
    day = morning(seed, rng)
    result = hsats_par.solve(day, out="step", **QUICK)
    times = np.sort(rng.uniform(500, 880, 2)) + np.array([0, DAY * (seed % 6 == 5)])
    for step, now in enumerate([times[0], times[0] + 7, max(times[1], times[0] + 14)]):
        plan, day = result.best, disturbed(day, result.best, now, rng)
        terms = {"now": now, "change_cost": [0, 5][(seed + step) % 2], "promise": [None, 20][seed // 2 % 2]}
        expected = to_be_solved(day, plan, **terms).earlier
        for suffix in ("csv", "xlsx", "json"):
            hsats_par.export(plan, rota := tmp_path / f"step-{step}.{suffix}")
            assert to_be_solved(day, rota, **terms).earlier == expected, suffix
            read = replace(source_of(plan).problem, earlier=None)
            checked = checked_plan(read, written_plan(rota, read))
            assert (checked.salary, checked.violations) == (pytest.approx(plan.salary), ()), suffix

        # The search is seeded, so that equal problems get equal plans.
        result = hsats_par.solve(day, from_plan=result.folder, out=f"step-{step}", **terms, **QUICK)
        solved = result.solution().problem
        assert solved.earlier == expected
        assert_nothing_moves_unless_something_changes(day, result.best, solved, now)


def assert_nothing_moves_unless_something_changes(day, plan, solved, now):
    again = to_be_solved(day, plan, now=now, change_cost=1)
    assert again.earlier.stands
    assert fixed(again) == {jobs: each.expected for jobs, each in fixed(solved).items()}
    assert hsats_par.check(again, plan.assignment).salary == pytest.approx(plan.salary)

    if any(job.status == "started" for job in day.jobs):
        return  # they go on for longer, which is a change
    later = hsats_par.check(to_be_solved(day, plan, now=now + 3, change_cost=1, promise=20), plan.assignment)
    assert later.violations == ()
    starts = [
        {visit.job: visit.start for route in each.routes for visit in route.visits} for each in (plan, later)
    ]
    assert starts[1] == pytest.approx(starts[0])
