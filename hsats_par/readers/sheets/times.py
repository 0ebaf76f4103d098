"""One cell's time or duration: a plain number, a clock time, or a date with a time."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from hsats_par.model.clock import DAY
from hsats_par.readers.sheets.numbers import Numbers
from hsats_par.readers.sheets.sheet import Cell, CellError, Shown, as_text, narrow
from hsats_par.readers.sheets.vocabulary.units import MINUTES_IN

CLOCK = re.compile(
    r"(?P<hour>\d{1,2})(?:(?P<mark>[:h.])(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?|(?P<bare>h))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|(?P<word>uhr|h))?(?:\s+\(?\+(?P<days>\d)\s*(?:d|days?)?\)?)?",
    re.IGNORECASE,
)
DATED = re.compile(
    r"(?P<date>.*?\d.*?)(?:T|,?\s+)(?P<clock>\d{1,2}(?:[:h]\d\d[\d:.]*(?:\s*[ap]\.?m\.?)?|\s*[ap]m))"
    r"\s*(?P<zone>Z|UTC|[+-]\d\d:?\d\d)?",
    re.IGNORECASE,
)
DATE_FORMATS = [
    *(f"%Y{mark}%m{mark}%d" for mark in "-/."),
    *(f"%d.%m.{year}" for year in ("%Y", "%y")),
    *(
        f"{a}{mark}{b}{mark}{year}"
        for a, b in (("%d", "%m"), ("%m", "%d"))
        for mark in "/-"
        for year in ("%Y", "%y")
    ),
    *(
        form.replace("%b", month)
        for form in ("%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%b %d, %Y", "%b %d %Y")
        for month in ("%b", "%B")
    ),
]
UTC = "+0000"
BARE_NUMBER = re.compile(r"(\d{1,4})(?:[.,](\d+))?")
ZONE = re.compile(r"(?<=[\d ])(Z|UTC|GMT|[A-Z]{1,3}[SDE]T)([+-][\d:]+)?$|(?<=:\d\d)[+]\d\d:?\d\d$")
DURATION_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]*)\.?\s*")
ISO_DURATION = re.compile(r"P(?:(\d{1,9})D)?T(\d{1,12})H(\d\d?)M(\d\d?(?:\.\d+)?)S")  # ods, from 24:00 on
# How a workbook stores a time of 24:00 or later, in its two date systems.
DAY_ZERO = {1899: date(1899, 12, 31), 1900: date(1899, 12, 31), 1904: date(1904, 1, 1)}
WEEKDAY = re.compile(r"^[^\W\d_]{2,10}\.?,? (?=\d{1,4}[-./ ]\w)")


@dataclass(frozen=True)
class Time:
    value: float  # minutes after midnight, unless `plain`
    plain: bool = False
    twelve_hour: bool = False
    dates: dict[str, date] = field(default_factory=dict)  # by format, each date that the text could mean
    zone: str = ""
    date_only: bool = False  # or midnight: a workbook's cell does not say which


def parse_time(cell: Cell, numbers: Numbers) -> Time:
    cell = _as_stored(as_clock_time(cell, numbers.times) if numbers.times else cell)
    if isinstance(cell, timedelta | time):
        return _time_cell(_minutes(cell), most_days=5)
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment.year <= 1904:
            days = (moment.date() - DAY_ZERO.get(moment.year, DAY_ZERO[1900])).days
            return _time_cell(max(days, 0) * DAY + _minutes(moment.time()), most_days=2)
        return Time(
            _minutes(moment.time()),
            dates={DATE_FORMATS[0]: moment.date()},
            zone=moment.strftime("%z"),
            date_only=moment is not cell,
        )
    if isinstance(cell, str):
        text = " ".join(narrow(cell).split()).removeprefix("'")
        if clock := _clock_time(text):
            return clock
        if (dated := DATED.fullmatch(text)) and (clock := _clock_time(dated["clock"])):
            if not (dates := _dates(dated["date"])):
                raise CellError(f"{dated['date']!r} is not a date; write it as 2026-03-31")
            zone = re.sub("Z|UTC", UTC, (dated["zone"] or "").upper()).replace(":", "")
            return Time(clock.value, twelve_hour=clock.twelve_hour, dates=dates, zone=zone)
        if re.fullmatch(r"0\d[0-5]\d", text):
            raise CellError(
                f"{text} is ambiguous; write {text[:2]}:{text[2:]}, or give --times hhmm; {int(text)} is a plain number"
            )
        if not text.isdigit() and _dates(text):
            raise CellError(f"{cell!r} is a date without a time; add one, such as 08:30, or give --days")
        if ":" in text and (named := ZONE.search(text)):
            raise CellError(
                f"{cell!r} names the time zone {named[0]}; write it in local time, "
                "or as 2026-03-31 08:30+01:00 and give --timezone"
            )
        if re.search(r"[:a-df-z]", text, re.IGNORECASE):
            raise CellError(f"{cell!r} is not a time; write a number, 08:30, 8:30 AM or 2026-03-31 08:30")
    return Time(numbers.number(cell), plain=True)


def as_clock_time(cell: Cell, how: str) -> Cell:
    if not (parts := BARE_NUMBER.fullmatch(as_text(cell))):
        return cell
    whole, fraction = int(parts[1]), parts[2] or ""
    if how != "hhmm":
        seconds = round(float(f"{whole}.{fraction}0") * (3600 if how == "hours" else 60))
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if len(parts[1]) <= 2 and whole <= 24:  # 8, or 8.30
        return f"{whole}:{fraction.ljust(2, '0')}"
    return cell if fraction else f"{whole // 100}:{whole % 100:02}"


def parse_duration(cell: Cell, numbers: Numbers, minutes_per_unit: float) -> float:
    """`45`, `0:45`, `1h30`, `1.5 h` or a time cell."""
    cell = _as_stored(cell)
    if isinstance(cell, timedelta | time | date):
        parsed = parse_time(cell, numbers)
        _time_cell(parsed.value, most_days=1)
        if parsed.dates or parsed.value < 0:
            raise CellError(f"{cell} is not a duration; check the cell's format")
        return parsed.value
    if isinstance(cell, str):
        text = cell.casefold().removeprefix("pt")
        if parts := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?\s*h?", text):
            if int(parts[1]) >= 24 and not parts[3]:
                raise CellError(f"{cell!r} is ambiguous; write {parts[1]} min or {parts[1]} h")
            return 60 * int(parts[1]) + int(parts[2]) + float(parts[3] or 0) / 60
        if re.search(r"[:a-df-z]", text):
            return _spelt_duration(text, cell, numbers)
    return numbers.amount(cell) * minutes_per_unit


def dates_in(cell: Cell) -> dict[str, date]:
    """By format, each date that the cell could mean, with a time or without."""
    if isinstance(cell, date):
        return {DATE_FORMATS[0]: date(cell.year, cell.month, cell.day)} if cell.year > 1904 else {}
    if not (isinstance(cell, str) and len(cell) < 60 and re.search(r"\d[-./ ].*\d\d", cell)):
        return {}
    text = " ".join(cell.split())
    text = dated["date"] if (dated := DATED.fullmatch(text)) else text
    return _dates(text) or _dates(WEEKDAY.sub("", text))


def has_time(cell: Cell) -> bool:
    """Other than midnight, which is how a date is often stored."""
    return bool(re.search(r"(?i)\d:\d\d|\d ?[ap]m", re.sub(r"[ T]00:00(:00)?$", "", as_text(cell))))


def order_of(date_format: str) -> str | None:
    if date_format.startswith(("%d/%m", "%d-%m")):
        return "day-first"
    return "month-first" if date_format.startswith("%m") else None


def in_order(readings: list[dict[str, date]], order: str | None) -> list[set[date]]:
    """Each cell's possible dates. One that only reads one way, such as 31/03, settles the order for the others."""
    sure = {order_of(form) for dates in readings if len(dates) == 1 for form in dates} - {None}
    order = order or (sure.pop() if len(sure) == 1 else None)
    return [
        {day for form, day in dates.items() if not order or order_of(form) in (None, order)}
        for dates in readings
    ]


