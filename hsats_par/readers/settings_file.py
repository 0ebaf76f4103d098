"""The options for reading, as a TOML file."""

import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from hsats_par.model.errors import InputError, suggestion
from hsats_par.readers.text import read_text

# The flags' own names, where an option is called otherwise.
FLAGS = {"column": "columns", "sheet": "sheets", "break": "breaks", "rush_hours": "rush_hour"}


def read_settings(path: Path, known: Collection[str]) -> dict[str, Any]:
    try:
        content = tomllib.loads(read_text(path, None))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None
    settings = {}
    for key, value in content.items():
        if (name := FLAGS.get(spelt := key.replace("-", "_"), spelt)) not in known:
            hint = suggestion(name, known) or f"; there are {', '.join(known)}"
            raise InputError(f"{path}: there is no setting {key!r}{hint}")
        settings[name] = value
    return settings


def as_flags(settings: Mapping[str, Any]) -> list[str]:
    """The words of a command line, for settings that have one value each."""
    return [word for name, value in settings.items() for word in (f"--{name.replace('_', '-')}", str(value))]


def written_settings(settings: Mapping[str, Any]) -> bytes:
    import tomli_w

    return f"# For hsats-par solve FILE --settings THIS\n{tomli_w.dumps(settings)}".encode()
