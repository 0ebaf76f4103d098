"""What the commands that answer a dispatcher share: their flags, and JSON."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hsats_par.cli import options as o
from hsats_par.model.errors import InputError

Day = Annotated[
    str | None,
    typer.Argument(
        metavar="DAY", help="The jobs and staff as they are now, as for solve.", show_default=False
    ),
]
From = Annotated[
    Path, o.option(o.CHANGING, "PLAN", "The plan as it stands: a result folder or a rota.", "--from")
]
Format = Annotated[str, o.option(o.OUTPUT, "text|json", "Default: text.")]


@dataclass
class Terms(o.Flags):
    now: Annotated[
        str | None, o.option(o.CHANGING, "TIME", "What began before this time stays as it was.")
    ] = None
    promise: Annotated[
        str | None, o.option(o.CHANGING, "MIN", "Keep each job within this of its earlier start.")
    ] = None
    change_cost: Annotated[
        float | None, o.option(o.CHANGING, "C", "For each job that goes to another person.")
    ] = None


def wants_json(format: str) -> bool:
    if format.lower() not in ("text", "json"):
        raise InputError(f"--format must be text or json, not {format!r}")
    return format.lower() == "json"


def say_json(value: Any) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
