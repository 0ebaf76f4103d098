from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from hsats_par.cli import options as o
from hsats_par.cli.answers import Day, Format, From, Terms, say_json, wants_json
from hsats_par.cli.terminal import say, say_table

if TYPE_CHECKING:
    from hsats_par.dispatch.what_if import Case

EXAMPLE = "hsats-par what-if day.xlsx --from rota.xlsx --now 14:00"
MOST_NAMED = 6


def what_if(
    problem: Day = None,
    *,
    from_plan: From,
    person: Annotated[
        list[str] | None, o.option(o.CHANGING, "NAME", "Ask only about this person. Repeatable.")
    ] = None,
    terms: Terms,
    iterations: Annotated[int | None, o.option(o.BUDGET, "N", "Iterations for each case.")] = None,
    seconds: Annotated[float | None, o.option(o.BUDGET, "S", "Core-seconds of search for each case.")] = None,
    seed: o.Seed = 0,
    format: Format = "text",
    machines: o.Machines,
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Price the day without each person, and with one more of each kind."""
    import hsats_par.api as api

    as_json, options = wants_json(format), o.arguments(terms, machines, files, reading)
    cases = api.what_if(
        problem, from_plan, people=person or (), iterations=iterations, seconds=seconds, seed=seed, **options
    )
    if as_json:
        say_json([each.record() for each in cases])
    else:
        _print(cases)


def _print(cases: Sequence["Case"]) -> None:
    base, names = (
        cases[0],
        {"base": "All as they are", "without": "Without {}", "one_more": "One more like {}"},
    )

    def lost(case: "Case") -> str:
        jobs = sorted(set(case.unserved).difference(base.unserved), key=case.unserved.index)
        return ", ".join(jobs[:MOST_NAMED]) + f" and {len(jobs) - MOST_NAMED} more" * (len(jobs) > MOST_NAMED)

    columns = {
        "Case": [names[each.case].format(each.staff) for each in cases],
        "Cost": [f"{each.cost:.2f}" for each in cases],
        "Difference": ["" if each is base else f"{each.added_cost:+z.2f}" for each in cases],
        "Routes": [str(each.routes) for each in cases],
        "Unserved": [str(len(each.unserved)) for each in cases],
        "Of which required": [str(each.required_unserved) for each in cases],
        "Broken promises": [str(each.broken_promises or "") for each in cases],
        "Newly unserved": list(map(lost, cases)),
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    text = (index for index, heading in enumerate(shown) if heading in ("Case", "Newly unserved"))
    say_table(list(shown), zip(*shown.values(), strict=True), text)
    if any(each.required_unserved != base.required_unserved for each in cases):
        say("A required job that is unserved adds nothing to the cost, so compare those first.")
