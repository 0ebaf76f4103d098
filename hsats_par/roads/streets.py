"""What a map file says of streets, houses and towns. It is read once, and then cached."""

import logging
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import msgspec
import numpy as np

from hsats_par.model.errors import InputError
from hsats_par.model.values import Point
from hsats_par.roads.map_file import MapFile, from_the_extra

log = logging.getLogger(__name__)

MAIN, MINOR, PATH = range(3)
RANKS = dict.fromkeys(("motorway", "trunk", "primary", "secondary", "tertiary"), MAIN) | dict.fromkeys(
    ("residential", "unclassified", "living_street", "road"), MINOR
)
NOT_THERE = ("proposed", "construction", "abandoned", "platform", "bus_stop", "elevator", "corridor")
TOWNS = ("city", "town", "village", "suburb", "quarter", "hamlet")


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str
    location: Point


class Way(NamedTuple):
    names: tuple[str, ...]
    rank: int
    packed: bytes  # pairs of 32-bit floats, which are exact to a metre or two

    @property
    def points(self) -> np.ndarray:
        return np.frombuffer(self.packed, np.float32).reshape(-1, 2).astype(float)


@dataclass(frozen=True)
class Streets:
    ways: list[Way]
    houses: list[House]
    towns: list[tuple[str, Point]]

    @cached_property
    def middles(self) -> np.ndarray:
        """A point of each way."""
        pairs = (way.packed[len(way.packed) // 16 * 8 :][:8] for way in self.ways)
        return np.frombuffer(b"".join(pairs), np.float32).reshape(-1, 2)


def streets_of(map_file: MapFile) -> Streets:
    return msgspec.msgpack.decode(
        (map_file.prepared("streets-1", _prepare) / "streets").read_bytes(), type=Streets
    )


def _prepare(path: Path, folder: Path) -> None:
    log.info(f"Reading the streets and addresses of {path}, which happens once")
    try:
        (folder / "streets").write_bytes(msgspec.msgpack.encode(_read(str(path.absolute()))))
    except RuntimeError as error:
        raise InputError(f"{path}: not a map that can be read: {error}") from None


def _read(path: str) -> Streets:
    osmium, found = from_the_extra("osmium"), Streets([], [], [])
    # A house may get its street from a relation, and a building with a courtyard is one.
    streets: dict[tuple[str, int], str] = {}
    outlines: dict[int, dict[str, str]] = {}
    for relation in osmium.FileProcessor(path, osmium.osm.RELATION):
        if relation.tags.get("type") == "associatedStreet":
            streets |= {
                (member.type, member.ref): relation.tags.get("name", "") for member in relation.members
            }
        elif "addr:housenumber" in relation.tags:
            outlines |= {
                member.ref: dict(relation.tags) for member in list(relation.members)[:1] if member.type == "w"
            }
    reader = osmium.FileProcessor(path, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for entry in reader.with_filter(osmium.filter.EmptyTagFilter().enable_for(osmium.osm.NODE)):
        tags = entry.tags
        address = tags if "addr:housenumber" in tags or entry.is_node() else outlines.get(entry.id, {})
        is_road = entry.is_way() and tags.get("highway", "proposed") not in NOT_THERE
        is_town = entry.is_node() and tags.get("place") in TOWNS and "name" in tags
        if not (is_road or is_town or "addr:housenumber" in address) or not (points := _points(entry)):
            continue
        if is_road:
            names = tuple(tags[key] for key in ("name", "alt_name", "official_name") if key in tags)
            rank = RANKS.get(tags["highway"].removesuffix("_link"), PATH)
            found.ways.append(Way(names, rank, np.array(points, np.float32).tobytes()))
        if is_town:
            found.towns.append((tags["name"], points[0]))
        street = (
            address.get("addr:street")
            or address.get("addr:place")
            or streets.get((entry.type_str(), entry.id))
        )
        if street and "addr:housenumber" in address:
            lat, lon = np.mean(list(dict.fromkeys(points)), axis=0).round(7).tolist()
            details = (address.get(f"addr:{key}", "") for key in ("housenumber", "postcode", "city"))
            found.houses.append(House._make((street, *details, (lat, lon))))
    return found


def _points(entry: Any) -> list[Point]:
    locations = [entry.location] if entry.is_node() else [node.location for node in entry.nodes]
    return [(each.lat, each.lon) for each in locations if each.valid()]
