"""OSRM in this process, on a map that is prepared once."""

import logging
import re
import subprocess
import sys
import time
from collections import deque
from collections.abc import Sequence
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from hsats_par.model.errors import InputError, SolveError
from hsats_par.model.values import Point
from hsats_par.roads.map_file import MapFile, from_the_extra
from hsats_par.roads.router import Matrices, matrices_of, shape_of

log = logging.getLogger(__name__)

OLDEST_PYTHON = (3, 12)
CELLS = 1_000_000  # in one reply, which takes far more memory than its numbers
PROGRESS_SECONDS = 5.0
STEPS = {"extract": "reading its roads", "contract": "finding shortcuts"}


class InProcess:
    def __init__(self, map_file: MapFile, profile: str) -> None:
        if sys.version_info < OLDEST_PYTHON:
            raise InputError(
                "--roads with a map file needs Python 3.12 or later, and this is 3.11. Install "
                '"hsats-par[roads]" under a later Python (for scripts/run, remove .venv), or give an OSRM server\'s URL'
            )
        self._osrm, self._map, self._profile = from_the_extra("osrm"), map_file, profile
        self._name = f"{profile}-{version('osrm-bindings')}"
        self.label, self.key = str(map_file.path), f"{map_file.digest}-{self._name}"

    def table(self, points: Sequence[Point]) -> Matrices:
        rows, parts = max(CELLS // len(points), 1), []
        for first in range(0, len(points), rows):
            sources = list(range(len(points))[first : first + rows])
            parts.append(
                matrices_of(self.ask("Table", points, sources=sources, annotations=["duration", "distance"]))
            )
        return Matrices(*map(np.concatenate, zip(*parts, strict=True)))

    def shape(self, points: Sequence[Point]) -> list[Point]:
        return shape_of(
            self.ask("Route", points, overview="full", geometries="geojson", continue_straight=False)
        )

    def ask(self, service: str, points: Sequence[Point], **options: Any) -> Any:
        parameters = getattr(self._osrm, f"{service}Parameters")
        question = parameters(
            coordinates=[(lon, lat) for lat, lon in points], generate_hints=False, **options
        )
        try:
            return getattr(self._engine, service)(question)
        except RuntimeError as error:
            raise SolveError(f"OSRM has no answer on {self.label}: {error}") from None

    @cached_property
    def _engine(self) -> Any:
        folder = self._map.prepared(self._name, self._prepare)
        try:
            return self._osrm.OSRM(storage_config=str(folder / "map.osrm"), use_shared_memory=False)
        except RuntimeError as error:
            raise SolveError(
                f"The prepared map is damaged ({error}). Remove {folder}, and try again"
            ) from None

    def _prepare(self, path: Path, folder: Path) -> None:
        package, base = Path(str(self._osrm.__file__)).parent, folder / "map.osrm"
        profile = package / "share" / "profiles" / f"{self._profile}.lua"
        arguments: dict[str, list[Any]] = {
            "extract": ["--profile", profile, "--output", base, path.absolute()],
            "contract": [base],
        }
        for number, (step, words) in enumerate(STEPS.items(), start=1):
            log.info(f"Preparing {path} for {self._profile}, which happens once. Step {number} of 2: {words}")
            if failure := _run([package / "bin" / f"osrm-{step}", *arguments[step]]):
                raise InputError(f"{path}: not a map with roads for {self._profile}. OSRM says: {failure}")


def _run(command: list[Any]) -> str | None:
    """Tells now and then what the program is at. Returns its last words if it fails."""
    started = told = time.monotonic()
    last = deque[str](maxlen=1)
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"
    ) as process:
        try:
            for line in process.stdout or ():
                if words := re.sub(r"\x1b\[\d*m|\[[^]]*\] ", "", line).strip(" .\n"):
                    last.append(words[:200])
                    if time.monotonic() > told + PROGRESS_SECONDS:
                        told = time.monotonic()
                        log.info(f"  {told - started:.0f} s: {last[0]}")
        except BaseException:
            process.kill()
            raise
    return "".join(last) or f"exit code {process.returncode}" if process.returncode else None
