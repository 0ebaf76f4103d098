"""The breaks of a route that is read from a rota's rows. Absences come from the roster, and not from the rota."""

from collections.abc import Iterable, Sequence
from itertools import chain

from hsats_par.model.pauses import Break
from hsats_par.model.route import BreakTaken, Route, Visit
from hsats_par.model.staff import StaffType


def absences_of(staff: StaffType) -> list[BreakTaken]:
    return [BreakTaken(each.earliest, each.earliest + each.duration) for each in staff.absences]


class RowBreaks:
    def __init__(self, exported: Iterable[Route], rounding: float) -> None:
        self._rounding = rounding
        self._exported: dict[tuple[str, int], list[BreakTaken]] = {}  # by staff type and rounded start
        for route in exported:
            for pause in route.breaks:
                self._exported.setdefault((route.staff, round(pause.start)), []).append(pause)

    def of_day(
        self,
        staff: StaffType,
        written: Sequence[BreakTaken],
        day: tuple[float, float],
        visits: Sequence[Visit],
    ) -> tuple[BreakTaken, ...]:
        """A rota lists only those within the day."""
        own, rests = self._apart(staff, written)
        breaks = self._own(staff, own, day, visits)
        further = [*(self._rest(staff, each, visits) for each in rests), *absences_of(staff)]
        return tuple(sorted([*breaks, *further], key=lambda each: each.start) if further else breaks)

    def _apart(
        self, staff: StaffType, written: Sequence[BreakTaken]
    ) -> tuple[list[BreakTaken], list[BreakTaken]]:
        """Those that are due at their own times, and those under `break_after`."""
        if not staff.must_rest:
            return list(written), []
        own, rests = [], list(written)
        for due in staff.own_breaks:
            if taken := next((each for each in rests if self._stands_for(each, due)), None):
                own.append(taken)
                rests.remove(taken)
        return own, rests

    def _stands_for(self, taken: BreakTaken, due: Break) -> bool:
        in_time = due.earliest - self._rounding <= taken.start <= due.latest + self._rounding
        return in_time and abs(taken.end - taken.start - due.duration) <= 2 * self._rounding

    def _own(
        self, staff: StaffType, taken: list[BreakTaken], day: tuple[float, float], visits: Sequence[Visit]
    ) -> list[BreakTaken]:
        (leave, finish), breaks, due = day, [], list(staff.own_breaks)
        while len(due) > len(taken) and due[0].earliest + due[0].duration <= leave + self._rounding:
            each = due.pop(0)
            breaks.append(BreakTaken(each.earliest, each.earliest + each.duration))
        for index, each in enumerate(due):
            start = max(finish, each.earliest)
            if index < len(taken):
                start = self._start(staff, taken[index].start, each.duration, visits, each.earliest)
            breaks.append(BreakTaken(start, start + each.duration))
        return breaks

    def _rest(self, staff: StaffType, written: BreakTaken, visits: Sequence[Visit]) -> BreakTaken:
        for each in self._exported_near(staff, written.start):
            if abs(each.end - written.end) <= self._rounding:
                return each
        length = written.end - written.start
        length = staff.break_duration if length <= staff.break_duration + 2 * self._rounding else length
        start = self._start(staff, written.start, length, visits)
        return BreakTaken(start, start + length)

    def _start(
        self, staff: StaffType, written: float, length: float, visits: Sequence[Visit], *opens: float
    ) -> float:
        stops = (time for visit in visits for time in (visit.end, visit.arrival))
        likely = chain((each.start for each in self._exported_near(staff, written)), opens, stops)
        start = next((time for time in likely if abs(time - written) <= self._rounding), written)
        # Rounding must not push it into the next visit.
        return min([start, *(visit.start - length for visit in visits if visit.start > start)])

    def _exported_near(self, staff: StaffType, start: float) -> list[BreakTaken]:
        around = (each for by in (0, -1, 1) for each in self._exported.get((staff.id, round(start) + by), ()))
        return [each for each in around if abs(each.start - start) <= self._rounding]
