"""Gives a problem its travel on the roads, and the traffic."""

from collections.abc import Callable
from dataclasses import replace

from hsats_par.model.errors import InputError
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.origins import Roads
from hsats_par.model.problem import Problem
from hsats_par.model.travel_table import TravelTable
from hsats_par.roads.router import is_url

A_SERVER = "server"  # a plan records this, and not the URL: that may hold a key, and a file must not name a host to ask


def on_roads(
    problem: Problem, source: str, profile: str, where: Callable[[str], str] | None = None
) -> Problem:
    from hsats_par.roads.tables import road_travel, router_for

    if problem.travel and not problem.roads:
        raise InputError(
            f'{problem.name} has a travel table; give either that or --roads (--sheet "travel=ignore")'
        )
    if not problem.geographic:
        raise InputError(f"--roads needs lat and lon, or addresses, but {problem.name} has x and y")
    refuse_too_many(TABLED_JOBS, len(problem.jobs), problem.name)
    bare = replace(problem, travel=None)
    places = [
        *(job.site for job in bare.jobs),
        *map(bare.home, bare.staff),
        *filter(None, map(bare.end, bare.staff)),
    ]
    points = {place.id: place.location for place in places if place.location}
    router, map_file = router_for(source, profile)
    seconds, metres = road_travel(router, points, where or (lambda _: problem.name))
    settings = [f"roads={A_SERVER if is_url(source) else source}", f"profile={profile}"]
    return replace(
        problem,
        travel=TravelTable(tuple(points), seconds / 60, metres / 1000),
        roads=Roads(map_file.digest if map_file else None, profile),
        road_source=source,
        read_with=(
            *(each for each in problem.read_with if not each.startswith(("roads=", "profile=", "traffic="))),
            *settings,
        ),
    )


def in_traffic(problem: Problem, factor: float) -> Problem:
    if (setting := f"traffic={factor:.15g}") in problem.read_with:
        return problem
    if not (table := problem.travel):
        raise InputError("--traffic is for --roads or a travel table; for straight lines, lower --speed")
    travel = TravelTable(table.ids, table.time * factor, table.distance)
    return replace(problem, travel=travel, read_with=(*problem.read_with, setting))
