"""What a move asks for: which job, to whom, on which day and when."""

import datetime
from dataclasses import dataclass
from numbers import Real
from typing import Any

from hsats_par.model.clock import DAY
from hsats_par.model.errors import InputError, suggestion
from hsats_par.model.job import Job
from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.model.values import id_of, is_missing, number, several
from hsats_par.readers.moments import minutes_of, show_moment
from hsats_par.readers.plans.ids import Ids
from hsats_par.readers.sheets.sheet import CellError
from hsats_par.readers.sheets.times import dates_in
from hsats_par.replan.days import person_and_date
from hsats_par.replan.past import past_visits


@dataclass(frozen=True)
class MoveRequest:
    job: Job
    people: dict[str, list[StaffType]]  # those who are named, with their shifts that it may go into
    date: datetime.date | None
    start: float | None  # on that day's clock

    @classmethod
    def of(cls, problem: Problem, job: Any, to: Any, at: Any) -> "MoveRequest":
        moved = _job(problem, job)
        _refuse_if_begun(problem, moved)
        named = _people(problem, to)
        if len(named) > moved.people:
            needs = "one person" if moved.people == 1 else f"{moved.people} people"
            raise InputError(f"--to names {len(named)} people, but job {moved.id!r} is for {needs}")
        said = {day for _, day, _ in named if day} | ({_date_in(problem, at)} - {None})
        if len(said) > 1:
            raise InputError(f"--to and --at name several dates: {', '.join(sorted(map(str, said)))}")
        date = said.pop() if said else _usual_date(problem, moved)
        people = {person: _shifts(problem, person, date, shift) for person, _, shift in named}
        return cls(moved, people, date, None if at is None else _start(problem, at, date))


def _job(problem: Problem, typed: Any) -> Job:
    if name := Ids(problem.job_by_id).find(typed := id_of(typed)):
        return problem.job_by_id[name]
    if visits := [job.id for job in problem.jobs if job.visit_of == typed]:
        raise InputError(f"--job: {typed!r} repeats; name one of its visits, such as {visits[0]!r}")
    raise InputError(f"--job: {typed!r} is not a job of {problem.name}{suggestion(typed, problem.job_by_id)}")


def _refuse_if_begun(problem: Problem, job: Job) -> None:
    """Someone who has only set out for it can still be turned back."""
    for past, visit in past_visits(problem).get(job.id, {}).values():
        if job.has_begun or visit.start < problem.now_for(past.staff):
            when = show_moment(visit.start + problem.midnight_of(past.staff), problem)
            raise InputError(
                f"job {job.id!r} cannot be moved: {past.staff.person!r} began it at {when}, and the past cannot change"
            )


def _people(problem: Problem, to: Any) -> list[tuple[str, datetime.date | None, StaffType | None]]:
    """Each with the date and the shift, where these are named too."""
    people, shifts = Ids(problem.people), Ids(problem.staff_by_id)
    names = [id_of(each) for each in several(to) if not is_missing(each)]
    if len(names) == 1 and not (people.find(names[0]) or shifts.find(names[0])):
        names = [name.strip() for name in names[0].split(",")]
    if not names:
        raise InputError("--to must name a person")
    found: list[tuple[str, datetime.date | None, StaffType | None]] = []
    for name in names:
        first, _, last = name.rpartition(" ")
        if person := people.find(name):
            found.append((person, None, None))
        elif staff := problem.staff_by_id.get(shifts.find(name) or ""):
            found.append((staff.person, staff.date, staff if staff.shift > 1 else None))
        elif problem.days and (person := people.find(first)) and (day := _date_in(problem, last)):
            found.append((person, day, None))
        else:
            raise InputError(
                f"--to: {name!r} is not staff of {problem.name}{suggestion(name, problem.people)}"
            )
    return found


def _date_in(problem: Problem, cell: Any) -> datetime.date | None:
    if (
        not problem.days
        or cell is None
        or isinstance(cell, Real)
        or not (dates := {*dates_in(cell).values()})
    ):
        return None
    if len(planned := dates & {*problem.days}) != 1:
        fault = "could be two of the days" if planned else "is none of the days"
        raise InputError(f"{cell} {fault} that are planned, {problem.days[0]} to {problem.days[-1]}")
    return planned.pop()


def _usual_date(problem: Problem, job: Job) -> datetime.date | None:
    """The day that it is on, or else the only one that it may be on."""
    if not problem.days:
        return None
    assert problem.earlier
    planned = {
        person_and_date(problem, problem.earlier.routes[number].staff)[1]
        for number in problem.earlier.crews.get(job.id, ())
    }
    days = [day for day in problem.days if str(day) in planned] or [*filter(job.may_be_on, problem.days)]
    if len(days) != 1:
        raise InputError(
            f"job {job.id!r} has no day yet; give the date in --to or --at, "
            f'as in --at "{(days or problem.days)[0]} 10:30"'
        )
    return days[0]


def _shifts(
    problem: Problem, person: str, date: datetime.date | None, named: StaffType | None
) -> list[StaffType]:
    own = [named] if named else [each for each in problem.staff if (each.person, each.date) == (person, date)]
    if not (at_work := [each for each in own if each.count != 0]):
        raise InputError(f"--to: {person!r} is not at work{f' on {date}' if date else ''}")
    if not (ahead := [each for each in at_work if problem.now_for(each) <= each.shift_end + _OVERTIME]):
        raise InputError(f"--to: the shift of {shift_id(person, date)!r} is over")
    return ahead


def _start(problem: Problem, at: Any, date: datetime.date | None) -> float:
    try:
        start = number(at, "--at") if isinstance(at, Real) else minutes_of(at, problem, date)
    except CellError as error:
        raise InputError(f"--at: {error}") from None
    moment = start + (DAY * (date - problem.days[0]).days if date else 0)
    if problem.earlier and (now := problem.earlier.now) is not None and moment < now:
        raise InputError(f"--at {at} is before --now, {show_moment(now, problem)}")
    return start


_OVERTIME = DAY / 2  # for so long after their shift, someone may still be asked to go out
