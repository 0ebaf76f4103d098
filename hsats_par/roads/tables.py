"""Travel between places on the roads, checked for points that are not on the map, and cached."""

import logging
import os
import zipfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256

import numpy as np

from hsats_par.model.errors import InputError, SolveError
from hsats_par.model.values import Point
from hsats_par.roads.in_process import InProcess
from hsats_par.roads.map_file import MapFile
from hsats_par.roads.router import Matrices, NoRoadNearby, Router, is_url
from hsats_par.roads.server import Server
from hsats_par.user_cache import cached_folder

log = logging.getLogger(__name__)

FAR_METRES, DOUBTFUL_METRES = 1000, 300
TABLES_KEPT, MOST_NAMED = 20, 10


def router_for(source: str, profile: str) -> tuple[Router, MapFile | None]:
    if is_url(source):
        return Server(source, profile), None
    map_file = MapFile.at(source)
    return InProcess(map_file, profile), map_file


def road_travel(
    router: Router, places: Mapping[str, Point], where: Callable[[str], str]
) -> tuple[np.ndarray, np.ndarray]:
    """Seconds and metres, infinite where there is no route. `where` tells the row of a place."""
    names: dict[Point, str] = {}
    for name, point in places.items():
        names.setdefault(point, name)
    points, labels = list(names), [f"{where(name)}: {name!r}" for name in names.values()]
    try:
        # OSRM wants two points at least.
        found = _cached_table(router, points * (1 + (len(points) == 1)))
    except NoRoadNearby as error:
        cause = "has no road nearby; are lat and lon swapped, or is it the wrong map?"
        raise InputError(f"{labels[error.args[0] % len(points)]} {cause}") from None
    _refuse_points_off_the_map(router, points, labels, found.snapped[: len(points)])
    if (cut_off := np.isnan(found.seconds)).any():
        worst = int((cut_off.sum(axis=0) + cut_off.sum(axis=1)).argmax())
        count = cut_off[worst].sum() + cut_off[:, worst].sum()
        log.warning(
            f"{labels[worst]} is in {count:,} of the {cut_off.sum():,} pairs with no route, which count as unreachable"
        )
    index = {point: row for row, point in enumerate(points)}
    rows = np.ix_(*[[index[point] for point in places.values()]] * 2)
    missing = cut_off | np.isnan(found.metres)
    # Between points a hair apart, OSRM's distance can be a little below zero.
    seconds, metres = (np.where(missing, np.inf, matrix.clip(0))[rows] for matrix in found[:2])
    return seconds, metres


def _refuse_points_off_the_map(
    router: Router, points: list[Point], labels: list[str], snapped: np.ndarray
) -> None:
    for index in np.flatnonzero((snapped > DOUBTFUL_METRES) & (snapped <= FAR_METRES))[:MOST_NAMED]:
        log.warning(
            f"{labels[index]} is {snapped[index]:.0f} m from the nearest road, and that way is not counted"
        )
    far = np.flatnonzero(snapped > FAR_METRES)
    lines = []
    for index in far[:MOST_NAMED]:
        cause = "it is outside the map, or a digit is wrong, or lat and lon are swapped"
        if _is_on_the_map(router, points[index][::-1]):
            cause = "its latitude and longitude are swapped, by the look of it"
        elif len(far) == len(points):
            cause = "so are all the others, so this may be the wrong map"
        lines.append(
            f"{labels[index]} is {snapped[index] / 1000:,.1f} km from the nearest road of {router.label}: {cause}"
        )
    if lines:
        raise InputError(
            "\n  ".join([*lines, *[f"and {len(far) - MOST_NAMED:,} more"] * (len(far) > MOST_NAMED)])
        )


def _is_on_the_map(router: Router, point: Point) -> bool:
    with suppress(NoRoadNearby, SolveError):
        return abs(point[0]) <= 85 and bool(router.table([point, point]).snapped[0] <= FAR_METRES)
    return False


def _cached_table(router: Router, points: Sequence[Point]) -> Matrices:
    folder = cached_folder("road-tables")
    path = folder / f"{sha256(router.key.encode() + np.array(points).tobytes()).hexdigest()}.npz"
    with suppress(OSError, ValueError, EOFError, KeyError, zipfile.BadZipFile), np.load(path) as stored:
        return Matrices(*(stored[name] for name in Matrices._fields))
    found = router.table(points)
    with suppress(OSError):  # a full cache is no reason to fail
        with (partial := path.with_suffix(f".{os.getpid()}")).open("wb") as file:
            np.savez(file, **found._asdict())
        partial.replace(path)
        for old in sorted(folder.iterdir(), key=os.path.getmtime)[:-TABLES_KEPT]:
            old.unlink()
    return found
