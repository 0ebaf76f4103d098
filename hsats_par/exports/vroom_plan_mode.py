"""VROOM's plan mode (the option `c`): the vehicles' steps keep their order, and get their times and violations."""

import math
import time
from collections.abc import Iterable, Iterator
from typing import Any

from hsats_par.exports.vroom_geometry import add_geometry, profile_of, refuse_without_roads
from hsats_par.exports.vroom_plan_times import TICKS, nearest_window, starts_of, ticks_of
from hsats_par.model.errors import SolveError
from hsats_par.model.rounding import cut, whole
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.entries import Entry
from hsats_par.readers.vroom.options import content_of
from hsats_par.readers.vroom.plan_mode import BREAK, END, START, GivenPlan, GivenRoute, Step
from hsats_par.readers.vroom.tasks import DELIVERY, JOB, PICKUP, Task

Json = dict[str, Any]
SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority")


def answer_in_plan_mode(
    request: str | bytes | Json, options: ReadOptions | None = None, where: str = "the request"
) -> Json:
    """`request` is the text or its content. Of `options`, the roads, the profile and the traffic count.

    Raises `InputError` for VROOM's code 2, and `SolveError` for its code 3, a fault of the roads.
    """
    began, options = time.perf_counter(), options or ReadOptions()
    plan = GivenPlan(request if isinstance(request, dict) else content_of(request, where), where, options)
    if plan.wants_geometry:
        refuse_without_roads(options.roads)
    loaded = time.perf_counter()
    routes = [_route(route, plan) for route in plan.routes]
    summary = {
        "routes": len(routes),
        "unassigned": len(plan.unassigned),
        **{key: sum(each[key] for each in routes) for key in (*SUMMED, *["distance"] * plan.has_distances)},
        **_amounts(routes, plan.loads),
        "violations": _together(routes),
        "computing_times": {
            "loading": round(1000 * (loaded - began)),
            "solving": round(1000 * (time.perf_counter() - loaded)),
            "routing": 0,
        },
    }
    unassigned = [_named(task.kind, task.entry) | _place(task.entry, "location") for task in plan.unassigned]
    answer = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    if plan.wants_geometry:
        profiles = [options.profile or profile_of(route.vehicle.content) for route in plan.routes]
        add_geometry(answer, profiles, str(options.roads))
    return answer


def _route(route: GivenRoute, plan: GivenPlan) -> Json:
    if any(step.leg and math.isinf(step.leg.seconds) for step in route.steps):
        raise SolveError(f"{route.vehicle.where}: the roads have no route through its steps")
    steps, tasks = list(_timed(route, plan.has_distances)), [step.task for step in route.steps if step.task]
    for step, load in zip(steps, _loads(route.steps, plan.loads), strict=True) if plan.loads else ():
        step["load"] = load
    for step, violations in zip(steps, _violations(route, steps), strict=True):
        step["violations"] = violations
    totals = {key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")}
    totals |= {key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]}
    return {
        "vehicle": route.vehicle.content["id"],
        "cost": _cost(route, totals),
        **_described(route.vehicle),
        **_amounts([task.moves for task in tasks], plan.loads),
        **totals,
        "priority": sum(task.priority for task in tasks),
        "steps": steps,
        "violations": _together(steps) + [{"cause": "missing_break"}] * route.misses_a_break,
    }


