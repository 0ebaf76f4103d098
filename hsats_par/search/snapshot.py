"""A plan in the small form that chains exchange and checkpoints store."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hsats_par.model.plan import Assignment
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.replan.remainder import Remainder, remainder

ENTRY = np.int32  # of packed routes


def staff_in_search_order(problem: Problem) -> list[StaffType]:
    """Cheapest first, so that the lowest bit of a set of types is its cheapest; ties keep the able free."""
    return sorted(
        problem.staff, key=lambda staff: (staff.cost, len(staff.skills), sum(staff.capacity.values()))
    )


@dataclass(frozen=True)
class Snapshot:
    missing: int  # the weight of the required jobs unserved
    cost: float
    routes: bytes  # for each route, ~staff type and then its jobs
    priority_weight: int = 2**62  # as in the problem's scales

    @classmethod
    def of(cls, problem: Problem, assignment: Assignment) -> "Snapshot":
        """Not yet priced."""
        types = {staff.id: ~index for index, staff in enumerate(staff_in_search_order(problem))}
        numbers = {job.id: index for index, job in enumerate(problem.jobs)}
        packed = [entry for staff, jobs in assignment for entry in (types[staff], *map(numbers.get, jobs))]
        return cls(0, 0.0, np.array(packed, ENTRY).tobytes())

    @property
    def packed(self) -> np.ndarray:
        return np.frombuffer(self.routes, ENTRY)

    @property
    def people(self) -> int:
        return int((self.packed < 0).sum())

    @property
    def objective(self) -> tuple[int, float]:
        return self.missing, self.cost

    @property
    def required_unserved(self) -> int:
        return self.missing % self.priority_weight

    def beats(self, other: "Snapshot") -> bool:
        """Better by more than rounding."""
        return self.objective < (other.missing, other.cost - 1e-10 * abs(other.cost))

    def assignment(self, problem: Problem) -> Assignment:
        """With the problem's own ids, and the routes in the order of its staff."""
        problem = remainder(problem)
        types = staff_in_search_order(problem)
        rank = {staff.id: index for index, staff in enumerate(problem.staff)}
        routes = sorted(self.unpacked(), key=lambda route: (rank[types[route[0]].id], route[1]))
        named = [(types[staff].id, [problem.jobs[job].id for job in jobs]) for staff, jobs in routes]
        return problem.whole_day(named) if isinstance(problem, Remainder) else named

    def unpacked(self) -> list[tuple[int, list[int]]]:
        routes: list[tuple[int, list[int]]] = []
        for entry in self.packed.tolist():
            if entry < 0:
                routes.append((~entry, []))
            else:
                routes[-1][1].append(entry)
        return routes


def best_of(*plans: Snapshot) -> Snapshot:
    return min(plans, key=lambda plan: plan.objective)


def joined(parts: Sequence[Snapshot]) -> Snapshot:
    """The plans of parts that share no job, as one."""
    routes = b"".join(part.routes for part in parts)
    return replace(
        parts[0],
        missing=sum(part.missing for part in parts),
        cost=sum(part.cost for part in parts),
        routes=routes,
    )
