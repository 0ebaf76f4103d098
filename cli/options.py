"""Options that several commands share, and the parsing of lists."""

from pathlib import Path
from typing import Annotated, Any

import typer

from hsats_par.model.errors import InputError

STUDY, BUDGET, SEARCH = "Study", "Budget (at most one; default: iterations by size)", "Search"
BENCHMARK, TABLES, MACHINES, OUTPUT = "Benchmark files", "Planner tables", "Machines", "Output"
CHOICE = "Which plan (default: the best)"


def option(panel: str, metavar: str | None, help_text: str, *names: str) -> Any:
    return typer.Option(*names, help=help_text, metavar=metavar, rich_help_panel=panel, show_default=False)


Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)]
Folders = Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.", show_default=False)]

Seed = Annotated[int, option(STUDY, "N", "Seeds the search, not the skill draws. Default: 0.")]
Iterations = Annotated[int | None, option(BUDGET, "N", "Iterations a run, over its chains. Repeatable.")]
Seconds = Annotated[float | None, option(BUDGET, "S", "Core-seconds of search a run, over its chains.")]
TimeLimit = Annotated[
    float | None, option(BUDGET, "S", "Wall-clock seconds of search for the whole command.")
]

Skills = Annotated[
    int | None, option(BENCHMARK, "K", "Skills to draw, up to 10; 0 is distance alone. Default: 3.")
]
Salary = Annotated[
    str | None, option(BENCHMARK, "LIST", "Cost by number of skills held. Default: 100,200,...")
]
Draw = Annotated[
    int | None, option(BENCHMARK, "D", "One skill draw for every run. Default: run r has draw r.")
]

Speed = Annotated[float | None, option(TABLES, "KMH", "Travel speed between lat/lon places. Default: 30.")]
CostPerDistance = Annotated[
    float | None, option(TABLES, "C", "What a km, or unit of distance, costs. Default: 1.")
]
Decimal = Annotated[str | None, option(TABLES, "point|comma", "The decimal mark, where 1,234 is ambiguous.")]
DateOrder = Annotated[
    str | None, option(TABLES, "ORDER", "day-first or month-first, for dates like 03/04/2026.")
]
Encoding = Annotated[
    str | None, option(TABLES, "NAME", "The code page of files that are not Unicode: cp1250.")
]

Workers = Annotated[int | None, option(MACHINES, "N", "Ray actors. Default: the CPUs at hand.")]
Address = Annotated[
    str | None, option(MACHINES, "HOST:PORT", "A Ray cluster, or auto. Default: RAY_ADDRESS, or none.")
]

Out = Annotated[Path | None, option(OUTPUT, "DIR", "Default: a new folder, which results/latest points at.")]
Overwrite = Annotated[bool, option(OUTPUT, None, "Replace what is there.", "--overwrite")]

Instance = Annotated[str | None, option(CHOICE, "NAME", "Needed if the folder has several.")]
RunNumber = Annotated[int | None, option(CHOICE, "R", "That run's plan; runs count from 0.")]
Algorithm = Annotated[str | None, option(CHOICE, "NAME", "That algorithm's.")]
Variant = Annotated[str | None, option(CHOICE, "TEXT", "That variant's, such as rand=0.2.")]
ChosenSkills = Annotated[
    int | None, option(CHOICE, "K", "Needed if the folder has several numbers of skills.")
]


def numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers separated by commas, not {text!r}") from None


def salaries(text: str | None) -> list[float] | None:
    return None if text is None else numbers(text, "--salary")


def parameter_grid(settings: list[str]) -> dict[str, list[float]]:
    grid: dict[str, list[float]] = {}
    for setting in settings:
        name, equals, values = setting.partition("=")
        if not equals:
            raise InputError(f"--param takes NAME=VALUE, such as rand=0.2, not {setting!r}")
        grid.setdefault(name.strip().lower(), []).extend(numbers(values, f"--param {name}"))
    return grid
