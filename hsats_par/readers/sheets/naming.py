"""The names that columns are read by: their headers, as `--column` and a row of units amend them."""

import re
from collections.abc import Mapping, Sequence

from hsats_par.model.errors import InputError, suggestion
from hsats_par.readers.sheets.columns import columns_of, minutes_in, plain
from hsats_par.readers.sheets.sheet import Cell, as_text, tidy
from hsats_par.readers.sheets.vocabulary.links import LINK_HEADERS
from hsats_par.readers.sheets.vocabulary.units import KM_IN, LOAD_UNITS, OTHER_UNITS

TABLES = ("jobs", "staff", "travel", "roster")
IGNORE = "ignore"
_EITHER = "date status coordinates skill place address street house_number postcode town"
# What `--column` may name besides the plain columns. The loads and breaks take a suffix.
OTHER_MEANINGS = {
    "jobs": f"windows priority demand preferred not_for locked release_date due_date "
    f"actual_start actual_end repeat min_days_between customer pickup {' '.join(LINK_HEADERS)} {_EITHER}".split(),
    "staff": "shift shifts unavailable max_week_hours break_after pace available "
    "break break_earliest break_latest break_duration break_start break_end capacity "
    "max_duration max_jobs max_distance hourly_cost overtime_after overtime_cost overtime_rate cost_per_distance "
    f"end_at days {_EITHER}".split(),
}


def meanings_of(table: str) -> list[str]:
    return [*columns_of(table), *OTHER_MEANINGS.get(table, ()), IGNORE]


def bare(meaning: str) -> str:
    """Without its unit, the name of its load, or the number of its break."""
    name = re.sub(r"[\s-]+", "_", re.split(r"[(\[]", meaning)[0].strip().casefold())
    return re.sub(r"(?<=^demand)_.+|(?<=^pickup)_.+|(?<=^capacity)_.+|(?<=^break)[123]", "", name)


def refuse_unknown_meaning(header: str, meaning: str) -> None:
    known = list(dict.fromkeys(name for table in TABLES[:3] for name in meanings_of(table)))
    if bare(meaning) not in known:
        hint = suggestion(meaning, known) or f"; there are {', '.join(known)}"
        raise InputError(f"--column {header}={meaning}: there is no column {meaning!r}{hint}")


def is_named(setting: str, header: Cell, table: str) -> bool:
    """A setting names a header in any case, or only that of one table, as `staff.Name`."""
    return any(
        (plain(name) or name) == (plain(header) or as_text(header))
        for name in {setting, setting.removeprefix(f"{table}.")}
    )


def said_of(header: Sequence[Cell], table: str, columns: Mapping[str, str]) -> dict[int, str]:
    """The meaning of each position that `--column` names, if this table has such a meaning."""
    return {
        position: meaning
        for setting, meaning in columns.items()
        if bare(meaning) in meanings_of(table)
        for position, cell in enumerate(header)
        if is_named(setting, tidy(cell), table)
    }


def units_in(cells: Sequence[Cell]) -> dict[int, str] | None:
    """The units that count, by position; None if this is no row of units."""
    texts = {
        position: text for position, cell in enumerate(cells) if (text := as_text(tidy(cell)).strip("-"))
    }
    counting = {
        position: text.strip("()[]")
        for position, text in texts.items()
        if minutes_in(plain(text)) or plain(text) in (*KM_IN, *LOAD_UNITS)
    }
    others = [text for position, text in texts.items() if position not in counting]
    strange = [text for text in others if plain(text) not in ("", *OTHER_UNITS.split())]
    if len(strange) >= len(texts) / 3 or re.search(r"\d", "".join(strange)) or (strange and 0 in texts):
        return None
    # Alone, `S` or `T` is a name.
    return counting if 0 not in counting else None
