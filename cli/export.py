from pathlib import Path
from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note

EXAMPLE = "hsats-par export results/latest --to rota.xlsx"


def export(
    folder: o.Folder,
    to: Annotated[
        Path | None, o.option(o.OUTPUT, "FILE", "An .xlsx, .csv, .json or .sol file. Default: DIR/plan.xlsx.")
    ] = None,
    overwrite: o.Overwrite = False,
    instance: o.Instance = None,
    run: o.RunNumber = None,
    algorithm: o.Algorithm = None,
    variant: o.Variant = None,
    skills: o.ChosenSkills = None,
) -> None:
    """Write the best plan as a rota to hand out."""
    import hsats_par.api as api

    result = api.open_result(folder)
    solution = result.solution(instance, run=run, algorithm=algorithm, variant=variant, skills=skills)
    path = to or folder / "plan.xlsx"
    api.export(solution, path, overwrite=overwrite)
    draw = solution.setup.draw_of(solution.run)
    note(
        f"Wrote {path}: run {solution.run}{'' if draw is None else f', draw {draw}'}, cost {solution.plan.cost:.2f}"
    )
