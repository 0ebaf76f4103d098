import shlex
from pathlib import Path
from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note, say_table
from hsats_par.model.errors import InputError

EXAMPLE = "hsats-par instances --example my-day"
KINDS = ("trades", "care")
LAYOUTS = {"C": "clustered", "R": "random", "RC": "mixed"}


def instances(
    example: Annotated[
        Path | None,
        o.option(o.OUTPUT, "DIR", "Write a planner's sheets to start from, as CSV files and a workbook."),
    ] = None,
    kind: Annotated[
        str | None,
        o.option(o.OUTPUT, "trades|care", "The example: a day of trades (default), or a week of home care."),
    ] = None,
) -> None:
    """List the bundled Solomon instances, or write an example."""
    if kind not in (None, *KINDS):
        raise InputError(f"--kind must be {' or '.join(KINDS)}, not {kind!r}")
    if example:
        _write_example(example, kind)
    elif kind:
        raise InputError(f"--kind needs --example, the folder to write to: {EXAMPLE} --kind {kind}")
    else:
        _list_bundled()


def _write_example(folder: Path, kind: str | None) -> None:
    from hsats_par.exports.care_week import CONTINUITY_COST, READING
    from hsats_par.exports.example_day import write_example_day, write_example_week
    from hsats_par.readers.settings_file import as_flags

    if kind == "care":
        flags = as_flags(READING | {"continuity_cost": CONTINUITY_COST})
        what, words = "week", [str(write_example_week(folder)), *flags]
    else:
        what, words = "day", [str(write_example_day(folder))]
    note(f"Wrote the example {what}. Try: hsats-par solve {shlex.join(words)}")


def _list_bundled() -> None:
    from hsats_par.readers.benchmarks.bundled import PAPER_INSTANCES, bundled_files
    from hsats_par.readers.benchmarks.fleet import plain_problem
    from hsats_par.readers.benchmarks.solomon import parse_solomon
    from hsats_par.readers.text import read_text

    rows = []
    for name, path in bundled_files().items():
        problem = plain_problem(parse_solomon(read_text(path), name, name))
        facts = str(len(problem.jobs)), f"{problem.staff[0].shift_end:g}"
        rows.append((name, LAYOUTS[name[:-3]], *facts, "yes" * (name in PAPER_INSTANCES)))
    say_table(("Instance", "Layout", "Jobs", "Shift", "In the paper"), rows, (0, 1, 4))
