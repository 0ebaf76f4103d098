"""Jobs and vehicles as jobs and staff types. Times stay in seconds."""

import json
import logging
import math
from collections import Counter
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from hsats_par.model.conventions import Conventions
from hsats_par.model.errors import InputError
from hsats_par.model.fleet import BreakTerms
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
from hsats_par.readers.vroom.fleet import Driving, TaskTimes, fleet_of
from hsats_par.readers.vroom.options import asks_for, content_of, refuse_foreign_options, time_limit_of
from hsats_par.readers.vroom.steps import warm_start
from hsats_par.readers.vroom.tasks import DELIVERY, JOB, PICKUP, Task, tasks_of
from hsats_par.readers.vroom.travel import ANYWHERE, Spots, Travel, are_degrees
from hsats_par.readers.vroom.vehicles import staff_ids

log = logging.getLogger(__name__)

SECONDS_AN_HOUR = 3600
CONVENTIONS = Conventions(
    in_seconds=True, y_first=True, cost_rounding="nearest", ends_early=True, tie_break_cost=1e-3
)


def parse_vroom(text: str, name: str, file: str, options: ReadOptions) -> tuple[Problem, float | None]:
    """The problem, and the time limit that the file asks for."""
    refuse_foreign_options(options)
    top = Entry(content_of(text, file), file)
    if "routes" in top.content and "vehicles" not in top.content:
        raise InputError(f"{file}: this is a plan, and not a problem; see hsats-par check")
    time_limit = time_limit_of(top)
    problem = _Reader(top).problem(name, options)
    if options.traffic and problem.fleet:
        raise InputError(
            f"--traffic is not for {file}, whose vehicles differ; lower each speed_factor instead"
        )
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
        self._times = TaskTimes(self._tasks, self._vehicles)
        self._breaks: dict[str, tuple[BreakTerms, ...]] = {}
        self._delivered = {load for task in self._tasks for load in task.amounts(DELIVERY)}

    def problem(self, name: str, options: ReadOptions) -> Problem:
        for task in self._tasks:
            self._spots.add_job(task.name, task.entry)
        staff = list(map(self._staff, self._vehicles, staff_ids(each.id() for each in self._vehicles)))
        jobs = list(map(self._job, self._tasks, self._times.least(self._shared_places)))
        ways = list(map(Driving.of, self._vehicles))
        named = dict.fromkeys(each.profile for each in ways)
        profiles = {profile: self._spots.travel(self._top, profile, options) for profile in named}
        first = profiles[ways[0].profile]
        if len({each.metres is None for each in profiles.values()}) > 1:
            raise self._top.error("matrices: if one profile has distances, all need them")
        staff = self._without_max_distance(staff) if first.metres is None else staff
        staff = [
            self._at_its_rates(entry, each, profiles[way.profile], way)
            for entry, each, way in zip(self._vehicles, staff, ways, strict=True)
        ]
        seconds = reduce(np.minimum, (profiles[way.profile].seconds * way.slowness for way in set(ways)))
        if self._are_alike(staff, first) and len({*ways}) == 1:
            fleet, (distance, staff) = None, _priced_alike(first, seconds, staff)
        else:
            vehicles = {each.id: entry for each, entry in zip(staff, self._vehicles, strict=True)}
            fleet = fleet_of(vehicles, self._breaks, profiles, self._times, self._spots)
            distance = reduce(np.minimum, (each.distance for each in fleet.profiles))
        located = all(spot.location and are_degrees(spot.location) for spot in self._spots.by_id.values())
        echoed = [task.echoed for task in self._tasks], [each.content for each in self._vehicles]
        tasks, entries = (json.dumps(each).encode() for each in echoed)
        try:
            problem = Problem(
                tuple(jobs),
                tuple(staff),
                travel=TravelTable((*self._spots.by_id, ANYWHERE), seconds, distance),
                geographic=located,
                name=name,
                places=self._spots.bases,
                roads=first.roads,
                road_source=str(options.roads) if first.roads else None,
                conventions=CONVENTIONS if self._is_timed else replace(CONVENTIONS, cost_rounding="down"),
                echo=Echo(tasks, entries, first.metres),
                fleet=fleet,
                with_geometry=asks_for(self._top.content, "g"),
            )
        except InputError as error:
            raise self._top.error(str(error)) from None
        return replace(problem, earlier=warm_start(problem, self._vehicles))

    def _are_alike(self, staff: list[StaffType], travel: Travel) -> bool:
        """Then a plain problem says all, if they also drive alike."""
        plain_breaks = all(len(each.windows) == 1 for own in self._breaks.values() for each in own)
        three_tables = travel.costs is not None and any(each.max_distance < math.inf for each in staff)
        return (
            plain_breaks
            and not (self._limits_loads or three_tables)
            and self._times.are_fixed(self._shared_places)
        )

    def _job(self, task: Task, duration: float) -> Job:
        windows, description = task.entry.windows(), task.entry.get("description", str)
        fields: dict[str, Any] = {"windows": windows}
        if len(windows) == 1:
            fields = {"earliest": windows[0][0], "latest": windows[0][1]}
        return Job(
            task.name,
            self._spots.by_id[task.name].location,
            duration=float(duration),
            skills=task.skills,
            priority=task.priority,
            picked_up_at=task.picked_up_at,
            **self._cargo(task),
            extra={"description": description} if description else {},
            **fields,
        )

    def _cargo(self, task: Task) -> dict[str, Any]:
        """A load that is only ever picked up limits a route as one that is only delivered does, which is quicker."""
        collected = task.amounts(PICKUP) if task.kind == JOB else {}  # a shipment's follows from its delivery
        cargo: dict[str, Any] = {"demand": task.amounts(DELIVERY), "pickup": {}}
        for load, amount in collected.items():
            cargo["pickup" if load in self._delivered or self._limits_loads else "demand"][load] = amount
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
            staff, self._breaks[name] = with_breaks(staff, entry, hours)
        except InputError as error:
            raise error if str(error).startswith(self._top.where) else entry.error(str(error)) from None
        # To VROOM, a break is a task.
        return replace(
            staff, cost=staff.cost + staff.working_cost * sum(each.duration for each in staff.breaks) / HOUR
        )

    def _at_its_rates(self, entry: Entry, staff: StaffType, travel: Travel, way: Driving) -> StaffType:
        if travel.costs is not None:
            if staff.driving_cost != HOUR:
                raise entry.error("costs.per_hour cannot stand beside a matrix of costs, as in VROOM")
            if staff.cost_per_distance:
                log.warning(f"{entry.where}: beside a matrix of costs, per_km is ignored, as it is by VROOM")
            return replace(staff, cost_per_distance=0.0)
        if staff.cost_per_distance and travel.metres is None:
            raise entry.error("costs.per_km needs a matrix of distances")
        if self._is_timed:
            return staff
        # VROOM times a trip with a rounded factor, but does not price it so.
        per_hour = whole(100 / way.speed * staff.driving_cost * SECONDS_AN_HOUR / HOUR) / whole(
            100 / way.speed
        )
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
    def _limits_loads(self) -> bool:
        """Whether any break does."""
        return any(each.max_load for own in self._breaks.values() for each in own)

    @cached_property
    def _is_timed(self) -> bool:
        """With a window or a break, VROOM prices a route from its whole seconds and metres."""
        return any(window != ALWAYS for each in self._tasks for window in each.entry.windows()) or any(
            each.content["breaks"] or _hours(each) != ALWAYS for each in self._vehicles
        )

    @cached_property
    def _shared_places(self) -> np.ndarray:
        """For each task, whether another or a start has its place, so that its setup may be spared."""
        starts, spots = {self._spots.base(entry, "start") for entry in self._vehicles}, self._spots.by_id
        visitors = Counter(
            spots[name].key for name in (*filter(None, starts), *(each.name for each in self._tasks))
        )
        return np.array([visitors[spots[task.name].key] > 1 for task in self._tasks])


def _priced_alike(
    travel: Travel, seconds: np.ndarray, staff: list[StaffType]
) -> tuple[np.ndarray, list[StaffType]]:
    """What counts as distance. Where only travel time is paid it is that, which the search is quickest at."""
    if travel.metres is not None and any(
        each.cost_per_distance or each.max_distance < math.inf for each in staff
    ):
        return travel.metres, staff
    staff = [replace(each, cost_per_distance=each.driving_cost / HOUR, driving_cost=0.0) for each in staff]
    return seconds if travel.costs is None else travel.costs, staff


def _hours(vehicle: Entry) -> tuple[int, int]:
    return vehicle.window(vehicle.get("time_window", list, [*ALWAYS]), "time_window")
