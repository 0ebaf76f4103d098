"""Days that are played: disturbed at random times, and planned anew. And the slow, obvious way to plan the rest."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product

from hsats_par import check
from hsats_par.replan.past import pasts

QUICK = {"iterations": 1200, "chains": 1, "params": {"epochs": 2}, "workers": 1}


def only(day, jobs, whole=None):
    """With these jobs, and with the links that the whole day has among them."""
    whole, ids = whole or day, {job.id for job in jobs}

    def linked(job):
        first = whole.job_by_id[job.id]
        others = {name: getattr(first, name) for name in ("together_with", "same_person_as", "picked_up_at")}
        after = [each for each in first.after if each in ids]
        return replace(
            job,
            after=after,
            min_gap=first.min_gap if after else 0,
            max_gap=first.max_gap if after else math.inf,
            **{name: other if other in ids else None for name, other in others.items()},
        )

    links = [link for link in whole.links if {link.first, link.second} <= ids]
    return replace(day, jobs=tuple(map(linked, jobs)), links=links)


def begin(whole, spare):
    """The morning's day, and the jobs that come in later."""
    ends = {staff.end_at for staff in whole.staff}
    pool = [job for job in whole.jobs if job.id not in ends][:spare]
    return only(whole, [job for job in whole.jobs if job not in pool]), pool


def disturbed(day, pool, plan, now, rng, whole=None):
    """A job is added and one cancelled; one may run late, and someone may fall ill."""
    ends = {staff.end_at for staff in day.staff}
    visits = [visit for route in plan.routes for visit in route.visits]
    jobs, staff = {job.id: job for job in day.jobs}, list(day.staff)
    if ahead := [visit.job for visit in visits if visit.start > now + 25 and visit.job not in ends]:
        del jobs[rng.choice(ahead)]
    added = pool.pop()
    jobs[added.id] = added
    for visit in visits:
        if visit.start < now < visit.end and rng.random() < 0.7:
            late = {"actual_start": visit.start, "actual_end": visit.end + int(rng.integers(1, 30))}
            jobs[visit.job] = replace(jobs[visit.job], status="started", **late)
    if rng.random() < 0.3:
        ill = rng.integers(len(staff))
        staff[ill] = replace(
            staff[ill], shift_end=max(min(now, staff[ill].shift_end), staff[ill].shift_start)
        )
    day = replace(day, staff=tuple(staff))
    return only(day, jobs.values(), whole) if whole else replace(day, jobs=tuple(jobs.values()))


def valid_plans(problem):
    """Every way to share out and to order the open jobs."""
    fixed = [(past.staff.id, past.jobs) for past in pasts(problem).values()]
    people = fixed + [
        (staff.id, ())
        for staff in problem.staff
        for _ in range(staff.count - sum(each == staff.id for each, _ in fixed))
    ]
    left = [job for job in problem.jobs if not any(job.id in jobs for _, jobs in fixed)]
    for crews in product(*([(), *combinations(range(len(people)), job.people)] for job in left)):
        shares = [
            [job.id for job, crew in zip(left, crews, strict=True) if each in crew]
            for each in range(len(people))
        ]
        for orders in product(*map(permutations, shares)):
            plan = check(
                problem, [(staff, (*jobs, *more)) for (staff, jobs), more in zip(people, orders, strict=True)]
            )
            if not plan.violations:
                yield plan


def best_by_trying_all(problem):
    return min(plan.rank for plan in valid_plans(problem))
