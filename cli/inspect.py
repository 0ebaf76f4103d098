from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note, say, say_table

if TYPE_CHECKING:
    from hsats_par.model.problem import Problem
    from hsats_par.readers.reading import TableRead

EXAMPLE = 'hsats-par inspect export.xlsx --column "Order No=id" --save-settings office.toml'
MOST_ROWS = 50  # in each list


def inspect(
    file: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="A workbook or a folder of tables.", show_default=False),
    ] = None,
    save_settings: Annotated[
        Path | None, o.option(o.OUTPUT, "FILE", "Write the flags given here as a file for --settings.")
    ] = None,
    overwrite: o.Overwrite = False,
    *,
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Show how a spreadsheet is read, and the day in a few lines. Nothing is solved."""
    from hsats_par.readers.inputs import read_input
    from hsats_par.readers.locating import TableFiles
    from hsats_par.readers.options import ReadOptions

    options = ReadOptions(**reading.arguments())
    read = read_input(TableFiles(**files.arguments()).one(file), options)
    for table in read.reading.tables if read.reading else ():
        _print_table(table)
    _print_day(read.problem)
    if save_settings:
        from hsats_par.exports.user_files import write_for_user
        from hsats_par.readers.settings_file import written_settings
        from hsats_par.results.files import path_to_write

        path = path_to_write(save_settings, "--save-settings")
        write_for_user(path, written_settings(options.given), overwrite, read.marks, ["toml"])
        note(f"Wrote {save_settings}")


def _print_table(table: "TableRead") -> None:
    say(f"{table.table.capitalize()}: {table.source}; rows read: {table.rows:,}")
    rows = [(each.header, each.meaning, each.unit, each.typed, each.understood) for each in table.columns]
    say_table(("Column", "Read as", "Unit", "Typed", "Understood"), rows, range(5))
    if table.addresses:
        found = [
            (each.name, each.typed, each.found, f"{each.location[0]:.6f}, {each.location[1]:.6f}")
            for each in table.addresses
        ]
        say_table(("Id", "Address", "Matched", "Lat, lon"), found, range(4))
    if table.unused:
        say(f"Not used for planning: {', '.join(table.unused)}")
    _print_some(
        [
            f"Left out: row {each.row}{f' ({each.name})' * bool(each.name)}: {each.why}"
            for each in table.left_out
        ]
    )
    say()


def _print_day(problem: "Problem") -> None:
    from hsats_par.analysis.workload import day_in_words, workloads
    from hsats_par.cli.inspect_links import rules_in_words
    from hsats_par.cli.inspect_rosters import rosters_in_words
    from hsats_par.evaluate.reasons import impossible_jobs

    say(f"The day: {day_in_words(problem)}")
    unit = "hours" if problem.clock or problem.geographic else "time"
    say_table(("Skill", "Jobs", f"Work ({unit})", "People", f"Shifts ({unit})"), workloads(problem))
    for heading, lines in rosters_in_words(problem).items():
        say(f"\n{heading}: {len(lines):,}")
        _print_some(lines)
    if rules := rules_in_words(problem):
        say(f"\nJobs with a crew, a link, a pickup or a price on their start: {len(rules):,}")
        _print_some(rules)
    if problem.worst_late_cost:
        say(f"The greatest lateness costs {problem.worst_late_cost:g} an hour")
    impossible = impossible_jobs(problem)
    say(f"\nJobs that no one can serve: {len(impossible) or 'none'}")
    _print_some([f"- {job}: {why}" for job, why in impossible])


def _print_some(lines: list[str]) -> None:
    for line in lines[:MOST_ROWS]:
        say(line)
    if len(lines) > MOST_ROWS:
        say(f"and {len(lines) - MOST_ROWS:,} more")
