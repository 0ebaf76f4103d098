"""The jobs that a cell names. An id may itself hold a comma or a space."""

import re
from collections.abc import Iterable
from functools import cached_property

from hsats_par.model.limits import LIMITS
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.sheet import CellError, narrow
from hsats_par.readers.sheets.vocabulary.links import AND

BETWEEN_IDS = re.compile(r"[;,|\n]")
WORD = re.compile(r"[^\s;,|/&+]+")
AS_A_FLOAT = re.compile(r"(?<=\d)\.0$")  # as pandas writes whole numbers in a column with gaps
NUMBER = re.compile(r"\d+")
MOST_WORDS = 12  # in one id among several
LONGEST_CELL = 200 * LIMITS["jobs in after"]


class JobIds:
    def __init__(self, *groups: Iterable[str]) -> None:
        """An id of an earlier group wins over one that is spelt nearly alike in a later one."""
        self._groups = [Ids(filter(None, group)) for group in groups]
        known = [name for ids in self._groups for name in ids.known]
        self._exact, self._plain = set(known), not any(map(BETWEEN_IDS.search, known))
        self._whole_numbers = {AS_A_FLOAT.sub("", name): name for name in known if AS_A_FLOAT.search(name)}
        self._most_words = min(max((len(WORD.findall(name)) for name in known), default=0) + 1, MOST_WORDS)

    def find(self, typed: str) -> str | None:
        if typed in self._exact:
            return typed
        spellings = typed, AS_A_FLOAT.sub("", narrow(typed)).removeprefix("#")
        found = (ids.find(spelling) for spelling in spellings for ids in self._groups)
        return next(filter(None, found), self._whole_numbers.get(spellings[1]))

    def names_any(self, text: str) -> bool:
        """A number within a remark, such as `2 days`, does not count."""
        pieces = (
            (text, *BETWEEN_IDS.split(text)) if len(text) <= LONGEST_CELL else BETWEEN_IDS.split(text)[:1]
        )
        return any(ids and not unknown for ids, unknown in map(self._split, pieces))

    def is_like_one(self, text: str) -> bool:
        """Whether its first piece differs from an id only in its numbers, as `WO-99` does from `WO-12`."""
        return _shape(BETWEEN_IDS.split(text, maxsplit=1)[0]) in self._shapes

    @cached_property
    def _shapes(self) -> set[str]:
        return set(map(_shape, self._exact))

    def all_in(self, text: str) -> list[str]:
        if len(text) > LONGEST_CELL:
            raise CellError(f"the cell is longer than the limit of {LONGEST_CELL:,} characters")
        ids, unknown = self._split(text)
        if unknown:
            hint = self._groups[0].spellings.suggestion(unknown[:100])
            raise CellError(f"{unknown[:40]!r} is not the id of a job{hint}")
        for piece in map(str.strip, BETWEEN_IDS.split(text)):
            words = piece.split()
            if (
                len(words) > 1
                and piece not in self._exact
                and self.find(piece)
                and all(map(self.find, words))
            ):
                raise CellError(
                    f"{piece!r} could be the job {self.find(piece)!r} or several; put ; between several ids"
                )
        return list(dict.fromkeys(ids))

    def nearest(self, typed: str) -> str | None:
        return self._groups[0].spellings.nearest(typed[:100]) if typed else None

    def _split(self, text: str) -> tuple[list[str], str | None]:
        """The ids up to the first piece that is none, and that piece. Each is the longest that fits."""
        if whole := self.find(text.strip()):
            return [whole], None
        if self._plain and self._exact.issuperset(listed := BETWEEN_IDS.split(text.replace(", ", ","))):
            return listed, None
        ids: list[str] = []
        words, done = list(WORD.finditer(narrow(text[:LONGEST_CELL]))), 0
        while done < len(words):
            start, pieces = words[done].start(), BETWEEN_IDS.split(text[: words[done].start()])
            piece = (pieces[-1] + BETWEEN_IDS.split(text[start:], maxsplit=1)[0]).strip()
            name, count = self._longest(text, words[done : done + self._most_words])
            if not name and not pieces[-1].strip() and (name := self.find(piece)):  # such as `C++`
                count = len(WORD.findall(piece))
            if name:
                ids.append(name)
            elif not (ids and done + 1 < len(words) and re.fullmatch(AND, words[done][0], re.IGNORECASE)):
                return ids, piece
            done += count
        return ids, None if words else text

    def _longest(self, text: str, words: list[re.Match[str]]) -> tuple[str | None, int]:
        for count in range(len(words), 0, -1):
            typed = text[words[0].start() : words[count - 1].end()]
            # `1 2 3` is three jobs, although spaces do not matter and there is a job 12.
            apart = count > 1 and typed not in self._exact and all(map(self.find, typed.split()))
            if not apart and (name := self.find(typed)):
                return name, count
        return None, 1


def _shape(name: str) -> str:
    return NUMBER.sub("0", AS_A_FLOAT.sub("", name.strip().removeprefix("#"))).casefold()
