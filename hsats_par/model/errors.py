"""The two kinds of failure that users are told about, and how their text is quoted."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, a flag or an argument is wrong. The message says which, and why."""


class SolveError(RuntimeError):
    """The input is fine, but the work could not be done."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a misspelling of."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint to append to a message, or nothing if no known word is close."""
    match = nearest(word, known)
    return f" (did you mean {match!r}?)" if match else ""
