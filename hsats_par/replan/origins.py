"""The staff types of a remainder.

Whoever has a route in the earlier plan is one of their own. If they are out, they start at their last job, with the
hours, breaks and room that they have left, and an anchor keeps them at work.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hsats_par.model.crew import Seat, seat_id
from hsats_par.model.job import Job
from hsats_par.model.problem import LOAD_TOLERANCE, Problem
from hsats_par.model.staff import StaffType
from hsats_par.model.travel import leg
from hsats_par.replan.crews import loads_so_far
from hsats_par.replan.past import Past, anchor_of, from_now, past_visits, pasts


class Origin(NamedTuple):
    """Who a staff type of the remainder is."""

    staff: StaffType
    number: int | None = None  # of their route in the earlier plan
    past: Past | None = None


def origins_of(problem: Problem) -> Iterator[tuple[str, Origin]]:
    earlier, by_number = problem.earlier, {past.number: past for past in pasts(problem).values()}
    apart = earlier.routes if earlier and (earlier.now is not None or earlier.change_cost) else ()
    numbers: dict[str, list[int]] = {}
    for number in sorted(range(len(apart)), key=lambda number: number not in by_number):
        numbers.setdefault(apart[number].staff, []).append(number)
    for staff in problem.staff:
        own = numbers.get(staff.id, [])
        own = [
            number
            for index, number in enumerate(own)
            if number in by_number or staff.count is None or index < staff.count
        ]
        for number in own:
            yield f"{staff.id}\0{number}", Origin(staff, number, by_number.get(number))
        if staff.count is None or staff.count > len(own) or not own:
            yield staff.id, Origin(staff)


def as_left(problem: Problem, name: str, origin: Origin, origins: dict[str, Origin]) -> StaffType:
    """What is yet to be loaded was on board all along, so it has only the room that the fullest leg has left."""
    staff, number, past = origin
    left, used = from_now(problem, staff), dict[str, float]()
    count: int | None = 1
    if number is None:
        count = staff.count and staff.count - sum(each.staff is staff for each in origins.values()) + 1
    if past:
        left, used = past.rest_of_day, {**loads_so_far(problem, past).peak}
    return replace(
        left,
        id=name,
        date=None,
        shift=1,
        cost=0.0 if past or problem.workday_of(staff) in problem.split_days else staff.cost,
        count=count if may_go_on(problem, origin) else 0,
        capacity={load: max(most - used.get(load, 0.0), 0.0) for load, most in staff.capacity.items()},
    )


def may_go_on(problem: Problem, origin: Origin) -> bool:
    """Not if their shift is over, or if even the way home takes them beyond a limit."""
    staff, _, past = origin
    if (
        not staff.works
        or problem.now_for(staff) > staff.shift_end
        or (problem.earlier and problem.earlier.stands)
    ):
        return False
    if past is None:
        return True
    home = leg(problem, problem.job_by_id[past.jobs[-1]].site, problem.end(staff))
    within = (
        past.free <= min(staff.shift_end, past.leave + staff.max_duration)
        and past.distance <= staff.max_distance
    )
    # In a table, the way by the jobs that they still have may be the shorter one.
    planned = problem.earlier.routes[past.number].jobs if problem.earlier and problem.travel else ()
    return within and (
        math.isinf(home.time)
        or len(planned) > len(past.jobs)
        or (
            past.distance + home.distance <= staff.max_distance
            and past.travel_time + home.time <= staff.max_travel_time
            and past.is_home_in_time(problem.traffic.arrival(past.ready, home.time) - past.ready)
        )
    )


def anchor_id(problem: Problem, past: Past) -> str:
    """That of the last job, which the rest of a crew have as a seat."""
    job = past.jobs[-1]
    first = min(number for number, (each, _) in past_visits(problem)[job].items() if each.jobs[-1] == job)
    return job if past.number == first else seat_id(job, past.number)


def anchor(problem: Problem, past: Past) -> Job:
    at = anchor_of(problem, past)
    return Seat(
        anchor_id(problem, past),
        at.location,
        of=at.id,
        place=at.place,
        earliest=at.earliest,
        latest=at.latest,
    )


def room_regained(problem: Problem, past: Past) -> dict[str, float]:
    """Since the fullest leg, as the change of the load at the anchor."""
    (peak, last), capacity = loads_so_far(problem, past), past.staff.capacity
    return {name: min(last[name], most) - min(peak[name], most) for name, most in capacity.items()}


def overfull(problem: Problem, past: Past) -> set[str]:
    """The loads of which there is more on board than the van now holds."""
    last = loads_so_far(problem, past).last
    return {name for name, most in past.staff.capacity.items() if last[name] > most + LOAD_TOLERANCE}
