"""The exact routes of an earlier plan in today's shifts: renumbered, cut in two or joined."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hsats_par.model.problem import Problem
from hsats_par.model.route import Route, Visit
from hsats_par.model.staff import StaffType, shift_id
from hsats_par.model.travel import leg
from hsats_par.readers.plans.exact import ExactRoute
from hsats_par.readers.plans.shift_choice import Clue, clue_of_time, shift_numbers, shifts_by_owner
from hsats_par.replan.past import setting_out
from hsats_par.replan.replay import finite

Piece = tuple[ExactRoute, Visit]


def as_of_today(exact: Sequence[ExactRoute], problem: Problem) -> list[ExactRoute]:
    """On the problem's axis too. A person's shifts follow each other."""
    routes = [each.on_axis_of(problem) for each in exact]
    shifts = shifts_by_owner(problem)
    split = {
        each.owner for each in routes if each.shift > 1 or shifts.get(each.owner, [])[1:]
    } & shifts.keys()
    groups: dict[str | int, list[ExactRoute]] = {}
    for number, each in enumerate(routes):
        groups.setdefault(each.owner if each.owner in split else number, []).append(each)
    return [
        each
        for owner, own in groups.items()
        for each in (_in_shifts(problem, shifts[owner], own) if isinstance(owner, str) else own)
    ]


def clues_of(shifts: Sequence[StaffType], exact: ExactRoute) -> list[Clue]:
    """What is past may have run on beyond its shift."""
    return [
        Clue()
        if position and each.job in exact.settled
        else clue_of_time(shifts, each.start, each.end - each.start)
        for position, each in enumerate(exact.route.visits)
    ]


def _in_shifts(problem: Problem, shifts: list[StaffType], own: list[ExactRoute]) -> Iterator[ExactRoute]:
    own = sorted(own, key=lambda each: each.shift)
    pieces: dict[tuple[int, int], list[Piece]] = {}
    numbers = shift_numbers(shifts, [clues_of(shifts, each) for each in own])
    for run, exact in enumerate(own):
        for number, visit in zip(numbers[run], exact.route.visits, strict=True):
            pieces.setdefault((number, run * stands_for_several(shifts)), []).append((exact, visit))
    for (number, _), visits in sorted(pieces.items(), key=lambda each: each[0]):
        name = shift_id(visits[0][0].owner, None, number)
        settled = {
            visit.job: exact.settled[visit.job] for exact, visit in visits if visit.job in exact.settled
        }
        yield replace(visits[0][0], route=_route(problem, name, visits), settled=settled, shift=number)


def stands_for_several(shifts: Sequence[StaffType]) -> bool:
    """Then two routes in one shift are those of two people."""
    return any(each.count not in (0, 1) for each in shifts)


def _route(problem: Problem, name: str, pieces: list[Piece]) -> Route:
    visits, sources = (
        tuple(visit for _, visit in pieces),
        [*dict.fromkeys(exact.route for exact, _ in pieces)],
    )
    if visits == sources[0].visits:
        return replace(sources[0], staff=name)
    staff, first, last = problem.staff_by_id[name], visits[0], visits[-1]
    leave, finish = sources[0].leave, sources[-1].finish
    if first != sources[0].visits[0]:
        job = problem.job_by_id.get(first.job)
        leave = setting_out(
            problem, first.start, finite(leg(problem, problem.home(staff), job.site).time) if job else 0.0, ()
        )
        visits = (replace(first, arrival=first.start), *visits[1:])
    if last != sources[-1].visits[-1]:
        job = problem.job_by_id.get(last.job)
        finish = problem.traffic.arrival(
            last.end, finite(leg(problem, job.site, problem.end(staff)).time) if job else 0.0
        )
    since, until = min(leave, staff.shift_start), max(finish, staff.shift_end)
    breaks = (each for route in sources for each in route.breaks if since < each.end and each.start < until)
    return Route(name, visits, 0.0, 0.0, finish, leave, tuple(breaks))
