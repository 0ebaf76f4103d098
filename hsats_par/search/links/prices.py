"""What a start costs: lateness, and the customer's wait."""

from hsats_par.search.compiled import Record, inlined, larger, smaller, with_links
from hsats_par.search.problem_arrays import ProblemArrays
from hsats_par.search.rules.spans import LAST, LENGTH, READY, Price, Span


@inlined
def price_of_start(terms: Record, start: float, midnight: float) -> Price:
    late = larger(start - terms.late_after, 0.0)
    return terms.late_rate * late + terms.wait_rate * larger(start + midnight - terms.waits_from, 0.0), late


def _as_it_is(
    problem: ProblemArrays, staff: int, job: int, arrival: Span, work: Span, priced: bool
) -> tuple[Span, Price]:
    return work, (0.0, 0.0)


@with_links(otherwise=_as_it_is)
def priced_work(
    problem: ProblemArrays, staff: int, job: int, arrival: Span, work: Span, priced: bool
) -> tuple[Span, Price]:
    """At its earliest start. To shorten the day, it is put off only where that costs less than it saves."""
    if not priced:
        return work, (0.0, 0.0)
    terms, hourly = problem.links.starts[job], problem.rules.terms[staff].hourly
    start, last = larger(arrival[READY], work[READY] - work[LENGTH]), work[LAST]
    if terms.late_rate + terms.wait_rate + problem.links.in_use.worst_rate > hourly:
        last = smaller(last, start if terms.wait_rate > hourly else larger(terms.late_after, start))
    return (work[LENGTH], work[READY], last), price_of_start(
        terms, start, problem.links.people[staff].midnight
    )
