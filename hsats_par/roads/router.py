"""What is asked of OSRM, whether it runs in this process or on a server."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from hsats_par.model.values import Point

PROFILES = ("car", "bicycle", "foot")


class Matrices(NamedTuple):
    """NaN where there is no route."""

    seconds: np.ndarray
    metres: np.ndarray
    snapped: np.ndarray  # [point]: the metres to its road


class NoRoadNearby(Exception):
    """Its argument is the index of the point."""


class Router(Protocol):
    """Points are (lat, lon), as everywhere else; OSRM has them the other way round."""

    label: str
    key: str  # equal for routers that give the same answers

    def table(self, points: Sequence[Point]) -> Matrices: ...

    def shape(self, points: Sequence[Point]) -> list[Point]:
        """The way through the points, in order."""


def is_url(source: str) -> bool:
    return bool(re.match(r"[a-z][a-z0-9+.-]+://", source, re.IGNORECASE))


def matrices_of(reply: Any) -> Matrices:
    seconds, metres = (
        np.array([list(row) for row in reply[name]], float) for name in ("durations", "distances")
    )
    return Matrices(seconds, metres, np.array([each["distance"] for each in reply["sources"]], float))


def shape_of(reply: Any) -> list[Point]:
    return [(float(pair[1]), float(pair[0])) for pair in reply["routes"][0]["geometry"]["coordinates"]]
