"""What is in the van."""

from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.replan.remainder import Remainder
from hsats_par.search.rules.counted.tally import Tally


def carried(problem: Problem) -> Iterator[Tally]:
    changes = problem.changes if isinstance(problem, Remainder) else {}

    def load(name: str) -> Tally:
        return Tally(
            per_job=lambda job: job.demand.get(name, 0.0),
            change=lambda job: changes.get(job.id, {}).get(name, 0.0),
            limit=lambda staff: staff.capacity.get(name),
            counts_the_past=False,
        )

    return map(load, problem.loads)
