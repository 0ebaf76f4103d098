"""The locks and the accepted breaches of a rota. Its column `locked` may be edited; the breaches are in its codes."""

import logging
from dataclasses import replace

from hsats_par.model.decisions import Breach, joined
from hsats_par.model.earlier import Earlier
from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.readers.plans.times import Times
from hsats_par.readers.plans.written import LABELS, Stop, WrittenPlan
from hsats_par.readers.sheets.columns import plain
from hsats_par.readers.sheets.rules.locks import COLUMN, lock_in
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.replan.given import as_given
from hsats_par.replan.in_force import with_earlier
from hsats_par.replan.locks import locks_in

log = logging.getLogger(__name__)


def own_locks(written: WrittenPlan, problem: Problem) -> dict[str, str]:
    """A lock that the rota only shows for the jobs' table stays that table's, so that it can be cleared there."""
    exported = {job: kinds for each in written.exact for job, kinds in each.locked.items()}
    cells: dict[str, list[str | None]] = {}
    faults = []
    for stop in written.stops:
        if stop.job not in LABELS and (stop.locked or stop.job in exported):
            try:
                kind = None if _is_the_planners(stop, written, problem) else lock_in(stop.locked)
                cells.setdefault(stop.job, []).append(kind)
            except CellError as error:
                faults.append(f"{stop.where}, column {COLUMN}: {error}")
    if faults and (exported or any(map(any, cells.values()))):
        raise InputError(faults[0])
    if faults:
        log.warning(f"{faults[0]}, so that column is read as notes")
    locks = {}
    for job, kinds in cells.items():
        shown, own = exported.get(job, (None, None))
        edited = [kind for kind in kinds if kind != shown]  # an edit in one row of a crew is meant for all
        if kind := joined(*edited) if edited else own:
            locks[job] = kind
    return locks


def _is_the_planners(stop: Stop, written: WrittenPlan, problem: Problem) -> bool:
    """Their own column of that name, which is carried along."""
    job = problem.job_by_id.get(stop.job)
    if not job or any(each.locked for each in written.exact):  # then theirs has been renamed
        return False
    return any(plain(name) == COLUMN and text.strip() == stop.locked for name, text in job.extra.items())


def accepted_of(written: WrittenPlan, problem: Problem) -> tuple[Breach, ...]:
    return tuple(breach for each in written.exact for breach in each.on_axis_of(problem).accepted)


def with_its_decisions(problem: Problem, written: WrittenPlan) -> Problem:
    """For checking a rota by itself: each of its locks holds the job where the rota has it."""
    given = as_given(problem)
    own, accepted = own_locks(written, given), accepted_of(written, given)
    is_locked = own or any(job.locked for job in given.jobs)
    earlier = problem.earlier or Earlier(())
    locks = locks_in(given, Times(written, given).earlier(), own) if is_locked else {}
    if not (locks or accepted or earlier.locks or earlier.accepted):
        return problem
    return with_earlier(problem, replace(earlier, locks=locks, accepted=accepted))
