"""A plan as the checker prices it: routes with their times, what is left out, and the cost."""

from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, field, replace

from hsats_par.model.decisions import Breach
from hsats_par.model.errors import InputError
from hsats_par.model.map_shapes import MapShapes
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route

# The bare decisions of a plan: for each route, its staff type's id and its jobs' ids in order.
Assignment = Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True)
class Source:
    """What a plan is a plan of, so that it can be exported by itself."""

    problem: Problem
    run: int | None = None
    draw: int | None = None
    inputs: tuple[str, ...] = ()  # the marks of the files that an export must not replace
    map_shapes: MapShapes = field(default_factory=MapShapes)
    seconds: float = 0.0  # of processor time, that its run took


@dataclass(frozen=True)
class BrokenRule:
    """docs/python.md lists the rules, and what `amount` measures for each."""

    rule: str
    job: str | None
    staff: str | None
    amount: float | None
    text: str


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    unserved: tuple[str, ...]
    required_unserved: int
    distance: float
    travel_cost: float
    salary: float
    drop_cost: float
    violations: tuple[str, ...] = ()
    priority_unserved: int = 0  # the total priority of the required jobs that are unserved
    source: InitVar[Source | None] = None  # no field, so it takes no part in `==` or `asdict`
    penalty: float = 0.0  # for changes, preferences, uneven days, lateness and waiting
    broken_promises: int = 0  # of jobs that are served
    promised_unserved: int = 0
    broken: tuple[BrokenRule, ...] = ()  # `violations` are their texts
    accepted: tuple[Breach, ...] = ()  # breaches that a dispatcher has allowed; they are not `broken`

    def __post_init__(self, source: Source | None) -> None:
        object.__setattr__(self, "source", source)

    def __repr__(self) -> str:
        counts = (
            f"{len(self.routes)} routes, {len(self.unserved)} unserved, {len(self.violations)} violations"
        )
        return f"Plan(cost {self.cost:.2f}: {counts})"

    @property
    def cost(self) -> float:
        return self.travel_cost + self.salary + self.drop_cost + self.penalty

    @property
    def objective(self) -> tuple[int, float]:
        """`rank` without the priorities and the promises."""
        return self.required_unserved, self.cost

    @property
    def unkept_promises(self) -> int:
        """Leaving a job out is no way to spare a promise."""
        return self.broken_promises + self.promised_unserved

    @property
    def rank(self) -> tuple[int, int, int, float]:
        """Lower is better: the priority and the number of required jobs unserved, promises not kept, the cost."""
        return self.priority_unserved, self.required_unserved, self.unkept_promises, self.cost

    @property
    def assignment(self) -> Assignment:
        return [(route.staff, route.jobs) for route in self.routes]


def with_broken(plan: Plan, more: Iterable[BrokenRule]) -> Plan:
    broken = (*plan.broken, *more)
    return replace(plan, broken=broken, violations=tuple(each.text for each in broken))


def source_of(plan: Plan) -> Source:
    if (source := vars(plan).get("source")) is None:
        raise InputError(
            "this plan was built by hand, so its problem is unknown; pass it through check first"
        )
    return source
