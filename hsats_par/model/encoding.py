"""A problem as bytes, and the hash that identifies it."""

import io
from dataclasses import MISSING, Field, fields
from functools import cache
from hashlib import sha256
from typing import Any, TypeVar

import msgspec
import numpy as np

from hsats_par.model.earlier import Earlier
from hsats_par.model.job import Job
from hsats_par.model.link import Link
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType

Stored = TypeVar("Stored")
Entry = Problem | Job | StaffType | Earlier | Link

# The fields of format 1. Any other is left out while it is at its default, so that a problem keeps its hash
# when the model grows.
ALWAYS_WRITTEN = {
    Problem: "jobs staff depot travel geographic speed cost_per_distance clock",
    Job: "id location earliest latest duration skills drop_cost assigned_to extra",
    StaffType: "id skills cost count home shift_start shift_end returns extra",
    Earlier: "routes unserved now promise change_cost stands",  # it came with format 2
    Link: "first second",  # and this with format 3
}
ADDED_IN_FORMAT_2 = {
    Problem: "read_with rounding numbering preference_cost balance days earlier places roads",
    Job: "windows demand priority preferred not_for status actual_start actual_end release_date due_date",
    StaffType: "breaks capacity max_duration max_jobs max_distance hourly_cost overtime_after overtime_cost "
    "cost_per_distance end_at start_at max_travel_time driving_cost working_cost days date",
    Earlier: "",
}
NOT_STORED = ("name", "best_known", "road_source", "priority_labels")  # they do not make it another problem


def encoded_problem(problem: Problem) -> tuple[str, bytes]:
    """A hash and the bytes that it is of, the same for equal problems whatever their names."""
    data = _written(problem)
    for name in NOT_STORED:
        data.pop(name, None)
    data["jobs"], data["staff"] = list(map(_written, problem.jobs)), list(map(_written, problem.staff))
    if problem.links:
        data["links"] = list(map(_written, problem.links))
    if problem.earlier:
        data["earlier"] = _written(problem.earlier)
        for name in data["earlier"].keys() & {"altered_jobs", "altered_staff"}:
            data["earlier"][name] = [list(map(_written, pair)) for pair in data["earlier"][name]]
    content = packed(msgspec.to_builtins(data, builtin_types=(bytes,), enc_hook=array_to_bytes))
    return sha256(content).hexdigest(), content


def format_needed(problem: Problem) -> int:
    entries: list[Entry] = [problem, *problem.jobs, *problem.staff, *filter(None, [problem.earlier])]
    return max(_format_of(*each) for each in {(type(entry), tuple(_written(entry))) for entry in entries})


def _format_of(kind: type, written: tuple[str, ...]) -> int:
    later = {*written} - {*NOT_STORED, *_names(ALWAYS_WRITTEN, kind)}
    return 3 if later - {*_names(ADDED_IN_FORMAT_2, kind)} else 2 if later else 1


def _names(by_kind: dict[type, str], kind: type) -> list[str]:
    return next(names.split() for base, names in by_kind.items() if issubclass(kind, base))


@cache
def _left_out_at(kind: type) -> list[tuple[str, Any]]:
    """Each field with the value at which it is not written, if there is one."""
    always = _names(ALWAYS_WRITTEN, kind)
    return [(each.name, MISSING if each.name in always else _default(each)) for each in fields(kind)]


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _written(entry: Entry) -> dict[str, Any]:
    kind: type = type(entry)
    return {
        name: sorted(value) if isinstance(value, frozenset) else value
        for name, default in _left_out_at(kind)
        if (value := getattr(entry, name)) is not default and value != default
    }


def packed(value: object) -> bytes:
    """MessagePack, which unlike a pickle runs no code when it is read."""
    return msgspec.msgpack.encode(value, enc_hook=array_to_bytes)


def unpacked(content: bytes, kind: type[Stored]) -> Stored:
    return msgspec.msgpack.decode(content, type=kind, dec_hook=_array_from_bytes)


def array_to_bytes(array: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _array_from_bytes(kind: type, content: Any) -> np.ndarray:
    return np.load(io.BytesIO(content), allow_pickle=False)
