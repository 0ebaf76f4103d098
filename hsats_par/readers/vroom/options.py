"""The `options` that vroom-express takes beside a problem, and those of ours that do not suit it."""

import json
import logging
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.vroom.entries import Entry

log = logging.getLogger(__name__)

LONGEST_SECONDS = 1e8
WITHOUT_EFFECT = {
    "t": "--workers says how many cores are used",
    "x": "--iterations or --time-limit says how long the search is",
}
NOT_FOR_VROOM = (
    "speed",
    "cost_per_distance",
    "breaks",
    "days",
    "round",
    "balance",
    "preference_cost",
    "priority",
    "late_cost",
    "worst_late_cost",
    "continuity_cost",
    "rush_hour",
    "buffer",
    "timezone",
)


def refuse_foreign_options(options: ReadOptions) -> None:
    for setting in options.given.keys() & NOT_FOR_VROOM:
        flag = setting.removesuffix("s" * (setting == "breaks")).replace("_", "-")
        raise InputError(f"--{flag} is not for VROOM's format")


def content_of(text: str | bytes, file: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{file}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{file}: not valid JSON") from None


def asks_for(content: Any, key: str) -> bool:
    """Whether a request switches an option on. It is as in JavaScript, to which "false" is true."""
    options = content.get("options") if isinstance(content, dict) else None
    return isinstance(options, dict) and options.get(key) not in (None, False, "")


def read_options(top: Entry) -> Entry:
    """So that only those count as unknown that are so to vroom-express."""
    options = top.child("options") if isinstance(top.get("options", object), dict) else Entry({}, top.where)
    for key in "cgtxl":
        options.get(key, object)
    return options


def time_limit_of(top: Entry) -> float | None:
    """Of a problem that is to be solved."""
    if asks_for(top.content, "c"):
        raise top.error(
            "the option c (plan mode) keeps the steps as they are, so there is nothing to solve. "
            f"For its answer: hsats-par check {top.where} --to solution.json"
        )
    options = read_options(top)
    for key, why in WITHOUT_EFFECT.items():
        if asks_for(top.content, key):
            log.warning(f"{options.where}: {key} has no effect: {why}")
    if (limit := options.get("l", object)) is None:
        return None
    if type(limit) in (int, float) and 0 < limit <= LONGEST_SECONDS:
        return float(limit)
    log.warning(
        f"{options.where}: l has no effect: it must be a number of seconds above 0, not {limit!r:.60}"
    )
    return None
