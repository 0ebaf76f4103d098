"""A rota's starts, held against the crews and the links of its problem."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hsats_par.model.clock import show_duration, show_time
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.staff import HOUR
from hsats_par.model.values import TIME_TOLERANCE
from hsats_par.readers.plans.written import Stop

log = logging.getLogger(__name__)

MOST_WARNINGS = 10


class Start(NamedTuple):
    stop: Stop
    time: float  # this and the end are on its own day's clock
    end: float
    is_edited: bool | None  # None if the rota has no exact times to tell by

    @property
    def is_past(self) -> bool:
        return self.stop.times.fixed_start != ""


Starts = Mapping[str, Sequence[Start]]  # by job


def crews_apart(problem: Problem, starts: Starts, rounding: float) -> Iterator[str]:
    """Those whose rows give two starts, of which neither is known to be the one that was left as it was."""
    for job, crew in starts.items():
        meant = [each for each in crew if each.is_edited or (each.is_edited is None and not each.is_past)]
        if job not in problem.job_by_id or problem.job_by_id[job].people == 1 or not meant:
            continue
        first, *_, last = sorted(meant * 2, key=lambda each: each.time)
        if last.time - first.time > rounding:
            yield (
                f"{first.stop.where}: job {job!r} starts at {show_time(first.time, problem.clock)}, but in "
                f"{last.stop.where} at {show_time(last.time, problem.clock)}. Its crew starts together"
            )


def remarks(problem: Problem, starts: Starts, rounding: float) -> Iterator[str]:
    """On the written starts that break a link, and on those that an edit has made late."""
    for link in (link for link in problem.all_links if link.is_timed):
        if not (link.first in starts and link.second in starts):
            continue
        first, second = (_telling(starts[job]) for job in (link.first, link.second))
        lag = _moment(problem, second) - _counts_from(problem, link, first)
        holds = link.least - 2 * rounding <= lag <= link.most + 2 * rounding
        if not (holds or _is_left_alone(first, second) or first.is_past or second.is_past):
            yield _broken(problem, link, first, second, lag)
    for name, crew in starts.items():
        job, start = problem.job_by_id.get(name), _telling(crew)
        if job and job.late_cost is not None and start.is_edited and (late := job.lateness(start.time)):
            outcome = f"which costs {job.late_cost * late / HOUR:.2f}"
            if start.time > job.closes + TIME_TOLERANCE:
                outcome = f"but its max_late is {show_duration(job.max_late, problem.clock)}"
            by = show_duration(round(late, 2), problem.clock)
            yield f"{start.stop.where}: as written, job {name!r} starts {by} late, {outcome}"


def warn_of(faults: Sequence[str]) -> None:
    for fault in faults[:MOST_WARNINGS]:
        log.warning(fault)
    if more := len(faults[MOST_WARNINGS:]):
        log.warning(f"And so for {more:,} more of the written times")


def floors(problem: Problem, starts: Starts) -> dict[str, float]:
    """The jobs that must start later for a crew mate or a link, each with that moment from the first midnight."""
    moments = {job: max(_moment(problem, each) for each in crew) for job, crew in starts.items()}
    needed = {job: moments[job] for job, crew in starts.items() if crew[1:] and not _is_left_alone(*crew)}
    for link in problem.all_links:
        crews = [starts.get(job, ()) for job in (link.first, link.second)]
        if not all(crews) or _is_left_alone(*crews[0], *crews[1]):
            continue
        # Waiting for a job delays it. A greatest gap does not, or an edit would move what came before it.
        pushes = [(link.second, max(_counts_from(problem, link, each) for each in crews[0]) + link.least)]
        pushes += [(link.first, moments[link.second] - link.most)] * (link.most <= 0)
        for job, moment in pushes:
            needed[job] = max(moment, needed.get(job, moment))
    return {
        job: moment
        for job, moment in needed.items()
        if any(not each.is_past and _moment(problem, each) < moment - TIME_TOLERANCE for each in starts[job])
    }


def _telling(crew: Sequence[Start]) -> Start:
    return max(crew, key=lambda each: bool(each.is_edited))


def _is_left_alone(*starts: Start) -> bool:
    """Then the rota means what its plan did, even if the day's links have changed since."""
    return all(each.is_edited is False for each in starts)


def _moment(problem: Problem, start: Start) -> float:
    staff = problem.staff_by_id.get(start.stop.staff)
    return start.time + (problem.midnight_of(staff) if staff else 0.0)


def _counts_from(problem: Problem, link: Link, first: Start) -> float:
    """A gap counts from an end, which may have been edited too."""
    overrun = first.end - first.time - problem.job_by_id[link.first].duration
    return _moment(problem, first) + overrun * (link.rule == "after")


def _broken(problem: Problem, link: Link, first: Start, second: Start, lag: float) -> str:
    """From the side of the row that was edited."""
    too_soon = lag < link.least
    spare = (link.least if too_soon else link.most) - lag
    if first.is_edited and not second.is_edited:
        own, other, limit, too_soon = first, second, first.time - spare, not too_soon
    else:
        own, other, limit = second, first, second.time + spare
    bound = "at" if link.least == link.most else "no sooner than" if too_soon else "no later than"
    times = own.time, own.end, other.time, other.end, limit
    start, end, other_start, other_end, allowed = (show_time(time, problem.clock) for time in times)
    return (
        f"{own.stop.where}: as written, job {own.stop.job!r} ({start} to {end}) breaks its link ({link.rule}) with "
        f"job {other.stop.job!r} ({other_start} to {other_end}). For that, it must start {bound} {allowed}"
    )
