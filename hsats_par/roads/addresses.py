"""Finds an address on a map. What is missing or could be in two places is refused, with the nearest candidates."""

import difflib
import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hsats_par.model.values import Point
from hsats_par.roads.spelling import BEFORE_A_NUMBER, key_of, words_of
from hsats_par.roads.streets import House, Streets, Way

METRES_A_DEGREE = 111_200
SAME_HOUSE_METRES, SAME_STREET_METRES = 200, 400
NUMBER = re.compile(r"\d{1,5}(?:-\d+)?(?:bis|ter|quater|[a-z])?")


class AddressError(ValueError):
    """Whoever catches it knows the row."""


class Match(NamedTuple):
    location: Point
    label: str
    doubt: str = ""


class _Parts(NamedTuple):
    street: str  # its key
    number: str
    rest: list[str]  # words that may name the postcode and the town


class AddressBook:
    def __init__(self, streets: Streets) -> None:
        self._names: dict[str, str] = {}
        self._ways: dict[str, list[Way]] = {}
        self._houses: dict[str, list[House]] = {}
        self._areas: dict[str, list[Point]] = {}  # postcodes and towns
        self._loose: dict[str, set[str]] = {}
        self._keys: dict[str, str] = {}
        for way in streets.ways:
            for name in way.names:
                self._ways.setdefault(self._key(name), []).append(way)
        for house in streets.houses:
            self._houses.setdefault(self._key(house.street), []).append(house)
        self._towns = [
            *streets.towns,
            *((house.town, house.location) for house in streets.houses if house.town),
        ]
        self._postcodes = [(house.postcode, house.location) for house in streets.houses if house.postcode]
        named = (*self._towns, *self._postcodes)
        spelt = {name: key_of(words_of(name)) for name in {name for name, _ in named}}
        for name, location in named:
            self._areas.setdefault(spelt[name], []).append(location)

    def find(self, text: str) -> Match:
        parts = self._parse(text)
        areas, strange = self._areas_in(parts.rest)
        houses = self._houses.get(parts.street, [])
        exact = [house for house in houses if key_of(words_of(house.number)) == parts.number]
        exact = exact or [house for house in houses if parts.number in _numbers_within(house.number)]
        name = self._names[parts.street]
        options = [
            Match(group[0].location, f"{group[0].number} {name}")
            for group in (
                [exact[index] for index in each]
                for each in _groups([np.array([house.location]) for house in exact], SAME_HOUSE_METRES)
            )
        ]
        on_street = list(self._on_the_street(parts, name))
        # The house's own street is no rival, but a street of that name in the town that is asked for is.
        if areas or not options:
            options += [
                match
                for match, points in on_street
                if not any(_metres(points, each.location).min() < SAME_STREET_METRES for each in options)
            ]
        match = self._only(options, areas, text)
        if strange:
            unknown = f"the map does not know {' '.join(strange)!r} as a postcode or a town"
            tagged = {house.postcode for house in exact if house.postcode}
            if tagged and any(re.fullmatch(r"\d{4,}", word) for word in strange):
                raise AddressError(f"{unknown}; the nearest is {self._described(match)}")
            match = match._replace(doubt="; ".join(filter(None, (match.doubt, unknown))))
        return match

    def _key(self, name: str) -> str:
        if name not in self._keys:
            words = words_of(name)
            self._keys[name] = key = key_of(words)
            self._names.setdefault(key, name)
            self._loose.setdefault(key_of(words, loosely=True), set()).add(key)
        return self._keys[name]

    def _parse(self, text: str) -> _Parts:
        """The street is the longest run of words that the map knows, with only a number and an area beside it."""
        pieces = [words for piece in re.split(r"[,;\n]", text[:300]) if (words := words_of(piece))]
        for loosely in (False, True):
            found = [
                (last - first, parts)
                for index, words in enumerate(pieces)
                for first in range(len(words))
                for last in range(first + 1, len(words) + 1)
                for key in self._streets_called(words[first:last], loosely)
                if (parts := self._around(key, pieces, index, first, last))
            ]
            numbered = [each for each in found if each[1].number] or found
            longest = {parts.street: parts for length, parts in numbered if length == max(numbered)[0]}
            if len(longest) > 1:
                raise AddressError(f"{text!r} could be on {' or '.join(self._names[key] for key in longest)}")
            if longest:
                return next(iter(longest.values()))
        raise AddressError(f"{text!r} is not on the map{self._nearest(pieces)}")

    def _streets_called(self, words: list[str], loosely: bool) -> list[str]:
        key = key_of(words, loosely)
        return sorted(self._loose.get(key, ())) if loosely else [key] * (key in self._names)

    def _around(
        self, street: str, pieces: list[list[str]], index: int, first: int, last: int
    ) -> _Parts | None:
        before, after = pieces[index][:first], pieces[index][last:]
        later = [word for words in pieces[index + 1 :] for word in words]
        if before:
            # What comes before the number, such as a flat or a firm, is no part of the address.
            numbers = [
                key_of(before[-length:]) for length in (2, 1) if length == 1 or not before[-1][0].isdigit()
            ]
            number = next(filter(NUMBER.fullmatch, numbers), None)
            if number is None:
                return None
        else:
            number, after = self._leading_number(after)
            if not number and index and NUMBER.fullmatch(key_of(pieces[index - 1])):
                number = key_of(pieces[index - 1])
            if not number and not after:
                number, later = self._leading_number(later)
        # A further word of the name, as in Rue Basse Nouvelle, makes it another street.
        if (
            after
            and not any(map(str.isdigit, after[0]))
            and not (number and not before)
            and self._areas_in(after)[1]
        ):
            return None
        return _Parts(street, number, after + later)

    def _leading_number(self, words: list[str]) -> tuple[str, list[str]]:
        words = words[1:] if words[1:] and words[0] in BEFORE_A_NUMBER else words
        for length in (2, 1):
            key = key_of(words[:length])
            is_postcode = key in self._areas or re.fullmatch(r"\d{5}", key)
            if NUMBER.fullmatch(key) and not is_postcode and (length == 1 or not words[:2][-1][0].isdigit()):
                return key, words[length:]
        return "", words

    def _areas_in(self, words: list[str]) -> tuple[list[str], list[str]]:
        """Those that the map knows, and the other words."""
        areas, strange = [], []
        while words:
            length = next(
                (count for count in range(len(words), 0, -1) if key_of(words[:count]) in self._areas), 0
            )
            areas += [key_of(words[:length])] * bool(length)
            strange += words[:1] * (not length)
            words = words[max(length, 1) :]
        return areas, strange

    def _on_the_street(self, parts: _Parts, name: str) -> Iterator[tuple[Match, np.ndarray]]:
        """For each street of that name: a point near the closest house number, or else near its middle."""
        houses = [house for house in self._houses.get(parts.street, []) if re.match(r"\d", house.number)]
        lines = [way.points for way in self._ways.get(parts.street, [])]
        lines = lines or [np.array([house.location]) for house in self._houses[parts.street]]
        for group in _groups(lines, SAME_STREET_METRES):
            points = np.concatenate([lines[index] for index in group])
            beside = [house for house in houses if _metres(points, house.location).min() < SAME_HOUSE_METRES]
            goal = tuple(points.mean(axis=0))
            if beside and parts.number:
                goal = min(
                    beside, key=lambda house: abs(_digits(house.number) - _digits(parts.number))
                ).location
            lat, lon = points[_metres(points, goal).argmin()].round(6).tolist()
            lacks = f"the map has no number {parts.number} on {name}" if parts.number else "it has no number"
            yield (
                Match((lat, lon), f"a point on {name}", f"{lacks}, so a point on the street is taken"),
                points,
            )

    def _only(self, options: list[Match], areas: list[str], text: str) -> Match:
        for area in areas if len(options) > 1 else ():
            away = [_metres(np.array(self._areas[area]), each.location).min() for each in options]
            options = [
                each for each, metres in zip(options, away, strict=True) if metres <= 2 * min(away) + 100
            ]
        if len(options) > 1:
            listed = "; or ".join(map(self._described, options[:5]))
            raise AddressError(
                f"{text!r} could be {listed}. Add its postcode or town, or give its coordinates"
            )
        for area in areas:
            if (metres := _metres(np.array(self._areas[area]), options[0].location).min()) > 15_000:
                raise AddressError(
                    f"{text!r} is not on the map; {self._described(options[0])} is {metres / 1000:.0f} km from there"
                )
        return options[0]

    def _described(self, match: Match) -> str:
        nearest = [
            named[_metres(np.array([location for _, location in named]), match.location).argmin()][0]
            for named in (self._postcodes, self._towns)
            if named
        ]
        near = f" near {' '.join(nearest)}" * bool(nearest)
        return f"{match.label}{near} ({match.location[0]:.5f}, {match.location[1]:.5f})"

    def _nearest(self, pieces: list[list[str]]) -> str:
        keys = [key_of([word for word in words if not NUMBER.fullmatch(word)]) for words in pieces]
        close = {
            key for typed in keys if typed for key in difflib.get_close_matches(typed, self._names, 3, 0.5)
        }
        ranked = sorted(
            close,
            key=lambda key: (-max(difflib.SequenceMatcher(None, key, typed).ratio() for typed in keys), key),
        )
        return f"; the nearest names are {', '.join(repr(self._names[key]) for key in ranked[:3])}" * bool(
            ranked
        )


