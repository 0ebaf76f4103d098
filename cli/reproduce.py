from typing import Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.progress import watched

EXAMPLE = "hsats-par reproduce 10 11 --workers 16"


def reproduce(
    tables: Annotated[
        list[int] | None,
        typer.Argument(metavar="TABLE...", help="From 3 to 12. Default: 11.", show_default=False),
    ] = None,
    quick: Annotated[
        bool, o.option(o.STUDY, None, "Every table in a few minutes: 3 short runs each.", "--quick")
    ] = False,
    runs: Annotated[int | None, o.option(o.STUDY, "N", "Runs for each figure. Default: 30.")] = None,
    seed: o.Seed = 0,
    *,
    budget: o.Budget,
    machines: o.Machines,
    output: o.Output,
) -> None:
    """Redo the paper's tables, with one chain a run and no sharing, and show its figures beside ours."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_paper_tables

    options = o.arguments(budget, machines, output)
    with watched() as on_progress:
        result = api.reproduce(
            tables or [], quick=quick, runs=runs, seed=seed, on_progress=on_progress, **options
        )
    print_paper_tables(result)
