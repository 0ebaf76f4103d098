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


def parse_home_care_plan(text: str, file: str) -> Routes:
    """Without its times, which follow from the order."""
    routes = []
    for index, route in enumerate(decoded(text, _Plan, file).routes):
        jobs = []
        for position, visit in enumerate(route.locations or ()):
            patient, service = visit.patient or visit.patient_id, visit.service or visit.service_id
            if not (patient and service):
                where = f"{file}, routes[{index}].locations[{position}]"
                raise InputError(f"{where}: a visit needs a patient and a service")
            jobs.append(job_id(patient, service))
        routes += [(route.caregiver_id, jobs)] * bool(jobs)
    return routes


def read_home_care_plan(path: Path, problem: Problem) -> Routes:
    routes = parse_home_care_plan(read_text(path), str(path))
    for caregiver, jobs in routes:
        if caregiver not in problem.staff_by_id:
            raise InputError(f"{path}: {problem.name} has no caregiver {caregiver!r}; {OTHER}")
        for stray in (job for job in jobs if job not in problem.job_by_id):
            raise InputError(f"{path}: {problem.name} has no visit {stray!r}; {OTHER}")
    return routes