def _as_stored(cell: Cell) -> Cell:
    if isinstance(cell, Shown) and cell.is_time:
        _time_cell(abs(cell) * DAY, most_days=1)
    if isinstance(cell, Shown) and re.fullmatch(
        r"0\d{3}|\d+:\d\d|[\d.]+ ?(?:[hH]|hrs?|hours?|Std\.?|Uhr)", cell.text
    ):
        return cell.text
    if isinstance(cell, str) and (parts := ISO_DURATION.fullmatch(cell)):
        hours = min(24 * int(parts[1] or 0) + int(parts[2]), 10**10)
        return timedelta(hours=hours, minutes=int(parts[3]), seconds=float(parts[4]))
    return cell


def _time_cell(minutes: float, most_days: int) -> Time:
    if minutes >= most_days * DAY:
        raise CellError(
            f"the cell is formatted as a time, where the number {minutes / DAY:.10g} means {minutes / DAY:.10g} days, "
            "which is too long. Type it with a colon, as in 9:00 or 0:45"
        )
    return Time(minutes)


def _spelt_duration(text: str, cell: str, numbers: Numbers) -> float:
    parts = DURATION_PART.findall(text)
    units = [MINUTES_IN.get(unit) for _, unit in parts]
    if units == [60, None] and not parts[1][1]:  # the 30 of 1h30
        units[1] = 1
    if DURATION_PART.sub("", text) or None in units:
        raise CellError(f"{cell!r} is not a duration; write 45, 0:45 or 1h30")
    return sum(numbers.amount(amount) * (unit or 0) for (amount, _), unit in zip(parts, units, strict=True))


def _clock_time(text: str) -> Time | None:
    parts = CLOCK.fullmatch(text)
    if not parts or not (parts["half"] or parts["word"] or parts["bare"] or parts["mark"] in (":", "h", "H")):
        return None
    hour = int(parts["hour"])
    if hour > (12 if parts["half"] else 47):
        raise CellError(f"{text!r} is not a time of day")
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    seconds = float((parts["second"] or "0").replace(",", "."))
    value = int(parts["days"] or 0) * DAY + 60 * hour + int(parts["minute"] or 0) + seconds / 60
    return Time(value, twelve_hour=bool(parts["half"]))


@lru_cache(1 << 12)
def _dates(text: str) -> dict[str, date]:
    dates = {}
    for form in DATE_FORMATS:
        try:
            dates[form] = datetime.strptime(text, form).date()
        except ValueError:
            continue
    return dates


def _minutes(cell: time | timedelta) -> float:
    if isinstance(cell, time):
        cell = timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond
        )
    # Spreadsheets store fractions of a day, so 08:30 may come back as 08:29:59.999.
    return round(cell.total_seconds()) / 60
