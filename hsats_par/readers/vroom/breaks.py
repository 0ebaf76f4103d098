"""A vehicle's breaks, and the order in which it takes them."""

from contextlib import suppress
from dataclasses import replace

from hsats_par.model.errors import InputError
from hsats_par.model.fleet import BreakTerms
from hsats_par.model.pauses import Break
from hsats_par.model.staff import StaffType
from hsats_par.readers.vroom.entries import ALWAYS, Entry


def with_breaks(
    staff: StaffType, vehicle: Entry, hours: tuple[int, int]
) -> tuple[StaffType, tuple[BreakTerms, ...]]:
    """In VROOM's order, by their windows. If that leaves one no room, those that open together stay as written."""
    terms = {entry: _terms(entry, hours, list(staff.capacity)) for entry in vehicle.children("breaks")}
    pauses = {
        entry: Break(each.windows[0][0], each.windows[-1][1], entry.whole("service", 0))
        for entry, each in terms.items()
    }

    def taking(order: list[Entry]) -> tuple[StaffType, tuple[BreakTerms, ...]]:
        vehicle.keep("breaks", [entry.content for entry in order])
        return replace(staff, breaks=tuple(map(pauses.__getitem__, order))), tuple(
            map(terms.__getitem__, order)
        )

    with suppress(InputError):
        return taking(sorted(pauses, key=lambda entry: entry.windows() or [ALWAYS]))
    return taking(sorted(pauses, key=lambda entry: pauses[entry].earliest))


def _terms(entry: Entry, hours: tuple[int, int], loads: list[str]) -> BreakTerms:
    """VROOM's breaks lie within the working hours."""
    entry.id()
    entry.get("description", str)
    duration, most = entry.whole("service", 0), entry.wholes("max_load")
    if "max_load" in entry.content and len(most) != len(loads):
        raise entry.error(f"max_load has {len(most)} amounts, but a capacity has {len(loads)}")
    windows = (
        (max(opens, hours[0]), min(closes, hours[1] - duration))
        for opens, closes in entry.windows() or [hours]
    )
    if not (usable := tuple(each for each in windows if each[0] <= each[1])):
        raise entry.error("the break does not fit into the vehicle's time_window")
    return BreakTerms(usable, {str(load): float(amount) for load, amount in enumerate(most)})
