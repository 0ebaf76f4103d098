"""A plan in the layout of VROOM's output."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hsats_par.evaluate.checker import travel_cost
from hsats_par.evaluate.vehicle_day import task_times
from hsats_par.exports.vroom_geometry import add_geometry_of
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.problem import Problem
from hsats_par.model.rounding import cut
from hsats_par.model.route import Route
from hsats_par.model.travel import legs_of, rows_of_legs
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.tasks import JOB, KINDS, kind_and_id, task_name
from hsats_par.readers.vroom.vehicles import vehicles_by_staff

Entry = dict[str, Any]
SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority", "distance")


def vroom_solution_of(plan: Plan, roads: ReadOptions | None = None) -> bytes:
    """Of `roads`, the roads and the profile count, if the problem asks for geometry."""
    problem = source_of(plan).problem
    if problem.echo is None:
        raise InputError(
            f"VROOM's layout is for problems that came in its format, and {problem.name} did not"
        )
    jobs = {str(each["id"]): each for each in json.loads(problem.echo.jobs)}
    vehicles = vehicles_by_staff(problem.echo)
    loads = len(next(iter(vehicles.values())).get("capacity", ()))
    routes = [_route(problem, route, vehicles[route.staff], jobs, loads) for route in plan.routes]
    summed = SUMMED if problem.echo.metres is not None else SUMMED[:-1]
    summary = {
        "routes": len(routes),
        "unassigned": len(plan.unserved),
        **{key: sum(route[key] for route in routes) for key in summed},
        **_amounts(routes, loads),
        "violations": [],
        "computing_times": {"loading": 0, "solving": round(1000 * source_of(plan).seconds), "routing": 0},
    }
    unassigned = [{**_identity(jobs[job]), **_echoed(jobs[job], "location")} for job in plan.unserved]
    content = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    if problem.with_geometry:
        add_geometry_of(plan, content, roads or ReadOptions())
    return json.dumps(content, indent=1).encode() + b"\n"


def _route(problem: Problem, route: Route, vehicle: Entry, jobs: dict[str, Entry], loads: int) -> Entry:
    served, steps = [jobs[job] for job in route.jobs], list(_steps(problem, route, vehicle, jobs))
    plain_jobs = [each for each in served if _identity(each)["type"] == JOB]
    load = np.array(_amounts(plain_jobs, loads).get("delivery", []), int)
    for step in steps if loads else ():
        if step["type"] in KINDS:
            moved = _amounts([jobs[task_name(step["type"], step["id"])]], loads)
            load = load + moved["pickup"] - moved["delivery"]
        step["load"] = load.tolist()
    return {
        "vehicle": vehicle["id"],
        "cost": _whole(route.salary + travel_cost(problem, [route])),
        **({"description": vehicle["description"]} if "description" in vehicle else {}),
        **_amounts(served, loads),
        **{key: sum(step[key] for step in steps) for key in ("setup", "service", "waiting_time")},
        **{key: steps[-1][key] for key in ("duration", "distance") if key in steps[-1]},
        "priority": sum(job.get("priority", 0) for job in served),
        "steps": steps,
        "violations": [],
    }


def _steps(problem: Problem, route: Route, vehicle: Entry, jobs: dict[str, Entry]) -> Iterator[Entry]:
    """Every break lies between the start and the end, and vehicles drive as soon as they can."""
    assert problem.echo
    staff, metres = problem.staff_by_id[route.staff], problem.echo.metres
    served = [problem.job_by_id[job] for job in route.jobs]
    if problem.fleet:
        times = task_times(problem, staff, served)
        own = {
            job: {"setup": _whole(each[0]), "service": _whole(each[1])}
            for job, each in zip(route.jobs, times, strict=True)
        }
        jobs = {job: jobs[job] | own[job] for job in route.jobs}
        metres = (
            None
            if metres is None
            else problem.fleet.profiles[problem.fleet.vehicles[staff.id].profile].distance
        )
    driven = np.cumsum([0, *(each.time for each in legs_of(problem, staff, served))])
    covered = np.cumsum(
        [0, *(0 if metres is None else metres[pair] for pair in rows_of_legs(problem, staff, served))]
    )
    pauses = vehicle.get("breaks", [])  # in the order in which they are taken
    events = [
        (each.start, each.end, "break", pause) for each, pause in zip(route.breaks, pauses, strict=True)
    ]
    events += [(visit.start, visit.end, JOB, jobs[visit.job]) for visit in route.visits]
    events.sort(key=lambda event: event[:2])
    now, so_far, leg = min(route.leave, events[0][0]), 0.0, 1

    def step(kind: str, entry: Entry, waiting: float, place: Entry) -> Entry:
        distance = (
            np.interp(so_far, driven[leg - 1 : leg + 1], covered[leg - 1 : leg + 1])
            if kind == "break"
            else covered[leg * (kind != "start")]
        )
        return {
            "type": kind,
            **({"id": entry["id"]} if entry else {}),
            **(_identity(entry) | {"job": _identity(entry)["id"]} if kind == JOB else {}),
            **place,
            **{key: entry.get(key, 0) for key in ("setup", "service")},
            "arrival": _whole(now),
            "waiting_time": _whole(now + waiting) - _whole(now),
            "duration": _whole(so_far),
            **({} if metres is None else {"distance": _whole(distance)}),
            "violations": [],
        }

    yield step(
        "start", {}, 0, _echoed(vehicle, "start", False) or _echoed(jobs[route.jobs[0]], "location", False)
    )
    for start, end, kind, entry in events:
        trip = driven[leg] - so_far if kind == JOB else max(min(driven[leg] - so_far, start - now), 0)
        now, so_far = now + trip, so_far + trip
        yield step(kind, entry, max(start - now, 0), _echoed(entry, "location"))
        now, leg = end, leg + (kind == JOB)
    now, so_far = now + driven[-1] - so_far, driven[-1]
    yield step(
        "end", {}, 0, _echoed(vehicle, "end", False) or _echoed(jobs[route.jobs[-1]], "location", False)
    )


def _identity(task: Entry) -> Entry:
    kind, number = kind_and_id(str(task["id"]))
    return {"id": number, "type": kind}


def _echoed(entry: Entry, place: str, described: bool = True) -> Entry:
    keys = {place: "location", f"{place}_index": "location_index"} | (
        {"description": "description"} if described else {}
    )
    return {name: entry[key] for key, name in keys.items() if key in entry}


def _amounts(entries: list[Entry], loads: int) -> Entry:
    sums = {
        key: [sum(each[key][load] for each in entries if key in each) for load in range(loads)]
        for key in ("delivery", "pickup")
    }
    return sums | {"amount": sums["delivery"]} if loads else {}


def _whole(value: float) -> int:
    return int(cut(value))
