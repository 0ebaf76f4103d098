"""What is in the van."""

import math
from collections.abc import Iterator

from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.remainder import Remainder
from hsats_par.search.rules.counted.tally import Tally


def carried(problem: Problem, types: list[StaffType]) -> Iterator[Tally]:
    changes = problem.changes if isinstance(problem, Remainder) else {}
    for name in problem.loads:
        yield Tally(
            per_job=[job.demand.get(name, 0.0) for job in problem.jobs],
            change=[changes.get(job.id, {}).get(name, 0.0) for job in problem.jobs] if changes else 0.0,
            limit=[staff.capacity.get(name, math.inf) for staff in types],
        )
