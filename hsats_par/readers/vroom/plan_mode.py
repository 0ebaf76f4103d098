"""The routes that a request in plan mode lays down.

They are no `Problem`, which would refuse much of what plan mode is there to report.
"""

import logging
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.entries import ALWAYS, LARGEST, LARGEST_ID, Entry
from hsats_par.readers.vroom.fleet import Driving
from hsats_par.readers.vroom.options import asks_for, read_options, refuse_foreign_options
from hsats_par.readers.vroom.tasks import KINDS, Task, task_name, tasks_of
from hsats_par.readers.vroom.travel import ANYWHERE, Spots, Travel

log = logging.getLogger(__name__)

START, BREAK, END = "start", "break", "end"
PER_HOUR = 3600  # by default
Window = tuple[int, int]


class Leg(NamedTuple):
    """As the matrices have it, before the vehicle's speed factor."""

    seconds: float = 0.0
    metres: float = 0.0
    cost: float = 0.0


@dataclass(frozen=True)
class Step:
    kind: str
    entry: Entry  # the task, the break, or for the start and the end the vehicle
    windows: list[Window]  # for its start, which may miss them
    forced: Window = ALWAYS  # and this it may not miss
    setup: int = 0
    service: int = 0
    leg: Leg | None = None  # that leads to it; breaks lie within the next step's
    task: Task | None = None
    max_load: list[int] | None = None


@dataclass(frozen=True)
class GivenRoute:
    vehicle: Entry
    steps: list[Step]
    slowness: float
    capacity: list[int]
    skills: frozenset[str]
    limits: dict[str, int]  # by VROOM's keys, as are the costs
    costs: dict[str, int]
    misses_a_break: bool
    travel: Travel


