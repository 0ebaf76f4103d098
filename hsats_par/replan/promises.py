"""The times that an earlier plan promised."""

from hsats_par.model.job import Job, Window
from hsats_par.model.problem import Problem, once_a_problem
from hsats_par.model.route import Route
from hsats_par.model.staff import StaffType
from hsats_par.model.values import TIME_TOLERANCE

# A stretch of a job's windows, and whether starting in it breaks a promise.
Stretch = tuple[float, float, bool]


@once_a_problem
def promises(problem: Problem) -> dict[str, Window]:
    """When each job of the earlier plan was promised to start."""
    if problem.earlier is None or (leeway := problem.earlier.promise) is None:
        return _spared_by_a_move(problem)
    told = {job: problem.earlier.told(job) for job in problem.earlier.visits if job in problem.job_by_id}
    # A start in the very minute that was told keeps any promise.
    minute = {job: round(start) if problem.clock else start for job, start in told.items()}
    half = 0.499 if problem.clock else 0.0
    return {
        job: (min(start - leeway, minute[job] - half), max(start + leeway, minute[job] + half))
        for job, start in told.items()
    }


def _spared_by_a_move(problem: Problem) -> dict[str, Window]:
    """The other jobs keep their times where they can, so that few need a call. None of these is binding."""
    if not ((earlier := problem.earlier) and earlier.moved):
        return {}
    others = (job for job in earlier.visits if job != earlier.moved and job in problem.job_by_id)
    return {job: (earlier.told(job), earlier.told(job)) for job in others}


def binding_promises(problem: Problem) -> set[str]:
    """The jobs that have one."""
    return {*promises(problem)} if problem.earlier and problem.earlier.promise is not None else set()


def is_promised_day(problem: Problem, job: str, staff: StaffType) -> bool:
    assert problem.earlier
    return not staff.date or f" {staff.date}" in problem.earlier.routes[problem.earlier.visits[job][0]].staff


def kept_on(problem: Problem, route: Route, first: int = 0) -> set[str]:
    """The jobs whose promises the route keeps. Its `first` visits are past, and break none."""
    promised, staff, slack = promises(problem), problem.staff_by_id[route.staff], 2 * TIME_TOLERANCE
    return set(route.jobs[:first]) | {
        visit.job
        for visit in route.visits
        if (window := promised.get(visit.job))
        and window[0] - slack <= visit.start <= window[1] + slack
        and is_promised_day(problem, visit.job, staff)
    }


def stretches(job: Job, promise: Window | None) -> list[Stretch]:
    """The job's windows, in order, cut where the promise begins and ends."""
    if promise is None:
        return [(opens, closes, False) for opens, closes in job.start_windows]
    found = []
    for opens, closes in job.start_windows:
        first, last = max(opens, promise[0]), min(closes, promise[1])
        if first > last + TIME_TOLERANCE:
            found.append((opens, closes, True))
            continue
        first = min(first, last)
        found += [(opens, first, True)] * (opens < first) + [(first, last, False)]
        found += [(last, closes, True)] * (last < closes)
    return found
