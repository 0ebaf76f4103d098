"""Jobs and vehicles as jobs and staff types. Times stay in seconds."""

import json
import logging
import math
from collections import Counter
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from hsats_par.model.conventions import Conventions
from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.origins import Echo
from hsats_par.model.problem import Problem
from hsats_par.model.rounding import whole
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.road_travel import in_traffic
from hsats_par.readers.vroom.breaks import with_breaks
from hsats_par.readers.vroom.entries import ALWAYS, LARGEST, Entry
from hsats_par.readers.vroom.options import time_limit_of
from hsats_par.readers.vroom.steps import warm_start
from hsats_par.readers.vroom.tasks import DELIVERY, JOB, PICKUP, Task, tasks_of
from hsats_par.readers.vroom.travel import ANYWHERE, Spots, Travel, are_degrees
from hsats_par.readers.vroom.vehicles import staff_ids

log = logging.getLogger(__name__)

SECONDS_AN_HOUR = 3600
CONVENTIONS = Conventions(
    in_seconds=True, y_first=True, cost_rounding="nearest", ends_early=True, tie_break_cost=1e-3
)
NOT_FOR_VROOM = (
    "speed",
    "cost_per_distance",
    "breaks",
    "days",
    "round",
    "balance",
    "preference_cost",
    "priority",
    "late_cost",
    "worst_late_cost",
    "continuity_cost",
    "rush_hour",
    "buffer",
    "timezone",
)


def parse_vroom(text: str, name: str, file: str, options: ReadOptions) -> tuple[Problem, float | None]:
    """The problem, and the time limit that the file asks for."""
    for setting in options.given.keys() & NOT_FOR_VROOM:
        raise InputError(
            f"--{setting.removesuffix('s' * (setting == 'breaks')).replace('_', '-')} is not for VROOM's format"
        )
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{file}: not valid JSON") from None
    top = Entry(content, file)
    if "routes" in top.content and "vehicles" not in top.content:
        raise InputError(f"{file}: this is a plan, and not a problem; see hsats-par check")
    time_limit = time_limit_of(top)
    problem = _Reader(top).problem(name, options)
    for key, where in top.unread().items():
        log.warning(f"{where}: the key {key!r} is ignored, as it is by VROOM")
    return in_traffic(problem, options.traffic) if options.traffic else problem, time_limit


