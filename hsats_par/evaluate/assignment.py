"""The routes that a caller gives to `check`, in whatever form they have them."""

from collections.abc import Iterable, Mapping
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.plan import Assignment, Plan
from hsats_par.model.route import Route
from hsats_par.model.values import builtin, id_of, several


def assignment_of(given: Any) -> Assignment:
    """From a `Plan` or its routes, from pairs of staff and jobs, or from a dict of them."""
    given = getattr(given, "plan", given)  # a Solution
    if isinstance(given, Plan):
        return given.assignment
    if isinstance(given, Mapping) or hasattr(given, "to_dict"):
        given = given.items()
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"a plan is a list of (staff id, [job id, ...]), not {type(given).__name__}")
    return [_route(route, number) for number, route in enumerate(given)]


def _route(route: Any, number: int) -> tuple[str, tuple[str, ...]]:
    if isinstance(route, Route):
        return route.staff, route.jobs
    pair = several(route)
    jobs = builtin(pair[1]) if len(pair) == 2 else None
    if not isinstance(jobs, Iterable):
        raise InputError(f"route {number} must be a pair (staff id, [job id, ...]), not {route!r:.80}")
    return id_of(pair[0]), tuple(map(id_of, jobs))
