from typing import Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.progress import watched

EXAMPLE = "hsats-par solve C101 R101 --runs 30 --workers 16"


def solve(
    instances: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INSTANCE...",
            help="A bundled name (c101), paper (its 18), a benchmark or VROOM file, a workbook, or a folder "
            "of CSV tables. Default: C105.",
            show_default=False,
        ),
    ] = None,
    runs: Annotated[int, o.option(o.STUDY, "N", "Independent runs of each instance. Default: 1.")] = 1,
    seed: o.Seed = 0,
    bound: Annotated[
        bool, o.option(o.STUDY, None, "Afterwards, prove how much could still be saved.", "--bound")
    ] = False,
    *,
    budget: o.Budget,
    machines: o.Machines,
    output: o.Output,
    search: o.Search,
    skill_draw: o.SkillDraw,
    files: o.Files,
    reading: o.Reading,
    replanning: o.Replanning,
) -> None:
    """Plan routes and staff; write the runs and their statistics to Parquet."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_result
    from hsats_par.readers.benchmarks.bundled import WORKED_EXAMPLE

    options = o.arguments(budget, search, skill_draw, files, reading, replanning, machines, output)
    with watched() as on_progress:
        result = api.solve(
            instances or WORKED_EXAMPLE, runs=runs, seed=seed, bound=bound, on_progress=on_progress, **options
        )
    print_result(result)
