"""Puts all the times of a problem on one axis: which day a date means, and what crosses midnight."""

import logging
import math
from dataclasses import dataclass, field, replace
from datetime import date

from hsats_par.model.clock import DAY, Clock
from hsats_par.readers.sheets.sheet import Faults
from hsats_par.readers.sheets.times import DATE_FORMATS, UTC, Time, in_order, order_of

log = logging.getLogger(__name__)

# Beyond these, an end before its start is more likely a slip (5:00 for 17:00) than a night.
LONGEST_NIGHT_SHIFT = 16 * 60
LONGEST_NIGHT_WINDOW = 11 * 60
NOON = 12 * 60


@dataclass(slots=True)
class Stamp:
    """A time where it was read; `minutes` is its place on the axis."""

    where: str
    time: Time
    minutes: float


@dataclass(frozen=True, slots=True)
class Span:
    """A window or a shift; an open end is None."""

    start: Stamp | None
    end: Stamp | None
    has_a_day: bool = field(default=False, kw_only=True)  # so it is never moved into the night after

    @property
    def stamps(self) -> list[Stamp]:
        return [stamp for stamp in (self.start, self.end) if stamp]

    @property
    def undated(self) -> bool:
        return not any(stamp.time.plain or stamp.time.dates for stamp in self.stamps)

    def or_else(self, default: "Span") -> "Span":
        """Open ends filled in with copies, since midnight may fall differently in each span."""
        start, end = self.start or default.start, self.end or default.end
        return Span(start and replace(start), end and replace(end), has_a_day=self.has_a_day)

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
            advice = "Write all times as clock times (08:30), or all as numbers, or give --times"
            faults.add(stamp.where, f"{cause}. {advice}")
        return None

    clock = None
    if clocked:
        _refuse_mixed_zones(clocked, faults)
        origin, date_format = _settle_dates(clocked, date_order, faults)
        clock = Clock(origin, any(stamp.time.twelve_hour for stamp in clocked), date_format)
        dawn = _cross_midnight(
            [span for span in windows if span.undated], [span for span in shifts if span.undated]
        )
        for span in (*windows, *shifts):
            _refuse_unclear_day(span, dawn, faults)
    for what, spans, open_start in (("window", windows, -math.inf), ("shift", shifts, 0)):
        for span in spans:
            if span.end and span.end.minutes < span.bounds(open_start)[0]:
                hint = "; for the next day, write 05:00 +1" if clock and span.undated else ""
                if hint and _may_mean_the_afternoon(span):
                    hint = f"; for the afternoon, write {Clock().show(span.end.minutes + NOON)}{hint}"
                apart = (
                    span.start
                    and span.start.where.split(", column")[0] != span.end.where.split(", column")[0]
                )
                start = f" at {span.start.where}" if span.start and apart else ""
                faults.add(span.end.where, f"the {what} ends before it starts{start}{hint}")
    return clock


def _refuse_mixed_zones(stamps: list[Stamp], faults: Faults) -> None:
    """Without `--timezone`. An offset is likely to be the office's own, but UTC is how programs store any time."""
    first = next((stamp for stamp in stamps if stamp.time.zone), None)
    if first is None:
        return
    others = [stamp for stamp in stamps if stamp.time.zone != first.time.zone]
    advice = "Name the local time zone, as in --timezone Europe/London, and times with an offset are converted to it"
    if differing := [stamp for stamp in others if stamp.time.zone or stamp.time.dates]:
        for stamp in differing:
            faults.add(stamp.where, f"its time zone differs from that of {first.where}. {advice}")
    elif others and first.time.zone == UTC:
        faults.add(first.where, f"the time is in UTC, but {others[0].where} has no time zone. {advice}")
    elif others:
        log.warning(
            f"{first.where}: the time zone is UTC{first.time.zone}, and times without one, such as "
            f"{others[0].where}, are read as in that zone too. If they are not, name theirs with --timezone"
        )


