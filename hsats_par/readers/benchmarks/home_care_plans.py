"""The plans of the home-care problems: each caregiver's visits in order."""

import re
from pathlib import Path

from msgspec import Struct

from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.readers.benchmarks.home_care import decoded, job_id
from hsats_par.readers.benchmarks.sol_format import OTHER, Routes
from hsats_par.readers.text import read_text

SUFFIX = ".sol.json"


class _Visit(Struct):
    patient: str = ""
    patient_id: str = ""
    service: str = ""
    service_id: str = ""


class _Route(Struct):
    caregiver_id: str
    locations: list[_Visit] | None = None


class _Plan(Struct):
    routes: list[_Route]


def is_home_care_plan(text: str) -> bool:
    return bool(re.search(r'"caregiver_id"\s*:', text)) and not re.search(r'"visits"\s*:', text)


def read_home_care_plan(path: Path, problem: Problem, encoding: str | None = None) -> Routes:
    """Without its times, which follow from the order."""
    routes = []
    for index, route in enumerate(decoded(read_text(path, encoding), _Plan, str(path)).routes):
        where = f"{path}, routes[{index}]"
        if route.caregiver_id not in problem.staff_by_id:
            raise InputError(f"{where}: {problem.name} has no caregiver {route.caregiver_id!r}; {OTHER}")
        jobs = []
        for position, visit in enumerate(route.locations or ()):
            patient, service = visit.patient or visit.patient_id, visit.service or visit.service_id
            if not (patient and service):
                raise InputError(f"{where}.locations[{position}]: a visit needs a patient and a service")
            if (job := job_id(patient, service)) not in problem.job_by_id:
                raise InputError(
                    f"{where}.locations[{position}]: {problem.name} has no patient {patient!r} "
                    f"who needs {service!r}; {OTHER}"
                )
            jobs.append(job)
        routes += [(route.caregiver_id, jobs)] * bool(jobs)
    return routes
