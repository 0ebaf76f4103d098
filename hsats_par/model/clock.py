"""Clock times: minutes from an origin, shown in the style that they were typed in."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, available_timezones

from hsats_par.model.errors import InputError, suggestion

DAY = 24 * 60


@dataclass(frozen=True)
class Clock:
    """Times are minutes after midnight: of `origin` if the input has dates, else of the first day."""

    origin: date | None = None
    twelve_hour: bool = False
    date_format: str = "%Y-%m-%d"

    def __post_init__(self) -> None:
        if isinstance(self.origin, datetime):  # a pandas Timestamp too
            object.__setattr__(self, "origin", self.origin.date())
        object.__setattr__(self, "twelve_hour", bool(self.twelve_hour))

    def moment(self, minutes: float) -> datetime:
        midnight = datetime.combine(self.origin or date(2000, 1, 1), time())
        try:
            return midnight + timedelta(minutes=minutes)
        except OverflowError:
            raise InputError(
                f"a time of {minutes:.3g} minutes is beyond the calendar; is a date, duration or distance wrong?"
            ) from None

    def show(self, minutes: float) -> str:
        return self._show_whole(round(minutes))

    @lru_cache(1 << 12)  # noqa: B019 (a clock is a small value)
    def _show_whole(self, whole: int) -> str:
        moment = self.moment(whole)
        text = f"{moment:%H:%M}"
        if self.twelve_hour:
            text = f"{moment.hour % 12 or 12}:{moment:%M} {'AM' if moment.hour < 12 else 'PM'}"
        if self.origin:
            return f"{moment.strftime(self.date_format)} {text}"
        return f"{text} {whole // DAY:+d}" if whole // DAY else text


@lru_cache(8)
def zone_named(name: str) -> ZoneInfo:
    """By its name in the tz database, in any case. An abbreviation such as EST would know no summer time."""
    known = {each.casefold(): each for each in available_timezones() if "/" in each or each == "UTC"}
    if (key := known.get(str(name).strip().replace(" ", "_").casefold())) is None:
        cities = {each.rpartition("/")[2]: each for each in sorted(known.values(), reverse=True)}
        city = cities.get(str(name).strip().replace(" ", "_").title())
        hint = f"; did you mean {city!r}?" if city else suggestion(str(name), known.values())
        raise InputError(f"{name!r:.80} is not a time zone such as Europe/London or America/New_York{hint}")
    return ZoneInfo(key)


def show_time(value: float, clock: Clock | None) -> str:
    """A time as the problem's author would write it."""
    if clock and abs(value) != float("inf"):
        return clock.show(value)
    return f"{value:.2f}".removesuffix(".00")


def show_duration(value: float, clock: Clock | None) -> str:
    """Exact enough that a day which is too long does not look as long as its limit."""
    if clock is None:
        return f"{value:.8g}"
    hours, minutes = divmod(round(value, 2), 60)
    parts = [f"{hours:g} h"] * bool(hours) + [f"{round(minutes, 2):g} min"] * bool(minutes or not hours)
    return " ".join(parts)
