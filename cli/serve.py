import os
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.model.errors import SolveError

EXAMPLE = "hsats-par serve --port 3000"
ACCESS = "Access"


@dataclass
class Access(o.Flags):
    port: Annotated[int | None, o.option(ACCESS, "N", "Default: 3000. With 0, any that is free.")] = None
    host: Annotated[
        str | None, o.option(ACCESS, "ADDRESS", "Default: 127.0.0.1. Beyond loopback, set HSATS_PAR_TOKEN.")
    ] = None
    allow_host: Annotated[
        list[str] | None, o.option(ACCESS, "NAME", "Also answer to this Host, as behind a proxy. Repeatable.")
    ] = None
    allow_origin: Annotated[
        list[str] | None, o.option(ACCESS, "ORIGIN", "Let the pages of https://example.org call. Repeatable.")
    ] = None


@dataclass
class Work(o.Machines):
    workers: Annotated[
        int | None, o.option(o.MACHINES, "N", "Processes, or Ray actors. Default: the CPUs at hand.")
    ] = None
    queue: Annotated[
        int | None, o.option(o.MACHINES, "N", "Requests of a kind that may wait. Default: 32.")
    ] = None
    lazy: Annotated[
        bool, o.option(o.MACHINES, None, "Compile the rarer rules only when a request has them.", "--lazy")
    ] = False
    roads: Annotated[
        str | None, o.option(o.ROADS, "MAP|URL", "For requests without travel: a map.osm.pbf, or your OSRM.")
    ] = None
    profile: Annotated[str | None, o.option(o.ROADS, "HOW", "car (default), bicycle or foot.")] = None
    traffic: Annotated[float | None, o.option(o.ROADS, "F", "Multiplies the roads' travel times: 1.3.")] = (
        None
    )


def serve(*, access: Access, work: Work) -> None:
    """Answer over HTTP: VROOM's clients, and planner tables as JSON."""
    from hsats_par.service import settings

    token = os.environ.get(settings.TOKEN_VARIABLE)
    chosen = settings.Access(token=token, **access.arguments()), settings.Work(**work.arguments())
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise SolveError(
            'serve needs the extra of that name. Install it with pip install ".[serve]" in a clone, '
            "or put the same brackets after a wheel's file name"
        )
    from hsats_par.service import server

    server.serve(*chosen)