def _numbers_within(number: str) -> list[str]:
    """Of `4-8` or `4;6`."""
    if ends := re.fullmatch(r"(\d{1,4}) ?- ?(\d{1,4})", number):
        first, last = map(int, ends.groups())
        return list(map(str, range(first, last + 1, 2 - (last - first) % 2)))
    return [key_of(words_of(part)) for part in re.split("[;,]", number)]


def _digits(number: str) -> int:
    return int(re.findall(r"\d+", number)[0])


def _metres(points: np.ndarray, other: Sequence[float]) -> np.ndarray:
    return METRES_A_DEGREE * np.hypot(
        points[:, 0] - other[0], (points[:, 1] - other[1]) * math.cos(math.radians(other[0]))
    )


def _groups(lines: list[np.ndarray], gap: float) -> list[list[int]]:
    """The indices of lines that hang together, with gaps of no more than this many metres."""
    groups: list[list[int]] = []
    for index, line in enumerate(lines):
        near = [
            group
            for group in groups
            if any(
                _metres(np.concatenate([lines[each] for each in group]), end).min() < gap
                for end in (line[0], line[-1])
            )
            or any(_metres(line, lines[each][end]).min() < gap for each in group for end in (0, -1))
        ]
        groups = [group for group in groups if group not in near] + [
            [*(each for group in near for each in group), index]
        ]
    return groups
