from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.answers import Format, Terms, say_json, wants_json
from hsats_par.cli.terminal import note, say
from hsats_par.model.errors import InputError

if TYPE_CHECKING:
    from hsats_par.dispatch.against import Comparison
    from hsats_par.model.plan import Plan
    from hsats_par.study.audit import Audit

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
            metavar="PLAN",
            help="An exported plan, edited or not, or a result folder. Without it, a VROOM file's own steps.",
            show_default=False,
        ),
    ] = None,
    to: Annotated[
        Path | None, o.option(o.OUTPUT, "FILE", "Write the rota again, with the new times.")
    ] = None,
    overwrite: o.Overwrite = False,
    instance: o.Instance = None,
    against: Annotated[
        Path | None, o.option(o.CHANGING, "EARLIER", "Tell what PLAN changes in this plan, and the price.")
    ] = None,
    format: Format = "text",
    *,
    terms: Terms,
    skill_draw: PlansDraw,
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Price a plan and list each rule that it breaks; exit 1 if there is one."""
    from hsats_par.cli.plan_mode import check_steps
    from hsats_par.dispatch.against import compared, verdict
    from hsats_par.exports.plan_files import export_plan
    from hsats_par.readers.locating import TableFiles
    from hsats_par.readers.options import ReadOptions
    from hsats_par.solver.replanning import Replanning
    from hsats_par.solver.skill_draw import SkillDraw
    from hsats_par.study.audit import audit

    as_json = wants_json(format)
    if plan is None and not (files.jobs and files.staff):
        if against is None and check_steps(problem, ReadOptions(**reading.arguments()), to, overwrite):
            return
        raise InputError(f"check needs a PROBLEM and a PLAN, as in: {EXAMPLE}")
    for name in terms.arguments() if against is None else ():
        raise InputError(f"--{name.replace('_', '-')} needs --against, the plan as it was")
    source = TableFiles(**files.arguments()).one(problem if plan else None)
    options, draw = ReadOptions(**reading.arguments()), SkillDraw(**skill_draw.arguments())
    if against and not against.exists():
        raise InputError(f"--against {against}: there is no such file or folder")
    replanning = Replanning(against, **terms.arguments())
    found = audit(source, plan or Path(problem), replanning.reading(options), draw, instance)
    comparison = compared(found.plan, replanning, options, found.written) if against else None
    checked = comparison.plan if comparison else found.plan
    if as_json:
        say_json(comparison.record() if comparison else verdict(checked))
    else:
        _print(found, checked, comparison, to)
    if checked.violations:
        if to:
            note(f"{to} is not written, since the plan breaks a rule")
        raise typer.Exit(1)
    if to:
        export_plan(checked, to, overwrite)
        note(f"Wrote {to}")


def _print(found: "Audit", checked: "Plan", comparison: "Comparison | None", to: Path | None) -> None:
    from hsats_par.analysis.audience import abridged
    from hsats_par.cli.printing import print_plan, print_unserved, say_if_abridged
    from hsats_par.model.plan import source_of

    problem = source_of(checked).problem
    print_plan(problem, checked, found.is_benchmark)
    if not checked.violations:
        print_unserved(problem, checked)
    if comparison:
        _print_comparison(comparison)
    if checked.violations:
        say(f"\nBroken rules: {len(checked.violations)}")
        for violation in (shown := abridged(checked.violations)):
            say(f"- {violation}")
        say_if_abridged(len(shown), len(checked.violations), "broken rules")
    elif found.has_wrong_times:
        advice = "" if to else " For a rota with these times, give --to FILE."
        say(f"\nWith the times above the plan keeps every rule, but they are not those in the rota.{advice}")
    else:
        say("\nThe plan keeps every rule.")


def _print_comparison(comparison: "Comparison") -> None:
    from hsats_par.cli.printing import print_changes
    from hsats_par.model.plan import source_of

    plan, earlier = comparison.plan, comparison.earlier
    print_changes(source_of(plan).problem, plan)
    say(f"Cost: {earlier.cost:.2f} before, {plan.cost:.2f} now ({comparison.added_cost:+z.2f})")
    if plan.required_unserved != earlier.required_unserved:
        say(f"Required jobs unserved: {earlier.required_unserved} before, {plan.required_unserved} now")
