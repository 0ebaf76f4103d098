"""What Solomon and VRPLIB files have in common: a depot and customers with time windows."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hsats_par.model.errors import InputError
from hsats_par.model.job import Job
from hsats_par.model.limits import refuse_too_many
from hsats_par.model.problem import DEPOT, Point, Problem, TravelTable
from hsats_par.model.staff import StaffType

NUMBER = re.compile(r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|nan|inf|infinity)", re.IGNORECASE | re.ASCII)
FILLED_LINE = re.compile(r"^[^\S\n]*([^\s#].*)", re.MULTILINE)


@dataclass(frozen=True)
class Stop:
    where: str  # the file and line, for messages
    id: str
    location: Point | None
    earliest: float
    latest: float
    duration: float


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, with their numbers, one at a time."""
    number, counted = 1, 0
    for line in FILLED_LINE.finditer(text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield number, line[1].rstrip()


def finite(text: str, where: str, what: str) -> float:
    if not NUMBER.fullmatch(text):
        raise InputError(f"{where}: {what} is {text[:40]!r}, not a number")
    if not math.isfinite(value := float(text)):
        raise InputError(f"{where}: {what} is {text!r}, not a finite number")
    return value


def whole(text: str, where: str, what: str) -> int:
    if not (value := finite(text, where, what)).is_integer():
        raise InputError(f"{where}: {what} is {text!r}, not a whole number")
    return int(value)


def plain_problem(name: str, file: str, stops: Sequence[Stop], matrix: object = None) -> Problem:
    """The problem of distance alone, from stops of which the first is the depot. Skills are drawn later."""
    depot, *customers = stops
    if not customers:
        raise InputError(f"{file}: there is a depot but no customer; is the file cut short?")
    refuse_too_many("jobs", len(customers), file)
    seen: dict[str, Stop] = {}
    jobs = []
    for stop in stops:
        if stop.id in seen:
            raise InputError(f"{stop.where}: the id {stop.id} is repeated (first at {seen[stop.id].where})")
        seen[stop.id] = stop
        if stop.latest < stop.earliest:
            window = f"ends ({stop.latest:g}) before it starts ({stop.earliest:g})"
            raise InputError(f"{stop.where}: the window of {stop.id} {window}")
        try:
            jobs.append(
                Job(
                    stop.id, stop.location, earliest=stop.earliest, latest=stop.latest, duration=stop.duration
                )
            )
        except InputError as error:
            raise InputError(f"{stop.where}: {error}") from None
    anyone = StaffType("any", count=None, shift_start=depot.earliest, shift_end=depot.latest)
    travel = None if matrix is None else TravelTable((DEPOT, *(stop.id for stop in customers)), matrix)  # type: ignore[arg-type]
    return Problem(tuple(jobs[1:]), (anyone,), depot=depot.location, travel=travel, name=name)
