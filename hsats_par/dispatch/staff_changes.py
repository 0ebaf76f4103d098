"""A problem with one person fewer, or one more."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from hsats_par.model.problem import Problem
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.replan.past import pasts


def without(problem: Problem, person: str) -> Problem:
    """Whoever is out stops after what they have begun. Of a type with several people, one does."""
    earlier, staff = problem.earlier, list[StaffType]()
    assert earlier
    routes, other_name = list(earlier.routes), _unused_name(problem, person)
    for each in problem.staff:
        out = [past.number for past in pasts(problem).values() if past.staff.id == each.id]
        if each.person != person or not each.count:
            staff.append(each)
        elif len(out) < each.count:
            staff.append(replace(each, count=each.count - 1))
        elif each.count == 1:
            staff.append(replace(each, max_jobs=0))
        else:  # all of them are out, so the one with the fewest jobs becomes a type apart
            staff += [
                replace(each, count=each.count - 1),
                replace(_twin(problem, each, other_name), max_jobs=0),
            ]
            number = min(out, key=lambda number: len(routes[number].visits))
            routes[number] = replace(routes[number], staff=staff[-1].id)
    earlier = replace(earlier, routes=tuple(routes))
    return replace(problem, staff=tuple(staff), earlier=earlier, absent=problem.absent + 1)


def with_one_more(problem: Problem, person: str) -> Problem:
    """With the same shifts and home. The twin of a person by name has none of their absences or their own jobs."""
    own = [each for each in problem.staff if each.person == person]
    if any(each.count and each.count > 1 for each in own):
        staff = [
            replace(each, count=each.count + 1) if each in own and each.count else each
            for each in problem.staff
        ]
    else:
        name = _unused_name(problem, person)
        staff = [
            *problem.staff,
            *(replace(_twin(problem, each, name), unavailable=()) for each in own if each.works),
        ]
        if fleet := problem.fleet:
            fleet = replace(fleet, vehicles=fleet.vehicles | {name: fleet.vehicles[person]})
            return replace(problem, staff=tuple(staff), fleet=fleet)
    return replace(problem, staff=tuple(staff))


def kinds_of(problem: Problem, people: Sequence[str]) -> list[str]:
    """The first of each kind: of those who differ only in name, home and absences."""
    firsts: dict[object, str] = {}
    for person in people:
        own = (each for each in problem.staff if each.person == person)
        kind = (
            replace(each, id="", count=1, home=None, place=None, unavailable=(), extra={}) for each in own
        )
        firsts.setdefault((*kind, problem.fleet and repr(problem.fleet.vehicles[person])), person)
    return list(firsts.values())


def _twin(problem: Problem, staff: StaffType, name: str) -> StaffType:
    # A travel table may know a home by its owner's name.
    place = problem.home(staff).id if problem.travel and staff.start_at is None else staff.place
    home = problem.home(staff).location if place else staff.home
    return replace(staff, id=shift_id(name, staff.date, staff.shift), count=1, place=place, home=home)


def _unused_name(problem: Problem, person: str) -> str:
    names = (f"{person} +{number}" for number in count(1))
    return next(name for name in names if name not in problem.people and name not in problem.job_by_id)
