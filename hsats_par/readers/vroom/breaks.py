"""A vehicle's breaks, and the order in which it takes them."""

from contextlib import suppress
from dataclasses import replace

from hsats_par.model.errors import InputError
from hsats_par.model.pauses import Break
from hsats_par.model.staff import StaffType
from hsats_par.readers.vroom.entries import ALWAYS, Entry


def with_breaks(staff: StaffType, vehicle: Entry, hours: tuple[int, int]) -> StaffType:
    """In VROOM's order, by their windows. If that leaves one no room, those that open together stay as written."""
    pauses = {entry: _break(entry, hours) for entry in vehicle.children("breaks")}

    def taking(order: list[Entry]) -> StaffType:
        vehicle.keep("breaks", [entry.content for entry in order])
        return replace(staff, breaks=tuple(pauses[entry] for entry in order))

    with suppress(InputError):
        return taking(sorted(pauses, key=lambda entry: entry.windows() or [ALWAYS]))
    return taking(sorted(pauses, key=lambda entry: pauses[entry].earliest))


def _break(entry: Entry, hours: tuple[int, int]) -> Break:
    """VROOM's breaks lie within the working hours."""
    entry.id()
    entry.get("description", str)
    duration, windows = entry.whole("service", 0), entry.windows() or [hours]
    if "max_load" in entry.content:
        raise entry.cannot_honour("max_load", "")
    if len(windows) > 1:
        raise entry.cannot_honour("time_windows", " with more than one window for a break")
    earliest, latest = max(windows[0][0], hours[0]), min(windows[0][1], hours[1] - duration)
    if latest < earliest:
        raise entry.error("the break does not fit into the vehicle's time_window")
    return Break(earliest, latest, duration)
