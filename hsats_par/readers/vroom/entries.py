"""The objects of a VROOM file, read key by key, so that no key goes unnoticed."""

from itertools import pairwise
from typing import Any

from hsats_par.model.errors import InputError

LARGEST, LARGEST_ID = 2**32 - 1, 2**64 - 1
ALWAYS = (0, LARGEST)


class Entry:
    def __init__(self, content: Any, where: str) -> None:
        self.where, self._read = where, set[str]()
        if not isinstance(content, dict):
            raise self.error("must be an object")
        self.content = content
        self._children: list[Entry] = []

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.where}: {cause}")

    def get(self, key: str, kind: type, default: Any = None) -> Any:
        self._read.add(key)
        if key in self.content and not isinstance(self.content[key], kind):
            raise self.error(f"{key} must be {_KINDS[kind]}, not {self.content[key]!r:.60}")
        return self.content.get(key, default)

    def keep(self, key: str, value: Any) -> None:
        """For the output to repeat."""
        self._read.add(key)
        self.content[key] = value

    def whole(self, key: str, default: Any = None, most: int = LARGEST) -> Any:
        return self._checked(self.get(key, object), key, most) if key in self.content else default

    def wholes(self, key: str) -> list[int]:
        return [self._checked(each, key, LARGEST) for each in self.get(key, list, [])]

    def id(self) -> str:
        if (number := self.whole("id", most=LARGEST_ID)) is None:
            raise self.error("id is missing")
        self.where += f" (id {number})"
        return str(number)

    def window(self, pair: Any, key: str) -> tuple[int, int]:
        if not isinstance(pair, list) or len(pair) != 2:
            raise self.error(f"{key}: a window is [start, end], not {pair!r:.60}")
        start, end = (self._checked(each, key, LARGEST) for each in pair)
        if end < start:
            raise self.error(f"{key}: the window {pair} ends before it starts")
        return start, end

    def windows(self) -> list[tuple[int, int]]:
        if self.get("time_windows", list) == []:
            raise self.error("time_windows is empty")
        windows = sorted(self.window(pair, "time_windows") for pair in self.get("time_windows", list, []))
        if any(later[0] <= first[1] for first, later in pairwise(windows)):
            raise self.error("time_windows overlap, or share an end")
        return windows

    def point(self, key: str) -> tuple[float, float] | None:
        """As (lat, lon)."""
        if (pair := self.get(key, list)) is None:
            return None
        if len(pair) < 2 or not all(type(each) in (int, float) and abs(each) < 1e12 for each in pair):
            raise self.error(f"{key} must be [lon, lat], not {pair!r:.60}")
        return float(pair[1]), float(pair[0])

    def child(self, key: str) -> "Entry":
        self._children.append(Entry(self.get(key, dict, {}), f"{self.where}, {key}"))
        return self._children[-1]

    def children(self, key: str) -> list["Entry"]:
        found = [
            Entry(each, f"{self.where}, {key}[{index}]") for index, each in enumerate(self.get(key, list, []))
        ]
        self._children += found
        return found

    def unread(self) -> dict[str, str]:
        """Each key that was never asked for, with the first place where it stands."""
        keys = dict.fromkeys(sorted(self.content.keys() - self._read), self.where)
        for child in self._children:
            keys = child.unread() | keys
        return keys

    def _checked(self, value: Any, key: str, most: int) -> int:
        if type(value) is not int or not 0 <= value <= most:
            raise self.error(f"{key} must be a whole number from 0 to {most}, not {value!r:.60}")
        return value


_KINDS: dict[type, str] = {list: "a list", dict: "an object", str: "a string"}
