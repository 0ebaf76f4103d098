import json
from typing import Annotated

import typer

from hsats_par.cli import options as o
from hsats_par.cli.terminal import say
from hsats_par.model.errors import InputError

EXAMPLE = "hsats-par move day.xlsx --from results/latest --job J7 --to Ann --at 14:00"
MOVE = "The move"


def move(
    day: Annotated[
        str | None,
        typer.Argument(metavar="DAY", help="The jobs and staff, as for solve.", show_default=False),
    ] = None,
    *,
    job: Annotated[str, o.option(MOVE, "ID", "The job, which the plan need not serve yet.")],
    to: Annotated[str, o.option(MOVE, "PERSON", 'Who gets it: Ann, "Ann 2026-03-05", or a crew as Ann,Ben.')],
    at: Annotated[
        str | None, o.option(MOVE, "TIME", "When it starts. Default: at its best position.")
    ] = None,
    accept: Annotated[bool, o.option(MOVE, None, "Move it even if that breaks a rule.", "--accept")] = False,
    replanning: o.Replanning,
    format: Annotated[str, o.option(o.OUTPUT, "text|json", "Default: text.")] = "text",
    output: o.Output,
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Give one job to a person and lock it there; say what that costs and whom to phone."""
    import hsats_par.api as api
    from hsats_par.cli.printing import print_changes, print_plan, print_unserved, say_where
    from hsats_par.model.clock import show_time
    from hsats_par.model.plan import source_of

    if format.lower() not in ("text", "json"):
        raise InputError(f"--format must be text or json, not {format!r}")
    options = o.arguments(replanning, output, files, reading)
    done = api.move(day, job=job, to=to, at=at, accept=accept, save=True, **options)
    if format.lower() == "json":
        print(json.dumps(done.as_json(), indent=1))
    else:
        problem = source_of(done.plan).problem
        print_plan(problem, done.plan, benchmark=False)
        print_unserved(problem, done.plan)
        print_changes(problem, done.plan)
        when = f"{f'on {done.date} ' if done.date else ''}at {show_time(done.start, problem.clock)}"
        held = "to the person" if done.locked == "person" else "to the person and the time"
        say(f"\nJob {done.job} goes to {' and '.join(done.staff)} {when}, and is locked {held}.")
        say(f"Added cost: {done.added_cost:+z.2f}")
    assert done.folder
    say_where(done.folder, for_a_planner=True)
