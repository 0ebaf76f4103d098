"""One cell's time or duration: a plain number, a clock time, or a date with a time."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from hsats_par.model.clock import DAY
from hsats_par.readers.tables.columns import MINUTES_IN
from hsats_par.readers.tables.numbers import Numbers
from hsats_par.readers.tables.sheet import Cell, CellError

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
DURATION_PART = re.compile(r"(\d+(?:[.,]\d+)?)\s*([a-z]*)\.?\s*")
EXCEL_DAY_ZERO = date(1899, 12, 31)


@dataclass(frozen=True)
class Time:
    value: float  # minutes after midnight, unless `plain`
    plain: bool = False
    twelve_hour: bool = False
    dates: dict[str, date] = field(default_factory=dict)  # by format, each date that the text could mean
    zone: str = ""
    date_only: bool = False  # or midnight: a workbook's cell does not say which


def parse_time(cell: Cell, numbers: Numbers) -> Time:
    if isinstance(cell, timedelta | time):
        return Time(_minutes(cell))
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment.year <= 1900:  # how Excel stores a time of 24:00 or later
            return Time(max((moment.date() - EXCEL_DAY_ZERO).days, 0) * DAY + _minutes(moment.time()))
        return Time(
            _minutes(moment.time()),
            dates={DATE_FORMATS[0]: moment.date()},
            zone=moment.strftime("%z"),
            date_only=moment is not cell,
        )
    if isinstance(cell, str):
        text = " ".join(cell.split()).removeprefix("'")
        if clock := _clock_time(text):
            return clock
        if (dated := DATED.fullmatch(text)) and (clock := _clock_time(dated["clock"])):
            if not (dates := _dates(dated["date"])):
                raise CellError(f"{dated['date']!r} is not a date; write it as 2026-03-31")
            zone = re.sub("Z|UTC", "+0000", (dated["zone"] or "").upper()).replace(":", "")
            return Time(clock.value, twelve_hour=clock.twelve_hour, dates=dates, zone=zone)
        if re.fullmatch(r"0\d[0-5]\d", text):
            raise CellError(
                f"{text} is ambiguous; write {text[:2]}:{text[2:]}, or {int(text)} if it is a plain number"
            )
        if _dates(text):
            raise CellError(f"{cell!r} is a date without a time; add one, such as 08:30")
        if re.search(r"[:a-df-z]", text, re.IGNORECASE):
            raise CellError(f"{cell!r} is not a time; write a number, 08:30, 8:30 AM or 2026-03-31 08:30")
    return Time(numbers.number(cell), plain=True)


def parse_duration(cell: Cell, numbers: Numbers, minutes_per_unit: float) -> float:
    """`45`, `0:45`, `1h30`, `1.5 h` or a time cell."""
    if isinstance(cell, timedelta | time | date):
        parsed = parse_time(cell, numbers)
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