def _settle_dates(stamps: list[Stamp], date_order: str | None, faults: Faults) -> tuple[date | None, str]:
    dated = [stamp for stamp in stamps if stamp.time.dates]
    if not dated:
        return None, DATE_FORMATS[0]
    readings = []
    for stamp, days in zip(dated, in_order([stamp.time.dates for stamp in dated], date_order), strict=True):
        if len(days) != 1:
            cause = (
                "the date could be day first or month first"
                if days
                else "the date is not in the order of the others"
            )
            cause = f"the date is not {date_order}" if date_order and not days else cause
            faults.add(
                stamp.where,
                f"{cause}. Write it as 2026-03-31, or set --date-order to day-first or month-first",
            )
        fitting = {
            form: day
            for form, day in stamp.time.dates.items()
            if day in days and (order_of(form) in (None, date_order) or not date_order)
        }
        readings.append(next(iter((fitting or stamp.time.dates).items())))

    origin = min(day for _, day in readings)
    for stamp, (_, day) in zip(dated, readings, strict=True):
        stamp.minutes += (day - origin).days * DAY
    if any(day != origin for _, day in readings):
        for stamp in stamps:
            if not stamp.time.dates:
                faults.add(stamp.where, "a time without a date, where others span several days; add its date")
    # A date such as 03/03 does not tell how dates are written.
    telling = [
        form
        for stamp, (form, _) in zip(dated, readings, strict=True)
        if len(set(stamp.time.dates.values())) == len(stamp.time.dates)
    ]
    return origin, next(iter(telling), readings[0][0])


def _refuse_unclear_day(span: Span, dawn: float | None, faults: Faults) -> None:
    if span.end and all(stamp.time.date_only for stamp in span.stamps):
        faults.add(
            span.end.where, "a date without a time; add one, such as 17:00, or plan several days with --days"
        )
    elif span.end and span.end.time.dates and dawn is not None and span.end.minutes <= dawn:
        faults.add(
            span.end.where, "this may lie in a night shift that has no date; give the shifts their dates"
        )


def _cross_midnight(windows: list[Span], shifts: list[Span]) -> float | None:
    """A span that ends before it starts ends the next day, and the early hours of a night shift lie in it.

    Returns when the last night shift ends, if there is one.
    """
    for shift in shifts:
        if not _may_mean_the_afternoon(shift):
            _wrap(shift, LONGEST_NIGHT_SHIFT)
    dawn = max(
        (shift.end.minutes - DAY for shift in shifts if shift.end and shift.end.minutes > DAY), default=None
    )
    any_open = any(not shift.end for shift in shifts) or not shifts
    wrapped = [
        window
        for window in windows
        if (dawn or any_open or (window.end and window.end.minutes == 0))
        and _wrap(window, LONGEST_NIGHT_WINDOW)
    ]
    moved = [] if dawn is None else _in_the_early_hours(windows, shifts, dawn)
    for stamp in (stamp for span in moved for stamp in span.stamps):
        stamp.minutes += DAY
    if places := [span.stamps[-1].where for span in (*wrapped, *moved)]:
        more = f"; and {len(places) - 5} more" * (len(places) > 5)
        log.warning(f"Read as after midnight, on the next day: {'; '.join(places[:5])}{more}")
    return dawn


def _in_the_early_hours(windows: list[Span], shifts: list[Span], dawn: float) -> list[Span]:
    early = [
        each for each in shifts if each.start and each.end and each.end.minutes <= dawn and not each.has_a_day
    ]
    others = [shift for shift in shifts if shift not in early]
    day_start = min((shift.start.minutes for shift in others if shift.start), default=0)
    # A window that never closes is a night's only if no one works by day.
    only_nights = all(shift.end and shift.end.minutes > DAY for shift in others)
    return early + [
        window
        for window in windows
        if (window.end or (window.start and only_nights))
        and window.stamps[-1].minutes < day_start
        and window.bounds(0)[0] <= dawn
    ]


def _may_mean_the_afternoon(span: Span) -> bool:
    """As 9:00 to 1:00 does."""
    if not span.start or not span.end or span.end.time.twelve_hour:
        return False
    return 60 <= span.end.minutes < span.start.minutes < min(span.end.minutes + NOON, NOON + 60)


def _wrap(span: Span, longest: float) -> bool:
    if span.start and span.end and 0 < span.start.minutes - span.end.minutes >= DAY - longest:
        span.end.minutes += DAY
        return True
    return False
