"""What `check` does with a file in VROOM's format whose vehicles have their steps."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import typer

from hsats_par.cli.terminal import note
from hsats_par.exports.user_files import write_for_user
from hsats_par.exports.vroom_plan_mode import answer_in_plan_mode
from hsats_par.model.errors import InputError
from hsats_par.readers.locating import locate, mark_of
from hsats_par.readers.options import ReadOptions
from hsats_par.readers.text import read_text
from hsats_par.readers.vroom.options import asks_for, content_of


def check_steps(source: str, options: ReadOptions, to: Path | None, overwrite: bool) -> bool:
    """Gives VROOM's answer in plan mode. False if the file is not for that."""
    try:
        path = locate(source)
        text = read_text(path, options.encoding) if path.is_file() else ""
    except InputError:
        return False
    if not text.lstrip().startswith("{") or not _has_a_plan(content := content_of(text, str(path))):
        return False
    answer = answer_in_plan_mode(content, options, str(path))
    if to:
        write_for_user(
            to, json.dumps(answer, indent=1).encode() + b"\n", overwrite, [mark_of(path)], ["vroom"]
        )
        note(f"Wrote {to}")
    else:
        print(json.dumps(answer, indent=1))
    if causes := [each["cause"] for each in answer["summary"]["violations"]]:
        note(f"The steps have violations: {', '.join(causes)}")
        raise typer.Exit(1)
    return True


def _has_a_plan(content: dict[str, Any]) -> bool:
    with suppress(LookupError, TypeError):
        return asks_for(content, "c") or any("steps" in each for each in content["vehicles"])
    return False
