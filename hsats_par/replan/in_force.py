"""A problem with its earlier plan's locks and accepted breaches worked in, so that all else sees a plain one."""

from dataclasses import replace

from hsats_par.model.decisions import Breach
from hsats_par.model.earlier import Earlier
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.replan.given import as_given, given_job
from hsats_par.replan.locks import above_all_others, conflict, held, lock_in_words
from hsats_par.replan.loosening import loosened_job, loosened_staff


def with_earlier(problem: Problem, earlier: Earlier) -> Problem:
    """In place of any that it has."""
    problem, earlier = as_given(problem), replace(earlier, altered_jobs=(), altered_staff=())
    if not (earlier.locks or earlier.accepted):
        return replace(problem, earlier=earlier)
    jobs, staff = dict(problem.job_by_id), dict(problem.staff_by_id)
    by_job: dict[str, list[Breach]] = {}
    for breach in earlier.accepted:
        if breach.job is None:
            staff |= {each.id: each for each in loosened_staff(problem, breach, staff)}
        else:
            by_job.setdefault(breach.job, []).append(breach)
    for name in by_job.keys() & jobs.keys():
        jobs[name] = loosened_job(problem, jobs[name], by_job[name])
    priority = above_all_others(problem, earlier.locks)
    for name in earlier.locks.keys() & jobs.keys():
        jobs[name] = held(problem, jobs[name], earlier.locks[name], priority)
    earlier = replace(
        earlier,
        altered_jobs=tuple((job, jobs[job.id]) for job in problem.jobs if jobs[job.id] is not job),
        altered_staff=tuple((each, staff[each.id]) for each in problem.staff if staff[each.id] is not each),
    )
    return replace(problem, jobs=tuple(jobs.values()), staff=tuple(staff.values()), earlier=earlier)


def lock_of(problem: Problem, job: Job) -> str | None:
    """In words, with what keeps it from holding."""
    if not (problem.earlier and (lock := problem.earlier.locks.get(job.id))):
        return None
    breaches = [each for each in problem.earlier.accepted if each.job == job.id]
    why = conflict(problem, loosened_job(problem, given_job(problem, job), breaches), lock)
    return lock_in_words(problem, lock) + f", but {why}" * bool(why)
