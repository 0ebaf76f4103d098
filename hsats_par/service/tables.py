"""Records as a problem, by the readers of planner tables."""

from typing import Any, TypeVar

import msgspec
import pandas as pd

from hsats_par.model.errors import InputError
from hsats_par.model.problem import Problem
from hsats_par.readers.inputs import read_frames
from hsats_par.readers.options import ReadingDuringTheDay, ReadOptions
from hsats_par.readers.sheets.columns import plain
from hsats_par.service.call import Call, on_the_roads, refuse_more
from hsats_par.service.limits import MOST_CELLS, MOST_JOBS
from hsats_par.service.schema import Day, TableOptions

NAME = "the request"
Asked = TypeVar("Asked", bound=Day)


def decoded(call: Call, kind: type[Asked]) -> Asked:
    try:
        return msgspec.json.decode(call.body.decode("utf-8-sig"), type=kind)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"{NAME}: {error}") from None


def problem_of(call: Call, day: Day, options: TableOptions, during_the_day: bool) -> Problem:
    refuse_more("jobs", len(day.jobs) - 1, MOST_JOBS)  # one may be the depot
    tables = {name: records for name in Day.__struct_fields__ if (records := getattr(day, name))}
    for name in ("jobs", "staff"):
        if name not in tables:
            raise InputError(f"{name} is empty")
    frames = {name: _frame(name, records) for name, records in tables.items()}
    needs_roads = "travel" not in frames and "x" not in map(plain, frames["jobs"].columns)
    given = {name: getattr(options, name) for name in TableOptions.__struct_fields__}
    reading = (ReadingDuringTheDay if during_the_day else ReadOptions)(
        **given, **(call.roads if needs_roads else {})
    )
    with on_the_roads():
        problem = read_frames(frames, NAME, reading)
    refuse_more("jobs, with each visit of those that repeat", len(problem.jobs), MOST_JOBS)
    return problem


def _frame(table: str, records: list[dict[str, Any]]) -> pd.DataFrame:
    columns = list(dict.fromkeys(key for record in records for key in record))
    refuse_more(f"cells of {table}", len(columns) * len(records), MOST_CELLS)
    for index, record in enumerate(records):
        for key, value in record.items():
            if isinstance(value, dict | list):
                record[key] = _joined(value, f"{table}[{index}].{key}")
    return pd.DataFrame(records, columns=columns, dtype=object)


def _joined(value: list[Any] | dict[str, Any], where: str) -> str:
    if isinstance(value, dict) or any(each is None or isinstance(each, dict | list) for each in value):
        raise InputError(f"{where} must be text, a number, or a list of those")
    return ";".join(map(str, value))
