"""A request in VROOM's format."""

import json
import time
from dataclasses import replace
from typing import Any

import msgspec

from hsats_par.exports.vroom import vroom_solution_of
from hsats_par.exports.vroom_plan_mode import answer_in_plan_mode
from hsats_par.model.errors import InputError
from hsats_par.model.limits import LIMITS
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.options import asks_for
from hsats_par.readers.vroom.problem import parse_vroom
from hsats_par.service.call import Call, Content, on_the_roads, refuse_more
from hsats_par.service.limits import LONGEST_SEARCH_SECONDS, MOST_JOBS

NAME = "the request"


class Outline(msgspec.Struct):
    """As much as the limits need, which is quick to read."""

    jobs: list[msgspec.Raw] = []
    shipments: list[msgspec.Raw] = []
    vehicles: list[msgspec.Raw] = []
    matrices: dict[str, dict[str, msgspec.Raw]] = {}
    matrix: list[msgspec.Raw] | None = None
    options: Any = None

    @property
    def has_durations(self) -> bool:
        return self.matrix is not None or any("durations" in each for each in self.matrices.values())

    def asks_for(self, option: str) -> bool:
        return asks_for({"options": self.options}, option)


def vroom(call: Call) -> Content:
    text, outline = _outlined(call.body)
    if outline.asks_for("g") and not call.work.roads:
        raise InputError("options.g: geometry needs a service that was started with --roads")
    roads = ReadOptions(**call.roads)
    with on_the_roads():
        if outline.asks_for("c"):
            return answer_in_plan_mode(
                text, replace(roads, traffic=None) if outline.has_durations else roads, NAME
            )
        options = ReadOptions() if outline.has_durations else roads
        problem, time_limit = parse_vroom(text, NAME, NAME, options)
    loaded = time.perf_counter()
    plan = call.search(problem, time_limit)
    solved = time.perf_counter()
    with on_the_roads():
        content = json.loads(vroom_solution_of(plan, roads))
    times = {"loading": loaded - call.started, "solving": solved - loaded}
    content["summary"]["computing_times"] |= {name: round(1000 * each) for name, each in times.items()}
    return content


def _outlined(body: bytes) -> tuple[str, Outline]:
    try:
        outline = msgspec.json.decode(text := body.decode("utf-8-sig"), type=Outline)
    except (msgspec.DecodeError, UnicodeError) as error:
        raise InputError(f"{NAME}: {error}") from None
    refuse_more("jobs and steps of shipments", len(outline.jobs) + 2 * len(outline.shipments), MOST_JOBS)
    refuse_more("vehicles", len(outline.vehicles), LIMITS["staff types"])
    limit = outline.options.get("l") if isinstance(outline.options, dict) else None
    if isinstance(limit, int | float) and limit > LONGEST_SEARCH_SECONDS:
        raise InputError(f"options.l is more than the limit of {LONGEST_SEARCH_SECONDS} seconds")
    return text, outline
