"""Values as Python callers have them (from NumPy, from pandas, typed by hand), made plain or refused by name."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from functools import lru_cache
from numbers import Real
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError
from hsats_par.model.limits import MAX_MAGNITUDE

Point = tuple[float, float]
TIME_TOLERANCE = 1e-6


def builtin(value: Any) -> Any:
    """NumPy's scalars and arrays, and pandas' series, as Python's own numbers, strings and lists."""
    return value.tolist() if hasattr(value, "tolist") else value


def several(value: Any) -> list[Any]:
    """A list, from one value or from any collection of them."""
    value = builtin(value)
    many = (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and not hasattr(value, "columns")
    )
    return list(map(builtin, value)) if many else [value]


def is_missing(value: Any) -> bool:
    """None, or what pandas puts in an empty cell."""
    return (
        value is None
        or type(value).__name__ in ("NAType", "NaTType")
        or (isinstance(value, Real) and value != value)
    )


def id_of(value: Any) -> str:
    """A column of whole numbers with a gap in it is one of floats in pandas."""
    value = builtin(value)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def user_path(value: Any, what: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{what} must be a path, not {type(value).__name__}")
    return Path(os.path.expanduser(value))  # noqa: PTH111 (Path.expanduser raises on a name such as ~$day.xlsx)


def number(value: Any, what: str, no_limit: float | None = None) -> float:
    is_real = type(value) is float or isinstance(value, Real)  # the second test is ten times as slow
    if not is_real or not (abs(value) <= MAX_MAGNITUDE or value == no_limit):
        raise InputError(f"{what} must be a finite number of at most {MAX_MAGNITUDE:g}, not {value!r}")
    return float(value)


def amount(value: Any, what: str, no_limit: float | None = None) -> float:
    if number(value, what, no_limit) < 0:
        raise InputError(f"{what} must not be negative, but is {value}")
    return float(value)


def amounts(value: Any, what: str, no_limit: float | None = None) -> dict[str, float]:
    """By name. A bare number has the name ""."""
    if type(value) is dict and not value:
        return {}
    named = value.items() if isinstance(value, Mapping) or hasattr(value, "to_dict") else [("", value)]
    given = {str(name): each for name, each in named if not is_missing(each)}
    return {name: amount(given[name], f"{what} {name}".rstrip(), no_limit) for name in sorted(given)}


def whole_number(value: Any, what: str) -> int:
    if not amount(value, what).is_integer():
        raise InputError(f"{what} must be a whole number, not {value}")
    return int(value)


def flag(value: Any, what: str) -> bool:
    if not isinstance(value, str):
        return bool(value)
    # As a truth value, the text "no" would be true.
    if (word := value.strip().casefold()) not in ("yes", "true", "1", "no", "false", "0", ""):
        raise InputError(f"{what} must be True or False, not {value!r}")
    return word in ("yes", "true", "1")


def point(value: Any, owner: str) -> Point | None:
    if value is None:
        return None
    if not hasattr(value, "__len__") or len(value) != 2:
        raise InputError(f"{owner}: a location is a pair of numbers, not {value!r}")
    (first, second), what = value, f"{owner}: a coordinate"
    return number(first, what), number(second, what)


def day(value: Any, what: str) -> date | None:
    if is_missing(value):
        return None
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be a date such as 2026-03-02, not {value!r}") from None


def names(value: Any) -> frozenset[str]:
    """A bare string is one name, not a set of letters."""
    if type(value) is frozenset and {*map(type, value)} <= {str}:
        return _shared(value)
    return _shared(frozenset(str(name) for name in several(value) if not is_missing(name)))


@lru_cache(1 << 10)
def _shared(found: frozenset[str]) -> frozenset[str]:
    """Many jobs need the same skills, and a set is larger than the rest of a job."""
    return found - {""}


def texts(value: Any, what: str) -> dict[str, str]:
    if value is not None and not isinstance(value, (dict, Mapping)) and not hasattr(value, "to_dict"):
        raise InputError(f"{what} must be a dict, not {type(value).__name__}")
    entries = () if value is None else value.items()
    return {str(name): "" if is_missing(text) else str(text) for name, text in entries}


def settle(frozen: object, **values: object) -> None:
    """For the `__post_init__` of a frozen dataclass."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def refuse_repeats(ids: Iterable[str], where: str) -> None:
    for repeated, count in Counter(ids).most_common(1):
        if count > 1:
            raise InputError(f"{where}: the id {repeated!r} is used more than once")


def load_column(kind: str, name: str) -> str:
    """`demand` for the load without a name, and `demand_ladders` for ladders."""
    return f"{kind}_{name}" if name else kind
