"""A plan for a GIS: a line for each route, and a point for each job and home."""

import json
import logging
from typing import Any

from hsats_par.exports.rota import Row, shown, unserved_rows
from hsats_par.exports.shifts import has_several_shifts
from hsats_par.exports.timetables import persons_days
from hsats_par.model.errors import InputError
from hsats_par.model.plan import Plan, source_of
from hsats_par.model.values import Point

log = logging.getLogger(__name__)


def geojson_of(plan: Plan) -> bytes:
    source = source_of(plan)
    problem, features = source.problem, []
    if not all(job.location for job in problem.jobs):
        raise InputError(f"GeoJSON needs coordinates for every job, and {problem.name} lacks some")
    if not problem.geographic:
        log.warning(
            f"{problem.name} has x and y, which are written as they are; a GIS will take them for degrees"
        )

    def add(kind: str, points: list[Point], properties: Row) -> None:
        pairs = [
            point[::-1] if problem.geographic or problem.conventions.y_first else point for point in points
        ]
        geometry: dict[str, Any] = {"type": "Point", "coordinates": pairs[0]}
        if kind == "route":
            geometry = {"type": "LineString", "coordinates": pairs * (1 + (len(pairs) == 1))}
        own = {
            f"own {name}" if name == "kind" else name: value
            for name, value in shown(properties, problem.clock).items()
        }
        features.append({"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **own}})

    for day, outing in ((each, outing) for each in persons_days(problem, plan) for outing in each.outings):
        route, who = outing.route, {"route": outing.number, **day.who}
        who |= {"shift": outing.staff.shift} if has_several_shifts(problem) else {}
        figures = {name: getattr(route, name) for name in ("leave", "finish", "distance", "salary")}
        add("route", source.map_shapes.line(problem, route), who | figures)
        for position, stop in enumerate(outing.stops):
            add(
                "visit",
                [problem.job_by_id[stop["job"]].location or (0, 0)],
                who | {"position": position} | stop,
            )
    for row in unserved_rows(problem, plan):
        add("unserved", [problem.job_by_id[row["job"]].location or (0, 0)], row)
    for home in dict.fromkeys(problem.home(problem.staff_by_id[route.staff]) for route in plan.routes):
        if home.location:
            add("home", [home.location], {"place": home.id})
    content = {"type": "FeatureCollection", "features": features}
    return json.dumps(content, ensure_ascii=False, allow_nan=False).encode() + b"\n"
