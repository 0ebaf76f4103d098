"""The home-care files of Ceschia, Di Gaspero, Rosati and Schaerf: patients, caregivers and double visits."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Any, Literal, TypeVar

import msgspec
import numpy as np
from msgspec import Meta, Struct

from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.job import Job
from hsats_par.model.limits import TABLED_JOBS, refuse_too_many
from hsats_par.model.link import Link
from hsats_par.model.problem import DEPOT, Numbering, Problem
from hsats_par.model.staff import HOUR, StaffType
from hsats_par.model.travel_table import TravelTable
from hsats_par.readers.benchmarks.fleet import told_at

WEIGHT = 1 / 3  # of the travel, the sum of lateness and the greatest lateness alike
DIGITS = 9  # beyond which some published windows carry noise

Layout = TypeVar("Layout")
Amount = Annotated[float, Meta(ge=0)]
Id = Annotated[str, Meta(min_length=1)]


class _Strict(Struct, forbid_unknown_fields=True):
    """Later versions of the format add shifts and other rules, which must not be passed over."""


class _Visit(_Strict):
    service: Id
    duration: Amount | None = None


class _Synchronization(_Strict):
    type: Literal["simultaneous", "sequential"]
    distance: tuple[float, float] | None = None


class _Patient(_Strict):
    id: Id
    time_window: tuple[float, float]
    required_caregivers: Annotated[list[_Visit], Meta(min_length=1, max_length=2)]
    synchronization: _Synchronization | None = None
    location: tuple[float, float] | None = None


class _Service(_Strict):
    id: Id
    default_duration: Amount | None = None


class _Caregiver(_Strict):
    id: Id
    abilities: list[str]


class _Office(_Strict):
    id: Id
    location: tuple[float, float] | None = None


class _Instance(_Strict):
    patients: Annotated[list[_Patient], Meta(min_length=1)]
    services: list[_Service]
    caregivers: Annotated[list[_Caregiver], Meta(min_length=1)]
    central_offices: Annotated[list[_Office], Meta(min_length=1, max_length=1)]
    distances: list[list[Amount]]
    name: Any = None
    area: Any = None


def is_home_care(text: str) -> bool:
    return bool(re.search(r'"(central_offices|required_caregivers)"\s*:', text))


def came_as_home_care(problem: Problem) -> bool:
    return problem.numbering is not None and "patient" in problem.jobs[0].extra


def parse_home_care(text: str, name: str, file: str) -> Problem:
    """The cost of a plan is the published objective."""
    instance = decoded(text, _Instance, file)
    for key in ("patients", "services", "caregivers"):
        _refuse_repeats((each.id for each in getattr(instance, key)), f"{file}, {key}")
    refuse_too_many(TABLED_JOBS, sum(len(each.required_caregivers) for each in instance.patients), file)
    durations = {service.id: service.default_duration for service in instance.services}
    jobs, links, rows = list[Job](), list[Link](), [0]
    for row, patient in enumerate(instance.patients, start=1):
        with told_at(f"{file}, patient {patient.id!r}"):
            visits = _jobs(patient, durations)
            links += _links(patient, visits)
        jobs += visits
        rows += [row] * len(visits)
    times = _distances(instance, file)[np.ix_(rows, rows)]
    with told_at(file):
        staff = [StaffType(each.id, skills=frozenset(each.abilities)) for each in instance.caregivers]
        return Problem(
            tuple(jobs),
            tuple(staff),
            depot=instance.central_offices[0].location,
            travel=TravelTable((DEPOT, *(job.id for job in jobs)), times),
            links=tuple(links),
            cost_per_distance=WEIGHT,
            worst_late_cost=HOUR * WEIGHT,
            numbering=Numbering(
                {job.id: node for node, job in enumerate(jobs, start=1)}, tuple(each.id for each in staff)
            ),
            name=name,
        )


def job_id(patient: str, service: str) -> str:
    return f"{patient}/{service}"


def decoded(text: str, layout: type[Layout], file: str) -> Layout:
    try:
        return msgspec.json.decode(text, type=layout)
    except msgspec.ValidationError as error:
        cause, _, place = str(error).partition(" - at ")
        where = ", ".join(filter(None, [file, place.strip("`$.")]))
        raise InputError(f"{where}: not the home-care layout: {cause[:200]}") from None
    except (msgspec.DecodeError, RecursionError) as error:
        byte = re.search(r"\(byte (\d+)\)", str(error))
        line = text.encode().count(b"\n", 0, int(byte[1]) if byte else None) + 1
        raise InputError(f"{file}, line {line}: not valid JSON: {error}") from None


def _jobs(patient: _Patient, durations: dict[str, float | None]) -> list[Job]:
    opens, closes = (round(time, DIGITS) for time in patient.time_window)
    together = patient.synchronization and patient.synchronization.type == "simultaneous"
    _refuse_repeats((visit.service for visit in patient.required_caregivers), "required_caregivers")
    jobs: list[Job] = []
    for visit in patient.required_caregivers:
        if visit.service not in durations:
            raise InputError(
                f"{visit.service!r} is not one of the services{suggestion(visit.service, durations)}"
            )
        if (duration := durations[visit.service] if visit.duration is None else visit.duration) is None:
            raise InputError(f"{visit.service!r} has neither a duration nor a default_duration")
        jobs.append(
            Job(
                job_id(patient.id, visit.service),
                patient.location,
                earliest=opens,
                latest=closes,
                duration=duration,
                skills=frozenset([visit.service]),
                late_cost=HOUR * WEIGHT,
                together_with=jobs[0].id if together and jobs else None,
                extra={"patient": patient.id, "service": visit.service},
            )
        )
    return jobs


def _links(patient: _Patient, jobs: list[Job]) -> list[Link]:
    """A sequential pair counts from start to start, and may overlap, which `after` cannot say."""
    tie = patient.synchronization
    if (tie is None) != (len(jobs) == 1):
        raise InputError("two required_caregivers need a synchronization, and one has none")
    if tie is None:
        return []
    if (tie.distance is None) != (tie.type == "simultaneous"):
        raise InputError("a sequential synchronization needs a distance, and a simultaneous one has none")
    if tie.distance is None:
        return []
    least, most = (round(lag, DIGITS) for lag in tie.distance)
    return [Link(jobs[0].id, jobs[1].id, least=least, most=most, by="different", rule="synchronization")]


def _distances(instance: _Instance, file: str) -> np.ndarray:
    size = len(instance.patients) + 1
    lists: dict[str, list[Any]] = {"distances": instance.distances}
    lists |= {f"distances[{index}]": row for index, row in enumerate(instance.distances)}
    for where, entries in lists.items():
        if len(entries) != size:
            raise InputError(
                f"{file}, {where}: {len(entries)} entries, but the office and the patients are {size}"
            )
    return np.array(instance.distances, np.float64)


def _refuse_repeats(ids: Iterable[str], where: str) -> None:
    for repeated, count in Counter(ids).most_common(1):
        if count > 1:
            raise InputError(f"{where}: {repeated!r} is listed more than once")
