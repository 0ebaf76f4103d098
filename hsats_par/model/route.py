"""One person's day, with its times."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Visit:
    job: str
    arrival: float
    start: float
    end: float


@dataclass(frozen=True)
class BreakTaken:
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """One person's day. They set out at `leave` and are done, or home, at `finish`.

    `breaks` has all of their breaks, even those that fall before they leave or after they finish.
    """

    staff: str
    visits: tuple[Visit, ...]
    distance: float
    salary: float
    finish: float
    leave: float = 0.0
    breaks: tuple[BreakTaken, ...] = ()
    travel_time: float = 0.0

    def __repr__(self) -> str:
        jobs = ", ".join(self.jobs[:8]) + ", ..." * (len(self.visits) > 8)
        return f"Route({self.staff}: {jobs}; distance {self.distance:.2f})"

    @property
    def length(self) -> float:
        return self.finish - self.leave

    @property
    def breaks_within_day(self) -> tuple[BreakTaken, ...]:
        return tuple(each for each in self.breaks if self.leave < each.end and each.start < self.finish)

    @property
    def jobs(self) -> tuple[str, ...]:
        return tuple(visit.job for visit in self.visits)