class GivenPlan:
    def __init__(self, content: Any, where: str, options: ReadOptions) -> None:
        refuse_foreign_options(options)
        self._top, self._options, self._spots = Entry(content, where), options, Spots()
        read_options(self._top)
        self.wants_geometry = asks_for(content, "g")
        vehicles = self._top.children("vehicles")
        self.loads = len(vehicles[0].wholes("capacity")) if vehicles else 0
        tasks = tasks_of(self._top, self.loads) if vehicles else []
        if not tasks:
            raise self._top.error(f"there are no {'jobs' if vehicles else 'vehicles'}")
        refuse_too_many(TABLED_JOBS, len(tasks), where)
        refuse_too_many("staff types", len(vehicles), where)
        self._unlisted = {task.name: self._task(task) for task in tasks}
        self._names = set(self._unlisted)
        ends = list(map(self._ends, vehicles))
        self._rows = {name: row for row, name in enumerate((*self._spots.by_id, ANYWHERE))}
        profiles = dict.fromkeys(vehicle.get("profile", str, "car") for vehicle in vehicles)
        self._travel = {profile: self._travel_of(profile) for profile in profiles}
        self.has_distances = all(each.metres is not None for each in self._travel.values())
        routes = map(self._route, vehicles, ends)
        self.routes = [route for route in routes if route.vehicle.content.get("steps")]
        self.unassigned = [task for task in tasks if task.name in self._unlisted]
        for key, place in self._top.unread().items():
            log.warning(f"{place}: the key {key!r} is ignored, as it is by VROOM")

    def _task(self, task: Task) -> Step:
        self._spots.add_job(task.name, task.entry)
        for key in ("setup", "service"):
            _time(task.entry, key, "")
        return Step(task.kind, task.entry, _windows(task.entry), task=task)

    def _ends(self, vehicle: Entry) -> tuple[str, str]:
        vehicle.id()
        vehicle.get("description", str)
        start, end = (self._spots.base(vehicle, key) for key in (START, END))
        if start is None and end is None:
            raise vehicle.error("give a start or an end")
        return start or ANYWHERE, end or ANYWHERE

    def _travel_of(self, profile: str) -> Travel:
        """Beside a request's own durations, the roads serve for the geometry alone."""
        content = self._top.content
        own = profile in self._top.get("matrices", dict) if "matrices" in content else "matrix" in content
        options = replace(self._options, roads=None) if own else self._options
        travel = self._spots.travel(self._top, profile, options)
        return travel._replace(seconds=travel.seconds * (options.traffic or 1))

    def _route(self, vehicle: Entry, ends: tuple[str, str]) -> GivenRoute:
        travel, prices = self._travel[vehicle.get("profile", str, "car")], vehicle.child("costs")
        costs = {key: prices.whole(key, 0) for key in ("fixed", "per_km", "per_task_hour")}
        costs["per_hour"] = prices.whole("per_hour", PER_HOUR)
        if travel.costs is not None and costs["per_hour"] != PER_HOUR:
            raise vehicle.error("give either costs.per_hour or a matrix of costs")
        if travel.costs is None and costs["per_km"] and travel.metres is None:
            raise vehicle.error("costs.per_km needs a matrix of distances")
        breaks = self._breaks(vehicle)
        steps = self._driven(self._steps(vehicle, breaks), ends, travel, vehicle.get("type", str, ""))
        return GivenRoute(
            vehicle,
            steps,
            Driving.of(vehicle).slowness,
            self._amounts(vehicle, "capacity"),
            frozenset(map(str, vehicle.wholes("skills"))),
            {key: vehicle.whole(key, LARGEST) for key in ("max_tasks", "max_travel_time", "max_distance")},
            costs,
            bool(breaks),
            travel,
        )

    def _amounts(self, entry: Entry, key: str) -> list[int]:
        if len(amounts := entry.wholes(key)) != self.loads:
            raise entry.error(f"{key} has {len(amounts)} amounts, but the first capacity has {self.loads}")
        return amounts

    def _breaks(self, vehicle: Entry) -> dict[str, Step]:
        found = {}
        for entry in vehicle.children("breaks"):
            if (number := entry.id()) in found:
                raise entry.error("the id is used more than once")
            most = self._amounts(entry, "max_load") if "max_load" in entry.content else None
            found[number] = Step(
                BREAK, entry, _windows(entry), service=entry.whole("service", 0), max_load=most
            )
        return found

    def _steps(self, vehicle: Entry, breaks: dict[str, Step]) -> list[Step]:
        """Takes those that are listed out of `breaks`, and out of the unlisted tasks."""
        opens, closes = vehicle.window(vehicle.get("time_window", list, [*ALWAYS]), "time_window")
        start, end = Step(START, vehicle, [(opens, LARGEST)]), Step(END, vehicle, [(0, closes)])
        between, entries = [], vehicle.children("steps")
        for entry in entries:
            kind, number, forced = entry.get("type", str), entry.whole("id", most=LARGEST_ID), _forced(entry)
            if kind == START and entry is entries[0]:
                start = replace(start, forced=forced)
            elif kind == END and entry is entries[-1]:
                end = replace(end, forced=forced)
            elif kind == BREAK:
                if str(number) not in breaks:
                    raise entry.error(f"the vehicle has no break {number}, or an earlier step has it")
                between.append(replace(breaks.pop(str(number)), forced=forced))
            elif kind in KINDS:
                if (name := task_name(kind, number)) not in self._unlisted:
                    cause = "an earlier step has" if name in self._names else "there is no"
                    raise entry.error(f"{cause} {kind} {number}")
                between.append(replace(self._unlisted.pop(name), forced=forced))
            else:
                raise entry.error(
                    "type must be job, pickup, delivery or break, or else start for the first step or end "
                    f"for the last, not {kind!r:.60}"
                )
        return [start, *between, end]

    def _driven(self, steps: list[Step], ends: tuple[str, str], travel: Travel, kind: str) -> list[Step]:
        """With their legs, and the times that a vehicle of this type needs."""
        (here, end), spots, found = ends, self._spots.by_id, steps[:1]
        for step in steps[1:]:
            if step.kind != BREAK:
                there = step.task.name if step.task else end
                cell = self._rows[here], self._rows[there]
                matrices = travel.seconds, travel.metres, travel.costs
                step = replace(
                    step, leg=Leg(*(0.0 if each is None else float(each[cell]) for each in matrices))
                )
                if step.task:
                    stays = here in spots and spots[here].key == spots[there].key
                    setup = 0 if stays else _time(step.entry, "setup", kind)
                    step = replace(step, setup=setup, service=_time(step.entry, "service", kind))
                here = there
            found.append(step)
        return found


def _time(entry: Entry, key: str, kind: str) -> int:
    by_type = entry.child(f"{key}_per_type")
    return {each: by_type.whole(each) for each in by_type.content}.get(kind, entry.whole(key, 0))


def _windows(entry: Entry) -> list[Window]:
    entry.get("description", str)
    return entry.windows() or [ALWAYS]


def _forced(step: Entry) -> Window:
    after, before = step.whole("service_after", 0), step.whole("service_before", LARGEST)
    return max(after, step.whole("service_at", 0)), min(before, step.whole("service_at", LARGEST))
