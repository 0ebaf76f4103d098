"""Keeps the routes' shapes and the streets in a result folder, so that later commands need no map."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from hsats_par.model.errors import InputError, SolveError
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route, Visit
from hsats_par.results.result import Result, key_of, rank_of
from hsats_par.results.store import Store
from hsats_par.runs.rows import staff_type_of

log = logging.getLogger(__name__)

MOST_RUNS = 30  # the best ones


def save_map_shapes(result: Result, read: Iterable[Problem]) -> None:
    """`read` are the problems that this command has read, which know their map or server."""
    sources, store = {problem.name: problem.road_source for problem in read}, Store(result.folder)
    for name, record in result.manifest.inputs.items():
        if record.on_roads and not store.has_map_shapes(record.problem):
            from hsats_par.roads.map_shapes import map_shapes_of

            problem = replace(result.problem(name), road_source=sources.get(name))
            try:
                map_shapes = map_shapes_of(problem, _routes(result, name))
                if map_shapes.shapes:
                    store.save_map_shapes(record.problem, map_shapes)
            except (InputError, SolveError, OSError) as error:
                log.warning(f"The plan is saved, but its map will have straight lines: {error}")


def _routes(result: Result, instance: str) -> Iterable[Route]:
    setups = {setup.key: setup for setup in result.manifest.setups}
    runs = sorted((row for row in result.runs.to_pylist() if row["instance"] == instance), key=rank_of)
    for run in runs[:MOST_RUNS]:
        visits = result.rows_of("visits", setups[key_of(run)], run["run"]).to_pylist()
        for (_, staff), rows in groupby(visits, key=lambda visit: (visit["route"], staff_type_of(visit))):
            yield Route(staff, tuple(Visit(row["job"], 0, 0, 0) for row in rows), 0, 0, 0)
