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
    iterations: o.Iterations = None,
    seconds: o.Seconds = None,
    time_limit: o.TimeLimit = None,
    workers: o.Workers = None,
    address: o.Address = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Redo the paper's tables, with one chain a run and no sharing, and show its figures beside ours."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_paper_tables

    with watched() as on_progress:
        result = api.reproduce(
            tables or [],
            quick=quick,
            runs=runs,
            seed=seed,
            iterations=iterations,
            seconds=seconds,
            time_limit=time_limit,
            workers=workers,
            address=address,
            out=out,
            overwrite=overwrite,
            on_progress=on_progress,
        )
    print_paper_tables(result)
