from typing import Annotated, Any, cast

import typer

from hsats_par.cli import options as o
from hsats_par.cli.progress import watched

EXAMPLE = "hsats-par solve C101 R101 --runs 30 --workers 16"


def solve(
    instances: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INSTANCE...",
            help="A bundled name (c101), paper (its 18), a Solomon or VRPLIB file, a workbook, or a folder of "
            "CSV tables. Default: C105.",
            show_default=False,
        ),
    ] = None,
    runs: Annotated[int, o.option(o.STUDY, "N", "Independent runs of each instance. Default: 1.")] = 1,
    seed: o.Seed = 0,
    iterations: o.Iterations = None,
    seconds: o.Seconds = None,
    time_limit: o.TimeLimit = None,
    algorithm: Annotated[
        list[str] | None,
        o.option(o.SEARCH, "NAME", "hsats-plus (default), hsats, ls-sa or ls. Several give a grid."),
    ] = None,
    param: Annotated[
        list[str] | None,
        o.option(o.SEARCH, "NAME=VALUE", "Sets a parameter; repeatable. rand=0.1,0.2 gives a grid."),
    ] = None,
    chains: Annotated[int | None, o.option(o.SEARCH, "N", "Chains in each run. Default: 4.")] = None,
    share: Annotated[
        str, o.option(o.SEARCH, "run|none|all", "Who shares elite plans. Default: run.")
    ] = "run",
    skills: o.Skills = None,
    salary: o.Salary = None,
    draw: o.Draw = None,
    speed: o.Speed = None,
    cost_per_distance: o.CostPerDistance = None,
    decimal: o.Decimal = None,
    date_order: o.DateOrder = None,
    encoding: o.Encoding = None,
    workers: o.Workers = None,
    address: o.Address = None,
    out: o.Out = None,
    overwrite: o.Overwrite = False,
) -> None:
    """Plan routes and staff; write the runs and their statistics to Parquet."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_result

    with watched() as on_progress:
        result = api.solve(
            instances or [],
            runs=runs,
            workers=workers,
            chains=chains,
            share=cast(Any, share),
            seed=seed,
            algorithm=[
                name.strip().lower()
                for names in algorithm or [api.DEFAULT_ALGORITHM]
                for name in names.split(",")
            ],
            params=o.parameter_grid(param or []),
            skills=skills,
            salary=o.salaries(salary),
            draw=draw,
            iterations=iterations,
            seconds=seconds,
            time_limit=time_limit,
            address=address,
            out=out,
            overwrite=overwrite,
            speed=speed,
            cost_per_distance=cost_per_distance,
            decimal=decimal,
            date_order=date_order,
            encoding=encoding,
            on_progress=on_progress,
        )
    print_result(result)
