from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.terminal import say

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
        Path, typer.Argument(metavar="PLAN", help="An exported plan, edited or not, or a result folder.")
    ],
    instance: o.Instance = None,
    *,
    skill_draw: PlansDraw,
    reading: o.Reading,
) -> None:
    """Price a plan and list each rule that it breaks; exit 1 if there is one."""
    from hsats_par.cli.printing import print_plan, print_unserved
    from hsats_par.readers.options import ReadOptions
    from hsats_par.study.audit import audit
    from hsats_par.study.skill_draw import SkillDraw

    priced, checked, benchmark = audit(
        problem, plan, ReadOptions(**reading.arguments()), SkillDraw(**skill_draw.arguments()), instance
    )
    print_plan(priced, checked, benchmark)
    if not checked.violations:
        print_unserved(priced, checked)
        say("\nThe plan keeps every rule.")
        return
    say(f"\nBroken rules: {len(checked.violations)}")
    for violation in checked.violations:
        say(f"- {violation}")
    raise typer.Exit(1)
