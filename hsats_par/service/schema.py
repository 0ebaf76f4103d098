"""Requests and answers under `/v1`. A request may hold nothing but what is named here, so never a file or a URL."""

from typing import Annotated, Any, Literal

from msgspec import UNSET, Meta, Struct, UnsetType, field

from hsats_par.service.limits import LONGEST_SEARCH_SECONDS

Seconds = Annotated[float, Meta(gt=0, le=LONGEST_SEARCH_SECONDS)]
Text = Annotated[str, Meta(max_length=500)]
Texts = Text | Annotated[list[Text], Meta(max_length=100)]
Price = Annotated[float, Meta(ge=0, le=1e11)]
Time = Text | float
Records = Annotated[list[dict[str, Any]], Meta(description="A planner table: an object for each row")]
GivenPlan = Annotated[
    dict[str, Any],
    Meta(
        description='A plan that the service gave, or at least {"routes": [{"staff": …, "visits": [{"job": …}]}]}'
    ),
]


class TableOptions(Struct, forbid_unknown_fields=True):
    """How the tables are read. Each is the argument of the same name of `hsats_par.solve`."""

    speed: float | None = None
    cost_per_distance: Price | None = None
    preference_cost: Price | None = None
    balance: Price | None = None
    late_cost: Price | None = None
    worst_late_cost: Price | None = None
    continuity_cost: Price | None = None
    breaks: Texts | None = None
    rush_hour: Texts | None = None
    buffer: Time | None = None
    timezone: Text | None = None
    date: Text | None = None
    days: Texts | None = None
    columns: Annotated[dict[str, Text], Meta(max_length=300)] | None = None
    where: Texts | None = None
    priority: Literal["1-is-highest", "1-is-lowest"] | None = None
    times: Literal["hhmm", "hours", "minutes"] | None = None
    decimal: Literal["point", "comma"] | None = None
    date_order: Literal["day-first", "month-first"] | None = None


class ChangeOptions(TableOptions):
    """With those that say what of an earlier plan must stay."""

    now: Time | None = None
    promise: Time | None = None
    change_cost: Price | None = None


class PlanOptions(ChangeOptions):
    """With those of the search."""

    time_limit: Seconds | None = None
    iterations: Annotated[int, Meta(ge=1, le=10**9)] | None = None
    seed: Annotated[int, Meta(ge=0, le=2**32)] = 0


class Day(Struct, forbid_unknown_fields=True, kw_only=True):
    jobs: Records
    staff: Records
    travel: Records | None = None
    roster: Records | None = None


class PlanRequest(Day, kw_only=True):
    plan: GivenPlan | None = None
    options: PlanOptions = field(default_factory=PlanOptions)


class Question(Day, kw_only=True):
    plan: GivenPlan
    options: ChangeOptions = field(default_factory=ChangeOptions)


class CheckRequest(Question, kw_only=True):
    against: GivenPlan | None = None


class SlotsRequest(Question, kw_only=True):
    job: Text | int
    slots: Texts | None = None


class MoveRequest(Question, kw_only=True):
    job: Text | int
    to: Texts | int
    at: Time | None = None
    accept: bool = False


class BrokenRule(Struct):
    rule: str
    job: str | None
    staff: str | None
    amount: float | None
    text: str


class Error(Struct):
    code: Annotated[int, Meta(description="1 the service, 2 the input, 3 the roads, 4 too large")]
    error: str
    broken: Annotated[list[BrokenRule], Meta(description="By a move that is refused")] | UnsetType = UNSET
    can_be_accepted: bool | UnsetType = UNSET
    warnings: list[str] | UnsetType = UNSET


class Health(Struct):
    status: Literal["unavailable", "warming", "warm"]
    warm: bool
    workers: int
    running: int
    queued: int


class Visit(Struct):
    job: str
    start: str | float


class Route(Struct):
    staff: str
    visits: list[Visit]


class Plan(Struct):
    """As `hsats-par export --format json` writes it."""

    cost: float
    routes: list[Route]
    unserved: list[dict[str, Any]]


class PlanState(Struct):
    id: str
    status: Literal["queued", "running", "done", "cancelled", "failed"]
    plan: Plan | None
    error: str | UnsetType = UNSET
    warnings: list[str] | UnsetType = UNSET


class Checked(Struct):
    """The earlier cost, the added cost and the changes come with `against`."""

    valid: bool
    cost: float | None
    unserved: list[str]
    broken: list[BrokenRule]
    plan: Plan | None
    earlier_cost: float | UnsetType | None = UNSET
    added_cost: float | UnsetType | None = UNSET
    changes: list[dict[str, Any]] | UnsetType = UNSET
    warnings: list[str] | UnsetType = UNSET


class Offer(Struct):
    staff: str
    date: str | None
    slot: str | None
    start: str | float
    added_cost: float


class Offers(Struct):
    """The cheapest first. If there is none, `reason` says why for programs, and `detail` for people."""

    offers: list[Offer]
    reason: str | None
    detail: str | None
    warnings: list[str] | UnsetType = UNSET


class Moved(Struct):
    job: str
    staff: str
    start: str | float
    cost: float
    added_cost: float
    changes: list[dict[str, Any]]
    accepted: list[dict[str, Any]]
    plan: Plan
    warnings: list[str] | UnsetType = UNSET
