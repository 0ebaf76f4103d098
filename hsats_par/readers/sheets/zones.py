"""Times with an offset, put into the zone of `--timezone`."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta

from hsats_par.model.clock import zone_named
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.readers.sheets.times import Time, in_order


def in_zone(written: Time, zone: str | None, order: str | None = None) -> Time:
    if not (zone and written.zone):
        return written
    if not written.dates:
        raise CellError("a time in another time zone needs its date, as in 2026-03-31 08:30Z")
    try:
        offset = datetime.strptime(written.zone, "%z").tzinfo
    except ValueError:
        raise CellError(f"{written.zone} is not the offset of a time zone") from None

    def local(day: date) -> datetime:
        moment = datetime.combine(day, time(), offset) + timedelta(minutes=written.value)
        return moment.astimezone(zone_named(zone))

    possible = in_order([written.dates], order)[0] or {*written.dates.values()}
    try:
        moments = {form: local(day) for form, day in written.dates.items() if day in possible}
    except OverflowError:
        raise CellError("the date is out of range") from None
    clock, *others = {moment.time() for moment in moments.values()}
    if others:
        raise CellError("the date could be day first or month first; set --date-order")
    minutes = 60 * clock.hour + clock.minute + clock.second / 60
    return replace(written, value=minutes, zone="", dates={form: at.date() for form, at in moments.items()})
