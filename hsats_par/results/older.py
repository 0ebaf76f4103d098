"""Gives what an earlier release wrote the tables and columns that were added since."""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any

import pyarrow as pa

from hsats_par.model.problem import Problem
from hsats_par.results.manifest import Manifest
from hsats_par.results.schemas import KEY, OWN_COLUMNS, SCHEMAS, SETTINGS
from hsats_par.runs.rows import plan_of_visits, route_rows
from hsats_par.runs.run import RunRows
from hsats_par.runs.setup import Setup

LATER_TABLES = ("routes", "breaks", "changes")
# Later columns that equal an earlier one: every job had a priority of 1.
SAME_AS = {"priority_unserved": "required_unserved"}
DEFAULTS = {"penalty": 0.0, "broken_promises": 0, "promised_unserved": 0, "shift": 1, "unavailable": False}


def with_later_columns(
    found: pa.Table, table: str, manifest: Manifest, problem_of: Callable[[str], Problem]
) -> pa.Table:
    """The settings come from the manifest. A column that nothing can tell is null."""
    schema, present = SCHEMAS[table], found.column_names
    missing = [column for column in schema if column.name not in present]
    if not missing:
        return found
    by_key = {
        setup.key: DEFAULTS | dict(zip(SETTINGS, manifest.settings_of(setup), strict=True))
        for setup in manifest.setups
    }
    settings = [by_key[key] for key in zip(*(found[name].to_pylist() for name in KEY), strict=True)]
    for column in missing:
        if same := SAME_AS.get(column.name):
            values = found[same]
        elif column.name == "late":
            values = pa.array(_lateness(found, manifest, problem_of), column.type)
        else:
            values = pa.array([row.get(column.name) for row in settings], column.type)
        found = found.append_column(column, values)
    return found.select([*schema.names, *(name for name in present if name not in schema.names)])


def _lateness(visits: pa.Table, manifest: Manifest, problem_of: Callable[[str], Problem]) -> list[float]:
    """Only a visit that was past could be late then."""
    rows = zip(*(visits[name].to_pylist() for name in ("instance", "job", "start")), strict=True)
    return [
        problem_of(instance).job_by_id[job].lateness(start) if manifest.inputs[instance].replanned else 0.0
        for instance, job, start in rows
    ]


def with_later_rows(rows: RunRows, setup: Setup, problem_of: Callable[[str], Problem]) -> RunRows:
    """A saved run, of a study that was stopped."""
    short = [
        table
        for table, own in rows.items()
        if table in OWN_COLUMNS and own and len(own[0]) < len(OWN_COLUMNS[table])
    ]
    named: dict[str, list[dict[str, Any]]] = {
        table: [DEFAULTS | dict(zip(OWN_COLUMNS[table], row, strict=False)) for row in rows[table]]
        for table in {*short, *["runs", "visits"] * ("routes" not in rows)}
    }
    for visit in (visit for visit in named.get("visits", ()) if "late" not in visit):
        visit["late"] = problem_of(setup.instance).job_by_id[visit["job"]].lateness(visit["start"])
    rows = rows | {table: [_whole(row, table) for row in own] for table, own in named.items()}
    if "routes" in rows:
        return rows
    run = rows["runs"][0][0]
    return rows | route_rows(run, plan_of_visits(named["visits"], setup, run, problem_of(setup.instance)))


def _whole(row: dict[str, Any], table: str) -> tuple[Any, ...]:
    return tuple(row.get(name, row.get(SAME_AS.get(name, ""))) for name in OWN_COLUMNS[table])


def routes_of_visits(
    visits: pa.Table, manifest: Manifest, problem_of: Callable[[str], Problem]
) -> Iterator[tuple[Setup, list[tuple[Any, ...]]]]:
    setups = {setup.key: setup for setup in manifest.setups}
    rows = (row for batch in visits.to_batches(10_000) for row in batch.to_pylist())
    for (*key, run), of_run in groupby(rows, key=lambda row: [row[name] for name in (*KEY, "run")]):
        setup = setups[tuple(key)]
        yield setup, route_rows(run, plan_of_visits(of_run, setup, run, problem_of(setup.instance)))["routes"]
