"""Tallies along a stretch: at its start, at its end and at their highest, were it a route by itself."""

from hsats_par.search.compiled import Record, inlined, larger
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.room import Summaries

Count = tuple[float, float, float]
PEAK = 2


@inlined
def count_of(record: Record) -> Count:
    return record.start, record.end, record.peak


@inlined
def count_at(problem: ProblemArrays, job: int, tally: int) -> Count:
    start = problem.rules.demand[job, tally]
    end = start + problem.rules.change[job, tally]
    return start, end, larger(start, end)


@inlined
def plus(first: Count, second: Count) -> Count:
    """What the second starts with is on board during the first, and what the first ends with during the second."""
    return first[0] + second[0], first[1] + second[1], larger(first[2] + second[0], first[1] + second[2])


@inlined
def note_count(summaries: Summaries, row: int, tally: int, count: Count) -> None:
    record = summaries.counts[row, tally]
    record.start, record.end, record.peak = count
