"""The entry point. Commands import what they need when they run, so that `--help` is quick."""

import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from hsats_par.cli import (
    bound,
    check,
    compare,
    export,
    inspect,
    instances,
    move,
    report,
    reproduce,
    resume,
    serve,
    slots,
    solve,
    summary,
    what_if,
)
from hsats_par.cli.terminal import note, show_notes
from hsats_par.model.errors import InputError, SolveError
from hsats_par.option_groups import with_option_groups
from hsats_par.version import VERSION


def _without_types(parameters: list[Any]) -> list[Any]:
    """Beside a switch or an argument, Typer would show a Python type, such as `<list[str]>`."""
    for each in parameters:
        if each.param_type_name == "argument" or each.is_flag:
            each.display_type_rich = lambda ctx: None
    return parameters


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_types(super().get_params(ctx))


app = typer.Typer(
    name="hsats-par",
    cls=_Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Example: hsats-par solve --runs 30 --workers 16",
)
for panel, modules in {
    "Solve": (solve, resume, reproduce, serve),
    "Use the results": (summary, report, export, check, bound, compare),
    "Dispatch": (slots, move, what_if),
    "Data": (inspect, instances),
}.items():
    for module in modules:
        name = module.__name__.rpartition(".")[2]
        app.command(
            name.replace("_", "-"), cls=_Command, rich_help_panel=panel, epilog=f"Example: {module.EXAMPLE}"
        )(with_option_groups(getattr(module, name)))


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
    except SolveError as error:
        note(f"Error: {error}")
        sys.exit(1)
    except OSError as error:
        note(f"Error: {error.filename}: {error.strerror}" if error.filename else f"Error: {error}")
        sys.exit(1)
