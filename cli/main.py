"""The entry point. Commands import what they need when they run, so that `--help` is quick."""

import os
import sys
from typing import Annotated

import typer

from hsats_par.cli import (
    bound,
    check,
    compare,
    export,
    inspect,
    instances,
    report,
    reproduce,
    resume,
    solve,
    summary,
)
from hsats_par.cli.terminal import note, show_notes
from hsats_par.model.errors import InputError, SolveError
from hsats_par.option_groups import with_option_groups
from hsats_par.version import VERSION

app = typer.Typer(
    name="hsats-par",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Example: hsats-par solve --runs 30 --workers 16",
)
for panel, modules in {
    "Solve": (solve, resume, reproduce),
    "Use the results": (summary, report, export, check, bound, compare),
    "Data": (inspect, instances),
}.items():
    for module in modules:
        name = module.__name__.rpartition(".")[2]
        app.command(name, rich_help_panel=panel, epilog=f"Example: {module.EXAMPLE}")(
            with_option_groups(getattr(module, name))
        )


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"hsats-par {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    """Routes and staffs multi-skilled technicians under time windows, at the lowest travel plus salary."""


def main() -> None:
    # Nothing here is linear algebra, and idle BLAS threads would spin on the workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    show_notes()
    try:
        app()
    except InputError as error:
        note(f"Error: {error}")
        sys.exit(2)
    except (SolveError, OSError) as error:
        note(f"Error: {error}")
        sys.exit(1)
