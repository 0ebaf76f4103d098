"""Jobs, and the two steps of each shipment. Each of the three kinds has ids of its own."""

from dataclasses import dataclass
from typing import Any

from hsats_par.model.job import HIGHEST_PRIORITY
from hsats_par.readers.vroom.entries import Entry

JOB, PICKUP, DELIVERY = KINDS = ("job", "pickup", "delivery")


@dataclass(frozen=True)
class Task:
    name: str
    entry: Entry  # with its place and times
    skills: frozenset[str]
    priority: int
    moves: dict[str, list[int]]  # the amounts of its pickup and its delivery, if it has them
    picked_up_at: str | None = None

    @property
    def kind(self) -> str:
        return kind_and_id(self.name)[0]

    @property
    def echoed(self) -> dict[str, Any]:
        """A shipment's step is stored like a job, under its name."""
        if self.kind == JOB:
            return self.entry.content
        own = {key: value for key, value in self.entry.content.items() if key not in KINDS}
        return own | self.moves | {"id": self.name, "priority": self.priority}

    def amounts(self, key: str) -> dict[str, float]:
        return {str(load): float(amount) for load, amount in enumerate(self.moves.get(key, ())) if amount}


def task_name(kind: str, number: object) -> str:
    """`7` for a job, and `pickup 7` or `delivery 7` for a step of a shipment."""
    return str(number) if kind == JOB else f"{kind} {number}"


def kind_and_id(name: str) -> tuple[str, int]:
    kind, _, number = name.rpartition(" ")
    return kind or JOB, int(number)


def tasks_of(top: Entry, loads: int) -> list[Task]:
    jobs = [_job(entry, loads) for entry in top.children("jobs")]
    return jobs + [step for entry in top.children("shipments") for step in _shipment(entry, loads)]


def _job(entry: Entry, loads: int) -> Task:
    name = entry.id()
    if not entry.content.keys() & {DELIVERY, PICKUP} and "amount" in entry.content:
        entry.keep(DELIVERY, entry.wholes("amount"))
    moves = {key: _amounts(entry, key, loads) for key in (DELIVERY, PICKUP)}
    return Task(name, entry, *_needs(entry), moves)


def _shipment(entry: Entry, loads: int) -> list[Task]:
    for missing in (key for key in (PICKUP, DELIVERY) if key not in entry.content):
        raise entry.error(f"{missing} is missing")
    amounts, needs = _amounts(entry, "amount", loads), _needs(entry)
    first, second = entry.child(PICKUP), entry.child(DELIVERY)
    pickup = Task(task_name(PICKUP, first.id()), first, *needs, {PICKUP: amounts})
    return [pickup, Task(task_name(DELIVERY, second.id()), second, *needs, {DELIVERY: amounts}, pickup.name)]


def _needs(entry: Entry) -> tuple[frozenset[str], int]:
    return frozenset(map(str, entry.wholes("skills"))), entry.whole("priority", 0, HIGHEST_PRIORITY)


def _amounts(entry: Entry, key: str, loads: int) -> list[int]:
    amounts = entry.wholes(key)
    if key in entry.content and len(amounts) != loads:
        raise entry.error(f"{key} has {len(amounts)} amounts, but a capacity has {loads}")
    return amounts or [0] * loads
