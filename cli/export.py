from pathlib import Path
from typing import Annotated

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note

EXAMPLE = "hsats-par export results/latest --to rota.xlsx"
NAMES = {"vroom": "vroom.json", "home-care": "plan.sol.json"}


def export(
    folder: o.Folder,
    to: Annotated[
        Path | None,
        o.option(
            o.OUTPUT, "FILE", "An .xlsx, .csv, .json, .sol, .geojson or .ics file. Default: DIR/plan.xlsx."
        ),
    ] = None,
    form: Annotated[
        str | None,
        o.option(
            o.OUTPUT, "NAME", "vroom or home-care for their layouts. Default: by the file's name.", "--format"
        ),
    ] = None,
    date: Annotated[
        str | None, o.option(o.OUTPUT, "DAY", "For the calendars of a day that has no date.")
    ] = None,
    roads: Annotated[
        str | None, o.option(o.OUTPUT, "MAP|URL", "For VROOM's geometry, if it was not solved on roads.")
    ] = None,
    profile: Annotated[str | None, o.option(o.OUTPUT, "HOW", "On those roads: car, bicycle or foot.")] = None,
    overwrite: o.Overwrite = False,
    cheaper: Annotated[
        bool, o.option(o.CHOICE, None, "The cheaper plan that bound found for that run.", "--cheaper")
    ] = False,
    instance: o.Instance = None,
    run: o.RunNumber = None,
    algorithm: o.Algorithm = None,
    variant: o.Variant = None,
    skills: o.ChosenSkills = None,
) -> None:
    """Write the best plan as a rota to hand out."""
    import hsats_par.api as api
    from hsats_par.cli.printing import origin_of
    from hsats_par.exports.plan_files import export_plan
    from hsats_par.model.values import day
    from hsats_par.readers.options import ReadOptions
    from hsats_par.study.plan_choice import PlanChoice

    result = api.open_result(folder)
    choice = PlanChoice(instance, run, algorithm, variant, skills, cheaper)
    solution = choice.solution_in(result)
    path = to or folder / NAMES.get(form or "", f"plan.{form or 'xlsx'}")
    _, *others = export_plan(
        solution.plan, path, overwrite, form, day(date, "--date"), ReadOptions(roads=roads, profile=profile)
    )
    if others:
        note(f"Wrote a calendar for each person into {others[0].parent}")
    note(f"Wrote {path}: {', '.join([*origin_of(result, solution), f'cost {solution.plan.cost:.2f}'])}")