class _Reader:
    def __init__(self, top: Entry) -> None:
        self._top, self._spots = top, Spots()
        self._vehicles = top.children("vehicles")
        self._tasks = tasks_of(top, self._loads) if self._vehicles else []
        if not self._tasks:
            raise top.error(
                f"there are no {'jobs' if self._vehicles else 'vehicles'}, so this is no problem in VROOM's format"
            )
        refuse_too_many(TABLED_JOBS, len(self._tasks), top.where)
        refuse_too_many("staff types", len(self._vehicles), top.where)
        self._kinds = {each.get("type", str, "") for each in self._vehicles}
        self._delivered = {load for task in self._tasks for load in task.amounts(DELIVERY)}

    def problem(self, name: str, options: ReadOptions) -> Problem:
        jobs = list(map(self._job, self._tasks))
        staff = list(map(self._staff, self._vehicles, staff_ids(each.id() for each in self._vehicles)))
        self._refuse_shared_setups()
        travel = self._spots.travel(self._top, self._common("profile", str, "car"), options)
        staff = self._without_max_distance(staff) if travel.metres is None else staff
        seconds = travel.seconds * (whole(100 / self._speed) / 100)
        distance, staff = self._priced(travel, seconds, staff)
        located = all(spot.location and are_degrees(spot.location) for spot in self._spots.by_id.values())
        echoed = [task.echoed for task in self._tasks], [each.content for each in self._vehicles]
        tasks, vehicles = (json.dumps(entries).encode() for entries in echoed)
        try:
            problem = Problem(
                tuple(jobs),
                tuple(staff),
                travel=TravelTable((*self._spots.by_id, ANYWHERE), seconds, distance),
                geographic=located,
                name=name,
                places=self._spots.bases,
                roads=travel.roads,
                road_source=str(options.roads) if travel.roads else None,
                conventions=CONVENTIONS if self._is_timed else replace(CONVENTIONS, cost_rounding="down"),
                echo=Echo(tasks, vehicles, travel.metres),
            )
        except InputError as error:
            raise self._top.error(str(error)) from None
        return replace(problem, earlier=warm_start(problem, self._vehicles))

    def _job(self, task: Task) -> Job:
        name, entry = task.name, task.entry
        spot, windows = self._spots.add_job(name, entry), entry.windows()
        if any(later[0] <= first[1] for first, later in pairwise(windows)):
            raise entry.error("time_windows overlap, or share an end")
        description = entry.get("description", str)
        fields: dict[str, Any] = {"windows": windows}
        if len(windows) == 1:
            fields = {"earliest": windows[0][0], "latest": windows[0][1]}
        return Job(
            name,
            spot.location,
            duration=self._time(entry, "setup") + self._time(entry, "service"),
            skills=task.skills,
            priority=task.priority,
            picked_up_at=task.picked_up_at,
            **self._cargo(task),
            extra={"description": description} if description else {},
            **fields,
        )

    def _time(self, entry: Entry, key: str) -> int:
        by_type, usual = entry.child(f"{key}_per_type"), entry.whole(key, 0)
        given = {kind: by_type.whole(kind) for kind in by_type.content}
        if len(times := {given.get(kind, usual) for kind in self._kinds}) > 1:
            raise entry.cannot_honour(f"{key}_per_type", " where it differs between the vehicles")
        entry.keep(key, times.pop())
        return entry.content[key]

    def _cargo(self, task: Task) -> dict[str, Any]:
        """A load that is only ever picked up limits a route as one that is only delivered does, which is quicker."""
        collected = task.amounts(PICKUP) if task.kind == JOB else {}  # a shipment's follows from its delivery
        cargo: dict[str, Any] = {"demand": task.amounts(DELIVERY), "pickup": {}}
        for load, amount in collected.items():
            cargo["pickup" if load in self._delivered else "demand"][load] = amount
        return cargo

    def _staff(self, entry: Entry, name: str) -> StaffType:
        costs = entry.child("costs")
        start, end = self._spots.base(entry, "start"), self._spots.base(entry, "end")
        if start is None and end is None:
            raise entry.error("give a start or an end")
        if len(capacity := entry.wholes("capacity")) != self._loads:
            raise entry.error(
                f"capacity has {len(capacity)} amounts, but the first vehicle's has {self._loads}"
            )
        hours = _hours(entry)
        description = entry.get("description", str)
        try:
            staff = StaffType(
                name,
                skills=frozenset(map(str, entry.wholes("skills"))),
                cost=costs.whole("fixed", 0),
                shift_start=hours[0],
                shift_end=hours[1] if hours[1] < LARGEST else math.inf,
                start_at=start or ANYWHERE,
                end_at=None if end == start else end,
                returns=end is not None,
                capacity={str(load): most for load, most in enumerate(capacity)},
                max_jobs=entry.whole("max_tasks"),
                max_distance=entry.whole("max_distance", math.inf),
                max_travel_time=entry.whole("max_travel_time", math.inf),
                driving_cost=costs.whole("per_hour", SECONDS_AN_HOUR) * HOUR / SECONDS_AN_HOUR,
                working_cost=costs.whole("per_task_hour", 0) * HOUR / SECONDS_AN_HOUR,
                cost_per_distance=costs.whole("per_km", 0) / 1000,
                extra={"description": description} if description else {},
            )
            staff = with_breaks(staff, entry, hours)
        except InputError as error:
            raise error if str(error).startswith(self._top.where) else entry.error(str(error)) from None
        # To VROOM, a break is a task.
        return replace(
            staff, cost=staff.cost + staff.working_cost * sum(each.duration for each in staff.breaks) / HOUR
        )

    def _priced(
        self, travel: Travel, seconds: np.ndarray, staff: list[StaffType]
    ) -> tuple[np.ndarray, list[StaffType]]:
        """What counts as distance. Where only travel time is paid it is that, which the search is quickest at."""
        by_metres = False
        for entry, each in zip(self._vehicles, staff, strict=True):
            key = (
                "costs.per_km"
                if each.cost_per_distance
                else "max_distance"
                if each.max_distance < math.inf
                else None
            )
            if travel.costs is not None and (key or each.driving_cost != HOUR):
                raise entry.cannot_honour(key or "costs.per_hour", " beside a matrix of costs")
            if key and travel.metres is None:
                raise entry.error(f"{key} needs a matrix of distances")
            by_metres |= bool(key)
        if travel.costs is None and not self._is_timed:
            staff = list(map(self._at_exact_speed, staff))
        if by_metres and travel.metres is not None:
            return travel.metres, staff
        staff = [
            replace(each, cost_per_distance=each.driving_cost / HOUR, driving_cost=0.0) for each in staff
        ]
        return seconds if travel.costs is None else travel.costs, staff

    def _at_exact_speed(self, staff: StaffType) -> StaffType:
        """VROOM times a trip with a rounded factor, but does not price it so."""
        per_hour = staff.driving_cost * SECONDS_AN_HOUR / HOUR
        per_hour = whole(100 / self._speed * per_hour) / whole(100 / self._speed)
        return replace(staff, driving_cost=per_hour * HOUR / SECONDS_AN_HOUR)

    def _without_max_distance(self, staff: list[StaffType]) -> list[StaffType]:
        for entry in [each for each in self._vehicles if "max_distance" in each.content][:1]:
            log.warning(
                f"{entry.where}: there are no distances, so max_distance is ignored, as it is by VROOM"
            )
        return [replace(each, max_distance=math.inf) for each in staff]

    @cached_property
    def _loads(self) -> int:
        return len(self._vehicles[0].wholes("capacity"))

    @cached_property
    def _speed(self) -> float:
        factor = self._common("speed_factor", object, 1)
        if type(factor) not in (int, float) or not 0 < factor <= 5:
            raise self._vehicles[0].error(f"speed_factor must be above 0 and at most 5, not {factor!r}")
        return factor

    @cached_property
    def _is_timed(self) -> bool:
        """With a window or a break, VROOM prices a route from its whole seconds and metres."""
        return any(window != ALWAYS for each in self._tasks for window in each.entry.windows()) or any(
            each.content["breaks"] or _hours(each) != ALWAYS for each in self._vehicles
        )

    def _common(self, key: str, kind: type, default: Any) -> Any:
        first = self._vehicles[0].get(key, kind, default)
        for entry in self._vehicles:
            if entry.get(key, kind, default) != first:
                raise entry.cannot_honour(key, " where it differs between the vehicles")
        return first

    def _refuse_shared_setups(self) -> None:
        starts = {self._spots.base(entry, "start") for entry in self._vehicles}
        spots = self._spots.by_id
        visitors = Counter(
            spots[name].key for name in (*filter(None, starts), *(each.name for each in self._tasks))
        )
        for task in self._tasks:
            if task.entry.content["setup"] and visitors[spots[task.name].key] > 1:
                raise task.entry.cannot_honour("setup", " at a place that another job, or a start, shares")


def _hours(vehicle: Entry) -> tuple[int, int]:
    return vehicle.window(vehicle.get("time_window", list, [*ALWAYS]), "time_window")