def _timed(route: GivenRoute, has_distances: bool) -> Iterator[Json]:
    """Vehicles drive as soon as they can. The seconds of travel are those that the rounded clock shows."""
    starts, places = starts_of(route), list(_places(route))
    free, driven, duration = starts[0], 0, 0  # `driven` is of the leg that is under way
    metres, into_leg = 0, 0
    for index, (step, start) in enumerate(zip(route.steps, starts, strict=True)):
        goal = next(each for each in route.steps[max(index, 1) :] if each.leg)
        assert goal.leg
        ticks = ticks_of(route, goal)
        trip = ticks - driven if step.leg else min(ticks - driven, start - free)
        arrival = (free + trip) // TICKS
        duration += (seconds := arrival - free // TICKS)
        if step.leg:
            metres, driven, into_leg = metres + int(goal.leg.metres), 0, 0
        elif ticks >= TICKS:
            driven, into_leg = (
                driven + trip,
                into_leg + int(whole(seconds * goal.leg.metres / (ticks // TICKS))),
            )
        else:
            driven += trip
        yield {
            **({"type": step.kind} if step.kind in (START, END) else _named(step.kind, step.entry)),
            **({"job": step.entry.content["id"]} if step.task else {}),
            **places[index],
            "setup": step.setup,
            "service": step.service,
            "arrival": arrival,
            "waiting_time": start // TICKS - arrival,
            "duration": duration,
            **({"distance": metres + into_leg} if has_distances else {}),
        }
        free = start + TICKS * (step.setup + step.service)


def _places(route: GivenRoute) -> Iterator[Json]:
    """A route without a start begins at its first place, and one without an end stays at its last."""
    places = [_place(step.entry, "location" if step.task else step.kind) for step in route.steps]
    known = [place for place in places if place]
    yield from (known[0], *places[1:-1], known[-1])


def _loads(steps: list[Step], loads: int) -> Iterator[list[int]]:
    load = _amounts([step.task.moves for step in steps if step.task and step.kind == JOB], loads)[DELIVERY]
    for step in steps:
        moved = _amounts([step.task.moves] if step.task else [], loads)
        load = [
            held + more - less for held, more, less in zip(load, moved[PICKUP], moved[DELIVERY], strict=True)
        ]
        yield load


def _violations(route: GivenRoute, shown: list[Json]) -> Iterator[list[Json]]:
    in_order, tasks = _in_order([step.task for step in route.steps if step.task]), 0
    for step, figures in zip(route.steps, shown, strict=True):
        start, load = figures["arrival"] + figures["waiting_time"], figures.get("load", [])
        opens, closes = nearest_window(step, start)
        missed = {"lead_time": opens - start, "delay": start - closes}
        task, tasks = step.task, tasks + bool(step.task)
        broken = {
            "load": _exceeds(load, route.capacity),
            "max_load": step.max_load and _exceeds(load, step.max_load),
            "skills": task and not task.skills <= route.skills,
            "precedence": task and task.kind != JOB and task.name not in in_order,
            "max_tasks": task and tasks > route.limits["max_tasks"],
            "max_travel_time": figures["duration"] > route.limits["max_travel_time"],
            "max_distance": figures.get("distance", 0) > route.limits["max_distance"],
        }
        yield [
            *({"cause": cause, "duration": seconds} for cause, seconds in missed.items() if seconds > 0),
            *({"cause": cause} for cause, is_broken in broken.items() if is_broken),
        ]


def _in_order(tasks: list[Task]) -> set[str]:
    """The steps of the shipments that are picked up on this route, and later delivered."""
    seen, found = set[str](), set[str]()
    for task in tasks:
        if task.picked_up_at and task.picked_up_at in seen:
            found |= {task.picked_up_at, task.name}
        seen.add(task.name)
    return found


def _exceeds(load: list[int], most: list[int]) -> bool:
    return any(amount > limit for amount, limit in zip(load, most, strict=True))


def _together(parts: Iterable[Json]) -> list[Json]:
    """Each cause once, with the durations summed."""
    found: dict[str, Json] = {}
    for violation in (each for part in parts for each in part["violations"]):
        total = found.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            total["duration"] = total.get("duration", 0) + violation["duration"]
    return list(found.values())


def _cost(route: GivenRoute, totals: Json) -> int:
    legs, costs = [step.leg for step in route.steps if step.leg], route.costs
    metres = sum(leg.metres for leg in legs)
    travel = whole(totals["duration"] * costs["per_hour"] / 3600 + metres * costs["per_km"] / 1000)
    travel = travel if route.travel.costs is None else sum(leg.cost for leg in legs)
    work = cut((totals["setup"] + totals["service"]) * costs["per_task_hour"] / 3600)
    return int(costs["fixed"] + travel + work)


def _amounts(entries: list[Json], loads: int) -> Json:
    sums = {
        key: [sum(each[key][load] for each in entries if key in each) for load in range(loads)]
        for key in (DELIVERY, PICKUP)
    }
    return sums | {"amount": sums[DELIVERY]} if loads else {}


def _named(kind: str, entry: Entry) -> Json:
    return {"type": kind, "id": entry.content["id"], **_described(entry)}


def _described(entry: Entry) -> Json:
    return {"description": entry.content["description"]} if entry.content.get("description") else {}


def _place(entry: Entry, key: str) -> Json:
    keys = {} if key == BREAK else {key: "location", f"{key}_index": "location_index"}
    return {name: entry.content[given] for given, name in keys.items() if given in entry.content}
