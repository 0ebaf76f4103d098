"""Each person's day as rows: visits, breaks, absences, and the time at home within a split shift."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property

from hsats_par.evaluate.timetable import BREAK, UNAVAILABLE, Activity, activities
from hsats_par.exports.decisions import decision_cells
from hsats_par.exports.rota import Row, job_details
from hsats_par.exports.shifts import by_person
from hsats_par.exports.ties import Presence, Ties
from hsats_par.model.plan import Plan
from hsats_par.model.problem import Problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType
from hsats_par.readers.plans.written import AWAY_LABEL, BREAK_LABEL, HOME_LABEL
from hsats_par.replan.past import past_of

AT_HOME = "Between shifts"
IN_WORDS = {BREAK_LABEL: BREAK, AWAY_LABEL: UNAVAILABLE, HOME_LABEL: AT_HOME}


@dataclass(frozen=True)
class Outing:
    """One route, from home to home."""

    number: int
    route: Route
    staff: StaffType
    stops: list[Row]
    activities: list[Activity]

    @property
    def stops_and_breaks(self) -> list[Row]:
        pauses = [
            self.pause(label_of(self.staff, each.start, each.end), each.start, each.end)
            for each in self.route.breaks_within_day
        ]
        return sorted([*self.stops, *pauses], key=lambda row: (row["start"], row["end"]))

    def pause(self, label: str, start: float, end: float) -> Row:
        """Its `arrival` is None."""
        return dict.fromkeys(self.stops[0]) | {
            "job": label,
            "start": start,
            "end": end,
            "duration": end - start,
        }


@dataclass(frozen=True)
class PersonsDay:
    name: str  # the person, numbered if several people of their type work
    outings: list[Outing]  # one for each shift that they work

    @property
    def staff(self) -> StaffType:
        return self.outings[0].staff

    @property
    def who(self) -> Row:
        return {"staff": self.staff.person} | ({"date": str(self.staff.date)} if self.staff.date else {})

    @property
    def leave(self) -> float:
        return self.outings[0].route.leave

    @property
    def finish(self) -> float:
        return self.outings[-1].route.finish

    @cached_property
    def visits(self) -> list[Visit]:
        return [visit for each in self.outings for visit in each.route.visits]

    @cached_property
    def stops(self) -> list[Row]:
        return [stop for each in self.outings for stop in each.stops]

    @property
    def timetable(self) -> list[Row]:
        return [row for _, row in self._rows()]

    @property
    def labelled_timetable(self) -> list[Row]:
        """For a table that has other people's rows too."""
        who = self.who
        return [{"route": outing.number, **who, **row} for outing, row in self._rows()]

    def _rows(self) -> Iterator[tuple[Outing, Row]]:
        for outing, following in zip(self.outings, [*self.outings[1:], None], strict=True):
            yield from ((outing, row) for row in outing.stops_and_breaks)
            if following:
                home = outing.route.finish
                yield outing, outing.pause(HOME_LABEL, home, max(home, following.route.leave))


def label_of(staff: StaffType, start: float, end: float) -> str:
    return AWAY_LABEL if staff.is_away(start, end) else BREAK_LABEL


def persons_days(problem: Problem, plan: Plan, only: Container[int] | None = None) -> list[PersonsDay]:
    """`only` are the numbers of the routes whose days are wanted."""
    ties = Ties(problem, plan)
    return [
        PersonsDay(ties.names[own[0]], [_outing(problem, plan, each, ties) for each in own])
        for own in by_person(problem, plan)
        if only is None or any(each in only for each in own)
    ]


def _outing(problem: Problem, plan: Plan, number: int, ties: Ties) -> Outing:
    route = plan.routes[number]
    staff = problem.staff_by_id[route.staff]
    stops = [
        {
            "job": visit.job,
            # They leave as late as they can, so only day rules make them wait for their first job.
            "arrival": visit.arrival
            if problem.has_day_rules or visit is not route.visits[0]
            else visit.start,
            "start": visit.start,
            "end": visit.end,
            **decided,
            **job_details(problem, problem.job_by_id[visit.job], ties, Presence(number, visit)),
        }
        for visit, decided in zip(route.visits, decision_cells(problem, plan, number), strict=True)
    ]
    if past := past_of(problem, staff, route.jobs):
        for stop in stops[: len(past.visits)]:
            stop["fixed_start"] = stop["start"]
    return Outing(number, route, staff, stops, activities(problem, route))
