from typing import TYPE_CHECKING, Annotated

from hsats_par.cli import options as o
from hsats_par.cli.answers import Day, Format, From, Terms, say_json, wants_json
from hsats_par.cli.terminal import note, say, say_table

if TYPE_CHECKING:
    from hsats_par.dispatch.slots import Offers

EXAMPLE = "hsats-par slots day.xlsx --from rota.xlsx --job 17 --slots 08:00-12:00,12:00-17:00"


def slots(
    problem: Day = None,
    *,
    from_plan: From,
    job: Annotated[str, o.option(o.CHANGING, "ID", "A job of the day that the plan does not serve.")],
    slots: Annotated[
        list[str] | None, o.option(o.CHANGING, "LIST", "When it may start: 08:00-12:00,12:00-17:00.")
    ] = None,
    terms: Terms,
    format: Format = "text",
    files: o.Files,
    reading: o.Reading,
) -> None:
    """Rank who could take one more job, when, and at what cost."""
    import hsats_par.api as api

    as_json = wants_json(format)
    offers = api.slots(problem, from_plan, job, slots or None, **o.arguments(terms, files, reading))
    if as_json:
        say_json(offers.records())
    elif offers:
        _print(offers)
    if not offers:
        (note if as_json else say)(f"No offer for {job} ({offers.reason}): {offers.detail}")


def _print(offers: "Offers") -> None:
    from hsats_par.model.clock import show_time

    clock = offers.problem.clock
    columns = {
        "Who": [each.staff for each in offers],
        "Date": [str(each.date or "") for each in offers],
        "Slot": [each.slot or "" for each in offers],
        "Start": [show_time(each.start, clock) for each in offers],
        "Added cost": [f"{each.added_cost:z.2f}" for each in offers],
        "After": [each.after or "(first job)" for each in offers],
        "With": [
            "; ".join(
                f"{visit.staff} at {visit.job} ({show_time(visit.start, clock)})" for visit in each.others
            )
            for each in offers
        ],
    }
    shown = {heading: cells for heading, cells in columns.items() if any(cells)}
    text = (index for index, heading in enumerate(shown) if heading != "Added cost")
    say_table(list(shown), zip(*shown.values(), strict=True), text)
