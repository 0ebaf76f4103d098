"""A job's windows, as spans. Those of a promised job are cut where the promise begins and ends."""

from hsats_par.search.compiled import Record, inlined, larger, smaller
from hsats_par.search.problem_arrays import SLACK, ProblemArrays
from hsats_par.search.rules.spans import Span


@inlined
def is_open(window: Record, floor: float, ceiling: float) -> bool:
    return larger(window.opens, floor) <= smaller(window.closes, ceiling) + SLACK


@inlined
def work_in(window: Record, duration: float, floor: float, ceiling: float) -> Span:
    return duration, larger(window.opens, floor) + duration, smaller(window.closes, ceiling)


@inlined
def duration_of(problem: ProblemArrays, staff: int, stop: Record) -> float:
    """At this person's pace, unless someone else of its crew is slower."""
    return larger(stop.duration, problem.jobs[stop.job].duration * problem.rules.terms[staff].pace)
