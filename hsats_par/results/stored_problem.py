"""A problem as the result folder stores it, and the hash that identifies it."""

from dataclasses import MISSING, fields
from hashlib import sha256
from typing import Any

import msgspec

from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType
from hsats_par.results.files import array_to_bytes, packed

# The fields of format 1. Any other is left out while it is at its default, so that a problem keeps its hash
# when the model grows.
ALWAYS_WRITTEN = {
    Problem: "jobs staff depot travel geographic speed cost_per_distance clock",
    Job: "id location earliest latest duration skills drop_cost assigned_to extra",
    StaffType: "id skills cost count home shift_start shift_end returns extra",
}
NOT_STORED = ("name", "best_known", "road_source")  # they do not make it another problem


def encoded_problem(problem: Problem) -> tuple[str, bytes]:
    """A hash and the bytes that it is of, the same for equal problems whatever their names."""
    data = _written(problem)
    for name in NOT_STORED:
        data.pop(name, None)
    data["jobs"], data["staff"] = list(map(_written, problem.jobs)), list(map(_written, problem.staff))
    content = packed(msgspec.to_builtins(data, builtin_types=(bytes,), enc_hook=array_to_bytes))
    return sha256(content).hexdigest(), content


def format_needed(problem: Problem) -> int:
    entries: list[Problem | Job | StaffType] = [problem, *problem.jobs, *problem.staff]
    return 1 + any(_written(entry).keys() - {*NOT_STORED, *_always(entry)} for entry in entries)


def _always(entry: Problem | Job | StaffType) -> list[str]:
    return next(names.split() for kind, names in ALWAYS_WRITTEN.items() if isinstance(entry, kind))


def _written(entry: Problem | Job | StaffType) -> dict[str, Any]:
    always, written = _always(entry), {}
    for each in fields(entry):
        value = getattr(entry, each.name)
        default = each.default if each.default_factory is MISSING else each.default_factory()
        if each.name in always or value != default:
            written[each.name] = sorted(value) if isinstance(value, frozenset) else value
    return written
