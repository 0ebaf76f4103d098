"""What a status says: that a job is cancelled or done, or that a person is off or at work."""

import re

from hsats_par.readers.sheets.columns import plain, words_of
from hsats_par.readers.sheets.sheet import Cell, as_text
from hsats_par.readers.sheets.vocabulary.words import (
    AT_WORK,
    CANCELLED,
    CONTRARY,
    DONE,
    FILLERS,
    FREE,
    OFF,
    STARTED,
    TRAINING,
)


def is_cancelled(cell: Cell) -> bool:
    """Also with a remark, as in `Cancelled by customer` or `9 - Cancelled`."""
    return plain(cell) in CANCELLED or bool({*_words(cell)[:1]} & (CANCELLED - {"cancel", "cancellation"}))


def is_done(cell: Cell) -> bool:
    return bool({plain(cell), *_words(cell)[:1]} & DONE)


def is_started(cell: Cell) -> bool:
    return bool({plain(cell), *_words(cell)[:1]} & STARTED)


def is_off(cell: Cell, reasons: frozenset[str] = OFF - FREE) -> bool:
    """`Off sick`, `On holiday` and `Parental leave` are; `Back from holiday` and `Off site` are not."""
    words = _words(cell)
    if {plain(cell), "".join(words)} & reasons or words[:2] == ["a", "l"]:
        return True
    if {*words[:1]} & (reasons - {"al", "off"}):  # what follows is a remark, as in `Sick, back on Monday`
        return not {"cover", "covering"} & {*words[1:2]}
    return bool({*words} & (reasons - {"al"})) and not {*words} & (CONTRARY | AT_WORK)


def is_plainly_off(cell: Cell) -> bool:
    """With no remark that may limit it, as `Off Monday` and `Holiday pm` have."""
    return plain(cell) in OFF or (
        is_off(cell) and {*_words(cell)} <= OFF and not re.search(r"\d", as_text(cell))
    )


def heads_absences(header: Cell) -> bool:
    """Whether a tick under it says that someone is off. One under `Holiday pay` does not."""
    words = _words(header)
    return plain(header) in OFF - FREE - TRAINING or (bool(words) and {*words} <= OFF - FREE - TRAINING)


def is_at_work(cell: Cell) -> bool:
    return plain(cell) in AT_WORK or "".join(_words(cell)) in AT_WORK


def _words(cell: Cell) -> list[str]:
    return [
        word for word in words_of(as_text(cell)[:200]).split() if word not in FILLERS and not word.isdigit()
    ]
