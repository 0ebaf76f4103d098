from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.terminal import note, say
from hsats_par.model.errors import InputError

EXAMPLE = "hsats-par check day.xlsx rota.xlsx"


@dataclass
class PlansDraw(o.SkillDraw):
    draw: Annotated[
        int | None, o.option(o.BENCHMARK, "D", "The skill draw. Default: the plan's own, or 0.")
    ] = None


def check(
    problem: Annotated[
        str, typer.Argument(metavar="PROBLEM", help="An instance, as for solve, or a result folder.")
    ],
    plan: Annotated[
        Path | None,
        typer.Argument(
            metavar="PLAN", help="An exported plan, edited or not, or a result folder.", show_default=False
        ),
    ] = None,
    to: Annotated[
        Path | None, o.option(o.OUTPUT, "FILE", "Write the rota again, with the new times.")
    ] = None,
    overwrite: o.Overwrite = False,
    instance: o.Instance = None,
    *,
    skill_draw: PlansDraw,
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Price a plan and list each rule that it breaks; exit 1 if there is one."""
    from hsats_par.analysis.audience import abridged
    from hsats_par.cli.printing import print_plan, print_unserved, say_if_abridged
    from hsats_par.exports.plan_files import export_plan
    from hsats_par.readers.locating import TableFiles
    from hsats_par.readers.options import ReadOptions
    from hsats_par.solver.skill_draw import SkillDraw
    from hsats_par.study.audit import audit

    if plan is None and not (files.jobs and files.staff):
        raise InputError(f"check needs a PROBLEM and a PLAN, as in: {EXAMPLE}")
    source = TableFiles(**files.arguments()).one(problem if plan else None)
    options, draw = ReadOptions(**reading.arguments()), SkillDraw(**skill_draw.arguments())
    priced, checked, benchmark, has_wrong_times = audit(
        source, plan or Path(problem), options, draw, instance
    )
    print_plan(priced, checked, benchmark)
    if checked.violations:
        say(f"\nBroken rules: {len(checked.violations)}")
        for violation in (shown := abridged(checked.violations)):
            say(f"- {violation}")
        say_if_abridged(len(shown), len(checked.violations), "broken rules")
        if to:
            note(f"{to} is not written, since the plan breaks a rule")
        raise typer.Exit(1)
    print_unserved(priced, checked)
    if has_wrong_times:
        advice = "" if to else " For a rota with these times, give --to FILE."
        say(f"\nWith the times above the plan keeps every rule, but they are not those in the rota.{advice}")
    else:
        say("\nThe plan keeps every rule.")
    if to:
        export_plan(checked, to, overwrite)
        note(f"Wrote {to}")
