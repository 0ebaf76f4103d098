"""Puts all the times of a problem on one axis: which day a date means, and what crosses midnight."""

import logging
import math
from dataclasses import dataclass, replace
from datetime import date

from hsats_par.model.clock import DAY, Clock
from hsats_par.readers.tables.sheet import Faults
from hsats_par.readers.tables.times import DATE_FORMATS, Time

log = logging.getLogger(__name__)

# Beyond these, an end before its start is more likely a slip (5:00 for 17:00) than a night.
LONGEST_NIGHT_SHIFT = 16 * 60
LONGEST_NIGHT_WINDOW = 12 * 60


@dataclass
class Stamp:
    """A time where it was read; `minutes` is its place on the axis."""

    where: str
    time: Time
    minutes: float


@dataclass(frozen=True)
class Span:
    """A window or a shift; an open end is None."""

    start: Stamp | None
    end: Stamp | None

    @property
    def stamps(self) -> list[Stamp]:
        return [stamp for stamp in (self.start, self.end) if stamp]

    @property
    def undated(self) -> bool:
        return not any(stamp.time.plain or stamp.time.dates for stamp in self.stamps)

    def or_else(self, default: "Span") -> "Span":
        """Open ends filled in with copies, since midnight may fall differently in each span."""
        start, end = self.start or default.start, self.end or default.end
        return Span(start and replace(start), end and replace(end))

    def bounds(self, open_start: float) -> tuple[float, float]:
        return self.start.minutes if self.start else open_start, self.end.minutes if self.end else math.inf


def settle_times(
    windows: list[Span], shifts: list[Span], date_order: str | None, faults: Faults
) -> Clock | None:
    """Sets every stamp's `minutes`; returns how to show them, or None for plain numbers."""
    stamps = [stamp for span in (*windows, *shifts) for stamp in span.stamps]
    plain = [stamp for stamp in stamps if stamp.time.plain]
    clocked = [stamp for stamp in stamps if not stamp.time.plain]
    if plain and clocked:
        fewer, more = sorted((plain, clocked), key=len)
        kinds = ("a plain number", "a clock time") if fewer is plain else ("a clock time", "a plain number")
        for stamp in fewer:
            cause = f"{kinds[0]}, but {more[0].where} is {kinds[1]}"
            faults.add(stamp.where, f"{cause}. Write all times as clock times (08:30), or all as numbers")
        return None

    clock = None
    if clocked:
        origin, date_format = _settle_dates(clocked, date_order, faults)
        clock = Clock(origin, any(stamp.time.twelve_hour for stamp in clocked), date_format)
        _cross_midnight([span for span in windows if span.undated], [span for span in shifts if span.undated])
    for what, spans, open_start in (("window", windows, -math.inf), ("shift", shifts, 0)):
        for span in spans:
            if span.end and span.end.minutes < span.bounds(open_start)[0]:
                hint = "; for the next day, write 05:00 +1" if clock and span.undated else ""
                faults.add(span.end.where, f"the {what} ends before it starts{hint}")
    return clock


def _settle_dates(stamps: list[Stamp], date_order: str | None, faults: Faults) -> tuple[date | None, str]:
    dated = [stamp for stamp in stamps if stamp.time.dates]
    if not dated:
        return None, DATE_FORMATS[0]
    # A date that only reads one way, such as 31/03, settles the order for the others.
    sure = {_order(form) for stamp in dated if len(stamp.time.dates) == 1 for form in stamp.time.dates} - {
        None
    }
    order = date_order or (sure.pop() if len(sure) == 1 else None)
    readings = []
    for stamp in dated:
        fitting = {
            form: day for form, day in stamp.time.dates.items() if not order or _order(form) in (None, order)
        }
        if len(set(fitting.values())) != 1:
            cause = "the date could be day first or month first" if fitting else f"the date is not {order}"
            faults.add(
                stamp.where,
                f"{cause}. Write it as 2026-03-31, or set --date-order to day-first or month-first",
            )
        if stamp.time.zone != dated[0].time.zone:
            faults.add(stamp.where, f"its time zone differs from that of {dated[0].where}; use one, or none")
        readings.append(next(iter((fitting or stamp.time.dates).items())))

    origin = min(day for _, day in readings)
    for stamp, (_, day) in zip(dated, readings, strict=True):
        stamp.minutes += (day - origin).days * DAY
    if any(day != origin for _, day in readings):
        for stamp in stamps:
            if not stamp.time.dates:
                faults.add(stamp.where, "a time without a date, where others span several days; add its date")
    return origin, readings[0][0]


def _order(date_format: str) -> str | None:
    if date_format.startswith(("%d/%m", "%d-%m")):
        return "day-first"
    return "month-first" if date_format.startswith("%m") else None


def _cross_midnight(windows: list[Span], shifts: list[Span]) -> None:
    """A span that ends before it starts ends the next day. So do the early hours of a night shift."""
    for shift in shifts:
        _wrap(shift, LONGEST_NIGHT_SHIFT)
    nights = [shift.end.minutes - DAY for shift in shifts if shift.end and shift.end.minutes > DAY]
    any_open = any(not shift.end for shift in shifts) or not shifts
    for window in windows:
        if nights or any_open or (window.end and window.end.minutes == 0):
            _wrap(window, LONGEST_NIGHT_SHIFT if nights else LONGEST_NIGHT_WINDOW)
    if not nights:
        return
    dawn = max(nights)
    moved = [shift for shift in shifts if shift.start and shift.end and shift.end.minutes <= dawn]
    day_start = min(
        (shift.start.minutes for shift in shifts if shift.start and shift not in moved), default=0
    )
    moved += [
        window
        for window in windows
        if window.stamps and window.stamps[-1].minutes < day_start and window.bounds(0)[0] <= dawn
    ]
    for span in moved:
        for stamp in span.stamps:
            stamp.minutes += DAY
    if moved:
        log.info(
            f"A shift crosses midnight, so {len(moved)} windows or shifts in the early hours count as the next day"
        )


def _wrap(span: Span, longest: float) -> None:
    if span.start and span.end and span.end.minutes < span.start.minutes >= span.end.minutes + DAY - longest:
        span.end.minutes += DAY
