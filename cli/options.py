"""The flags that several commands share, in small groups."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hsats_par.model.errors import InputError

STUDY, BUDGET, SEARCH = "Study", "Budget (at most one; default: iterations by size)", "Search"
BENCHMARK, TABLES, MACHINES, OUTPUT = "Benchmark files", "Planner tables", "Machines", "Output"
DAY, ROADS, CHANGING = "Rules and prices of the day", "Roads", "Changing a plan"
CHOICE = "Which plan (default: the best)"


def option(panel: str, metavar: str | None, help_text: str, *names: str) -> Any:
    """A switch has no `metavar`."""
    return typer.Option(*names, help=help_text, metavar=metavar, rich_help_panel=panel, show_default=False)


Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.", show_default=False)]
Folders = Annotated[list[Path], typer.Argument(metavar="DIR...", help="Result folders.", show_default=False)]

Seed = Annotated[int, option(STUDY, "N", "Seeds the search, not the skill draws. Default: 0.")]
Overwrite = Annotated[bool, option(OUTPUT, None, "Replace what is there.", "--overwrite")]


class Flags:
    """A group of flags, each named as the argument of the Python function that it goes to."""

    def arguments(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass
class Budget(Flags):
    iterations: Annotated[
        int | None,
        option(BUDGET, "N", "Iterations a run, over its chains. Gives the same routes every time."),
    ] = None
    seconds: Annotated[
        float | None, option(BUDGET, "S", "Core-seconds of search a run, over its chains.")
    ] = None
    time_limit: Annotated[
        float | None, option(BUDGET, "S", "Wall-clock seconds of search for the whole command.")
    ] = None


@dataclass
class Search(Flags):
    algorithm: Annotated[
        list[str] | None,
        option(SEARCH, "NAME", "hsats-plus (default), hsats, ls-sa or ls. Several give a grid."),
    ] = None
    param: Annotated[
        list[str] | None,
        option(
            SEARCH, "NAME=VALUE", "Sets a parameter. rand=0.1,0.2 gives a grid. Give as many as you like."
        ),
    ] = None
    chains: Annotated[
        int | None, option(SEARCH, "N", "Chains in each run. Default: 4, or by size beyond 150 jobs.")
    ] = None
    share: Annotated[str | None, option(SEARCH, "run|none|all", "Who shares elite plans. Default: run.")] = (
        None
    )

    def arguments(self) -> dict[str, Any]:
        given = super().arguments()
        if self.algorithm:
            given["algorithm"] = [
                name.strip().lower() for names in self.algorithm for name in names.split(",")
            ]
        given["params"] = _parameter_grid(given.pop("param", []))
        return given


@dataclass
class SkillDraw(Flags):
    skills: Annotated[
        int | None, option(BENCHMARK, "K", "Skills to draw, up to 10; 0 is distance alone. Default: 3.")
    ] = None
    salary: Annotated[
        str | None, option(BENCHMARK, "LIST", "Cost by number of skills held. Default: 100,200,...")
    ] = None
    draw: Annotated[
        int | None, option(BENCHMARK, "D", "One skill draw for every run. Default: run r has draw r.")
    ] = None

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | (
            {} if self.salary is None else {"salary": _numbers(self.salary, "--salary")}
        )


@dataclass
class Files(Flags):
    jobs: Annotated[Path | None, option(TABLES, "FILE", "The jobs, as a file of their own.")] = None
    staff: Annotated[Path | None, option(TABLES, "FILE", "The staff, likewise.")] = None
    travel: Annotated[Path | None, option(TABLES, "FILE", "The travel table, likewise.")] = None


@dataclass
class Reading(Flags):
    classic: Annotated[
        bool, option(BENCHMARK, None, "The file's own problem: demand and fleet, no skills.", "--classic")
    ] = False
    round: Annotated[
        str | None,
        option(BENCHMARK, "HOW", "Each leg: none (default), dimacs (0.1), exact (0.001) or round (1)."),
    ] = None
    columns: Annotated[
        list[str] | None,
        option(TABLES, "HEADER=COLUMN", 'What a column means: "Order No=id". Repeatable.', "--column"),
    ] = None
    sheets: Annotated[
        list[str] | None,
        option(TABLES, "NAME=TABLE", 'Which table a sheet is: "Orders=jobs". Repeatable.', "--sheet"),
    ] = None
    where: Annotated[
        list[str] | None, option(TABLES, "HEADER=VALUE", 'Only these rows: "Status=Open". Repeatable.')
    ] = None
    date: Annotated[str | None, option(TABLES, "DAY", "Only the rows of this day: 2026-03-02.")] = None
    days: Annotated[
        str | None, option(DAY, "FROM..TO", "Plan these days together: 2026-03-02..2026-03-06.")
    ] = None
    settings: Annotated[
        Path | None, option(TABLES, "FILE", "A TOML file with any of these flags; inspect writes one.")
    ] = None
    speed: Annotated[
        float | None, option(DAY, "KMH", "Travel speed between lat/lon places. Default: 30.")
    ] = None
    cost_per_distance: Annotated[
        float | None, option(DAY, "C", "What a km, or unit of distance, costs. Default: 1.")
    ] = None
    breaks: Annotated[
        list[str] | None,
        option(DAY, "FROM-TO/MIN", "A break for all who have none: 12:00-13:30/30. Repeatable.", "--break"),
    ] = None
    preference_cost: Annotated[
        float | None, option(DAY, "C", "For each job that does not get a preferred person.")
    ] = None
    balance: Annotated[
        float | None, option(DAY, "W", "Prices uneven days. Try a twentieth of a day's salary.")
    ] = None
    late_cost: Annotated[
        float | None,
        option(DAY, "C", "Lets jobs start late, at this much an hour, unless they have a late_cost."),
    ] = None
    worst_late_cost: Annotated[
        float | None, option(DAY, "C", "For each hour of the plan's greatest lateness.")
    ] = None
    continuity_cost: Annotated[
        float | None, option(DAY, "C", "For each person beyond the first whom a customer sees.")
    ] = None
    rush_hour: Annotated[
        list[str] | None,
        option(DAY, "FROM-TOxF", "Drives take F times as long then: 07:30-09:30x1.5. Repeatable."),
    ] = None
    buffer: Annotated[str | None, option(DAY, "MIN", "Keep this free after each job but a route's last.")] = (
        None
    )
    timezone: Annotated[str | None, option(DAY, "NAME", "The zone of the clock times: Europe/London.")] = None
    priority: Annotated[
        str | None, option(TABLES, "ORDER", "1-is-highest or 1-is-lowest, for priorities that are numbers.")
    ] = None
    times: Annotated[
        str | None, option(TABLES, "HOW", "hhmm, hours or minutes, for times of day that are numbers.")
    ] = None
    hidden_rows: Annotated[
        str | None, option(TABLES, "skip|keep", "Rows that a workbook hides. Default: skip.")
    ] = None
    roads: Annotated[
        str | None, option(ROADS, "MAP|URL", "Travel on roads: a map.osm.pbf, or your own OSRM server.")
    ] = None
    profile: Annotated[str | None, option(ROADS, "HOW", "car (default), bicycle or foot.")] = None
    traffic: Annotated[float | None, option(ROADS, "F", "Multiplies the travel times: 1.3.")] = None
    decimal: Annotated[
        str | None, option(TABLES, "point|comma", "The decimal mark, where 1,234 is ambiguous.")
    ] = None
    date_order: Annotated[
        str | None, option(TABLES, "ORDER", "day-first or month-first, for dates like 03/04/2026.")
    ] = None
    encoding: Annotated[
        str | None, option(TABLES, "NAME", "The code page of files that are not Unicode: cp1250.")
    ] = None


@dataclass
class Replanning(Flags):
    from_plan: Annotated[
        Path | None, option(CHANGING, "PLAN", "Start from this result folder or rota.", "--from")
    ] = None
    now: Annotated[str | None, option(CHANGING, "TIME", "What began before this time stays as it was.")] = (
        None
    )
    promise: Annotated[
        str | None, option(CHANGING, "MIN", "Keep each job within this of its earlier start.")
    ] = None
    change_cost: Annotated[
        float | None, option(CHANGING, "C", "For each job that goes to another person.")
    ] = None


@dataclass
class Machines(Flags):
    workers: Annotated[int | None, option(MACHINES, "N", "Ray actors. Default: the CPUs at hand.")] = None
    address: Annotated[
        str | None, option(MACHINES, "HOST:PORT", "A Ray cluster, or auto. Default: RAY_ADDRESS, or none.")
    ] = None


@dataclass
class Output(Flags):
    out: Annotated[
        Path | None, option(OUTPUT, "DIR", "Default: a new folder, which results/latest points at.")
    ] = None
    overwrite: Overwrite = False


def arguments(*groups: Flags) -> dict[str, Any]:
    return {name: value for group in groups for name, value in group.arguments().items()}


Instance = Annotated[str | None, option(CHOICE, "NAME", "Needed if the folder has several.")]
RunNumber = Annotated[int | None, option(CHOICE, "R", "That run's plan; runs count from 0.")]
Algorithm = Annotated[str | None, option(CHOICE, "NAME", "That algorithm's.")]
Variant = Annotated[str | None, option(CHOICE, "TEXT", "That variant's, such as rand=0.2.")]
ChosenSkills = Annotated[
    int | None, option(CHOICE, "K", "Needed if the folder has several numbers of skills.")
]


def _numbers(text: str, flag: str) -> list[float]:
    try:
        return [float(item) for item in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} takes numbers separated by commas, not {text!r}") from None


def _parameter_grid(settings: list[str]) -> dict[str, list[float]]:
    grid: dict[str, list[float]] = {}
    for setting in settings:
        name, equals, values = setting.partition("=")
        if not equals:
            raise InputError(f"--param takes NAME=VALUE, such as rand=0.2, not {setting!r}")
        grid.setdefault(name.strip().lower(), []).extend(_numbers(values, f"--param {name}"))
    return grid
